//! serde_json's values as fields, and as whole records.

use std::borrow::Cow;

use serde_core::de::{Deserialize, Deserializer, Error};
use serde_json::{Map, Value as Json};

use super::collections::borrowed;
use super::scalars::number_or_missing;
use super::{Record, ToValue};
use crate::names::is_same;
use crate::number::Number;
use crate::value::{Hash, Null, Value};

impl ToValue for Json {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn to_value(&self) -> Value<'_> {
        match self {
            Self::Null => Value::NULL,
            Self::Bool(truth) => truth.to_value(),
            Self::Number(number) => number.to_value(),
            Self::String(text) => text.to_value(),
            Self::Array(items) => items.to_value(),
            Self::Object(entries) => entries.to_value(),
        }
    }
}

impl ToValue for serde_json::Number {
    const NULL: Null = Null::Number;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn to_value(&self) -> Value<'_> {
        // Any crate of the application can turn on `arbitrary_precision`. A number then owns its
        // digits, and going through a float would lose some.
        const OWNS_DIGITS: bool = std::mem::needs_drop::<serde_json::Number>();

        /// Apart, so that the usual numbers are built in place and not copied.
        #[inline(never)]
        fn unusual(number: &serde_json::Number) -> Option<Number> {
            match number.as_u64() {
                Some(integer) => Some(integer.into()),
                None if OWNS_DIGITS => number.to_string().parse().ok(),
                None => number.as_f64().and_then(Number::from_f64),
            }
        }

        if let Some(integer) = self.as_i64() {
            Value::Number(integer.into())
        } else if !OWNS_DIGITS && let Some(price) = self.as_f64().and_then(Number::from_hundredths)
        {
            Value::Number(price)
        } else {
            number_or_missing(unusual(self))
        }
    }
}

/// Takes a number, or a string that holds one. serde_json keeps more than 17 digits of a number
/// only with its `arbitrary_precision` feature.
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Json::deserialize(deserializer)? {
            Json::Number(number) => number.to_string().parse().map_err(D::Error::custom),
            Json::String(text) => text.parse().map_err(D::Error::custom),
            _ => Err(D::Error::custom("expected a number")),
        }
    }
}

impl ToValue for Map<String, Json> {
    const NULL: Null = Null::Other;

    #[inline]
    fn to_value(&self) -> Value<'_> {
        Hash::Borrowed(self).into()
    }
}

fn entry<'j>(entries: &'j Map<String, Json>, name: &str) -> Option<&'j Json> {
    // A search calls `memcmp` for each key that it passes, where lengths would mostly do.
    const FEW_KEYS: usize = 8;
    if entries.len() > FEW_KEYS {
        return entries.get(name);
    }
    let found = entries.iter().find(|(key, _)| is_same(key, name));
    found.map(|(_, value)| value)
}

impl Record for Map<String, Json> {
    #[inline]
    fn field(&self, name: &str) -> Option<Value<'_>> {
        entry(self, name).map(Json::to_value)
    }

    fn field_or_missing(&self, name: &str) -> Value<'_> {
        match entry(self, name) {
            Some(value) => value.to_value(),
            None => Value::Missing,
        }
    }

    fn field_as_result(&self, name: &str) -> crate::Result<Value<'_>> {
        match entry(self, name) {
            Some(value) => Ok(value.to_value()),
            None => Ok(Value::Missing),
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        borrowed(self.keys())
    }
}

/// Anything but an object has no fields.
impl Record for Json {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        self.as_object()?.field(name)
    }

    #[inline]
    fn field_or_missing(&self, name: &str) -> Value<'_> {
        match self {
            Self::Object(entries) => entries.field_or_missing(name),
            _ => Value::Missing,
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.as_object().map(Map::field_names).unwrap_or_default()
    }
}
