//! Hashes: records, hashes built by the template, and views of its variables.

use std::fmt;
use std::rc::Rc;

use indexmap::IndexMap;

use super::{Built, Text, Value, depth_around};
use crate::env::View;
use crate::{Env, Record, Result};

/// Keys and values in the order in which they were added.
pub type Entries<'a> = IndexMap<Text<'a>, Value<'a>, foldhash::fast::RandomState>;

/// A template's hash.
#[derive(Clone)]
pub enum Hash<'a> {
    /// Part of the record, or a table row.
    Borrowed(&'a dyn Record),
    /// Made while rendering.
    Built(Rc<Built<Entries<'a>>>),
    /// A live view of variables: a namespace, `.globals`, `.vars`.
    View(View),
}

impl<'a> Hash<'a> {
    /// The value of `key`, or `Missing`.
    #[inline]
    pub fn get(&self, env: &Env<'a>, key: &str) -> Value<'a> {
        match self {
            Self::Borrowed(record) => (*record).field(key),
            Self::Built(entries) => entries.get(key).cloned(),
            Self::View(view) => env.view_entry(*view, key),
        }
        .unwrap_or_default()
    }

    /// The keys in order. `.vars` cannot list them.
    pub fn keys(&self, env: &Env<'a>) -> Result<Vec<Text<'a>>> {
        let keys: Vec<Text<'a>> = match self {
            Self::Borrowed(record) => (*record)
                .field_names()
                .into_iter()
                .map(Text::from)
                .collect(),
            Self::Built(entries) => entries.keys().cloned().collect(),
            Self::View(view) => env.view_keys(*view)?,
        };
        env.steps(keys.len())?;
        Ok(keys)
    }

    /// The keys with their values.
    pub fn entries(&self, env: &Env<'a>) -> Result<Entries<'a>> {
        let keys = self.keys(env)?.into_iter();
        // An entry takes about three times the memory of a key.
        env.steps(2 * keys.len())?;
        Ok(keys.map(|key| (key.clone(), self.get(env, &key))).collect())
    }

    /// How many keys there are.
    pub fn len(&self, env: &Env<'a>) -> Result<usize> {
        match self {
            Self::Built(entries) => Ok(entries.len()),
            _ => Ok(self.keys(env)?.len()),
        }
    }

    /// Adds the entries of `other`, in place if nothing else holds this hash.
    pub(crate) fn merged_with(mut self, env: &Env<'a>, other: &Self) -> Result<Self> {
        let added = other.entries(env)?;
        if let Self::Built(entries) = &mut self
            && let Some(entries) = Rc::get_mut(entries)
        {
            entries.depth = entries.depth.max(depth_around(added.values()));
            entries.content.extend(added);
            env.admit_sequence(entries.len())?;
            return Ok(self);
        }
        let mut entries = self.entries(env)?;
        entries.extend(added);
        env.admit_sequence(entries.len())?;
        Ok(entries.into())
    }
}

impl<'a> From<Entries<'a>> for Hash<'a> {
    fn from(entries: Entries<'a>) -> Self {
        Self::Built(Rc::new(Built {
            depth: depth_around(entries.values()),
            content: entries,
        }))
    }
}

impl<'a> FromIterator<(Text<'a>, Value<'a>)> for Hash<'a> {
    fn from_iter<I: IntoIterator<Item = (Text<'a>, Value<'a>)>>(entries: I) -> Self {
        Entries::from_iter(entries).into()
    }
}

impl fmt::Debug for Hash<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Borrowed(record) => f.debug_set().entries(record.field_names()).finish(),
            Self::Built(entries) => entries.content.fmt(f),
            Self::View(view) => view.fmt(f),
        }
    }
}
