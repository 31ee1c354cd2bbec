//! Owned data that a launch shares between threads, or reads from a file.

mod column;
pub mod csv;
mod date_format;
mod json;

use std::borrow::Cow;

pub use column::ColumnType;
use indexmap::IndexMap;
pub(crate) use json::parse_json_value;
pub use json::{JsonError, parse_json};

use crate::number::Number;
use crate::value::{Hash, Moment, Seq, Text, Value};
use crate::{Env, Error, Record, Result, ToValue};

/// Data whose shape is known only at run time: a parsed JSON file, or what a host function takes
/// and returns. Unlike `serde_json::Value`, it keeps numbers exact and keys in order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// A NULL field.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// An exact decimal.
    Number(Number),
    /// A string.
    Text(String),
    /// A date, a time or both.
    Date(Moment),
    /// A sequence.
    List(Vec<Data>),
    /// A hash.
    Map(Fields),
}

/// Named values, in the order in which they were inserted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(IndexMap<String, Data, foldhash::fast::RandomState>);

impl Fields {
    /// The value called `name`.
    pub fn get(&self, name: &str) -> Option<&Data> {
        /// So few names are compared sooner than one is hashed.
        const FEW: usize = 8;
        if self.0.len() > FEW {
            return self.0.get(name);
        }
        let found = self
            .0
            .iter()
            .find(|(known, _)| crate::names::is_same(known, name));
        found.map(|(_, value)| value)
    }

    /// Adds or replaces a value.
    pub fn insert(&mut self, name: impl Into<String>, value: impl Into<Data>) {
        self.0.insert(name.into(), value.into());
    }

    /// The names with their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Data)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl<N: Into<String>, V: Into<Data>> FromIterator<(N, V)> for Fields {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(entries: I) -> Self {
        Self(
            entries
                .into_iter()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        )
    }
}

impl Data {
    /// Reads JSON.
    ///
    /// # Errors
    ///
    /// If the text is not JSON, or is nested deeper than the default limit.
    pub fn from_json(json: &str) -> Result<Self, JsonError> {
        parse_json(json, crate::Limits::DEFAULT.value_depth)
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The type's name, with its article, for messages.
    pub(crate) fn describe(&self) -> &'static str {
        self.to_value().describe()
    }

    /// Hands the data to a template. At any depth, `Null` becomes a missing value.
    pub(crate) fn into_value(self) -> Value<'static> {
        match self {
            Self::Null => Value::Missing,
            Self::Bool(truth) => truth.into(),
            Self::Number(number) => number.into(),
            Self::Text(text) => text.into(),
            Self::Date(moment) => moment.into(),
            Self::List(items) => items
                .into_iter()
                .map(Self::into_value)
                .collect::<Seq<'_>>()
                .into(),
            Self::Map(Fields(entries)) => {
                let entries = entries
                    .into_iter()
                    .map(|(key, value)| (Text::from(key), value.into_value()));
                entries.collect::<Hash<'_>>().into()
            }
        }
    }

    /// Copies a template's value out of the rendering.
    pub(crate) fn from_value<'a>(env: &Env<'a>, value: Value<'a>) -> Result<Self> {
        let _level = env.descend()?;
        Ok(match value {
            Value::Missing | Value::Null(_) => Self::Null,
            Value::Number(number) => Self::Number(number),
            Value::Date(moment) => Self::Date(env.date(moment).into()),
            Value::Hash(hash) => {
                let entries = hash.entries(env)?.into_iter();
                let copy = |(key, value): (Text<'a>, _)| {
                    Ok((key.into_string(), Self::from_value(env, value)?))
                };
                Self::Map(entries.map(copy).collect::<Result<_>>()?)
            }
            value if value.is_text() => Self::Text(value.into_text()?.into_string()),
            value if value.is_bool() => Self::Bool(value.into_bool()?),
            value if value.is_seq() => {
                let items = value.into_seq()?.to_vec(env)?.into_iter();
                Self::List(
                    items
                        .map(|item| Self::from_value(env, item))
                        .collect::<Result<_>>()?,
                )
            }
            value => {
                return Err(Error::new(format!(
                    "{} cannot be passed to the application",
                    value.describe()
                )));
            }
        })
    }
}

macro_rules! data_from {
    ($($source:ty => $variant:ident),* $(,)?) => {$(
        impl From<$source> for Data {
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}

data_from! {
    bool => Bool,
    i32 => Number,
    i64 => Number,
    u32 => Number,
    u64 => Number,
    usize => Number,
    Number => Number,
    &str => Text,
    String => Text,
    Moment => Date,
    Vec<Data> => List,
    Fields => Map,
}

impl ToValue for Data {
    fn to_value(&self) -> Value<'_> {
        match self {
            Self::Null => Value::NULL,
            Self::Bool(truth) => (*truth).into(),
            Self::Number(number) => number.clone().into(),
            Self::Text(text) => text.as_str().into(),
            Self::Date(moment) => (*moment).into(),
            Self::List(items) => Seq::Borrowed(items).into(),
            Self::Map(fields) => fields.to_value(),
        }
    }
}

impl ToValue for Fields {
    fn to_value(&self) -> Value<'_> {
        Hash::Borrowed(self).into()
    }
}

impl Record for Fields {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        self.get(name).map(Data::to_value)
    }

    fn field_as_result(&self, name: &str) -> Result<Value<'_>> {
        Ok(self.get(name).map_or(Value::Missing, Data::to_value))
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.0
            .keys()
            .map(|name| Cow::Borrowed(name.as_str()))
            .collect()
    }
}

/// Anything but a map has no fields.
impl Record for Data {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        match self {
            Self::Map(fields) => fields.field(name),
            _ => None,
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        match self {
            Self::Map(fields) => fields.field_names(),
            _ => Vec::new(),
        }
    }
}
