//! `<#data>` and `<#content>`.

mod csv;
mod direct;
mod fetch;
mod index;
mod memory;
mod row;
mod search;
mod source;
#[cfg(feature = "sqlite")]
mod sqlite;
mod table;

pub use source::{Condition, DataSource, Query, Rows};
#[cfg(feature = "sqlite")]
pub use sqlite::sqlite_cell;
pub use table::{Column, Table};

use crate::names::is_same;
use crate::value::Seq;
use crate::{Context, Env, Error, Result, Value};

/// Which directive asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    /// `<#data>`.
    Data,
    /// `<#content>`.
    Content,
}

/// How a filter compares a column with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `=` or `==`.
    Equal,
    /// `lt` or `<`.
    Less,
    /// `lte` or `<=`.
    LessOrEqual,
    /// `gt`.
    Greater,
    /// `gte`.
    GreaterOrEqual,
}

/// A directive's head, with its expressions evaluated.
#[derive(Debug)]
pub struct Request<'r, 'a> {
    /// Which directive asks.
    pub directive: Directive,
    /// The data source's alias.
    pub source: &'r str,
    /// The `limit` option.
    pub limit: Option<Value<'a>>,
    /// The `singlekey` option.
    pub single_key: Option<Value<'a>>,
    /// The conditions of `<#filter>`, all of which must hold.
    pub filters: &'r [(&'r str, Comparison, Value<'a>)],
    /// The columns of `<#fields>`.
    pub fields: &'r [&'r str],
}

/// The rows that the directive loops over, each a hash.
pub fn rows<'a>(env: &Env<'a>, request: &Request<'_, 'a>) -> Result<Seq<'a>> {
    let context = env.context();
    // A campaign has few tables, and a scan of their names is quicker than a hash.
    let (_, table) = context
        .tables()
        .find(|(alias, _)| is_same(alias, request.source))
        .ok_or_else(|| no_such_source(context, request.source))?;
    direct::rows(env, table, request).unwrap_or_else(|| searched(env, table, request))
}

#[inline(never)]
fn searched<'a>(env: &Env<'a>, table: &'a Table, request: &Request<'_, 'a>) -> Result<Seq<'a>> {
    fetch::rows(env, table, &search::Search::new(env, table, request)?)
}

#[cold]
fn no_such_source(context: &Context, alias: &str) -> Error {
    let known: Vec<&str> = context.tables().map(|(alias, _)| alias).collect();
    let known = if known.is_empty() {
        "none".to_owned()
    } else {
        known.join(", ")
    };
    Error::new(format!(
        "there is no data source `{alias}`; the context has {known}"
    ))
}
