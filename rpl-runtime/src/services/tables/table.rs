//! A table as a campaign declares it: columns with aliases, over rows from somewhere.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use super::DataSource;
use super::memory::Memory;
use super::row::{Cell, Row};
use crate::data::ColumnType;
use crate::services::cache::Cache;
use crate::{ContextError, Data, Result};

/// A column as templates see it.
#[derive(Clone, Debug)]
pub struct Column {
    pub(super) alias: String,
    pub(super) name: String,
    pub(super) column_type: ColumnType,
    pub(super) is_lookup: bool,
}

impl Column {
    /// A column that templates call `alias`.
    pub fn new(alias: impl Into<String>, column_type: ColumnType) -> Self {
        let alias = alias.into();
        Self {
            name: alias.clone(),
            alias,
            column_type,
            is_lookup: false,
        }
    }

    /// Lets `<#filter>` use the column.
    #[must_use]
    pub fn lookup(mut self) -> Self {
        self.is_lookup = true;
        self
    }

    /// Gives the column's name in the file or database, if that is not its alias.
    #[must_use]
    pub fn stored_as(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Its name in templates.
    pub fn alias(&self) -> &str {
        &self.alias
    }

    /// Its name in the file or database.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type.
    pub fn column_type(&self) -> &ColumnType {
        &self.column_type
    }

    /// Whether `<#filter>` may use it.
    pub fn is_lookup(&self) -> bool {
        self.is_lookup
    }

    pub(super) fn cell(&self, data: Data) -> Result<Cell, String> {
        let data = self.column_type.convert(data);
        data.map(Cell::new)
            .map_err(|cause| format!("column `{}`: {cause}", self.name))
    }
}

/// What `<#data>` and `<#content>` read. Clones share the rows, the indexes and the cache.
///
/// ```
/// # use rpl_runtime::{Context, Data, data::ColumnType, services::tables::{Column, Table}};
/// let columns = [
///     Column::new("town", ColumnType::STRING).lookup(),
///     Column::new("seats", ColumnType::NUMBER),
/// ];
/// let rows = [[Data::from("Ely"), Data::from(40)]];
/// let context = Context::default().with_table("halls", Table::from_rows(columns, rows)?);
/// # Ok::<(), rpl_runtime::ContextError>(())
/// ```
#[derive(Clone)]
pub struct Table(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub columns: Arc<[Column]>,
    pub storage: Storage,
    /// The results of `<#content>`.
    pub cache: Cache<Arc<[Row]>, 16>,
    notes: Vec<String>,
}

pub(super) enum Storage {
    Memory(Memory),
    Source {
        source: Box<dyn DataSource>,
        copy: Snapshot,
    },
}

/// All of a source's rows, once it has declined a query.
#[derive(Default)]
pub(super) struct Snapshot {
    /// An error here is about the rows themselves, so reading them again would not help.
    pub rows: OnceLock<Result<Memory, String>>,
    /// Held by the thread that reads them.
    pub reading: Mutex<()>,
}

impl Table {
    /// A table in memory. Each row has its values in the order of `columns`; text is read as the
    /// column's type.
    ///
    /// # Errors
    ///
    /// If an alias is used twice, or a row does not fit the columns.
    pub fn from_rows<R: IntoIterator<Item = Data>>(
        columns: impl IntoIterator<Item = Column>,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self, ContextError> {
        let columns = checked(columns)?;
        let mut cells = Vec::new();
        for (row, number) in rows.into_iter().zip(1_usize..) {
            append_row(&mut cells, columns.iter(), row)
                .map_err(|cause| ContextError::new(format!("row {number}, {cause}")))?;
        }
        Self::from_cells(columns, cells, Vec::new())
    }

    /// A table whose rows come from the application.
    ///
    /// # Errors
    ///
    /// If an alias is used twice.
    pub fn from_source(
        columns: impl IntoIterator<Item = Column>,
        source: impl DataSource + 'static,
    ) -> Result<Self, ContextError> {
        let storage = Storage::Source {
            source: Box::new(source),
            copy: Snapshot::default(),
        };
        Ok(Self::new(checked(columns)?, storage, Vec::new()))
    }

    /// The columns, as they were declared.
    pub fn columns(&self) -> &[Column] {
        &self.0.columns
    }

    /// What had to be assumed to read the table's file, such as its charset.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub(super) fn from_cells(
        columns: Arc<[Column]>,
        cells: Vec<Cell>,
        notes: Vec<String>,
    ) -> Result<Self, ContextError> {
        let memory = Memory::new(columns.clone(), cells).map_err(ContextError::new)?;
        Ok(Self::new(columns, Storage::Memory(memory), notes))
    }

    fn new(columns: Arc<[Column]>, storage: Storage, notes: Vec<String>) -> Self {
        Self(Arc::new(Parts {
            columns,
            storage,
            cache: Cache::new(),
            notes,
        }))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("columns", &self.columns())
            .finish_non_exhaustive()
    }
}

pub(super) fn checked(
    columns: impl IntoIterator<Item = Column>,
) -> Result<Arc<[Column]>, ContextError> {
    let columns: Arc<[Column]> = columns.into_iter().collect();
    let mut seen = foldhash::HashSet::default();
    if let Some(twice) = columns.iter().find(|column| !seen.insert(column.alias())) {
        return Err(ContextError::new(format!(
            "two columns have the alias `{}`",
            twice.alias
        )));
    }
    if columns.is_empty() {
        return Err(ContextError::new("a table needs at least one column"));
    }
    Ok(columns)
}

/// Adds one cell for each of `columns`.
pub(super) fn append_row<'c>(
    cells: &mut Vec<Cell>,
    columns: impl Iterator<Item = &'c Column>,
    row: impl IntoIterator<Item = Data>,
) -> Result<(), String> {
    let mut row = row.into_iter();
    for column in columns {
        let data = row
            .next()
            .ok_or_else(|| format!("column `{}`: there is no value", column.name))?;
        cells.push(column.cell(data)?);
    }
    match row.next() {
        Some(_) => Err("after the last column: there are more values than columns".to_owned()),
        None => Ok(()),
    }
}

/// Where the column stands among the `names` of a file or a database, in any letter case.
pub(super) fn position_in(names: &[impl AsRef<str>], column: &Column) -> Result<usize, String> {
    let names = || names.iter().map(AsRef::as_ref);
    names()
        .position(|name| name == column.name)
        .or_else(|| names().position(|name| name.to_lowercase() == column.name.to_lowercase()))
        .ok_or_else(|| {
            let known: Vec<_> = names().take(50).map(crate::error::quoted).collect();
            format!(
                "there is no column `{}`; the columns are {}",
                column.name,
                known.join(", ")
            )
        })
}
