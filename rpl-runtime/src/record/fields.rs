//! The typed readers that generated code calls.
//!
//! The compiler learns a field's type from Rust source, which it can misread. Each reader takes
//! only the types that it is meant for, so rustc rejects the result of a misreading.

use std::borrow::Cow;
use std::ops::Deref;

use crate::number::Number;
use crate::value::{Moment, Text};

/// A struct that derives `Record`.
#[diagnostic::on_unimplemented(note = "add `#[derive(rpl::Record)]` to `{Self}`")]
pub trait Derived {
    /// A hash of the definition, which generated code compares with the one that it was made for.
    const FINGERPRINT: u64;
}

/// What a derived `Record::field_names` returns.
pub fn names(names: &[&'static str]) -> Vec<Cow<'static, str>> {
    names.iter().copied().map(Cow::Borrowed).collect()
}

macro_rules! readers {
    ($($reader:ident: $field:ident -> $read:ty, $mismatch:literal;)*) => {$(
        #[doc = concat!("A type that [`", stringify!($reader), "`] takes.")]
        #[diagnostic::on_unimplemented(message = $mismatch)]
        #[doc(hidden)]
        pub trait $field {
            /// The content.
            fn $reader(&self) -> $read;
        }

        #[doc = concat!("Reads a [`", stringify!($field), "`].")]
        #[inline]
        pub fn $reader<F: $field + ?Sized>(field: &F) -> $read {
            field.$reader()
        }
    )*};
}

readers! {
    float: FloatField -> Option<Number>, "rpl took `{Self}` for a float";
    boolean: BooleanField -> bool, "rpl took `{Self}` for a boolean";
    date: DateField -> Moment, "rpl took `{Self}` for a date or a time";
}

/// A type that [`text`] takes.
#[diagnostic::on_unimplemented(message = "rpl took `{Self}` for a string")]
pub trait TextField {
    /// The content.
    fn text(&self) -> Text<'_>;

    /// The same, only to be read. A string type answers without a `Text`, whose destructor would
    /// keep it out of registers.
    #[inline]
    fn characters(&self) -> impl Deref<Target = str> {
        self.text()
    }
}

/// Reads a [`TextField`].
#[inline]
pub fn text<F: TextField + ?Sized>(field: &F) -> Text<'_> {
    field.text()
}

/// Lends the content of a [`TextField`].
#[inline]
pub fn characters<F: TextField + ?Sized>(field: &F) -> impl Deref<Target = str> {
    field.characters()
}

/// A type that [`number`] takes.
#[diagnostic::on_unimplemented(message = "rpl took `{Self}` for an exact number")]
pub trait NumberField {
    /// The content.
    fn number(&self) -> Number;

    /// The content if it is a whole number from 0 up, or else `u64::MAX`. An integer type answers
    /// without making a `Number`.
    #[inline]
    fn natural(&self) -> u64 {
        match self.number().small_parts() {
            Some((units, 0)) => u64::try_from(units).unwrap_or(u64::MAX),
            _ => u64::MAX,
        }
    }
}

/// Reads a [`NumberField`].
#[inline]
pub fn number<F: NumberField + ?Sized>(field: &F) -> Number {
    field.number()
}

/// A type that [`optional`] takes.
#[diagnostic::on_unimplemented(message = "rpl took `{Self}` for an `Option`")]
pub trait OptionalField {
    /// What may be there.
    type Content;

    /// The content, if there is any.
    fn optional(&self) -> Option<&Self::Content>;
}

/// Reads an `Option`.
#[inline]
pub fn optional<F: OptionalField + ?Sized>(field: &F) -> Option<&F::Content> {
    field.optional()
}

/// A type that [`items`] takes.
#[diagnostic::on_unimplemented(message = "rpl took `{Self}` for a `Vec`, a slice or an array")]
pub trait ListField {
    /// What the list holds.
    type Item;

    /// The items.
    fn items(&self) -> &[Self::Item];
}

/// Reads a `Vec`, a slice or an array.
#[inline]
pub fn items<F: ListField + ?Sized>(field: &F) -> &[F::Item] {
    field.items()
}
