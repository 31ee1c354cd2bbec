//! Cells, and rows as the hashes that templates read.

use std::borrow::Cow;
use std::sync::Arc;

use super::Column;
use crate::names::is_same;
use crate::number::Number;
use crate::services::url::content_url;
use crate::value::{Hash, Items, Moment, Null};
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

/// A column that a directive asked for.
pub(super) struct Field {
    alias: Box<str>,
    null: Null,
    /// Its place in a row.
    offset: usize,
}

impl Field {
    pub fn new(column: &Column, offset: usize) -> Self {
        Self {
            alias: column.alias().into(),
            null: column.column_type.null(),
            offset,
        }
    }
}

/// Rows of cells, with the columns that one directive asked for.
pub(super) struct View {
    /// Row after row, each of `width` cells.
    pub cells: Arc<Vec<Cell>>,
    pub width: usize,
    pub fields: Vec<Field>,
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
        self.fields.iter().map(|field| &*field.alias)
    }
}

/// One row of a view.
#[derive(Clone)]
pub(super) struct Row {
    pub view: Arc<View>,
    start: usize,
}

/// A cell of `<#content>`, where a library path becomes a URL.
#[inline(never)]
fn content<'t>(base: &str, text: &'t str) -> Value<'t> {
    content_url(base, text).map_or_else(|| text.into(), Value::from)
}

impl Record for Row {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        Some(self.field_or_missing(name)).filter(|value| !matches!(value, Value::Missing))
    }

    fn field_or_missing(&self, name: &str) -> Value<'_> {
        let view = &*self.view;
        let Some(field) = view.fields.iter().find(|field| is_same(&field.alias, name)) else {
            return Value::Missing;
        };
        match &view.cells[self.start + field.offset] {
            Cell::Null => Value::Null(field.null),
            Cell::Bool(truth) => (*truth).into(),
            Cell::Number(number) => number.clone().into(),
            Cell::Date(moment) => (*moment).into(),
            Cell::Text(text) => match &view.content_base {
                None => (&**text).into(),
                Some(base) => content(base, text),
            },
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.view.aliases().map(Cow::Borrowed).collect()
    }
}

/// A result of just this row, which most lookups have.
impl Items for Row {
    fn count(&self) -> usize {
        1
    }

    fn item(&self, index: usize) -> Value<'_> {
        match index {
            0 => Hash::Borrowed(self).into(),
            _ => Value::Missing,
        }
    }
}
