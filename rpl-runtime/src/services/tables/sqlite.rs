//! Tables in an SQLite database.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};

use super::table::position_in;
use super::{Column, Comparison, Condition, DataSource, Query, Rows, Table};
use crate::context::BoxedError;
use crate::data::ColumnType;
use crate::error::quoted;
use crate::number::Number;
use crate::{ContextError, Data};

impl Table {
    /// A table or view in an SQLite database, which is only read.
    ///
    /// The database answers a filter that has `=` on a string or number column which it has
    /// indexed. For any other, the table is read into memory once and indexed there.
    ///
    /// # Errors
    ///
    /// If the database cannot be opened, or lacks the table or a column.
    pub fn from_sqlite(
        columns: impl IntoIterator<Item = Column>,
        path: impl AsRef<Path>,
        table: &str,
    ) -> Result<Self, ContextError> {
        let (columns, path) = (Vec::from_iter(columns), path.as_ref());
        let source = Sqlite::open(&columns, path, table)
            .map_err(|cause| ContextError::new(cause.to_string()).within(path.display()))?;
        Self::from_source(columns, source)
    }
}

struct Sqlite {
    path: PathBuf,
    /// Quoted.
    table: String,
    has_row_ids: bool,
    /// The aliases of the columns for which SQLite's `=` finds all that ours does, each with
    /// whether an index serves it.
    comparable: Vec<(String, bool)>,
    /// Threads are spread over these, so they do not wait for each other.
    connections: Vec<Mutex<Option<Connection>>>,
}

impl Sqlite {
    fn open(columns: &[Column], path: &Path, name: &str) -> Result<Self, BoxedError> {
        // Absolute, so that SQLite does not take it for a URI and later connections find it too.
        let path = std::path::absolute(path)?;
        std::fs::metadata(&path).map_err(|cause| format!("cannot read the file: {cause}"))?;
        let connection = connect(&path)?;
        let (names, types): (Vec<String>, Vec<String>) = connection
            .prepare("SELECT name, upper(type) FROM pragma_table_xinfo(?)")?
            .query_map([name], |row| {
                Ok((row.get::<_, String>(0)?, row.get::<_, String>(1)?))
            })?
            .collect::<Result<_, _>>()?;
        if names.is_empty() {
            return Err(format!("there is no table {}", quoted(name)).into());
        }
        let table = identifier(name);
        let mut comparable = Vec::new();
        for column in columns {
            if is_comparable(column, &types[position_in(&names, column)?]) {
                comparable.push((
                    column.alias.clone(),
                    has_index(&connection, &table, column)?,
                ));
            }
        }
        let has_row_ids = connection
            .prepare(&format!("SELECT _rowid_ FROM {table}"))
            .is_ok();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let connections = (0..4 * cores).map(|_| Mutex::new(None)).collect();
        Ok(Self {
            path,
            table,
            has_row_ids,
            comparable,
            connections,
        })
    }

    /// The conditions that SQLite can check, each with whether an index serves it.
    fn usable<'q>(&self, query: &'q Query<'_>) -> impl Iterator<Item = (&'q Condition<'q>, bool)> {
        let equalities = query
            .conditions()
            .iter()
            .filter(|condition| condition.comparison() == Comparison::Equal);
        equalities.filter_map(|condition| {
            let known = self
                .comparable
                .iter()
                .find(|(alias, _)| *alias == condition.column().alias);
            known.map(|(_, is_indexed)| (condition, *is_indexed))
        })
    }

    /// Holds names and placeholders only. Each name has its table before it, since SQLite takes
    /// an unknown name in double quotes for a string.
    fn sql(&self, query: &Query<'_>) -> String {
        let mut sql = String::with_capacity(256);
        for column in query.columns() {
            sql.extend([
                if sql.is_empty() { "SELECT t." } else { ", t." },
                &identifier(&column.name),
            ]);
        }
        sql.extend([" FROM ", &self.table, " AS t WHERE 1"]);
        for (condition, _) in self.usable(query) {
            let placeholders = vec!["?"; condition.values().len()].join(",");
            sql.extend([
                " AND t.",
                &identifier(&condition.column().name),
                " IN (",
                &placeholders,
                ")",
            ]);
        }
        if self.has_row_ids {
            sql.push_str(" ORDER BY t._rowid_");
        }
        sql
    }
}

impl DataSource for Sqlite {
    fn select(&self, query: &Query<'_>, rows: &mut Rows<'_>) -> Result<(), BoxedError> {
        let slot = &self.connections[thread_number() % self.connections.len()];
        let slot = &mut *slot.lock().unwrap_or_else(PoisonError::into_inner);
        let connection = match slot {
            Some(connection) => connection,
            None => slot.insert(connect(&self.path)?),
        };
        let mut statement = connection.prepare_cached(&self.sql(query))?;
        let values = self
            .usable(query)
            .flat_map(|(condition, _)| condition.values())
            .map(parameter);
        let mut found = statement.query(rusqlite::params_from_iter(values))?;
        let mut cells = Vec::new();
        while let Some(row) = found.next()? {
            for (position, column) in query.columns().enumerate() {
                cells.push(
                    sqlite_cell(row.get_ref(position)?)
                        .map_err(|cause| format!("column `{}`: {cause}", column.name))?,
                );
            }
            if rows.push(cells.drain(..)).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn is_indexed_for(&self, query: &Query<'_>) -> bool {
        self.usable(query).any(|(_, is_indexed)| is_indexed)
    }
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    Connection::open_with_flags(
        path,
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX,
    )
}

fn thread_number() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static NUMBER: usize = NEXT.fetch_add(1, Ordering::Relaxed));
    NUMBER.with(|number| *number)
}

fn identifier(name: &str) -> String {
    ["\"", &name.replace('"', "\"\""), "\""].concat()
}

/// By SQLite's rules of affinity. To SQLite, a decimal kept as the text `1.50` is not 1.5.
fn is_comparable(column: &Column, declared: &str) -> bool {
    let is_integer = declared.contains("INT");
    let is_text = !is_integer
        && ["CHAR", "CLOB", "TEXT"]
            .iter()
            .any(|word| declared.contains(word));
    let is_untyped =
        !is_integer && !is_text && (matches!(declared, "" | "ANY") || declared.contains("BLOB"));
    let column_type = &column.column_type;
    column.is_lookup
        && !is_untyped
        && (*column_type == ColumnType::STRING || *column_type == ColumnType::NUMBER && !is_text)
}

fn has_index(connection: &Connection, table: &str, column: &Column) -> rusqlite::Result<bool> {
    let sql = format!(
        "EXPLAIN QUERY PLAN SELECT * FROM {table} AS t WHERE t.{} = ?",
        identifier(&column.name)
    );
    let steps: Vec<String> = connection
        .prepare(&sql)?
        .query_map([0], |step| step.get(3))?
        .collect::<Result<_, _>>()?;
    Ok(!steps.iter().any(|step| step.starts_with("SCAN")))
}

fn parameter(value: &Data) -> ValueRef<'_> {
    match value {
        Data::Text(text) => ValueRef::Text(text.as_bytes()),
        Data::Number(number) => match number.to_i64_truncated().filter(|_| number.is_integer()) {
            Some(whole) => ValueRef::Integer(whole),
            None => ValueRef::Real(number.to_f64()),
        },
        _ => ValueRef::Null,
    }
}

/// What SQLite stores, as data.
pub fn sqlite_cell(value: ValueRef<'_>) -> Result<Data, String> {
    match value {
        ValueRef::Null => Ok(Data::Null),
        ValueRef::Integer(whole) => Ok(whole.into()),
        ValueRef::Real(real) => Number::from_f64(real)
            .map(Data::from)
            .ok_or_else(|| format!("{real} is not a number")),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => match str::from_utf8(bytes) {
            Ok(text) => Ok(text.into()),
            Err(_) => Err("the value is not UTF-8 text".to_owned()),
        },
    }
}
