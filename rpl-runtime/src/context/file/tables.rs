//! The `datasources` of the context file.

use std::path::Path;

use super::column_type;
use super::entry::{Entry, Result};
use crate::Data;
use crate::context::Role;
use crate::data::csv::Options;
use crate::error::quoted;
use crate::services::tables::{Column, Table};

pub(super) fn table(entry: &Entry<'_>, folder: &Path) -> Result<Table> {
    let built = match (entry.get("csv"), entry.get("sqlite")) {
        (Some(file), _) => {
            entry.allow(&[
                "columns",
                "lookup",
                "csv",
                "encoding",
                "delimiter",
                "header-line",
            ])?;
            Table::from_csv_with(
                columns(entry)?,
                &folder.join(file.text()?),
                &csv_options(entry)?,
            )
        }
        #[cfg(feature = "sqlite")]
        (_, Some(file)) => {
            entry.allow(&["columns", "lookup", "sqlite", "table"])?;
            Table::from_sqlite(
                columns(entry)?,
                folder.join(file.text()?),
                entry.require("table")?.text()?,
            )
        }
        #[cfg(not(feature = "sqlite"))]
        (_, Some(file)) => return Err(file.error("this needs rpl's `sqlite` feature")),
        (None, None) => {
            entry.allow(&["columns", "lookup", "rows", "csv", "sqlite"])?;
            let columns = columns(entry)?;
            let rows = entry
                .get("rows")
                .ok_or_else(|| entry.error("a table needs \"rows\", \"csv\" or \"sqlite\""))?;
            let rows = rows
                .items()?
                .map(|row| inline_row(&row, &columns))
                .collect::<Result<Vec<_>>>()?;
            Table::from_rows(columns, rows)
        }
    };
    built.map_err(|cause| entry.error(cause))
}

/// The file that holds the rows of a table which [`table`] has accepted.
pub(super) fn file<'d>(alias: &str, entry: &Entry<'d>) -> Option<(&'d str, Role)> {
    let text = |key| entry.get(key)?.text().ok();
    let role = Role::Table {
        alias: alias.to_owned(),
        sqlite_table: text("table").map(str::to_owned),
    };
    Some((text("csv").or_else(|| text("sqlite"))?, role))
}

fn columns(table: &Entry<'_>) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    for (alias, entry) in table.require("columns")?.entries()? {
        let name = entry.get("column").map_or(Ok(alias), |name| name.text())?;
        columns.push(
            Column::new(alias, column_type(&entry, &["type", "format", "column"])?).stored_as(name),
        );
    }
    let Some(lookup) = table.get("lookup") else {
        return Ok(columns);
    };
    for key in lookup.items()? {
        let alias = key.text()?;
        let column = columns.iter_mut().find(|column| column.alias() == alias);
        let column = column
            .ok_or_else(|| key.error(format_args!("{} is not among the columns", quoted(alias))))?;
        *column = column.clone().lookup();
    }
    Ok(columns)
}

/// A column that the row leaves out is NULL.
fn inline_row(row: &Entry<'_>, columns: &[Column]) -> Result<Vec<Data>> {
    row.allow(&columns.iter().map(Column::name).collect::<Vec<_>>())?;
    let cell = |column: &Column| match row.get(column.name()) {
        Some(cell) => column
            .column_type()
            .convert(cell.data.clone())
            .map_err(|cause| cell.error(cause)),
        None => Ok(Data::Null),
    };
    columns.iter().map(cell).collect()
}

fn csv_options(table: &Entry<'_>) -> Result<Options> {
    let delimiter = |entry: Entry<'_>| match entry.text()?.as_bytes() {
        [byte] => Ok(*byte),
        _ => Err(entry.error("expected one ASCII character")),
    };
    Ok(Options {
        encoding: table
            .get("encoding")
            .map(|name| name.text().map(str::to_owned))
            .transpose()?,
        delimiter: table.get("delimiter").map(delimiter).transpose()?,
        header_line: table
            .get("header-line")
            .map(|line| line.whole())
            .transpose()?,
    })
}
