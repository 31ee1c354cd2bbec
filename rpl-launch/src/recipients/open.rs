//! Finds out a list's format from its first bytes.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::read::MultiGzDecoder;
use rpl_runtime::Context;

use super::{Gauge, Notes, Origin, Recipients, Row, json, stream, text};
use crate::Error;

/// How to read a list of recipients. Whatever is `None` is found out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The charset of a text file without a byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The ASCII character between the cells of a CSV file.
    pub delimiter: Option<u8>,
    /// The line of a CSV file, or the row of a sheet, that names the columns, from 1.
    pub header_line: Option<u64>,
    /// The sheet of a workbook. The default is `recipients`, or else the first that is not hidden.
    pub sheet: Option<String>,
    /// The table or view of an SQLite database. The default is the only one, or else `recipients`.
    pub table: Option<String>,
    /// A `SELECT` that gives an SQLite database's recipients, in place of a table.
    pub query: Option<String>,
}

const GZIP: &[u8] = &[0x1f, 0x8b];
const ZIP: &[u8] = b"PK\x03\x04";
const SQLITE: &[u8] = b"SQLite format 3\0";
const NO_SHEETS: &str = "only a workbook has sheets";

impl Recipients<'static, Row> {
    /// Opens a list: CSV, JSON Lines, a JSON array or object, an Excel workbook (with the feature
    /// `xlsx`), any of these in gzip, or an SQLite database (with the feature `sqlite`). The content
    /// tells which it is. Columns have the types that `context` gives them; otherwise those of a
    /// CSV file or a workbook are text.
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
        if let Some(library) = context.library() {
            library.hide_file(path);
        }
        let open = || {
            let file = File::open(path).map_err(Error::input)?;
            let metadata = file.metadata().map_err(Error::input)?;
            if metadata.is_dir() {
                return Err(Error::input("it is a folder"));
            }
            if !metadata.is_file() {
                return Self::from_reader(file, options, context);
            }
            let read = Arc::default();
            let (head, source) = peek(Box::new(Counted(file, Arc::clone(&read))))?;
            let mut recipients = if head.starts_with(SQLITE) {
                // Closing a file drops the process's locks on it, so this comes before SQLite's.
                drop(source);
                open_database(path, options, context)?
            } else {
                let total = metadata.len();
                // A failed export leaves an empty file, which should not pass for a finished launch.
                read_source(source, Gauge::Bytes { read, total }, options, context)?
                    .ok_or_else(|| Error::input("the file is empty"))?
            };
            recipients.origin.file = Some(path.to_owned());
            Ok(recipients)
        };
        open().map_err(|error| error.in_file(path))
    }

    /// Reads a stream such as standard input, in any format of [`open`](Self::open) but SQLite.
    /// Each row of a text is rendered as soon as it has arrived. An empty stream is an empty list.
    ///
    /// # Errors
    ///
    /// If the header is faulty or lacks a typed column.
    pub fn from_reader(
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Self, Error> {
        let recipients = read_source(Box::new(reader), Gauge::Unknown, options, context)?;
        Ok(recipients.unwrap_or_else(|| Self::new([])))
    }
}

type Source = Box<dyn Read + Send>;

/// `None` if the text is blank. A source of unknown size may wait, and so gets a thread.
fn read_source(
    source: Source,
    gauge: Gauge,
    options: &ReadOptions,
    context: &Context,
) -> Result<Option<Recipients<'static, Row>>, Error> {
    if options.table.is_some() || options.query.is_some() {
        return Err(Error::input(
            "only an SQLite database has a table or takes a query",
        ));
    }
    let (mut head, mut source) = peek(source)?;
    if head.starts_with(GZIP) {
        (head, source) = peek(Box::new(Unpacked(MultiGzDecoder::new(source))))?;
    }
    if head.starts_with(ZIP) {
        #[cfg(feature = "xlsx")]
        return super::workbook::open(source, options, context).map(Some);
        #[cfg(not(feature = "xlsx"))]
        return Err(Error::input("a workbook needs the feature `xlsx`"));
    }
    if options.sheet.is_some() {
        return Err(Error::input(NO_SHEETS));
    }
    let notes = Notes::default();
    let source = json::with_short_lines(&head, source);
    let Some(text::Text {
        mut entries,
        columns,
    }) = text::open(source, options, context, &notes)?
    else {
        return Ok(None);
    };
    let recipients = match gauge {
        Gauge::Unknown => stream::spawn(move |pipe| _ = entries.all(|entry| pipe.send(entry))),
        _ => Recipients::from_entries(entries),
    };
    Ok(Some(Recipients {
        origin: Origin {
            columns,
            ..Origin::default()
        },
        gauge,
        notes,
        ..recipients
    }))
}

#[cfg_attr(not(feature = "sqlite"), expect(unused_variables))]
fn open_database(
    path: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<Recipients<'static, Row>, Error> {
    if options.sheet.is_some() {
        return Err(Error::input(NO_SHEETS));
    }
    #[cfg(feature = "sqlite")]
    return super::sqlite::open(path, options, context);
    #[cfg(not(feature = "sqlite"))]
    Err(Error::input(
        "an SQLite database needs the feature `sqlite`",
    ))
}

/// The first bytes, and a source that still starts with them. It waits for as few as it can, so
/// that a slow pipe's first row is not held back.
fn peek(mut source: Source) -> Result<(Vec<u8>, Source), Error> {
    let (mut head, mut length) = (vec![0; 256], 0);
    while length < ZIP.len() {
        match source.read(&mut head[length..]) {
            Ok(0) => {
                // A terminal would wait again after its end.
                source = Box::new(io::empty());
                break;
            }
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::input(error)),
        }
    }
    head.truncate(length);
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// Says in its errors that it is the archive which is at fault.
struct Unpacked(MultiGzDecoder<Source>);

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let cause = format!("the gzip archive is cut off or damaged: {error}");
            io::Error::new(error.kind(), cause)
        })
    }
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
