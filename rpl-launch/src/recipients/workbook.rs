//! Recipients from a sheet of an Excel workbook.
//!
//! A sheet is read like a CSV file: the header is found in the same way, and a column without a
//! declared type is text, since the types that a spreadsheet gives its cells are often accidents.

use std::io::{Cursor, Read};
use std::ops::ControlFlow;
use std::sync::Arc;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use rpl_runtime::data::{ColumnType, csv};
use rpl_runtime::error::quoted;
use rpl_runtime::value::Null;
use rpl_runtime::{Context, Data};

use super::row::Columns;
use super::{Notes, Origin, Pending, ReadOptions, Recipients, Row, stream};
use crate::Error;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// How many rows are looked at to find the header.
const SAMPLE_ROWS: usize = 50;
/// Excel's own bounds, which keep a damaged file from asking for a huge row.
const MOST_COLUMNS: u32 = 1 << 14;
const MOST_ROWS: u32 = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq)]
struct Cell {
    /// Numbers and dates are in the standard form.
    text: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Text,
    Number,
    Date,
    /// A formula's error, such as `#N/A`.
    Error,
}

pub(super) fn open(
    mut source: impl Read,
    options: &ReadOptions,
    context: &Context,
) -> Result<Recipients<'static, Row>, Error> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(Error::input)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| {
        Error::input(format_args!(
            "this is a zip archive, but no .xlsx workbook that can be read ({cause}); save the sheet as .xlsx or CSV"
        ))
    })?;
    let notes = Notes::default();
    let sheet = choose_sheet(&workbook, options.sheet.as_deref(), &notes)?;
    // A fault in the header often means that the wrong sheet or row was taken.
    let explain = |error: Error| {
        Error::input(
            [vec![error.to_string()], notes.to_vec()]
                .concat()
                .join("; "),
        )
    };
    let header = find_header(&mut workbook, &sheet, options.header_line).map_err(explain)?;
    notes.extend(header.notes());
    let columns = Columns::new(header.columns(), context, &notes).map_err(explain)?;
    let origin = Origin {
        columns: Some(Arc::clone(&columns)),
        ..Origin::default()
    };
    // Cells borrow from their workbook, so a thread holds both.
    let recipients = stream::spawn(move |pipe| {
        let (header_line, positions) = header.header_place();
        let outcome = for_each_row(&mut workbook, &sheet, |line, row| {
            let cell_at = |at: &usize| row.get(*at).cloned().unwrap_or_default();
            let cells: Vec<Cell> = positions.iter().map(cell_at).collect();
            let texts = || cells.iter().map(|cell| &cell.text);
            let is_header = line <= header_line || cells.len() > 1 && texts().eq(header.columns());
            if is_header || texts().all(String::is_empty) {
                return ControlFlow::Continue(());
            }
            let size = texts().map(|text| text.len() + size_of::<Cell>()).sum();
            let columns = Arc::clone(&columns);
            let make = move || columns.row(Null::Text, &mut |at, kind| cells[at].read(kind));
            if pipe.send(Ok(Pending::new(size, Some(line), make))) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        if let Err(error) = outcome {
            pipe.send(Err(error));
        }
    });
    Ok(Recipients {
        origin,
        notes,
        ..recipients
    })
}

fn choose_sheet(workbook: &Workbook, wanted: Option<&str>, notes: &Notes) -> Result<String, Error> {
    let sheets = || {
        let all = workbook.sheets_metadata().iter();
        all.filter(|sheet| sheet.typ == SheetType::WorkSheet)
    };
    let name = wanted.unwrap_or("recipients");
    if let Some(sheet) = sheets().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()) {
        return Ok(sheet.name.clone());
    }
    let names: Vec<_> = sheets().map(|sheet| &*sheet.name).collect();
    let advice = format!("set the `sheet` option to one of [{}]", names.join(", "));
    let mut visible = sheets().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let first = visible.next().filter(|_| wanted.is_none());
    let first = first.ok_or_else(|| {
        Error::input(format_args!("there is no sheet {}; {advice}", quoted(name)))
    })?;
    if visible.next().is_some() {
        let first = quoted(&first.name);
        notes.extend([format!(
            "only the first sheet, {first}, is read; if that is wrong, {advice}"
        )]);
    }
    Ok(first.name.clone())
}

/// Gives the sheet's first rows to the CSV reader, each as the line of its own number.
fn find_header(
    workbook: &mut Workbook,
    sheet: &str,
    header_line: Option<u64>,
) -> Result<csv::Reader<Cursor<String>>, Error> {
    let mut rows = Vec::new();
    for_each_row(workbook, sheet, |line, row| {
        if line >= header_line.unwrap_or(1) {
            rows.push((line, row.to_vec()));
        }
        if rows.len() < SAMPLE_ROWS {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    let width = rows.iter().map(|(_, row)| row.len()).max();
    let width =
        width.ok_or_else(|| Error::input(format_args!("the sheet {} is empty", quoted(sheet))))?;
    let (mut text, mut previous) = (String::new(), 1);
    for (line, mut row) in rows {
        text += &"\n".repeat(line.saturating_sub(previous) as usize);
        previous = line;
        row.resize(width, Cell::default());
        let quote = |cell: &Cell| match cell.text.replace(['\r', '\n'], " ") {
            text if text.is_empty() => text,
            text => format!("\"{}\"", text.replace('"', "\"\"")),
        };
        text += &row.iter().map(quote).collect::<Vec<_>>().join(",");
    }
    let options = csv::Options {
        encoding: Some("UTF-8".to_owned()),
        delimiter: Some(b','),
        header_line,
    };
    csv::Reader::new(Cursor::new(text), &options).map_err(Error::input)
}

/// Calls `visit` with the number and the cells of each row that is not blank.
fn for_each_row(
    workbook: &mut Workbook,
    sheet: &str,
    mut visit: impl FnMut(u64, &[Cell]) -> ControlFlow<()>,
) -> Result<(), Error> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::input(format_args!(
            "the sheet {} is damaged: {cause}",
            quoted(sheet)
        ))
    };
    let reader = workbook.worksheet_cells_reader(sheet);
    let mut reader = reader.map_err(|cause| damaged(&cause))?;
    let (mut row, mut line) = (Vec::new(), 0);
    loop {
        let next = reader.next_cell_with_style_id();
        let next = next.map_err(|cause| damaged(&cause))?;
        let next_line = next
            .as_ref()
            .map(|(cell, _)| u64::from(cell.get_position().0) + 1);
        if next_line != Some(line) && !row.is_empty() {
            if visit(line, &row).is_break() {
                return Ok(());
            }
            row.clear();
        }
        let Some((found, style)) = next else {
            return Ok(());
        };
        let (row_index, column) = found.get_position();
        if row_index >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(damaged(&"a cell lies outside it"));
        }
        line = u64::from(row_index) + 1;
        let style = reader.styles().get(style);
        let format = style.and_then(|style| style.number_format.as_ref());
        let cell = Cell::new(found.get_value(), format.map_or("", |own| &own.format_code));
        if !cell.text.is_empty() {
            row.resize(row.len().max(column as usize + 1), Cell::default());
            row[column as usize] = cell;
        }
    }
}

impl Cell {
    fn new(value: &DataRef<'_>, number_format: &str) -> Self {
        let of_text = |text: &str| (text.trim().replace("\r\n", "\n"), Kind::Text);
        let (text, kind) = match value {
            DataRef::Empty => return Self::default(),
            DataRef::String(text) | DataRef::DurationIso(text) => of_text(text),
            DataRef::SharedString(text) => of_text(text),
            DataRef::Bool(truth) => (truth.to_string(), Kind::Text),
            DataRef::Int(whole) => (whole.to_string(), Kind::Number),
            DataRef::Float(number) => (number_text(*number, number_format), Kind::Number),
            DataRef::DateTime(date) => (date_text(date), Kind::Date),
            DataRef::DateTimeIso(text) => (text.clone(), Kind::Date),
            DataRef::Error(error) => (error.to_string(), Kind::Error),
        };
        Self { text, kind }
    }

    /// A column's format says how its text is written, so it is not for numbers and dates.
    fn read(&self, declared: Option<&ColumnType>) -> Result<Data, String> {
        let declared = declared.unwrap_or(const { &ColumnType::STRING });
        match (self.kind, declared.null()) {
            (Kind::Error, _) => Err(format!("the cell's formula gave {}", self.text)),
            (Kind::Number, Null::Number) | (Kind::Date, Null::Date(_)) => {
                declared.without_format().parse(&self.text)
            }
            _ => declared.parse(&self.text),
        }
    }
}

/// Excel shows 15 digits, which hides binary rounding. The format `00000` gives a postcode its
/// leading zeros.
fn number_text(number: f64, format: &str) -> String {
    let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let is_padded = format.bytes().all(|byte| byte == b'0') && shown.fract() == 0.0;
    let width = if is_padded { format.len().min(64) } else { 0 };
    format!("{shown:0width$}")
}

fn date_text(date: &ExcelDateTime) -> String {
    if date.is_duration() {
        let seconds = (date.as_f64() * 86_400.0).round() as i64;
        let (sign, seconds) = (if seconds < 0 { "-" } else { "" }, seconds.unsigned_abs());
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        return format!("{sign}{hours:02}:{minutes:02}:{:02}", seconds % 60);
    }
    let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
    let day = format!("{year:04}-{month:02}-{day:02}");
    let time = match milli {
        0 => format!("{hour:02}:{minute:02}:{second:02}"),
        _ => format!("{hour:02}:{minute:02}:{second:02}.{milli:03}"),
    };
    match &*time {
        _ if date.as_f64() < 1.0 => time,
        "00:00:00" => day,
        _ => format!("{day} {time}"),
    }
}
