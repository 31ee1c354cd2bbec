//! The types that declarations name, and the Rust type that each stands for.

use std::marker::PhantomData;
use std::slice::IterMut;

use super::smarttpl::{self, Scalar};
use super::{Arity, Parameter};
use crate::date::{Date, Piece};
use crate::number::{Number, NumberPattern};
use crate::value::{Hash, Seq, Text};
use crate::{Env, Result, Value};

/// The type of a parameter.
pub trait Argument {
    /// What the checker and the generator know of it.
    const PARAMETER: Parameter;
    /// What the function receives.
    type Rust<'a>;
    /// Takes it from the arguments that are left.
    fn take<'a>(env: &Env<'a>, rest: &mut IterMut<'_, Value<'a>>) -> Result<Self::Rust<'a>>;
}

/// The type of a result.
pub trait Outcome {
    /// What the checker and the generator know of it.
    const KIND: Kind;
}

/// The type of a result that is returned rather than written.
pub trait Returned {
    /// What the function returns.
    type Rust<'a>;
    /// The same as a value.
    fn into_value<'a>(result: Self::Rust<'a>) -> Value<'a>;
}

/// A format that the compiler has parsed if it was a literal pattern.
#[derive(Clone, Debug)]
pub enum Format<'a, P: ?Sized + 'static> {
    /// Parsed at compile time.
    Parsed(&'static P),
    /// A pattern or a format's name.
    Text(Text<'a>),
}

macro_rules! kinds {
    ($(
        $(#[doc = $doc:literal])+
        $name:ident: $rust:ty $(, from |$env:pat_param, $value:ident| $take:expr)? $(, into $into:expr)?;
    )*) => {$(
        $(#[doc = $doc])+
        pub struct $name;

        impl Outcome for $name {
            const KIND: Kind = Kind::$name;
        }

        kinds!(@argument $name $rust $(, |$env, $value| $take)?);
        kinds!(@returned $name $rust $(, $into)?);
    )*

        /// The type of a parameter or result, as data.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($(#[doc = $doc])+ $name,)*
        }
    };
    (@argument $name:ident $rust:ty) => {};
    (@argument $name:ident $rust:ty, |$env:pat_param, $value:ident| $take:expr) => {
        impl Argument for $name {
            const PARAMETER: Parameter = Parameter { kind: Kind::$name, arity: Arity::Required };
            type Rust<'a> = $rust;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn take<'a>($env: &Env<'a>, rest: &mut IterMut<'_, Value<'a>>) -> Result<Self::Rust<'a>> {
                let $value = rest.next().map(std::mem::take).unwrap_or_default();
                $take
            }
        }
    };
    (@returned $name:ident $rust:ty) => {};
    (@returned $name:ident $rust:ty, $into:expr) => {
        impl Returned for $name {
            type Rust<'a> = $rust;

            #[inline]
            fn into_value<'a>(result: Self::Rust<'a>) -> Value<'a> {
                $into(result)
            }
        }
    };
}

kinds! {
    /// A string.
    Str: Text<'a>, from |env, value| value.into_text_in(env), into Value::from;
    /// A string, or a number or date as `${...}` prints it. String built-ins take this before the `?`.
    Printable: Text<'a>, from |env, value| value.into_printed(env);
    /// A string that the function writes straight to the output.
    Written: ();
    /// A number.
    Num: Number, from |_, value| value.into_number(), into Value::from;
    /// A whole number. An argument is cut towards zero.
    Int: i64, from |_, value| Ok(value.into_number()?.to_i64_saturating()), into Value::from;
    /// A boolean.
    Bool: bool, from |_, value| value.into_bool(), into Value::from;
    /// A date, a time or both.
    Instant: Date, from |env, value| Ok(env.date(value.into_date()?)), into Value::from;
    /// A sequence. As a result, one of anything.
    Sequence: Seq<'a>, from |_, value| value.into_seq(), into Value::from;
    /// A sequence of strings.
    Strings: Seq<'a>, into Value::from;
    /// A sequence of the first argument's items.
    SameItems: Seq<'a>, into Value::from;
    /// A sequence of sequences of the first argument's items, and of any further value given.
    Chunks: Seq<'a>, into Value::from;
    /// One of the first argument's items, or missing.
    Item: Value<'a>, into std::convert::identity;
    /// A hash that can list its keys.
    Mapping: Hash<'a>, from |_, value| value.into_hash(), into Value::from;
    /// Anything. As a result, it may be missing.
    Any: Value<'a>, from |_, value| value.present(), into std::convert::identity;
    /// Anything, even a missing value; in parentheses, one missing at any step.
    Guarded: Value<'a>, from |_, value| Ok(value);
    /// Anything, even a missing value, for SmartTpl to read as a number or as text.
    Loose: Scalar<'a>, from |_, value| Ok(value.into());
    /// Anything, even a missing value, as the text that SmartTpl prints for it.
    LooseText: Text<'a>, from |env, value| Scalar::from(value).into_text(env);
    /// Anything, even a missing value, as a SmartTpl condition.
    LooseBool: bool, from |env, value| smarttpl::is_true(env, value);
    /// A sequence or a hash.
    Collection: Value<'a>, from |_, value| Ok(value);
    /// A number pattern, or the name of a number format.
    NumberFormat: Format<'a, NumberPattern<'static>>, from |_, value| value.into_text().map(Format::Text);
    /// A date pattern, or the name of a date format.
    DateFormat: Format<'a, [Piece<'static>]>, from |_, value| value.into_text().map(Format::Text);
    /// The same for reading a date, which takes it as text.
    DatePattern: Text<'a>, from |_, value| value.into_text();
    /// A regular expression.
    Regex: Text<'a>, from |env, value| value.into_printed(env);
    /// Text to look for, which is a regular expression if the flags say so.
    Search: Text<'a>, from |env, value| value.into_printed(env);
    /// The flags of a search.
    Flags: Text<'a>, from |_, value| value.into_text();
    /// A time zone's name.
    ZoneName: Text<'a>, from |_, value| value.into_text();
    /// A charset's name.
    CharsetName: Text<'a>, from |_, value| value.into_text();
    /// A library path or URL. The files that it can match are embedded in the binary.
    FilePath: Text<'a>, from |_, value| value.into_text();
}

/// A last parameter that may be left out.
pub struct Optional<T>(PhantomData<T>);

impl<T: Argument> Argument for Optional<T> {
    const PARAMETER: Parameter = Parameter {
        arity: Arity::Optional,
        ..T::PARAMETER
    };
    type Rust<'a> = Option<T::Rust<'a>>;

    fn take<'a>(env: &Env<'a>, rest: &mut IterMut<'_, Value<'a>>) -> Result<Self::Rust<'a>> {
        (rest.len() > 0).then(|| T::take(env, rest)).transpose()
    }
}

/// Any number of further arguments.
pub struct Rest<T>(PhantomData<T>);

impl<T: Argument> Argument for Rest<T> {
    const PARAMETER: Parameter = Parameter {
        arity: Arity::Rest,
        ..T::PARAMETER
    };
    type Rust<'a> = Vec<T::Rust<'a>>;

    fn take<'a>(env: &Env<'a>, rest: &mut IterMut<'_, Value<'a>>) -> Result<Self::Rust<'a>> {
        (0..rest.len()).map(|_| T::take(env, rest)).collect()
    }
}
