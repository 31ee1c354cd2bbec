//! The record that a recipient file gives.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use rpl_runtime::data::{ColumnType, csv};
use rpl_runtime::error::quoted;
use rpl_runtime::value::{Hash, Null};
use rpl_runtime::{Context, Data, Record, ToValue, Value};

use super::Notes;
use super::object::Object;
use crate::Error;

/// One recipient of a list that [`Recipients::open`](crate::Recipients::open) reads.
///
/// An empty cell is a NULL field of its column's type, and so is a declared column that a JSON
/// object leaves out. Columns named `profile.name` and `profile.city` become the fields of a hash,
/// `profile`.
#[derive(Clone, Debug)]
pub struct Row(Content);

#[derive(Clone, Debug)]
enum Content {
    /// One cell for each of the columns.
    Cells(Arc<Columns>, Vec<Cell>),
    Object(Object),
}

#[derive(Clone, Debug)]
enum Cell {
    Value(Data),
    Null(Null),
    Group(Row),
}

impl Row {
    pub(super) fn of_object(object: Object) -> Self {
        Self(Content::Object(object))
    }

    /// The value in a column, by the name that the file gives it. An empty cell is `Data::Null`.
    pub fn get(&self, column: &str) -> Option<&Data> {
        let (columns, cells) = match &self.0 {
            Content::Object(object) => return object.get(column),
            Content::Cells(columns, cells) => (columns, cells),
        };
        let cell = |name| columns.slots.get_index_of(name).map(|index| &cells[index]);
        match cell(column) {
            Some(Cell::Value(data)) => Some(data),
            Some(Cell::Null(_)) => Some(&Data::Null),
            Some(Cell::Group(_)) => None,
            None => match column
                .split_once('.')
                .map(|(outer, inner)| (cell(outer), inner))?
            {
                (Some(Cell::Group(group)), inner) => group.get(inner),
                _ => None,
            },
        }
    }
}

impl Record for Row {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        let (columns, cells) = match &self.0 {
            Content::Object(object) => return object.field(name),
            Content::Cells(columns, cells) => (columns, cells),
        };
        match columns.slots.get_index_of(name).map(|index| &cells[index]) {
            Some(Cell::Value(data)) => Some(data.to_value()),
            Some(Cell::Null(null)) => Some(Value::Null(*null)),
            Some(Cell::Group(group)) => Some(Hash::Borrowed(group).into()),
            None => {
                columns.note_near_miss(name);
                None
            }
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        match &self.0 {
            Content::Cells(columns, _) => columns.slots.keys().map(Cow::from).collect(),
            Content::Object(object) => object.field_names(),
        }
    }
}

/// The fields that the rows of one list share.
#[derive(Debug, Default)]
pub(super) struct Columns {
    slots: IndexMap<String, Slot, RandomState>,
    /// Each name by its letters and digits in lower case, and whether a note has mentioned it.
    likenesses: HashMap<String, (String, AtomicBool), RandomState>,
    notes: Notes,
}

#[derive(Debug)]
enum Slot {
    /// A position in the file's row, and the type that the context gives it.
    Column(usize, Option<ColumnType>),
    Group(Arc<Columns>),
}

fn likeness(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Columns {
    /// `names` must be distinct.
    pub(super) fn new(
        names: &[String],
        context: &Context,
        notes: &Notes,
    ) -> Result<Arc<Self>, Error> {
        let mut kinds: IndexMap<&str, Option<ColumnType>> =
            names.iter().map(|name| (name.as_str(), None)).collect();
        for (name, kind) in context.recipient_columns() {
            *kinds.get_mut(name.as_str()).ok_or_else(|| {
                Error::input(format_args!(
                    "`recipients.columns` in the context gives a type to the column {}, but the columns are {}",
                    quoted(name),
                    names.join(", ")
                ))
            })? = Some(kind.clone());
        }
        let mut groups: IndexMap<&str, Vec<(&str, Slot)>> = IndexMap::new();
        for (position, (name, kind)) in kinds.iter().enumerate() {
            let path = split_path(name).filter(|(outer, _)| !kinds.contains_key(outer));
            let (outer, inner) = path.unwrap_or((name, ""));
            groups
                .entry(outer)
                .or_default()
                .push((inner, Slot::Column(position, kind.clone())));
        }
        let slots = groups
            .into_iter()
            .map(|(name, mut members)| match members[0].0 {
                "" => (name, members.remove(0).1),
                _ => (name, Slot::Group(Self::of(members, notes))),
            });
        Ok(Self::of(slots, notes))
    }

    fn of<'n>(slots: impl IntoIterator<Item = (&'n str, Slot)>, notes: &Notes) -> Arc<Self> {
        let slots: IndexMap<_, _, _> = slots
            .into_iter()
            .map(|(name, slot)| (name.to_owned(), slot))
            .collect();
        let likenesses = slots
            .keys()
            .map(|name| (likeness(name), (name.clone(), AtomicBool::new(false))))
            .collect();
        Arc::new(Self {
            slots,
            likenesses,
            notes: notes.clone(),
        })
    }

    /// An unknown name is `""` to a template, so a header in another case would pass unseen.
    fn note_near_miss(&self, name: &str) {
        if let Some((column, is_noted)) = self.likenesses.get(&likeness(name))
            && !is_noted.load(Ordering::Relaxed)
        {
            is_noted.store(true, Ordering::Relaxed);
            self.notes.extend([format!(
                "the field {} was asked for, but the column is named {}; names must match exactly",
                quoted(name),
                quoted(column)
            )]);
        }
    }

    pub(super) fn row_of_text(
        self: Arc<Self>,
        cells: &csv::Row,
        delimiter: u8,
    ) -> Result<Row, String> {
        self.row(Null::Text, &mut |position, kind| {
            kind.unwrap_or(&ColumnType::STRING)
                .parse_delimited(cells.get(position).unwrap_or_default(), delimiter)
        })
    }

    /// `untyped_null` is what a NULL is in a column without a type.
    pub(super) fn row(
        self: Arc<Self>,
        untyped_null: Null,
        read: &mut impl FnMut(usize, Option<&ColumnType>) -> Result<Data, String>,
    ) -> Result<Row, String> {
        let mut cells = Vec::with_capacity(self.slots.len());
        for (name, slot) in &self.slots {
            cells.push(match slot {
                Slot::Group(columns) => Cell::Group(Arc::clone(columns).row(untyped_null, read)?),
                Slot::Column(position, kind) => match read(*position, kind.as_ref())
                    .map_err(|cause| in_column(name, kind.is_some(), &cause))?
                {
                    Data::Null => Cell::Null(kind.as_ref().map_or(untyped_null, ColumnType::null)),
                    data => Cell::Value(data),
                },
            });
        }
        Ok(Row(Content::Cells(self, cells)))
    }
}

/// Splits a name such as `profile.city`, but not one such as `No. of orders`.
pub(super) fn split_path(name: &str) -> Option<(&str, &str)> {
    name.split_once('.').filter(|(outer, inner)| {
        inner.starts_with(char::is_alphabetic) && !outer.is_empty() && !outer.contains(' ')
    })
}

pub(super) fn in_column(name: &str, is_declared: bool, cause: &str) -> String {
    let source = if is_declared {
        " (see `recipients.columns` in the context)"
    } else {
        ""
    };
    format!("column {}: {cause}{source}", quoted(name))
}
