//! Recipients from CSV and JSON Lines.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rpl_runtime::Context;
use rpl_runtime::data::csv::{self, ReadError};
use rpl_runtime::text::charset::Lines;
use twox_hash::XxHash3_64;

use super::row::{Columns, JsonColumns};
use super::{Entry, Gauge, Notes, Pending, Recipients, Row, stream};
use crate::Error;

/// How to read a list of recipients. Whatever is `None` is found out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The charset of a text file without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The ASCII character between the cells of a CSV file.
    pub delimiter: Option<u8>,
    /// The line of a CSV file that names the columns, from 1.
    pub header_line: Option<u64>,
    /// The table or view of an SQLite database. The default is the only one, or else `recipients`.
    pub table: Option<String>,
    /// A `SELECT` that gives an SQLite database's recipients, in place of a table.
    pub query: Option<String>,
}

type Entries = Box<dyn Iterator<Item = Entry<'static, Row>> + Send>;

impl Recipients<'static, Row> {
    /// Opens a CSV file, a JSON Lines file or (with the feature `sqlite`) an SQLite database. The
    /// content tells which it is. Columns have the types that `context` gives them; otherwise a
    /// CSV file's are text.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, or its header is faulty or lacks a typed column.
    pub fn open(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let open = || {
            let file = File::open(path).map_err(Error::input)?;
            let metadata = file.metadata().map_err(Error::input)?;
            if metadata.is_dir() {
                return Err(Error::input("it is a folder"));
            }
            if !metadata.is_file() {
                return Self::from_reader(file, options, context);
            }
            if is_database(path) {
                #[cfg(feature = "sqlite")]
                return super::sqlite::open(path, options, context);
                #[cfg(not(feature = "sqlite"))]
                return Err(Error::input(
                    "an SQLite database needs the feature `sqlite`",
                ));
            }
            let (read, notes) = (Arc::default(), Notes::default());
            let entries = entries(Counted(file, Arc::clone(&read)), options, context, &notes)?;
            let gauge = Gauge::Bytes {
                read,
                total: metadata.len(),
            };
            // A failed export leaves an empty file, which should not pass for a finished launch.
            let entries = entries.ok_or_else(|| Error::input("the file is empty"))?;
            Ok(Self {
                file: Some(path.to_owned()),
                gauge,
                notes,
                ..Self::from_entries(entries)
            })
        };
        open().map_err(|error| error.in_file(path))
    }

    /// Reads CSV or JSON Lines from a stream such as standard input, as [`open`](Self::open) does.
    /// Each row is rendered as soon as it has arrived. An empty stream is an empty list.
    ///
    /// # Errors
    ///
    /// If the header is faulty or lacks a typed column.
    pub fn from_reader(
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Self, Error> {
        let notes = Notes::default();
        let entries = entries(reader, options, context, &notes)?;
        let recipients =
            stream::spawn(|pipe| _ = entries.into_iter().flatten().all(|entry| pipe.send(entry)));
        Ok(Self {
            notes,
            ..recipients
        })
    }
}

fn is_database(path: &Path) -> bool {
    let mut magic = [0; 16];
    File::open(path)
        .and_then(|mut file| file.read_exact(&mut magic))
        .is_ok()
        && magic == *b"SQLite format 3\0"
}

/// `None` if the text is blank.
fn entries(
    source: impl Read + Send + 'static,
    options: &ReadOptions,
    context: &Context,
    notes: &Notes,
) -> Result<Option<Entries>, Error> {
    const MOST_LEADING_LINES: usize = 10_000;
    if options.table.is_some() || options.query.is_some() {
        return Err(Error::input(
            "only an SQLite database has a table or takes a query",
        ));
    }
    let mut lines = Lines::new(source, options.encoding.as_deref()).map_err(Error::input)?;
    let mut head = Vec::new();
    let mut line = String::new();
    while lines.read(&mut line).map_err(Error::input)? {
        let is_csv = options.delimiter.is_some() || options.header_line.is_some();
        let mut signs = line.chars().filter(|c| !c.is_whitespace());
        match (signs.next(), signs.next()) {
            _ if is_filler(&line) && head.len() < MOST_LEADING_LINES => head.push(line.clone()),
            (Some('{'), _) if !is_csv => {
                return Ok(Some(json_entries(lines, line, context, notes.clone())));
            }
            (Some('['), None | Some('{' | ']')) if !is_csv => {
                return Err(Error::input(
                    "this is a JSON array; write one object on each line, as `jq -c '.[]'` does",
                ));
            }
            _ => {
                head.push(line);
                break;
            }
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
    csv_entries(reader, context, notes.clone()).map(Some)
}

/// A line that JSON Lines passes over: blank, a comment, or a Markdown fence.
fn is_filler(line: &str) -> bool {
    let line = line.trim();
    line.is_empty()
        || ["//", "# ", "```"]
            .iter()
            .any(|mark| line.starts_with(mark))
}

/// Notes can come up at any line, and the launch can stop at any.
fn is_time_for_notes(row: u64) -> bool {
    row.is_power_of_two() || row.is_multiple_of(1024)
}

fn csv_entries<S: Read + Send + 'static>(
    mut reader: csv::Reader<S>,
    context: &Context,
    notes: Notes,
) -> Result<Entries, Error> {
    let columns = Columns::new(reader.columns(), context, &notes)?;
    let delimiter = reader.delimiter();
    let (mut cells, mut count) = (csv::Row::default(), 0);
    Ok(Box::new(std::iter::from_fn(move || {
        let read = reader.read_row(&mut cells);
        count += 1;
        if read != Ok(true) || is_time_for_notes(count) {
            notes.extend(reader.notes());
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
    })))
}

fn faulty(error: &ReadError) -> Entry<'static, Row> {
    if error.is_fatal() {
        return Err(Error::input(error));
    }
    let cause = error.cause().to_owned();
    Ok(Pending::new(0, Some(error.line()), || Err(cause)))
}

fn json_entries<S: Read + Send + 'static>(
    mut lines: Lines<S>,
    mut line: String,
    context: &Context,
    notes: Notes,
) -> Entries {
    let columns = Arc::new(JsonColumns::new(context));
    Box::new(std::iter::from_fn(move || {
        while is_filler(&line) {
            let read = lines.read(&mut line);
            if read != Ok(true) || is_time_for_notes(lines.number()) {
                notes.extend(lines.note());
            }
            match read {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(faulty(&error)),
            }
        }
        let (json, columns) = (std::mem::take(&mut line), Arc::clone(&columns));
        Some(Ok(Pending::new(
            json.len(),
            Some(lines.number()),
            move || columns.row(&json),
        )))
    }))
}

/// Counts the bytes that are read, for the progress bar.
struct Counted(File, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|count| _ = self.1.fetch_add(*count as u64, Ordering::Relaxed))
    }
}

pub(super) fn digest(path: &Path) -> Result<u64, Error> {
    let read = || -> io::Result<u64> {
        let (mut file, mut hasher, mut buffer) =
            (File::open(path)?, XxHash3_64::new(), vec![0; 64 << 10]);
        loop {
            match file.read(&mut buffer)? {
                0 => return Ok(hasher.finish()),
                count => hasher.write(&buffer[..count]),
            }
        }
    };
    read().map_err(|cause| Error::input(cause).in_file(path))
}
