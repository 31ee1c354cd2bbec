//! Walking the syntax tree.
//!
//! Compiled code reports each error at the same place, by the same rule: a missing value at the
//! operand that is missing, a condition or number of the wrong type at itself, and anything else
//! at the operation that failed.

mod assignments;
mod expressions;
mod loose;
mod routines;
mod statements;

use rpl_compiler::source::Span;
use rpl_runtime::env::Nested;
use rpl_runtime::{Env, Error, Result};

use crate::unit::Unit;

/// Runs the parts of one unit.
pub(crate) struct Walker<'e, 'a> {
    pub(crate) env: &'e Env<'a>,
    pub(crate) unit: &'a Unit,
    /// The content of the running macro's call.
    pub(crate) nested: Nested<'e, 'a>,
}

/// `map` and `collect` up to the first error. Collecting `Result`s would lose the size hint.
#[inline]
fn gather<I: IntoIterator, T>(
    items: I,
    mut make: impl FnMut(I::Item) -> Result<T>,
) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut made = Vec::with_capacity(items.size_hint().0);
    for item in items {
        made.push(make(item)?);
    }
    Ok(made)
}

impl<'a> Walker<'_, 'a> {
    fn file(&self) -> &'a str {
        &self.unit.source.name
    }

    /// Comes before each operation. Those cost no steps, but one loop round may hold thousands.
    #[inline]
    fn pace(&self) -> Result<()> {
        self.env.check_stack()?;
        self.env.tick(1024)
    }

    /// Places an error, or adds this call to the chain of one that has its place.
    #[inline]
    fn via<T>(&self, span: Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.via(&self.unit.source.site(span)))
    }

    /// Places an error that has no place yet.
    #[inline]
    fn at<T>(&self, span: Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.place(span, error))
    }

    #[cold]
    fn place(&self, span: Span, error: Error) -> Error {
        error.at(&self.unit.source.site(span))
    }
}
