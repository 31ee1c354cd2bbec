//! Tables whose rows are somewhere else.

use std::ops::ControlFlow;

use super::row::Cell;
use super::search::{Key, Search, Sieve};
use super::table::append_row;
use super::{Column, Comparison};
use crate::Data;
use crate::context::BoxedError;
use crate::date::{Date, DateKind};
use crate::value::Moment;

/// Where a [`Table`](super::Table)'s rows come from. Many threads ask at once.
///
/// rpl checks each row against the filter, and applies `limit` and `singlekey` itself. So a source
/// may ignore any condition, and uses them only to read less.
///
/// ```
/// # use rpl_runtime::{Data, services::tables::{DataSource, Query, Rows}};
/// struct Squares;
///
/// impl DataSource for Squares {
///     fn select(&self, query: &Query, rows: &mut Rows) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
///         for n in 1..=100 {
///             let cell = |name| Data::from(if name == "square" { n * n } else { n });
///             if rows.push(query.columns().map(|column| cell(column.name()))).is_break() {
///                 break;
///             }
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait DataSource: Send + Sync {
    /// Pushes at least the rows that meet the query's conditions, in the table's order.
    ///
    /// # Errors
    ///
    /// An error becomes a template error, which `<#attempt>` can recover from. It is not
    /// remembered: the next recipient asks again.
    fn select(&self, query: &Query<'_>, rows: &mut Rows<'_>) -> Result<(), BoxedError>;

    /// Whether the source can answer this query quickly. The first time it cannot, rpl selects all
    /// its rows, and answers this and every such query from an indexed copy in memory.
    fn is_indexed_for(&self, _query: &Query<'_>) -> bool {
        true
    }
}

/// What a [`DataSource`] is asked for.
#[derive(Debug)]
pub struct Query<'q> {
    declared: &'q [Column],
    /// The fields, and then any other columns that the filter uses.
    pub(super) wanted: Vec<usize>,
    conditions: Vec<Condition<'q>>,
}

/// One condition of a [`Query`].
#[derive(Debug)]
pub struct Condition<'q> {
    column: &'q Column,
    comparison: Comparison,
    values: Vec<Data>,
}

impl<'q> Query<'q> {
    /// The columns to give for each row, in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = &'q Column> {
        self.wanted.iter().map(|column| &self.declared[*column])
    }

    /// The conditions, all of which must hold.
    pub fn conditions(&self) -> &[Condition<'q>] {
        &self.conditions
    }

    /// A bit for each column that has a condition. In a very wide table, columns share bits.
    #[cfg(feature = "sqlite")]
    pub(super) fn filtered_columns(&self) -> u64 {
        let is_filtered = |column| {
            self.conditions
                .iter()
                .any(|condition| std::ptr::eq(condition.column, column))
        };
        let filtered = (0..)
            .zip(self.declared)
            .filter(|(_, column)| is_filtered(*column));
        filtered.fold(0, |bits, (position, _)| bits | 1_u64.rotate_left(position))
    }

    #[cfg(feature = "sqlite")]
    pub(super) fn table_width(&self) -> usize {
        self.declared.len()
    }

    /// All columns of the rows that have these values in their first ones.
    #[cfg(all(test, feature = "sqlite"))]
    pub(super) fn equal_to(declared: &'q [Column], values: impl IntoIterator<Item = Data>) -> Self {
        let condition = |(column, value)| Condition {
            column,
            comparison: Comparison::Equal,
            values: vec![value],
        };
        Self {
            conditions: declared.iter().zip(values).map(condition).collect(),
            ..Self::everything(declared)
        }
    }

    pub(super) fn everything(declared: &'q [Column]) -> Self {
        Self {
            declared,
            wanted: (0..declared.len()).collect(),
            conditions: Vec::new(),
        }
    }

    pub(super) fn new(declared: &'q [Column], fields: &[usize], search: &Search<'_>) -> Self {
        let mut wanted = fields.to_vec();
        let mut conditions = Vec::with_capacity(search.tests.len());
        for test in &search.tests {
            if !wanted.contains(&test.column) {
                wanted.push(test.column);
            }
            let values = test.keys().iter().map(data).collect();
            conditions.push(Condition {
                column: &declared[test.column],
                comparison: test.comparison,
                values,
            });
        }
        Self {
            declared,
            wanted,
            conditions,
        }
    }
}

fn data(key: &Key<'_>) -> Data {
    match key {
        Key::Bool(truth) => (*truth).into(),
        Key::Number(number) => number.clone().into(),
        Key::Text(text) => (&**text).into(),
        Key::Instant(millis) => Moment::from(Date::new(*millis, DateKind::DateTime)).into(),
        Key::TimeOfDay(millis) => Moment::from(Date::new(*millis, DateKind::Time)).into(),
    }
}

impl<'q> Condition<'q> {
    /// The column on the left.
    pub fn column(&self) -> &'q Column {
        self.column
    }

    /// The operator.
    pub fn comparison(&self) -> Comparison {
        self.comparison
    }

    /// The values on the right, of the column's type, of which one must match. Only
    /// [`Comparison::Equal`] has any other number than one.
    pub fn values(&self) -> &[Data] {
        &self.values
    }
}

/// Takes the rows that a [`DataSource`] finds.
pub struct Rows<'r> {
    query: &'r Query<'r>,
    sieve: Option<Sieve<'r>>,
    most_rows: usize,
    pub(super) cells: Vec<Cell>,
    pub(super) offered: usize,
    pub(super) fault: Option<String>,
}

impl<'r> Rows<'r> {
    /// Keeps what `sieve` takes. It stops at one row more than `most_rows`, for the caller to report.
    pub(super) fn new(query: &'r Query<'r>, sieve: Option<Sieve<'r>>, most_rows: usize) -> Self {
        Self {
            query,
            sieve,
            most_rows,
            cells: Vec::new(),
            offered: 0,
            fault: None,
        }
    }

    /// Offers a row: one value for each of [`Query::columns`]. Text is read as the column's type.
    /// `Break` says that no more rows are wanted.
    pub fn push(&mut self, row: impl IntoIterator<Item = Data>) -> ControlFlow<()> {
        if !self.is_done() {
            self.offered += 1;
            let start = self.cells.len();
            self.fault = append_row(&mut self.cells, self.query.columns(), row).err();
            let place = |column| {
                self.query
                    .wanted
                    .iter()
                    .take_while(|wanted| **wanted != column)
                    .count()
            };
            let is_taken = self.fault.is_none()
                && self
                    .sieve
                    .as_mut()
                    .is_none_or(|sieve| sieve.takes(|column| &self.cells[start + place(column)]));
            if !is_taken {
                self.cells.truncate(start);
            }
        }
        if self.is_done() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(super) fn count(&self) -> usize {
        self.cells.len() / self.query.wanted.len()
    }

    fn is_done(&self) -> bool {
        self.fault.is_some()
            || self.count() > self.most_rows
            || self.sieve.as_ref().is_some_and(Sieve::is_full)
    }
}
