//! Reading a value as the type that its use demands.

use super::{Entries, Hash, Moment, Null, Seq, Text, Value};
use crate::date::DateKind;
use crate::number::Number;
use crate::output::Out;
use crate::{Env, Error, Result};

#[doc(hidden)]
impl<'a> Value<'a> {
    /// The error for a value that is not the `expected` type, which comes with its article.
    #[cold]
    pub fn mismatch(&self, expected: &str) -> Error {
        match self {
            Self::Missing | Self::Null(Null::Untyped | Null::Other) => Error::missing(),
            _ => Error::new(format!(
                "expected {expected}, but found {}",
                self.describe()
            )),
        }
    }

    #[inline]
    pub fn is_text(&self) -> bool {
        match self {
            Self::Text(_) | Self::Nothing | Self::Null(Null::Untyped | Null::Text) => true,
            Self::Foreign(foreign) => foreign.is_text(),
            _ => false,
        }
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(
            self,
            Self::Number(_) | Self::Null(Null::Untyped | Null::Number)
        )
    }

    pub fn is_date(&self) -> bool {
        matches!(
            self,
            Self::Date(_) | Self::Null(Null::Untyped | Null::Date(_))
        )
    }

    #[inline]
    pub fn is_printable(&self) -> bool {
        self.is_text() || self.is_number() || self.is_date()
    }

    pub fn is_bool(&self) -> bool {
        match self {
            Self::Foreign(foreign) => foreign.boolean().is_some(),
            _ => matches!(self, Self::Bool(_)),
        }
    }

    #[inline]
    pub fn is_seq(&self) -> bool {
        match self {
            Self::Foreign(foreign) => foreign.is_sequence(),
            _ => matches!(self, Self::Seq(_) | Self::Nothing),
        }
    }

    /// Whether the value is a hash of the kind that has a list of keys.
    pub fn is_hash(&self) -> bool {
        matches!(self, Self::Hash(_) | Self::Nothing)
    }

    #[inline]
    pub fn into_bool(self) -> Result<bool> {
        match &self {
            Self::Bool(truth) => Some(*truth),
            Self::Foreign(foreign) => foreign.boolean(),
            _ => None,
        }
        .ok_or_else(|| self.mismatch("a boolean"))
    }

    #[inline]
    pub fn into_number(self) -> Result<Number> {
        self.to_number()
    }

    #[inline]
    pub fn to_number(&self) -> Result<Number> {
        match self {
            Self::Number(number) => Ok(number.clone()),
            Self::Null(Null::Untyped | Null::Number) => Ok(Number::ZERO),
            other => Err(other.mismatch("a number")),
        }
    }

    #[inline]
    pub fn into_date(self) -> Result<Moment> {
        match self {
            Self::Date(moment) => Ok(moment),
            Self::Null(Null::Date(kind)) => Ok(Moment::null(kind)),
            Self::Null(Null::Untyped) => Ok(Moment::null(DateKind::DateTime)),
            other => Err(other.mismatch("a date")),
        }
    }

    /// The characters of a string, or of an XML node that can lend them. Other values may be strings
    /// too: see [`into_text`](Self::into_text).
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Foreign(foreign) => foreign.as_str(),
            _ => None,
        }
    }

    /// The value if it is a string; numbers and dates are not converted.
    #[inline]
    pub fn into_text(self) -> Result<Text<'a>> {
        match self {
            Self::Text(text) => Ok(text),
            other => other.other_text("a string"),
        }
    }

    /// The same, more cheaply for an XML node.
    #[inline]
    pub fn into_text_in(self, env: &Env<'a>) -> Result<Text<'a>> {
        match &self {
            Self::Foreign(foreign) if let Some(text) = foreign.as_str() => Ok(env.copied(text)),
            _ => self.into_text(),
        }
    }

    fn other_text(&self, expected: &str) -> Result<Text<'a>> {
        match self {
            Self::Nothing | Self::Null(Null::Untyped | Null::Text) => Some(Ok(Text::EMPTY)),
            Self::Foreign(foreign) => foreign.text(),
            _ => None,
        }
        .unwrap_or_else(|| Err(self.mismatch(expected)))
    }

    /// The text that `${...}` would print.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn into_printed(self, env: &Env<'a>) -> Result<Text<'a>> {
        #[inline(never)]
        fn collect<'a>(env: &Env<'a>, value: Value<'a>) -> Result<Text<'a>> {
            env.collect(|out| value.print(env, out))
        }
        match self {
            Self::Text(text) => Ok(text),
            other => collect(env, other),
        }
    }

    /// `${...}`.
    #[inline]
    pub fn print(&self, env: &Env<'a>, out: &mut Out) -> Result<()> {
        match self {
            Self::Text(text) => out.str(text),
            Self::Number(number) => env.print_number(out, number),
            other => out.outlined(|out| other.print_other(env, out)),
        }
    }

    fn print_other(&self, env: &Env<'a>, out: &mut Out) -> Result<()> {
        if let Some(text) = self.as_str() {
            return out.str(text);
        }
        match self {
            Self::Null(Null::Number) => env.print_number(out, &Number::ZERO),
            Self::Date(_) | Self::Null(Null::Date(_)) => {
                env.print_date(out, self.clone().into_date()?)
            }
            other => out.str(&other.other_text("a string, a number or a date")?),
        }
    }

    #[inline]
    pub fn into_seq(self) -> Result<Seq<'a>> {
        match self {
            Self::Seq(items) => Ok(items),
            Self::Nothing => Ok(Seq::EMPTY),
            Self::Foreign(ref foreign) => foreign
                .sequence()
                .ok_or_else(|| self.mismatch("a sequence")),
            other => Err(other.mismatch("a sequence")),
        }
    }

    pub fn into_hash(self) -> Result<Hash<'a>> {
        match self {
            Self::Hash(hash) => Ok(hash),
            Self::Nothing => Ok(Entries::default().into()),
            other => Err(other.mismatch("a hash")),
        }
    }
}
