//! The hashes `campaign`, `launch`, `message` and `environment`.

use crate::{Env, Value};

/// Each hash with its documented fields.
pub const ALL: &[(&str, &[&str])] = &[];

/// The hash called `name`, if it is one of [`ALL`].
pub fn hash<'a>(_env: &Env<'a>, _name: &str) -> Option<Value<'a>> {
    None
}
