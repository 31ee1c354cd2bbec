//! Tables in memory. A lookup takes no lock and writes to nothing that threads share.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::index::{Cells, Index, is_exact};
use super::row::{Cell, Row, View};
use super::search::{Search, Test};
use super::{Column, Comparison, Table};
use crate::{Env, Result};

/// Templates ask for few different lists of fields. Any more get their rows made each time.
const KEPT_VIEWS: usize = 32;

pub(super) struct Memory {
    columns: Arc<[Column]>,
    cells: Arc<Vec<Cell>>,
    rows: u32,
    /// For each column, built when a filter first uses it.
    indexes: Vec<OnceLock<Index>>,
    /// All rows, for each list of fields. Results borrow from these.
    views: [OnceLock<Vec<Row>>; KEPT_VIEWS],
}

/// The rows among which a search has to look.
pub(super) struct Candidates<'m> {
    /// Parts of an index. `None` is the whole table.
    rows: Option<Cow<'m, [u32]>>,
    is_in_order: bool,
}

/// How far one test narrows a search.
struct Narrowed<'m, 's> {
    test: &'s Test<'s>,
    index: &'m Index,
    /// With one key, the part of the index.
    span: Option<Range<usize>>,
    count: usize,
}

impl Memory {
    pub fn new(columns: Arc<[Column]>, mut cells: Vec<Cell>) -> Result<Self, String> {
        cells.shrink_to_fit();
        Ok(Self {
            rows: u32::try_from(cells.len() / columns.len())
                .map_err(|_| "the table has too many rows".to_owned())?,
            indexes: columns.iter().map(|_| OnceLock::new()).collect(),
            views: [const { OnceLock::new() }; KEPT_VIEWS],
            cells: Arc::new(cells),
            columns,
        })
    }

    pub fn view(&self, table: &Table, search: &Search<'_>) -> Result<View> {
        Ok(View {
            columns: self.columns.clone(),
            cells: self.cells.clone(),
            width: self.columns.len(),
            fields: search.field_positions(table)?,
            is_narrow: false,
            content_base: search.content_base.map(str::to_owned),
        })
    }

    /// Every row with the search's fields, unless too many other lists have been asked for.
    pub fn kept_rows(&self, table: &Table, search: &Search<'_>) -> Result<Option<&[Row]>> {
        let suits = |view: &View| {
            view.content_base.as_deref() == search.content_base
                && match search.fields {
                    [] => view.fields.iter().copied().eq(0..self.columns.len()),
                    fields => view.aliases().eq(fields.iter().copied()),
                }
        };
        for slot in &self.views {
            let rows = match slot.get() {
                Some(rows) => rows,
                None => {
                    let view = self.view(table, search)?;
                    slot.get_or_init(|| view.rows(0..self.rows as usize).collect())
                }
            };
            match rows.first() {
                Some(row) if suits(&row.view) => return Ok(Some(rows)),
                Some(_) => {}
                None => break,
            }
        }
        Ok(None)
    }

    fn column(&self, column: usize) -> Cells<'_> {
        Cells {
            cells: self.cells.get(column..).unwrap_or_default(),
            width: self.columns.len(),
        }
    }

    fn narrowed<'m, 's>(&'m self, search: &'s Search<'s>, test: &'s Test<'s>) -> Narrowed<'m, 's> {
        let cells = self.column(test.column);
        let index = self.indexes[test.column].get_or_init(|| Index::new(cells, self.rows));
        if test.keys().len() != 1 {
            let count = test
                .keys()
                .iter()
                .map(|key| index.span(cells, test.comparison, key).len())
                .sum();
            return Narrowed {
                test,
                index,
                span: None,
                count,
            };
        }
        // Both ends of a range narrow together.
        let span = search
            .tests
            .iter()
            .filter(|other| other.column == test.column && other.keys().len() == 1)
            .map(|other| index.span(cells, other.comparison, &other.keys()[0]))
            .fold(0..usize::MAX, |all, span| {
                all.start.max(span.start)..all.end.min(span.end)
            });
        Narrowed {
            test,
            index,
            count: span.len(),
            span: Some(span),
        }
    }

    /// What the most selective index leaves.
    pub fn candidates(&self, search: &Search<'_>) -> Candidates<'_> {
        let narrowed = search.tests.iter().map(|test| self.narrowed(search, test));
        let best = narrowed.min_by_key(|narrowed| narrowed.count);
        let Some(Narrowed {
            test, index, span, ..
        }) = best.filter(|best| best.count < self.rows as usize)
        else {
            return Candidates {
                rows: None,
                is_in_order: true,
            };
        };
        let is_one_run = test.comparison == Comparison::Equal && test.keys().iter().all(is_exact);
        if let Some(span) = span {
            return Candidates {
                rows: Some(index.order.get(span).unwrap_or_default().into()),
                is_in_order: is_one_run,
            };
        }
        let most_for_a_key = if search.is_single_key && is_one_run {
            1
        } else {
            usize::MAX
        };
        let spans = test
            .keys()
            .iter()
            .map(|key| index.span(self.column(test.column), test.comparison, key));
        let rows = spans.flat_map(|span| index.order[span].iter().copied().take(most_for_a_key));
        Candidates {
            rows: Some(rows.collect()),
            is_in_order: false,
        }
    }

    pub fn count(&self, candidates: &Candidates<'_>) -> usize {
        candidates
            .rows
            .as_ref()
            .map_or(self.rows as usize, |rows| rows.len())
    }

    /// What `make` makes of the position of each row that answers the search.
    pub fn select<T>(
        &self,
        env: &Env<'_>,
        search: &Search<'_>,
        mut candidates: Candidates<'_>,
        make: impl Fn(usize) -> T,
    ) -> Result<Vec<T>> {
        if let Some(rows) = candidates.rows.as_mut().filter(|_| !candidates.is_in_order) {
            env.steps(rows.len())?;
            let rows = rows.to_mut();
            rows.sort_unstable();
            rows.dedup();
        }
        let count = self.count(&candidates);
        let mut sieve = search.sieve();
        let mut found = Vec::with_capacity(count.min(search.limit).min(64));
        for step in 0..count {
            if sieve.is_full() {
                break;
            }
            env.steps(1)?;
            let row = candidates
                .rows
                .as_ref()
                .map_or(step, |rows| rows[step] as usize);
            if sieve.takes(|column| &self.cells[row * self.columns.len() + column]) {
                found.push(make(row));
            }
        }
        env.admit_sequence(found.len())?;
        Ok(found)
    }
}
