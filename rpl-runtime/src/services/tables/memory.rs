//! Tables in memory. A lookup takes no lock and writes to nothing that threads share.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::index::{Cells, Index, is_exact};
use super::row::{Cell, Field, Row, View};
use super::search::{Key, Search, Test};
use super::{Column, Comparison, Table};
use crate::names::is_same;
use crate::value::Null;
use crate::{Env, Result, Value};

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
        let positions = search.field_positions(table)?.into_iter();
        Ok(View {
            cells: self.cells.clone(),
            width: self.columns.len(),
            fields: positions
                .map(|column| Field::new(&self.columns[column], column))
                .collect(),
            content_base: search.content_base.map(str::to_owned),
        })
    }

    /// Every row with the search's fields, unless too many other lists have been asked for.
    pub fn kept_rows(&self, table: &Table, search: &Search<'_>) -> Result<Option<&[Row]>> {
        for slot in &self.views {
            let rows = match slot.get() {
                Some(rows) => rows,
                None => {
                    let view = self.view(table, search)?;
                    slot.get_or_init(|| view.rows(0..self.rows as usize).collect())
                }
            };
            match rows.first() {
                Some(row) if self.suits(&row.view, search.fields, search.content_base) => {
                    return Ok(Some(rows));
                }
                Some(_) => {}
                None => break,
            }
        }
        Ok(None)
    }

    #[inline]
    fn suits(&self, view: &View, fields: &[&str], content_base: Option<&str>) -> bool {
        let is_named = |(alias, field): (&str, &&str)| is_same(alias, field);
        view.content_base.as_deref() == content_base
            && match fields {
                [] => view.aliases().eq(self.columns.iter().map(Column::alias)),
                _ => {
                    view.fields.all.len() == fields.len()
                        && view.aliases().zip(fields).all(is_named)
                }
            }
    }

    /// Every row with these fields, if an earlier search has checked them and left the rows.
    #[inline]
    pub fn rows_with(&self, fields: &[&str]) -> Option<&[Row]> {
        let mut kept = self.views.iter().map_while(OnceLock::get);
        let suits = |row: &Row| self.suits(&row.view, fields, None);
        kept.find(|rows| rows.first().is_some_and(suits))
            .map(Vec::as_slice)
    }

    /// The positions, in order, of the rows whose column `alias` holds a string or a number. It
    /// answers only if an earlier search has checked the column and left its index.
    #[inline]
    pub fn holding(&self, alias: &str, value: &Value<'_>) -> Option<&[u32]> {
        let (key, null) = match value {
            Value::Text(text) => (Key::Text(Cow::Borrowed(text)), Null::Text),
            Value::Number(number) => (Key::Number(number.clone()), Null::Number),
            _ => return None,
        };
        let column = self.columns.iter().position(|column| {
            is_same(column.alias(), alias) && column.column_type.null() == null
        })?;
        self.indexes[column].get()?.run(self.column(column), &key)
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

    /// The positions of the rows that answer the search.
    pub fn select(
        &self,
        env: &Env<'_>,
        search: &Search<'_>,
        mut candidates: Candidates<'_>,
    ) -> Result<Vec<u32>> {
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
                found.push(row as u32);
            }
        }
        env.admit_sequence(found.len())?;
        Ok(found)
    }
}
