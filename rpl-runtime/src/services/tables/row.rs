//! Cells, and rows as the hashes that templates read.

use std::borrow::Cow;
use std::sync::Arc;

use super::Column;
use crate::number::Number;
use crate::output::scan::padded_word;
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
    ends: Ends,
    null: Null,
    /// Its place in a row.
    offset: usize,
}

impl Field {
    pub fn new(column: &Column, offset: usize) -> Self {
        Self {
            alias: column.alias().into(),
            ends: Ends::of(column.alias()),
            null: column.column_type.null(),
            offset,
        }
    }
}

/// A directive's fields in order, with a hash table to find them by.
pub(super) struct Fields {
    pub all: Vec<Field>,
    /// Positions in `all`, each in the first free bucket from its alias's hash on. Most are free.
    buckets: Vec<u32>,
}

impl Fields {
    const FREE: u32 = u32::MAX;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named(&self, name: &str) -> Option<&Field> {
        let ends = Ends::of(name);
        let mut bucket = ends.hash();
        loop {
            let position = self.buckets[bucket & (self.buckets.len() - 1)];
            let field = self.all.get(position as usize)?;
            if field.ends == ends && (name.len() <= Ends::WHOLE || *field.alias == *name) {
                return Some(field);
            }
            bucket += 1;
        }
    }
}

impl FromIterator<Field> for Fields {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        let all = Vec::from_iter(fields);
        let mut buckets = vec![Self::FREE; (4 * all.len()).next_power_of_two()];
        let mask = buckets.len() - 1;
        for (field, position) in all.iter().zip(0..) {
            let mut bucket = field.ends.hash() & mask;
            while buckets[bucket] != Self::FREE {
                bucket = (bucket + 1) & mask;
            }
            buckets[bucket] = position;
        }
        Self { all, buckets }
    }
}

/// A name's length with its first and last eight bytes.
#[derive(Clone, Copy, PartialEq)]
struct Ends(usize, u64, u64);

impl Ends {
    /// Names up to this long are equal if their ends are.
    const WHOLE: usize = 16;

    #[inline]
    fn of(name: &str) -> Self {
        let (length, bytes) = (name.len(), name.as_bytes());
        if length < 8 {
            return Self(length, padded_word(bytes), 0);
        }
        let word =
            |at: usize| u64::from_le_bytes(std::array::from_fn(|byte| bytes[at..][..8][byte]));
        Self(length, word(0), word(length - 8))
    }

    #[inline]
    fn hash(self) -> usize {
        let mixed = (self.1 ^ self.2.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> 48 ^ mixed >> 32) as usize
    }
}

/// Rows of cells, with the columns that one directive asked for.
pub(super) struct View {
    /// Row after row, each of `width` cells.
    pub cells: Arc<Vec<Cell>>,
    pub width: usize,
    pub fields: Fields,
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
        self.fields.all.iter().map(|field| &*field.alias)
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

    fn field_as_result(&self, name: &str) -> crate::Result<Value<'_>> {
        Ok(self.field_or_missing(name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field_or_missing(&self, name: &str) -> Value<'_> {
        let view = &*self.view;
        let Some(field) = view.fields.named(name) else {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::ColumnType;

    #[test]
    fn a_field_is_found_by_every_byte_of_its_alias() {
        let alias = |length, marked| {
            String::from_iter((0..length).map(|at| if at == marked { 'b' } else { 'a' }))
        };
        let aliases =
            Vec::from_iter((1..24).flat_map(|length| (0..length).map(move |at| alias(length, at))));
        let field = |(offset, alias)| Field::new(&Column::new(alias, ColumnType::STRING), offset);
        let fields: Fields = aliases.iter().enumerate().map(field).collect();
        for (offset, alias) in aliases.iter().enumerate() {
            assert_eq!(fields.named(alias).unwrap().offset, offset);
            assert!(fields.named(&alias.replace('b', "c")).is_none());
        }
    }
}
