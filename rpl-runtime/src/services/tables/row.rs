//! Cells, and rows as the hashes that templates read.

use std::borrow::Cow;
use std::sync::Arc;

use super::Column;
use crate::number::Number;
use crate::services::url::content_url;
use crate::value::Moment;
use crate::{Data, Record, Value};

/// Less than half the size of [`Data`].
pub(super) enum Cell {
    Null,
    Bool(bool),
    Number(Number),
    Text(Box<str>),
    Date(Moment),
}

impl Cell {
    /// From data that a column's type has let through.
    pub fn new(data: Data) -> Self {
        match data {
            Data::Bool(truth) => Self::Bool(truth),
            Data::Number(number) => Self::Number(number),
            Data::Text(text) => Self::Text(text.into()),
            Data::Date(moment) => Self::Date(moment),
            Data::Null | Data::List(_) | Data::Map(_) => Self::Null,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + if let Self::Text(text) = self {
                text.len()
            } else {
                0
            }
    }
}

/// Rows of cells, with the columns that one directive asked for.
pub(super) struct View {
    pub columns: Arc<[Column]>,
    /// Row after row, each of `width` cells.
    pub cells: Arc<Vec<Cell>>,
    pub width: usize,
    /// The place in `columns` of each field. With `is_narrow`, a row starts with just these.
    pub fields: Vec<usize>,
    pub is_narrow: bool,
    /// What replaces the start of a library path.
    pub content_base: Option<String>,
}

impl View {
    pub fn rows(self, positions: impl Iterator<Item = usize>) -> impl Iterator<Item = Row> {
        let view = Arc::new(self);
        positions.map(move |position| Row {
            view: view.clone(),
            start: position * view.width,
        })
    }

    pub fn aliases(&self) -> impl Iterator<Item = &str> {
        self.fields
            .iter()
            .map(|column| self.columns[*column].alias())
    }
}

/// One row of a view.
#[derive(Clone)]
pub(super) struct Row {
    pub view: Arc<View>,
    start: usize,
}

impl Record for Row {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        let view = &*self.view;
        let field = view.aliases().position(|alias| alias == name)?;
        let column = view.fields[field];
        Some(
            match &view.cells[self.start + if view.is_narrow { field } else { column }] {
                Cell::Null => Value::Null(view.columns[column].column_type.null()),
                Cell::Bool(truth) => (*truth).into(),
                Cell::Number(number) => number.clone().into(),
                Cell::Date(moment) => (*moment).into(),
                Cell::Text(text) => content_url(view.content_base.as_deref(), text)
                    .map_or_else(|| (&**text).into(), Value::from),
            },
        )
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.view.aliases().map(Cow::Borrowed).collect()
    }
}
