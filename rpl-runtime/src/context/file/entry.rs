//! A value in the context file, which knows its place for messages.

use std::fmt::Display;

use crate::error::quoted;
use crate::{ContextError, Data};

pub(super) type Result<T> = std::result::Result<T, ContextError>;

pub(super) struct Entry<'d> {
    /// The keys that lead here, with dots between them.
    path: String,
    pub data: &'d Data,
}

impl<'d> Entry<'d> {
    pub fn root(data: &'d Data) -> Self {
        Self {
            path: String::new(),
            data,
        }
    }

    pub fn error(&self, cause: impl Display) -> ContextError {
        let error = ContextError::new(cause.to_string());
        if self.path.is_empty() {
            error
        } else {
            error.within(&self.path)
        }
    }

    /// Names the type that was found and not the value, which may be a secret.
    pub fn mismatch(&self, expected: &str) -> ContextError {
        let found = match self.data {
            Data::Null => "null",
            Data::List(_) => "an array",
            Data::Map(_) => "an object",
            other => other.describe(),
        };
        self.error(format_args!("expected {expected}, but found {found}"))
    }

    pub fn text(&self) -> Result<&'d str> {
        self.data.as_str().ok_or_else(|| self.mismatch("a string"))
    }

    pub fn whole<T: TryFrom<u64>>(&self) -> Result<T> {
        let number = self
            .data
            .as_number()
            .ok_or_else(|| self.mismatch("a whole number"))?;
        let digits = number.is_integer().then(|| number.truncated().to_string());
        digits
            .and_then(|digits| T::try_from(digits.parse().ok()?).ok())
            .ok_or_else(|| {
                self.error(format_args!(
                    "expected a whole number from 0 up, but found {number}"
                ))
            })
    }

    /// The entries of an object whose keys are the user's own.
    pub fn entries(&self) -> Result<impl Iterator<Item = (&'d str, Self)>> {
        let Data::Map(fields) = self.data else {
            return Err(self.mismatch("an object"));
        };
        Ok(fields
            .iter()
            .map(|(key, data)| (key, self.child(key, data))))
    }

    /// The items of an array, which messages count from 0.
    pub fn items(&self) -> Result<impl Iterator<Item = Self>> {
        let Data::List(items) = self.data else {
            return Err(self.mismatch("an array"));
        };
        Ok(items.iter().enumerate().map(|(index, data)| Self {
            path: format!("{}[{index}]", self.path),
            data,
        }))
    }

    /// Fails unless this is an object with no other keys than `known`.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        match self.entries()?.find(|(key, _)| !known.contains(key)) {
            Some((key, _)) => Err(self.error(format_args!(
                "unknown key {}; the keys are {}",
                quoted(key),
                known.join(", ")
            ))),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        match self.data {
            Data::Map(fields) => fields.get(key).map(|data| self.child(key, data)),
            _ => None,
        }
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key)
            .ok_or_else(|| self.error(format_args!("the key \"{key}\" is missing")))
    }

    fn child(&self, key: &str, data: &'d Data) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self {
            path: format!("{}{dot}{}", self.path, key.escape_debug()),
            data,
        }
    }
}
