//! The shape of a list's records, for `rpl check`, `rpl expand` and `rpl records`.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::mem::discriminant;
use std::path::Path;

use rpl::launch::{Recipients, Row};
use rpl::{Context, Data, Fields, Moment, Number, Record, Value};
use rpl_compiler::records::sample::infer;
use rpl_compiler::schema::Schema;
use rpl_runtime::data::ColumnType;
use rpl_runtime::value::{Hash, Null};

use crate::failure::Failure;
use crate::list::{self, ListOptions};

/// How many faulty rows are shown.
const MOST_FAULTS: usize = 5;

/// What to make of a column of a CSV file or a workbook.
#[derive(Clone, Copy)]
pub(crate) enum Cells<'c> {
    /// Its likeliest type.
    Guessed,
    /// No type if it looks like numbers, booleans or dates, since a context may declare it so.
    Cautious,
    /// The type that a launch with this context gives it.
    Declared(&'c Context),
}

/// Reads the whole list as a launch would, and gives the schema that fits its records.
pub(crate) fn schema(
    path: &Path,
    options: &ListOptions,
    name: &str,
    cells: Cells<'_>,
) -> Result<Schema, Failure> {
    let context = match cells {
        Cells::Declared(context) => context,
        _ => &Context::default(),
    };
    let unusable = |cause: String| Failure::usage(format!("{}: {cause}", path.display()));
    let mut list = options.open(path, context)?;
    let rows = telling_rows(&mut list);
    list::warn_of_notes(&list);
    let rows = rows.map_err(unusable)?;
    let samples = if let Some(blank) = list.blank_row() {
        // Two records say all that the rows do: one with each column's type, and one with its gaps.
        let sample = |has_gaps| typical_record(&blank, "", &rows, cells, has_gaps);
        vec![sample(true), sample(false)]
    } else {
        let mut samples: Vec<Fields> = rows.iter().map(|row| copy_fields(row)).collect();
        let typed = samples.first().cloned();
        let mut typed = typed.ok_or_else(|| unusable("it holds no records".to_owned()))?;
        for (name, kind) in context.recipient_columns() {
            insert_at(&mut typed, name, example_of(kind.null()));
        }
        samples.push(typed);
        samples
    };
    let samples: Vec<Data> = samples.into_iter().map(Data::Map).collect();
    Ok(infer(name, &samples))
}

/// The rows that each show something new, so that a list of any length takes little memory.
fn telling_rows(list: &mut Recipients<'_, Row>) -> Result<Vec<Row>, String> {
    let (mut seen, mut rows) = (Seen::default(), Vec::new());
    let (mut faults, mut count) = (Vec::new(), 0);
    for record in list.records() {
        match record {
            Ok(row) if seen.add(0, &Hash::Borrowed(&row).into()) => rows.push(row),
            Ok(_) => {}
            Err(error) => {
                count += 1;
                faults.extend((count <= MOST_FAULTS).then(|| error.to_string()));
            }
        }
    }
    match count {
        0 => Ok(rows),
        1 => Err(faults.concat()),
        _ => Err(format!(
            "{count} rows cannot be read, among them:\n  {}",
            faults.join("\n  ")
        )),
    }
}

/// The kinds of value that each place in the records has held, as hashes.
#[derive(Default)]
struct Seen {
    kinds: HashSet<u64>,
    key: RandomState,
}

impl Seen {
    /// Whether the value, or a part of it, is of a kind that is new at its place.
    fn add(&mut self, place: u64, value: &Value<'_>) -> bool {
        let mut is_new = false;
        let detail = match value {
            Value::Text(text) => self.key.hash_one(Looks::of(text)),
            Value::Number(number) => u64::from(matches!(number.small_parts(), Some((_, 0)))),
            Value::Seq(items) => {
                let place = self.key.hash_one(place);
                items
                    .iter()
                    .for_each(|item| is_new |= self.add(place, &item));
                0
            }
            Value::Hash(Hash::Borrowed(record)) => {
                let names = record.field_names();
                for name in &names {
                    let place = self.key.hash_one((place, name));
                    is_new |= self.add(place, &record.field(name).unwrap_or_default());
                }
                self.key.hash_one(names)
            }
            _ => 0,
        };
        let kind = self.key.hash_one((place, discriminant(value), detail));
        self.kinds.insert(kind) || is_new
    }
}

/// What a cell's text could stand for.
#[derive(Clone, Copy, Hash)]
struct Looks {
    is_integer: bool,
    is_number: bool,
    is_boolean: bool,
    may_be_typed: bool,
}

impl Looks {
    fn of(cell: &str) -> Self {
        let cell = cell.trim();
        // A postcode or a telephone number would lose its leading zero or its plus.
        let is_number = !matches!(cell.as_bytes(), [b'+', ..] | [b'0', b'0'..=b'9', ..])
            && !cell.contains(['e', 'E'])
            && cell.parse::<Number>().is_ok();
        Self {
            is_integer: is_number && cell.parse::<i64>().is_ok(),
            is_number,
            is_boolean: matches!(cell, "true" | "false"),
            may_be_typed: cell.contains(|next: char| next.is_ascii_digit()) && !cell.contains('@')
                || cell.len() <= "false".len() && ColumnType::BOOLEAN.parse(cell).is_ok(),
        }
    }
}

/// A value of each column's type, or with `has_gaps` a NULL where some row has one. `prefix` is
/// what the names of these columns start with in the file.
fn typical_record(
    blank: &dyn Record,
    prefix: &str,
    rows: &[Row],
    cells: Cells<'_>,
    has_gaps: bool,
) -> Fields {
    let typical = |name: &str| {
        let path = format!("{prefix}{name}");
        let column = || rows.iter().filter_map(|row| row.get(&path));
        match (blank.field(name), cells) {
            (Some(Value::Hash(Hash::Borrowed(group))), _) => {
                typical_record(group, &format!("{path}."), rows, cells, has_gaps).into()
            }
            _ if has_gaps && column().any(|cell| *cell == Data::Null) => Data::Null,
            (Some(Value::Null(kind)), Cells::Declared(_)) => example_of(kind),
            _ => {
                let looks = column().filter_map(Data::as_str).map(Looks::of);
                typical_cell(&looks.collect::<Vec<_>>(), cells)
            }
        }
    };
    let names = blank.field_names();
    names.iter().map(|name| (&**name, typical(name))).collect()
}

/// A value of the type that all of a column's cells have, or `Null` if that is left open.
fn typical_cell(column: &[Looks], cells: Cells<'_>) -> Data {
    let all = |test: fn(&Looks) -> bool| column.iter().all(test);
    match cells {
        Cells::Cautious if all(|cell| cell.may_be_typed) => Data::Null,
        Cells::Guessed if column.is_empty() => example_of(Null::Text),
        Cells::Guessed if all(|cell| cell.is_integer) => 0.into(),
        Cells::Guessed if all(|cell| cell.is_number) => example_of(Null::Number),
        Cells::Guessed if all(|cell| cell.is_boolean) => true.into(),
        _ => example_of(Null::Text),
    }
}

/// A value of the type whose NULL is `kind`.
fn example_of(kind: Null) -> Data {
    match kind {
        Null::Text | Null::Untyped => "".into(),
        Null::Number => Number::from_f64(0.5).map_or(Data::Null, Data::from),
        Null::Date(kind) => Moment::null(kind).into(),
        Null::Other => true.into(),
    }
}

fn copy_fields(record: &dyn Record) -> Fields {
    let copy_field = |name: &str| copy(record.field(name).unwrap_or_default());
    let names = record.field_names();
    names
        .iter()
        .map(|name| (&**name, copy_field(name)))
        .collect()
}

fn copy(value: Value<'_>) -> Data {
    match value {
        Value::Text(text) => text.into_string().into(),
        Value::Number(number) => number.into(),
        Value::Bool(truth) => truth.into(),
        Value::Date(moment) => moment.into(),
        Value::Seq(items) => Data::List(items.iter().map(copy).collect()),
        Value::Hash(Hash::Borrowed(record)) => copy_fields(record).into(),
        _ => Data::Null,
    }
}

/// Sets the field that a declared column such as `profile.age` means.
fn insert_at(fields: &mut Fields, path: &str, value: Data) {
    match path.split_once('.') {
        Some((outer, inner)) if fields.get(path).is_none() && !outer.contains(' ') => {
            let mut group = match fields.get(outer) {
                Some(Data::Map(group)) => group.clone(),
                _ => Fields::default(),
            };
            insert_at(&mut group, inner, value);
            fields.insert(outer, group);
        }
        _ => fields.insert(path, value),
    }
}
