//! Sequences and hashes that a template spells out in full. They are static data.

use std::borrow::Cow;

use crate::names::is_same;
use crate::number::Number;
use crate::value::{Hash, Seq};
use crate::{Record, ToValue, Value};

/// A value that is known at compile time.
#[derive(Debug)]
pub enum Literal {
    /// `true` or `false`.
    Bool(bool),
    /// The arguments of [`Number::new`].
    Number(i64, u32),
    /// A string.
    Text(&'static str),
    /// A sequence.
    Seq(&'static [Literal]),
    /// A hash. Its keys differ from each other.
    Hash(&'static [(&'static str, Literal)]),
}

impl ToValue for Literal {
    #[inline]
    fn to_value(&self) -> Value<'_> {
        match self {
            Self::Bool(truth) => (*truth).into(),
            Self::Number(units, scale) => Number::new(*units, *scale).into(),
            Self::Text(text) => (*text).into(),
            Self::Seq(items) => Seq::Borrowed(items).into(),
            Self::Hash(_) => Hash::Borrowed(self).into(),
        }
    }
}

impl Literal {
    fn entries(&self) -> &'static [(&'static str, Self)] {
        match self {
            Self::Hash(entries) => entries,
            _ => &[],
        }
    }
}

impl Record for Literal {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        self.field_or_missing(name).given()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field_or_missing(&self, name: &str) -> Value<'_> {
        for (key, value) in self.entries() {
            if is_same(key, name) {
                return value.to_value();
            }
        }
        Value::Missing
    }

    fn field_as_result(&self, name: &str) -> crate::Result<Value<'_>> {
        Ok(self.field_or_missing(name))
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.entries().iter().map(|&(key, _)| key.into()).collect()
    }
}
