//! The commonest requests, answered from a table's indexes with no plan and no allocation: `<#data>`
//! where one or two columns equal a string or a number.

use super::fetch::picked;
use super::search::limit;
use super::table::Storage;
use super::{Comparison, Directive, Request, Table};
use crate::value::Seq;
use crate::{Env, Result};

/// What a search would give, or `None` to leave the request to one.
#[inline]
pub(super) fn rows<'a>(
    env: &Env<'a>,
    table: &'a Table,
    request: &Request<'_, 'a>,
) -> Option<Result<Seq<'a>>> {
    let (Storage::Memory(memory), Directive::Data, None) =
        (&table.0.storage, request.directive, &request.single_key)
    else {
        return None;
    };
    let (fewer, more) = match request.filters {
        [(alias, Comparison::Equal, value)] => (memory.holding(alias, value)?, None),
        [(a, Comparison::Equal, x), (b, Comparison::Equal, y)] if a != b => {
            match (memory.holding(a, x)?, memory.holding(b, y)?) {
                (first, second) if first.len() <= second.len() => (first, Some(second)),
                (first, second) => (second, Some(first)),
            }
        }
        _ => return None,
    };
    let rows = memory.rows_with(request.fields)?;
    let answer = |found: &[u32], examined| {
        env.steps(examined)?;
        env.admit_sequence(found.len())?;
        Ok(picked(rows, found))
    };
    Some(limit(env, request).and_then(|limit| {
        let Some(more) = more else {
            let found = &fewer[..fewer.len().min(limit)];
            return answer(found, found.len());
        };
        let mut unexamined = fewer.iter();
        let in_both = unexamined
            .by_ref()
            .filter(|row| more.binary_search(row).is_ok());
        let mut found = in_both.copied().take(limit).fuse();
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let all = Vec::from_iter([first, second].into_iter().chain(found));
                answer(&all, fewer.len() - unexamined.len())
            }
            (only, _) => answer(only.as_slice(), fewer.len() - unexamined.len()),
        }
    }))
}
