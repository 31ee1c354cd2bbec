//! Values whose type is known only at run time.

mod callable;
mod coerce;
mod foreign;
mod hash;
mod moment;
mod seq;
mod text;

pub use callable::{Callable, Routine};
pub use foreign::Foreign;
pub use hash::{Entries, Hash};
pub use moment::Moment;
pub use seq::{Items, Range, Seq};
pub(crate) use text::Surveys;
pub use text::Text;

use crate::date::{Date, DateKind};
use crate::number::Number;

/// A value as templates see it. It may borrow from the record.
///
/// Applications meet it only to implement `ToValue`, and build it with `From`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
// With a tag of one byte, values are copied in misaligned pieces, each of which stalls the processor.
#[repr(usize)]
pub enum Value<'a> {
    /// No such key, index or result. Using it is an error that `!` and `??` prevent.
    #[doc(hidden)]
    #[default]
    Missing,
    #[doc(hidden)]
    Null(Null),
    /// What `x!` gives for a missing `x`: empty text, sequence and hash at once.
    #[doc(hidden)]
    Nothing,
    #[doc(hidden)]
    Bool(bool),
    #[doc(hidden)]
    Number(Number),
    #[doc(hidden)]
    Text(Text<'a>),
    #[doc(hidden)]
    Date(Moment),
    #[doc(hidden)]
    Seq(Seq<'a>),
    #[doc(hidden)]
    Hash(Hash<'a>),
    #[doc(hidden)]
    Callable(Callable<'a>),
    #[doc(hidden)]
    Foreign(foreign::Held),
}

/// The type of a NULL field. It counts as missing for `!` and `??`, and otherwise as the type's
/// blank: `""`, 0 or 1800-01-01.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Null {
    /// JSON's `null`, which takes the type that its use demands.
    Untyped,
    /// A text field.
    Text,
    /// A number field.
    Number,
    /// A date field.
    Date(DateKind),
    /// A boolean, sequence or record. These have no blank, so any use finds them missing.
    Other,
}

impl Value<'_> {
    /// The value of a NULL field.
    pub const NULL: Self = Self::Null(Null::Untyped);
}

#[doc(hidden)]
impl<'a> Value<'a> {
    /// The value, unless `!` would replace it.
    #[inline]
    pub fn given(self) -> Option<Self> {
        self.is_given().then_some(self)
    }

    /// What `??` answers.
    #[inline]
    pub fn is_given(&self) -> bool {
        !matches!(self, Self::Missing | Self::Null(_))
    }

    /// Fails on a missing value. A NULL passes, since it stands for a blank.
    #[inline]
    pub fn present(self) -> crate::Result<Self> {
        match self {
            Self::Missing => Err(crate::Error::missing()),
            value => Ok(value),
        }
    }

    /// The same without moving it.
    #[inline]
    pub fn as_present(&self) -> crate::Result<&Self> {
        match self {
            Self::Missing => Err(crate::Error::missing()),
            value => Ok(value),
        }
    }

    /// Fails if this is what `<@name>` found, and that is nothing.
    #[inline]
    pub fn named_macro(&self, name: &str) -> crate::Result<&Self> {
        self.as_present()
            .map_err(|_| crate::Error::new(format!("there is no macro `{name}`")))
    }

    /// An item as a sequence holds it: there, a NULL is simply missing.
    #[inline]
    pub fn into_item(self) -> Self {
        self.given().unwrap_or_default()
    }

    /// The record, if the value is a hash that is borrowed.
    #[inline(always)]
    pub(crate) fn as_record(&self) -> Option<&'a dyn crate::Record> {
        match self {
            Self::Hash(Hash::Borrowed(record)) => Some(*record),
            _ => None,
        }
    }

    /// Whether dropping it does nothing. The compiler's own code for that is a call and a jump table.
    #[inline(always)]
    fn is_plain_data(&self) -> bool {
        match self {
            Self::Text(text) => text.is_borrowed(),
            _ => matches!(
                self,
                Self::Missing
                    | Self::Null(_)
                    | Self::Bool(_)
                    | Self::Date(_)
                    | Self::Hash(Hash::Borrowed(_))
            ),
        }
    }

    /// `clone`, with the commonest types inlined.
    #[inline(always)]
    pub(crate) fn duplicate(&self) -> Self {
        match self {
            Self::Text(text) => Self::Text(text.clone()),
            Self::Foreign(foreign) => Self::Foreign(foreign.clone()),
            other => other.clone(),
        }
    }

    /// Drops it, quickly if it owns nothing.
    #[inline(always)]
    pub(crate) fn discard(self) {
        if self.is_plain_data() {
            std::mem::forget(self);
        }
    }

    /// The same for an assignment.
    #[inline(always)]
    pub(crate) fn replace(&mut self, value: Self) {
        if self.is_plain_data() {
            std::mem::forget(std::mem::replace(self, value));
        } else {
            *self = value;
        }
    }

    /// The value as the concrete type behind `Foreign`.
    pub fn downcast<T: Foreign>(&self) -> Option<&T> {
        match self {
            Self::Foreign(foreign) => (&**foreign as &dyn std::any::Any).downcast_ref(),
            _ => None,
        }
    }

    /// The type's name, with its article, for messages.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Null(Null::Untyped | Null::Other) => "NULL",
            Self::Nothing => "the empty default of `!`",
            Self::Bool(_) => "a boolean",
            Self::Number(_) | Self::Null(Null::Number) => "a number",
            Self::Text(_) | Self::Null(Null::Text) => "a string",
            Self::Date(_) | Self::Null(Null::Date(_)) => "a date",
            Self::Seq(_) => "a sequence",
            Self::Hash(_) => "a hash",
            Self::Callable(callable) if callable.is_directive() => "a macro",
            Self::Callable(_) => "a function",
            Self::Foreign(foreign) => foreign.describe(),
        }
    }
}

/// The content of a sequence or hash that a template built.
#[derive(Debug)]
pub struct Built<T> {
    content: T,
    /// Dropping a value recurses this deep, so it has a limit.
    depth: usize,
}

impl<T> std::ops::Deref for Built<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.content
    }
}

impl Value<'_> {
    /// About the bytes that this keeps allocated, beyond the text or items that building it paid for.
    pub(crate) fn overhead(&self) -> usize {
        match self {
            Self::Text(text) if !text.is_borrowed() => 96,
            Self::Number(number) => number.heap_size(),
            Self::Seq(Seq::Built(_)) => 128,
            Self::Hash(Hash::Built(_)) | Self::Foreign(_) => 256,
            _ => 0,
        }
    }

    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::Seq(Seq::Built(built)) => built.depth,
            Self::Hash(Hash::Built(built)) => built.depth,
            _ => 0,
        }
    }
}

fn depth_around<'v>(values: impl Iterator<Item = &'v Value<'v>>) -> usize {
    1 + values.map(Value::depth).max().unwrap_or(0)
}

macro_rules! value_from {
    ($($(#[$attribute:meta])* $source:ty => $variant:ident),* $(,)?) => {$(
        $(#[$attribute])*
        impl<'a> From<$source> for Value<'a> {
            #[inline]
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}

value_from! {
    bool => Bool,
    i64 => Number,
    Number => Number,
    &'a str => Text,
    String => Text,
    #[doc(hidden)] Text<'a> => Text,
    #[doc(hidden)] Date => Date,
    Moment => Date,
    #[doc(hidden)] Seq<'a> => Seq,
    #[doc(hidden)] Hash<'a> => Hash,
    #[doc(hidden)] Callable<'a> => Callable,
}
