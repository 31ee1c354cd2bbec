//! Recipients from a text, which is CSV or JSON.

use std::io::Read;
use std::sync::Arc;

use rpl_runtime::Context;
use rpl_runtime::data::csv::{self, ReadError};
use rpl_runtime::text::charset::Lines;

use super::row::Columns;
use super::{Entries, Entry, Notes, Pending, ReadOptions, Row, json};
use crate::Error;

const MOST_LEADING_LINES: usize = 10_000;

/// The rows of a text.
pub(super) struct Text {
    pub(super) entries: Entries,
    /// `None` for JSON.
    pub(super) columns: Option<Arc<Columns>>,
}

/// `None` if the text is blank.
pub(super) fn open(
    source: impl Read + Send + 'static,
    options: &ReadOptions,
    context: &Context,
    notes: &Notes,
) -> Result<Option<Text>, Error> {
    let mut lines = Lines::new(source, options.encoding.as_deref()).map_err(Error::input)?;
    let mut head = Vec::new();
    let mut line = String::new();
    while lines.read(&mut line).map_err(Error::input)? {
        if json::is_filler(&line) && head.len() < MOST_LEADING_LINES {
            head.push(line.clone());
        } else if options.delimiter.is_none()
            && options.header_line.is_none()
            && json::starts(&line)
        {
            return Ok(Some(Text {
                entries: json::entries(lines, line, context, notes.clone())?,
                columns: None,
            }));
        } else {
            head.push(line);
            break;
        }
    }
    if head.iter().all(|line| line.trim().is_empty()) {
        return Ok(None);
    }
    let options = csv::Options {
        delimiter: options.delimiter,
        header_line: options.header_line,
        encoding: None,
    };
    let reader = csv::Reader::from_lines(lines, head, &options).map_err(Error::input)?;
    let columns = Columns::new(reader.columns(), context, notes)?;
    Ok(Some(Text {
        entries: csv_entries(reader, Arc::clone(&columns), notes.clone()),
        columns: Some(columns),
    }))
}

fn csv_entries<S: Read + Send + 'static>(
    mut reader: csv::Reader<S>,
    columns: Arc<Columns>,
    notes: Notes,
) -> Entries {
    let delimiter = reader.delimiter();
    let (mut cells, mut noted) = (csv::Row::default(), 0);
    Box::new(std::iter::from_fn(move || {
        let read = reader.read_row(&mut cells);
        // A note can come up at any line, and the reading can stop at any.
        if let Some(new) = Some(reader.notes()).filter(|all| all.len() > noted) {
            noted = new.len();
            notes.extend(new);
        }
        match read {
            Ok(false) => None,
            Ok(true) => {
                let (cells, columns) = (cells.clone(), Arc::clone(&columns));
                let size = cells.iter().map(|cell| cell.len() + 16).sum();
                Some(Ok(Pending::new(size, Some(cells.line()), move || {
                    columns.row_of_text(&cells, delimiter)
                })))
            }
            Err(error) => Some(faulty(&error)),
        }
    }))
}

fn faulty(error: &ReadError) -> Entry<'static, Row> {
    if error.is_fatal() {
        return Err(Error::input(error));
    }
    let cause = error.cause().to_owned();
    Ok(Pending::new(0, Some(error.line()), || Err(cause)))
}
