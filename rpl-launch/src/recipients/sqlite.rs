//! Recipients from an SQLite database, which is opened read-only.

use std::collections::HashSet;
use std::hash::Hasher;
use std::path::Path;
use std::sync::Arc;

use rpl_runtime::error::quoted;
use rpl_runtime::services::tables::sqlite_cell;
use rpl_runtime::value::Null;
use rpl_runtime::{Context, Data};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use twox_hash::XxHash3_64;

use super::row::Columns;
use super::stream::{self, Pipe};
use super::{Gauge, Notes, Origin, Pending, ReadOptions, Recipients, Row};
use crate::Error;

pub(super) fn open(
    path: &Path,
    options: &ReadOptions,
    context: &Context,
) -> Result<Recipients<'static, Row>, Error> {
    let database = connect(path).map_err(Error::input)?;
    let (query, gauge) = match (&options.query, &options.table) {
        (Some(_), Some(_)) => return Err(Error::input("give a table or a query, not both")),
        (Some(query), None) => (query.clone(), Gauge::Unknown),
        (None, table) => {
            let table = choose_table(&database, table.as_deref())?.replace('"', "\"\"");
            let count: i64 = database
                .query_row(&format!("SELECT count(*) FROM \"{table}\""), [], |row| {
                    row.get(0)
                })
                .map_err(Error::input)?;
            (
                format!("SELECT * FROM \"{table}\""),
                Gauge::Rows(count.unsigned_abs()),
            )
        }
    };
    let notes = Notes::default();
    let columns = Columns::new(&column_names(&database, &query)?, context, &notes)?;
    let origin = Origin {
        query: Some(query.clone()),
        ..Origin::default()
    };
    // Rows borrow from their statement, and that from the connection, so a thread holds all three.
    let recipients = stream::spawn(move |pipe| {
        if let Err(cause) = send_rows(&database, &query, &columns, pipe) {
            pipe.send(Err(Error::input(cause)));
        }
    });
    Ok(Recipients {
        origin,
        gauge,
        notes,
        ..recipients
    })
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Connection::open_with_flags(path, flags)
}

/// A digest of what `query` selects. The file's own bytes would miss its write-ahead log, and
/// would change with every other table.
pub(crate) fn digest(path: &Path, query: &str) -> rusqlite::Result<u64> {
    let database = connect(path)?;
    let mut statement = database.prepare(query)?;
    let width = statement.column_count();
    let (mut rows, mut hasher) = (statement.query([])?, XxHash3_64::new());
    while let Some(row) = rows.next()? {
        for index in 0..width {
            let (kind, number, bytes): (u8, u64, &[u8]) = match row.get_ref(index)? {
                ValueRef::Null => (0, 0, &[]),
                ValueRef::Integer(whole) => (1, whole.cast_unsigned(), &[]),
                ValueRef::Real(real) => (2, real.to_bits(), &[]),
                ValueRef::Text(bytes) | ValueRef::Blob(bytes) => (3, bytes.len() as u64, bytes),
            };
            for part in [&[kind][..], &number.to_le_bytes(), bytes] {
                hasher.write(part);
            }
        }
    }
    Ok(hasher.finish())
}

fn choose_table(database: &Connection, wanted: Option<&str>) -> Result<String, Error> {
    let query = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name";
    let mut statement = database.prepare(query).map_err(Error::input)?;
    let tables: Vec<String> = statement
        .query_map([], |row| row.get(0))
        .and_then(Iterator::collect)
        .map_err(Error::input)?;
    let name = wanted.unwrap_or(if let [only] = &tables[..] {
        only
    } else {
        "recipients"
    });
    tables
        .iter()
        .find(|table| table.eq_ignore_ascii_case(name))
        .cloned()
        .ok_or_else(|| {
            Error::input(format_args!(
                "there is no table {}; set the `table` option to one of [{}]",
                quoted(name),
                tables.join(", ")
            ))
        })
}

fn column_names(database: &Connection, query: &str) -> Result<Vec<String>, Error> {
    let statement = database.prepare(query).map_err(Error::input)?;
    let names: Vec<_> = statement.column_names().collect();
    if !statement.readonly() || names.is_empty() {
        return Err(Error::input("the query must be a SELECT"));
    }
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(*name)) {
        Some(name) => Err(Error::input(format_args!(
            "two columns are named {}; rename one with AS",
            quoted(name)
        ))),
        None => Ok(names.into_iter().map(str::to_owned).collect()),
    }
}

fn send_rows(
    database: &Connection,
    query: &str,
    columns: &Arc<Columns>,
    pipe: &Pipe<Row>,
) -> rusqlite::Result<()> {
    let mut statement = database.prepare(query)?;
    let width = statement.column_count();
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        let mut values = (0..width)
            .map(|index| row.get_ref(index).map(to_data))
            .collect::<rusqlite::Result<Vec<_>>>()?;
        let size = values
            .iter()
            .flatten()
            .map(|data| size_of::<Data>() + data.as_str().map_or(0, str::len))
            .sum();
        let columns = Arc::clone(columns);
        let make = move || {
            columns.row(Null::Untyped, &mut |position, kind| {
                let data = std::mem::replace(&mut values[position], Ok(Data::Null))?;
                match kind {
                    Some(kind) => kind.convert(data),
                    None => Ok(data),
                }
            })
        };
        if !pipe.send(Ok(Pending::new(size, None, make))) {
            break;
        }
    }
    Ok(())
}

fn to_data(value: ValueRef<'_>) -> Result<Data, String> {
    sqlite_cell(value)
        .map_err(|fault| format!("{fault}; leave the column out with the `query` option"))
}
