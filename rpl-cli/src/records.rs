//! `rpl records`, and reading the samples that `rpl check` takes too.

use std::path::{Path, PathBuf};

use clap::Args;
use rpl::Data;
use rpl_compiler::records::sample;
use rpl_compiler::schema::Schema;
use rpl_runtime::data::{ColumnType, csv};

use crate::failure::{Failure, note, print};
use crate::inputs::read;

/// Write the Rust structs for a sample of records
#[derive(Args)]
#[command(after_help = "Examples:
  rpl records order.json --name Order > src/order.rs
  rpl records recipients.csv")]
pub(crate) struct Records {
    /// A JSON object or array, JSON Lines, or CSV with a header; - reads standard input
    sample: PathBuf,
    /// The name of the whole record's struct
    #[arg(long, default_value = "Recipient")]
    name: String,
}

impl Records {
    pub(crate) fn run(self) -> Result<(), Failure> {
        print(&sample::structs(&sample_schema(
            &self.sample,
            &self.name,
            Cells::Guessed,
        )?))
    }
}

/// What to make of a CSV column that looks like numbers, booleans or dates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    /// The likeliest type.
    Guessed,
    /// No type, since a launch reads it as text unless it is told otherwise.
    Cautious,
}

/// The schema of the records in a JSON, JSON Lines or CSV file.
pub(crate) fn sample_schema(path: &Path, name: &str, cells: Cells) -> Result<Schema, Failure> {
    let content = read(path, u64::MAX)?;
    let has_extension = |known: &[&str]| {
        path.extension()
            .is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    let is_json = has_extension(&["json", "jsonl", "ndjson"])
        || (!has_extension(&["csv", "tsv"])
            && matches!(
                content.iter().find(|byte| byte.is_ascii_graphic()),
                Some(b'{' | b'[')
            ));
    let records = if is_json {
        json_records(&content)
    } else {
        csv_records(&content, cells)
    };
    let records = records.and_then(|records| {
        match records
            .iter()
            .position(|record| !matches!(record, Data::Map(_)))
        {
            Some(position) => Err(format!(
                "record {} is not a JSON object, {{...}}",
                position + 1
            )),
            None if records.is_empty() => Err("it holds no records".to_owned()),
            None => Ok(records),
        }
    });
    let records =
        records.map_err(|cause| Failure::usage(format!("{}: {cause}", path.display())))?;
    Ok(sample::infer(name, &records))
}

fn json_records(content: &[u8]) -> Result<Vec<Data>, String> {
    let text = rpl_runtime::text::charset::decode_file(content, None)
        .map_err(|cause| format!("{cause}; save the file as UTF-8"))?;
    let lines = || {
        (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
    };
    match Data::from_json(&text) {
        Ok(Data::List(records)) => Ok(records),
        Ok(record) => Ok(vec![record]),
        Err(_)
            if lines()
                .next()
                .is_some_and(|(_, line)| Data::from_json(line).is_ok()) =>
        {
            lines()
                .map(|(number, line)| {
                    Data::from_json(line)
                        .map_err(|error| format!("the record on line {number}: {error}"))
                })
                .collect()
        }
        Err(error) => Err(error.to_string()),
    }
}

fn csv_records(content: &[u8], cells: Cells) -> Result<Vec<Data>, String> {
    let mut reader =
        csv::Reader::new(content, &csv::Options::default()).map_err(|error| error.to_string())?;
    let (mut columns, mut row) = (
        vec![Vec::new(); reader.columns().len()],
        csv::Row::default(),
    );
    while reader
        .read_row(&mut row)
        .map_err(|error| error.to_string())?
    {
        columns
            .iter_mut()
            .zip(row.iter())
            .for_each(|(column, cell)| column.push(cell.to_owned()));
    }
    reader
        .notes()
        .iter()
        .for_each(|assumption| note(&format!("note: {assumption}")));
    // Two records say all that the rows do: one with each column's type, and one with its gaps.
    let typical: Vec<Data> = columns
        .iter()
        .map(|column| typical_value(column, cells))
        .collect();
    let gaps = columns.iter().zip(&typical).map(|(column, value)| {
        if column.iter().any(String::is_empty) {
            Data::Null
        } else {
            value.clone()
        }
    });
    let record = |values: Vec<Data>| {
        grouped(
            reader
                .columns()
                .iter()
                .map(String::as_str)
                .zip(values)
                .collect(),
            0,
        )
    };
    Ok(vec![record(gaps.collect()), record(typical)])
}

/// A value of the type that all of a column's cells have, or `Null` if that is left open.
fn typical_value(column: &[String], cells: Cells) -> Data {
    let filled = || {
        column
            .iter()
            .map(|cell| cell.trim())
            .filter(|cell| !cell.is_empty())
    };
    let text = Data::Text(String::new());
    if cells == Cells::Cautious {
        let may_be_typed = |cell: &str| {
            cell.contains(|next: char| next.is_ascii_digit()) && !cell.contains('@')
                || ColumnType::BOOLEAN.parse(cell).is_ok()
        };
        return if filled().all(may_be_typed) {
            Data::Null
        } else {
            text
        };
    }
    // A postcode or a telephone number would lose its leading zero or its plus.
    let is_number = |cell: &str| {
        !matches!(cell.as_bytes(), [b'+', ..] | [b'0', b'0'..=b'9', ..])
            && !cell.contains(['e', 'E'])
            && ColumnType::NUMBER.parse(cell).is_ok()
    };
    let widest = filled()
        .find(|cell| cell.parse::<i64>().is_err())
        .or(filled().next());
    match widest {
        Some(cell) if filled().all(is_number) => ColumnType::NUMBER.parse(cell).unwrap_or(text),
        Some(_) if filled().all(|cell| matches!(cell, "true" | "false")) => Data::Bool(true),
        _ => text,
    }
}

/// A record in which columns named `profile.name` and `profile.city` are the fields of `profile`.
fn grouped(cells: Vec<(&str, Data)>, depth: usize) -> Data {
    const MOST_DEPTH: usize = 16;
    let mut fields = rpl_runtime::Fields::default();
    let mut groups: std::collections::BTreeMap<&str, Vec<(&str, Data)>> = Default::default();
    for (name, value) in cells {
        match name
            .split_once('.')
            .filter(|(outer, inner)| !outer.is_empty() && !inner.is_empty() && depth < MOST_DEPTH)
        {
            Some((outer, inner)) => {
                fields.insert(outer, Data::Null);
                groups.entry(outer).or_default().push((inner, value));
            }
            None => fields.insert(name, value),
        }
    }
    for (name, cells) in groups {
        fields.insert(name, grouped(cells, depth + 1));
    }
    Data::Map(fields)
}
