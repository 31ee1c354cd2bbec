//! What Responsys provides around a template: campaign facts, tables, links and remote files.

mod cache;
pub mod links;
pub mod namespaces;
pub(crate) mod random;
pub mod remote;
pub(crate) mod secret;
pub mod tables;
pub(crate) mod url;

use std::sync::Arc;

use indexmap::IndexMap;

use crate::data::ColumnType;
use crate::{Env, Value};

/// The part of a context that only campaigns use.
#[derive(Clone, Default)]
pub(crate) struct Services {
    pub namespaces: namespaces::Namespaces,
    pub seed: Option<u64>,
    pub recipient_columns: Vec<(String, ColumnType)>,
    pub tables: IndexMap<String, tables::Table, foldhash::fast::RandomState>,
    pub content_base: Option<String>,
    pub secret: Option<secret::Secret>,
    pub links: links::Links,
    pub web: Option<Arc<dyn remote::Web>>,
}

/// The value that a name such as `profile.email` means, where `top` knows the top-level names.
pub(crate) fn field_at<'a>(
    env: &Env<'a>,
    path: &str,
    top: impl Fn(&str) -> Option<Value<'a>>,
) -> Option<Value<'a>> {
    // A recipient file's column may have a dot in its name.
    let nested = || {
        let (first, keys) = path.split_once('.')?;
        keys.split('.').try_fold(top(first)?, |value, key| {
            Some(value.into_hash().ok()?.get(env, key))
        })
    };
    top(path).or_else(nested)?.present().ok()
}
