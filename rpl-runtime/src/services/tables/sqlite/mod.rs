//! Tables in an SQLite database.

mod plans;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, StatementStatus};

use self::plans::{CHEAP, Plans};
use super::table::position_in;
use super::{Column, Comparison, Condition, DataSource, Query, Rows, Table};
use crate::context::BoxedError;
use crate::data::ColumnType;
use crate::error::quoted;
use crate::number::Number;
use crate::{ContextError, Data};

/// How long a query waits for a writer to finish.
const PATIENCE: Duration = Duration::from_secs(5);

/// After so many waits in vain in a row, a connection fails at once for as long as the lock lasts.
const MOST_WAITS: u32 = 3;

impl Table {
    /// A table or view in an SQLite database, which is only read.
    ///
    /// The database answers a filter that has `=` on a string or number column which it has
    /// indexed. For any other, or if the index proves to be of little use, the table is read into
    /// memory once and indexed there.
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
    /// The clause that makes the order of rows the same whichever index is used. A view has none.
    order: String,
    /// The aliases of the columns for which SQLite's `=` finds all that ours does, each with
    /// whether an index serves it.
    comparable: Vec<(String, bool)>,
    /// Threads are spread over these, so they do not wait for each other.
    sessions: Vec<Mutex<Option<Session>>>,
    /// Some row does not fit the columns. Filters that avoid it go on working in the database.
    is_uncopyable: AtomicBool,
}

/// A connection, and what has been learnt on it.
struct Session {
    connection: Connection,
    /// By [`Query::filtered_columns`].
    plans: foldhash::HashMap<u64, Plans>,
    /// About the steps that reading all rows takes. It is found out after the first dear query.
    whole_table: Option<u64>,
    waits_in_vain: u32,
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
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self {
            path,
            order: order(&connection, name)?,
            table,
            comparable,
            sessions: (0..4 * cores).map(|_| Mutex::new(None)).collect(),
            is_uncopyable: AtomicBool::new(false),
        })
    }

    fn session(&self) -> MutexGuard<'_, Option<Session>> {
        self.sessions[thread_number() % self.sessions.len()]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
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
    fn sql(&self, query: &Query<'_>, plan: usize) -> String {
        let mut sql = String::with_capacity(256);
        for column in query.columns() {
            sql.extend([
                if sql.is_empty() { "SELECT t." } else { ", t." },
                &identifier(&column.name),
            ]);
        }
        sql.extend([" FROM ", &self.table, " AS t WHERE 1"]);
        let mut indexed = 0;
        for (condition, is_indexed) in self.usable(query) {
            indexed += usize::from(is_indexed);
            // A `+` keeps SQLite from using an index for the condition.
            let is_barred = is_indexed && plan != 0 && plan != indexed;
            let placeholders = vec!["?"; condition.values().len()].join(",");
            sql.extend([
                if is_barred { " AND +(t." } else { " AND (t." },
                &identifier(&condition.column().name),
                " IN (",
                &placeholders,
                "))",
            ]);
        }
        sql + &self.order
    }

    /// Answers the query by its best plan so far, and records what that cost.
    fn answer(
        &self,
        session: &mut Session,
        query: &Query<'_>,
        rows: &mut Rows<'_>,
    ) -> rusqlite::Result<()> {
        let plans = session
            .plans
            .entry(query.filtered_columns())
            .or_insert_with(|| {
                Plans::new(
                    self.usable(query)
                        .filter(|(_, is_indexed)| *is_indexed)
                        .count(),
                )
            });
        let plan = plans.best();
        let mut statement = session.connection.prepare_cached(&self.sql(query, plan))?;
        let values = self
            .usable(query)
            .flat_map(|(condition, _)| condition.values())
            .map(parameter);
        push_all(
            statement.query(rusqlite::params_from_iter(values))?,
            query,
            rows,
        )?;
        let steps = statement
            .reset_status(StatementStatus::VmStep)
            .cast_unsigned()
            .into();
        if query.conditions().is_empty() {
            self.is_uncopyable
                .fetch_or(rows.fault.is_some(), Ordering::Relaxed);
            return Ok(());
        }
        if steps > CHEAP && session.whole_table.is_none() {
            let sql = format!("SELECT count(*) FROM {}", self.table);
            let count = session
                .connection
                .query_row(&sql, [], |row| row.get::<_, i64>(0));
            let steps_per_row = query.table_width() as u64 + 2;
            session.whole_table = count
                .ok()
                .map(|count| count.cast_unsigned() * steps_per_row);
        }
        plans.record(plan, steps, session.whole_table);
        Ok(())
    }
}

impl DataSource for Sqlite {
    fn select(&self, query: &Query<'_>, rows: &mut Rows<'_>) -> Result<(), BoxedError> {
        let slot = &mut *self.session();
        let session = match slot {
            Some(session) => session,
            None => slot.insert(Session {
                connection: connect(&self.path)?,
                plans: foldhash::HashMap::default(),
                whole_table: None,
                waits_in_vain: 0,
            }),
        };
        let outcome = self.answer(session, query, rows);
        let code = outcome
            .as_ref()
            .err()
            .and_then(rusqlite::Error::sqlite_error_code);
        if code == Some(ErrorCode::DatabaseBusy) {
            session.waits_in_vain = session.waits_in_vain.saturating_add(1);
            if session.waits_in_vain == MOST_WAITS {
                session.connection.busy_timeout(Duration::ZERO)?;
            }
        } else if std::mem::take(&mut session.waits_in_vain) >= MOST_WAITS {
            session.connection.busy_timeout(PATIENCE)?;
        }
        Ok(outcome?)
    }

    fn is_indexed_for(&self, query: &Query<'_>) -> bool {
        let wants_copy = |session: &Session| {
            let plans = session.plans.get(&query.filtered_columns());
            plans.is_some_and(|plans| plans.wants_copy)
                && !self.is_uncopyable.load(Ordering::Relaxed)
        };
        self.usable(query).any(|(_, is_indexed)| is_indexed)
            && !self.session().as_ref().is_some_and(wants_copy)
    }
}

/// A cell that cannot be read is a fault of the rows, which unlike an error will not pass.
fn push_all(
    mut found: rusqlite::Rows<'_>,
    query: &Query<'_>,
    rows: &mut Rows<'_>,
) -> rusqlite::Result<()> {
    let mut cells = Vec::new();
    while let Some(row) = found.next()? {
        for (position, column) in query.columns().enumerate() {
            match sqlite_cell(row.get_ref(position)?) {
                Ok(cell) => cells.push(cell),
                Err(cause) => {
                    rows.fault = Some(format!("column `{}`: {cause}", column.name));
                    return Ok(());
                }
            }
        }
        if rows.push(cells.drain(..)).is_break() {
            break;
        }
    }
    Ok(())
}

/// By row id, or in a table `WITHOUT ROWID` by primary key.
fn order(connection: &Connection, table: &str) -> rusqlite::Result<String> {
    let sql = format!("SELECT _rowid_ FROM {}", identifier(table));
    if connection.prepare(&sql).is_ok() {
        return Ok(" ORDER BY t._rowid_".to_owned());
    }
    let sql = "SELECT c.name, c.desc FROM pragma_index_list(?) AS i, pragma_index_xinfo(i.name) AS c \
               WHERE i.origin = 'pk' AND c.key ORDER BY c.seqno";
    let (mut statement, mut order) = (connection.prepare(sql)?, String::new());
    let mut keys = statement.query([table])?;
    while let Some(key) = keys.next()? {
        order.extend([
            if order.is_empty() {
                " ORDER BY t."
            } else {
                ", t."
            },
            &identifier(&key.get::<_, String>(0)?),
            if key.get(1)? { " DESC" } else { "" },
        ]);
    }
    Ok(order)
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(PATIENCE)?;
    Ok(connection)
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
