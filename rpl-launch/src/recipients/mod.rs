//! Where a launch's records come from.

mod json;
mod object;
mod open;
mod row;
#[cfg(feature = "sqlite")]
pub(crate) mod sqlite;
mod stream;
mod text;
#[cfg(feature = "xlsx")]
mod workbook;

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::task::Poll;

pub use open::ReadOptions;
use row::Columns;
pub use row::Row;
use rpl_runtime::Data;
use rpl_runtime::value::Null;

use crate::Error;
use crate::engine::lock;

/// A list of records of type `R`, which a launch reads once, a few rows ahead of its output.
#[must_use]
pub struct Recipients<'a, R> {
    source: Source<'a, R>,
    pub(crate) origin: Origin,
    pub(crate) gauge: Gauge,
    pub(crate) notes: Notes,
}

/// Where a list is read from.
#[derive(Debug, Default)]
pub(crate) struct Origin {
    /// The regular file.
    pub(crate) file: Option<PathBuf>,
    /// What selects the rows, if the file is a database.
    pub(crate) query: Option<String>,
    /// The columns of a CSV file or a workbook.
    columns: Option<Arc<Columns>>,
}

/// Gives the next entry. Told to wait, it may still be pending after a moment, so that the
/// launch can see whether it has stopped.
type Source<'a, R> = Box<dyn FnMut(bool) -> Poll<Option<Entry<'a, R>>> + Send + 'a>;

/// A row, or why the rest of the list cannot be read.
pub(crate) type Entry<'a, R> = Result<Pending<'a, R>, Error>;

type Entries = Box<dyn Iterator<Item = Entry<'static, Row>> + Send>;

/// A row that was read but not parsed. Rows are read in turn, and parsed side by side.
pub(crate) struct Pending<'a, R> {
    /// Its bytes, where they are known.
    pub(crate) size: usize,
    pub(crate) line: Option<u64>,
    pub(crate) make: Box<dyn FnOnce() -> Result<R, String> + Send + 'a>,
}

impl<'a, R> Pending<'a, R> {
    fn new(
        size: usize,
        line: Option<u64>,
        make: impl FnOnce() -> Result<R, String> + Send + 'a,
    ) -> Self {
        Self {
            size,
            line,
            make: Box::new(make),
        }
    }
}

fn ready<'a, R: Send + 'a>(record: Result<R, impl Display>) -> Entry<'a, R> {
    let record = record.map_err(Error::input)?;
    Ok(Pending::new(size_of::<R>(), None, || Ok(record)))
}

impl<'a, R: Send + 'a> Recipients<'a, R> {
    /// The records of a collection or iterator, or references to them.
    pub fn new(records: impl IntoIterator<Item = R, IntoIter: Send + 'a>) -> Self {
        Self::fallible(records.into_iter().map(Ok::<R, std::convert::Infallible>))
    }

    /// Records whose reading can fail. An error ends the list and stops the launch; for one that
    /// affects a single row, use [`try_map`](Self::try_map).
    pub fn fallible<E: Display>(
        records: impl IntoIterator<Item = Result<R, E>, IntoIter: Send + 'a>,
    ) -> Self {
        let mut records = records.into_iter();
        let (least, most) = records.size_hint();
        let gauge = if most == Some(least) {
            Gauge::Rows(least as u64)
        } else {
            Gauge::Unknown
        };
        Self {
            gauge,
            ..Self::from_entries(std::iter::from_fn(move || records.next().map(ready)))
        }
    }
}

impl<R: Send + 'static> Recipients<'static, R> {
    /// Like [`fallible`](Self::fallible), for an iterator that may wait, such as a queue's. It is
    /// read on a thread of its own, so the rows that have arrived are written at once.
    pub fn streaming<E: Display>(
        records: impl IntoIterator<Item = Result<R, E>> + Send + 'static,
    ) -> Self {
        stream::spawn(|pipe| _ = records.into_iter().all(|record| pipe.send(ready(record))))
    }
}

impl<'a, R: 'a> Recipients<'a, R> {
    /// Turns each record into another on the launch's threads: a [`Row`] or a line of JSON into a
    /// compiled template's struct, for example. An error affects that row only.
    pub fn try_map<T, E: Display>(
        self,
        convert: impl Fn(R) -> Result<T, E> + Send + Sync + 'a,
    ) -> Recipients<'a, T> {
        let Self {
            mut source,
            origin,
            gauge,
            notes,
        } = self;
        let convert = Arc::new(convert);
        let source = Box::new(move |waits| {
            source(waits).map_ok(|Pending { size, line, make }| {
                let convert = Arc::clone(&convert);
                Pending::new(size, line, move || {
                    convert(make()?).map_err(|cause| cause.to_string())
                })
            })
        });
        Recipients {
            source,
            origin,
            gauge,
            notes,
        }
    }

    fn from_entries(mut entries: impl Iterator<Item = Entry<'a, R>> + Send + 'a) -> Self {
        Self::from_source(Box::new(move |_| Poll::Ready(entries.next())))
    }
}

impl<'a, R> Recipients<'a, R> {
    fn from_source(source: Source<'a, R>) -> Self {
        Self {
            source,
            origin: Origin::default(),
            gauge: Gauge::Unknown,
            notes: Notes::default(),
        }
    }

    pub(crate) fn poll(&mut self, waits: bool) -> Poll<Option<Entry<'a, R>>> {
        (self.source)(waits)
    }

    pub(crate) fn wait(&mut self) -> Option<Entry<'a, R>> {
        loop {
            if let Poll::Ready(entry) = self.poll(true) {
                return entry;
            }
        }
    }

    /// Reads the records on this thread, as a launch would: for a preview, or to try a list. It
    /// goes on after a faulty row, and ends after an error that makes the rest unreadable.
    pub fn records(&mut self) -> impl Iterator<Item = Result<R, Error>> {
        let mut has_failed = false;
        (1..).map_while(move |row| {
            let entry = if has_failed { None } else { self.wait() }?;
            has_failed = entry.is_err();
            let record = entry.map_err(|error| error.at(row, None));
            Some(record.and_then(|Pending { line, make, .. }| {
                make().map_err(|cause| Error::input(cause).at(row, line))
            }))
        })
    }

    /// What the reader has assumed or noticed so far, for the user to check. A launch gives the
    /// same in [`Summary::notes`](crate::Summary::notes).
    pub fn notes(&self) -> Vec<String> {
        self.notes.to_vec()
    }

    /// A row of empty cells, if the format has no types of its own, as CSV and workbooks have not.
    #[doc(hidden)]
    pub fn blank_row(&self) -> Option<Row> {
        let columns = self.origin.columns.clone()?;
        columns.row(Null::Text, &mut |_, _| Ok(Data::Null)).ok()
    }
}

impl<R> fmt::Debug for Recipients<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recipients")
            .field("file", &self.origin.file)
            .finish_non_exhaustive()
    }
}

/// The size of a list.
#[derive(Clone)]
pub(crate) enum Gauge {
    Unknown,
    Rows(u64),
    Bytes { read: Arc<AtomicU64>, total: u64 },
}

impl Gauge {
    pub(crate) fn fraction(&self, rows: u64) -> Option<f64> {
        let (done, total) = match self {
            Self::Unknown => return None,
            Self::Rows(total) => (rows, *total),
            Self::Bytes { read, total } => (read.load(Ordering::Relaxed), *total),
        };
        Some(if done >= total {
            1.0
        } else {
            done as f64 / total as f64
        })
    }
}

/// What the user should check, each said once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Arc<Mutex<Vec<String>>>);

impl Notes {
    pub(crate) fn extend(&self, notes: impl IntoIterator<Item = String>) {
        let mut known = lock(&self.0);
        for note in notes {
            if !known.contains(&note) {
                known.push(note);
            }
        }
    }

    pub(crate) fn to_vec(&self) -> Vec<String> {
        lock(&self.0).clone()
    }
}
