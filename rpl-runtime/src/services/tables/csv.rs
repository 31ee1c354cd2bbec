//! Tables in delimited files.

use std::fs::File;
use std::path::Path;

use super::row::Cell;
use super::table::{checked, position_in};
use super::{Column, Table};
use crate::ContextError;
use crate::context::BoxedError;
use crate::data::csv::{Options, Reader, Row};

impl Table {
    /// A table read from a CSV file, which is kept in memory. The charset, the delimiter and the
    /// header's line are found out, and an empty cell is NULL.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, lacks a column, or has a cell that does not suit its type. The
    /// message names the line.
    pub fn from_csv(
        columns: impl IntoIterator<Item = Column>,
        path: impl AsRef<Path>,
    ) -> Result<Self, ContextError> {
        Self::from_csv_with(columns, path.as_ref(), &Options::default())
    }

    pub(crate) fn from_csv_with(
        columns: impl IntoIterator<Item = Column>,
        path: &Path,
        options: &Options,
    ) -> Result<Self, ContextError> {
        let columns = checked(columns)?;
        let (cells, notes) = read(&columns, path, options)
            .map_err(|cause| ContextError::new(cause.to_string()).within(path.display()))?;
        let notes = notes
            .iter()
            .map(|note| format!("{}: {note}", path.display()))
            .collect();
        Self::from_cells(columns, cells, notes)
    }
}

fn read(
    columns: &[Column],
    path: &Path,
    options: &Options,
) -> Result<(Vec<Cell>, Vec<String>), BoxedError> {
    let file = File::open(path).map_err(|cause| format!("cannot read the file: {cause}"))?;
    let mut reader = Reader::new(file, options)?;
    let positions = columns
        .iter()
        .map(|column| position_in(reader.columns(), column));
    let positions = positions.collect::<Result<Vec<_>, _>>()?;
    let (mut cells, mut row) = (Vec::new(), Row::default());
    while reader.read_row(&mut row)? {
        let texts: Vec<&str> = row.iter().collect();
        for (column, position) in columns.iter().zip(&positions) {
            let data = column
                .column_type
                .parse_delimited(texts[*position], reader.delimiter());
            cells.push(Cell::new(data.map_err(|cause| {
                format!("line {}, column `{}`: {cause}", row.line(), column.name)
            })?));
        }
    }
    Ok((cells, reader.notes()))
}
