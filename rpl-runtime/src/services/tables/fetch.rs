//! Answering a search: from memory, from the cache or from the source.

use std::rc::Rc;
use std::sync::{Arc, PoisonError};

use super::memory::Memory;
use super::row::{Cell, Field, Row, View};
use super::search::Search;
use super::table::{Snapshot, Storage};
use super::{DataSource, Directive, Query, Rows, Table};
use crate::value::{Hash, Seq};
use crate::{Env, Error, Result, Value};

/// Checking this many rows in memory is quicker than asking the cache.
const FEW_ROWS: usize = 64;

/// A query to a database takes about as long as this many loop rounds.
const STEPS_PER_QUERY: usize = 100;

pub(super) fn rows<'a>(env: &Env<'a>, table: &'a Table, search: &Search<'_>) -> Result<Seq<'a>> {
    let (source, copy) = match &table.0.storage {
        Storage::Memory(memory) => return from_memory(env, table, memory, search),
        Storage::Source { source, copy } => (&**source, copy),
    };
    let fields = search.field_positions(table)?;
    let query = Query::new(table.columns(), &fields, search);
    if !source.is_indexed_for(&query) {
        match copied(table, source, copy) {
            Ok(memory) => return from_memory(env, table, memory, search),
            // A source that only preferred a copy may take the query back.
            Err(_) if source.is_indexed_for(&query) => {}
            Err(cause) => return Err(unreadable(search, &cause)),
        }
    }
    made(env, table, search, || {
        from_source(env, table, source, search, &query, fields)
    })
}

/// All the source's rows. An error of the source may pass, so after one the next recipient asks again.
fn copied<'a>(
    table: &Table,
    source: &dyn DataSource,
    copy: &'a Snapshot,
) -> Result<&'a Memory, String> {
    if copy.rows.get().is_none() {
        let _reading = copy.reading.lock().unwrap_or_else(PoisonError::into_inner);
        if copy.rows.get().is_none() {
            let query = Query::everything(table.columns());
            let mut rows = Rows::new(&query, None, usize::MAX);
            source
                .select(&query, &mut rows)
                .map_err(|cause| cause.to_string())?;
            _ = copy.rows.set(match rows.fault {
                Some(fault) => Err(fault),
                None => Memory::new(table.0.columns.clone(), rows.cells),
            });
        }
    }
    copy.rows.wait().as_ref().map_err(String::clone)
}

fn from_memory<'a>(
    env: &Env<'a>,
    table: &'a Table,
    memory: &'a Memory,
    search: &Search<'_>,
) -> Result<Seq<'a>> {
    let candidates = memory.candidates(search);
    if (search.directive == Directive::Data || memory.count(&candidates) <= FEW_ROWS)
        && let Some(rows) = memory.kept_rows(table, search)?
    {
        return Ok(picked(rows, &memory.select(env, search, candidates)?));
    }
    made(env, table, search, || {
        let view = memory.view(table, search)?;
        let positions = memory.select(env, search, candidates)?;
        Ok((
            view.rows(positions.iter().map(|row| *row as usize))
                .collect(),
            0,
        ))
    })
}

fn from_source(
    env: &Env<'_>,
    table: &Table,
    source: &dyn DataSource,
    search: &Search<'_>,
    query: &Query<'_>,
    fields: Vec<usize>,
) -> Result<(Arc<[Row]>, usize)> {
    let mut rows = Rows::new(query, Some(search.sieve()), env.limits().sequence_size);
    if search.limit > 0 && search.tests.iter().all(|test| !test.keys().is_empty()) {
        ask(source, query, &mut rows).map_err(|cause| unreadable(search, &cause))?;
    }
    env.steps(STEPS_PER_QUERY + rows.offered)?;
    let (count, bytes) = (rows.count(), rows.cells.iter().map(Cell::bytes).sum());
    env.admit_sequence(count)?;
    // The source's rows start with just these.
    let fields = fields.into_iter().enumerate();
    let view = View {
        cells: Arc::new(rows.cells),
        width: query.wanted.len(),
        fields: fields
            .map(|(offset, column)| Field::new(&table.columns()[column], offset))
            .collect(),
        content_base: search.content_base.map(str::to_owned),
    };
    Ok((view.rows(0..count).collect(), bytes))
}

fn ask(source: &dyn DataSource, query: &Query<'_>, rows: &mut Rows<'_>) -> Result<(), String> {
    source
        .select(query, rows)
        .map_err(|cause| cause.to_string())?;
    rows.fault.take().map_or(Ok(()), Err)
}

/// The rows that `make` gives with the bytes of their cells, or for `<#content>` gave before.
fn made<'a>(
    env: &Env<'a>,
    table: &Table,
    search: &Search<'_>,
    make: impl FnOnce() -> Result<(Arc<[Row]>, usize)>,
) -> Result<Seq<'a>> {
    let (cache, bound) = (&table.0.cache, env.limits().content_cache_size);
    let key = (search.directive == Directive::Content).then(|| search.cache_key());
    let (rows, bytes) = match key.as_ref().and_then(|key| cache.get(key, bound, || None)) {
        Some(rows) => (rows, 0),
        None => {
            let (rows, cell_bytes) = make()?;
            let bytes = cell_bytes + size_of_val(&*rows) + size_of::<View>();
            if let Some(key) = &key {
                cache.insert(key, rows.clone(), bytes, bound);
            }
            (rows, bytes)
        }
    };
    if rows.is_empty() {
        return Ok(Seq::EMPTY);
    }
    Ok(env.retain(Rc::new(rows), bytes)?.iter().map(hash).collect())
}

#[inline]
pub(super) fn picked<'a>(rows: &'a [Row], positions: &[u32]) -> Seq<'a> {
    match positions {
        [] => Seq::EMPTY,
        [only] => Seq::Borrowed(&rows[*only as usize]),
        _ => positions
            .iter()
            .map(|row| hash(&rows[*row as usize]))
            .collect(),
    }
}

fn hash(row: &Row) -> Value<'_> {
    Hash::Borrowed(row).into()
}

fn unreadable(search: &Search<'_>, cause: &str) -> Error {
    Error::new(format!(
        "cannot read the data source `{}`: {cause}",
        search.source
    ))
}
