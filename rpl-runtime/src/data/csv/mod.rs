//! The one streaming reader of delimited files, as people and spreadsheets save them.
//!
//! It finds the charset, the delimiter and the header, and gives every cell as text. Spaces around
//! a cell that is not quoted are dropped, and a line break inside a quoted cell becomes `\n`.

mod layout;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::io::Read;

use layout::Layout;
pub use rows::Row;
use rows::Rows;

use crate::error::quoted;
use crate::text::charset::Lines;
pub use crate::text::charset::ReadError;

/// What the user says about a file. Whatever is `None` is found out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The charset's name. A byte-order mark overrules it.
    pub encoding: Option<String>,
    /// The ASCII character between cells.
    pub delimiter: Option<u8>,
    /// The line that names the columns, from 1.
    pub header_line: Option<u64>,
}

/// The rows below a file's header. Blank rows and columns without a name are left out.
///
/// It goes on after an error unless that [is fatal](ReadError::is_fatal).
pub struct Reader<R> {
    rows: Rows<R>,
    header: Row,
    columns: Vec<String>,
    /// Where each named column stands in a row.
    positions: Vec<usize>,
    has_title: bool,
    has_failed: bool,
}

impl<R: Read> Reader<R> {
    /// Reads the header.
    pub fn new(source: R, options: &Options) -> Result<Self, ReadError> {
        Self::from_lines(
            Lines::new(source, options.encoding.as_deref())?,
            Vec::new(),
            options,
        )
    }

    /// Like `new`, for a caller that has already taken the first lines, `head`, to look at them.
    pub fn from_lines(
        mut lines: Lines<R>,
        mut head: Vec<String>,
        options: &Options,
    ) -> Result<Self, ReadError> {
        if options
            .delimiter
            .is_some_and(|byte| !byte.is_ascii() || b"\"\r\n".contains(&byte))
        {
            return Err(ReadError::fatal(
                1,
                "the delimiter must be an ASCII character other than a quote or a line break",
            ));
        }
        let layout = Layout::find(&mut lines, &mut head, options)?;
        let mut rows = Rows::new(lines, head, layout.delimiter);
        rows.skip_to(layout.header_line)?;
        let mut header = Row::default();
        if !rows.read(&mut header)? {
            return Err(ReadError::fatal(
                layout.header_line,
                "the file ends before a header names the columns",
            ));
        }
        let (positions, columns) = name_columns(&header, options)?;
        Ok(Self {
            rows,
            header,
            columns,
            positions,
            has_title: layout.has_title,
            has_failed: false,
        })
    }

    /// The columns' names, which are trimmed, distinct and not empty.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The header's line, from 1, and where each of the columns stands in it, from 0.
    pub fn header_place(&self) -> (u64, &[usize]) {
        (self.header.line(), &self.positions)
    }

    /// The character between cells. Where it is not a comma, numbers may have a decimal comma.
    pub fn delimiter(&self) -> u8 {
        self.rows.delimiter()
    }

    /// What had to be assumed so far, for the user to check.
    pub fn notes(&self) -> Vec<String> {
        let title = self.has_title.then(|| {
            format!(
                "line {} is read as the header, and what is above it as a title; if that is wrong, set the `header-line` option",
                self.header.line()
            )
        });
        title.into_iter().chain(self.rows.note()).collect()
    }

    /// Replaces `row` by the next row, with one cell for each column. False at the end of the file.
    pub fn read_row(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        loop {
            if self.has_failed
                || !self
                    .rows
                    .read(row)
                    .inspect_err(|_| self.has_failed = true)?
            {
                return Ok(false);
            }
            // Exports that were joined into one file repeat the header.
            if self.columns.len() == 1 || !row.iter().eq(self.header.iter()) {
                break;
            }
        }
        let width = self.positions.last().map_or(0, |last| last + 1);
        if row.len() < width || row.reach() > width {
            return Err(self.ragged(row, width));
        }
        row.keep(&self.positions);
        Ok(true)
    }

    fn ragged(&self, row: &Row, width: usize) -> ReadError {
        let delimiter = char::from(self.delimiter());
        let (cells, advice) = match row.reach() {
            reach if reach > width => (
                reach,
                format!("put a cell that holds {delimiter:?} in quotes"),
            ),
            _ => (
                row.len(),
                format!("an empty cell needs its {delimiter:?} too"),
            ),
        };
        let (plural, header_line) = (if cells == 1 { "" } else { "s" }, self.header.line());
        let cause = format!(
            "the row has {cells} cell{plural}, but the header in line {header_line} has {width}; {advice}"
        );
        ReadError::in_row(row.line(), cause)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Row, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut row = Row::default();
        self.read_row(&mut row)
            .map(|found| found.then_some(row))
            .transpose()
    }
}

fn name_columns(header: &Row, options: &Options) -> Result<(Vec<usize>, Vec<String>), ReadError> {
    let fail = |cause| Err(ReadError::fatal(header.line(), cause));
    let mut seen = HashMap::new();
    let mut columns = (Vec::new(), Vec::new());
    for (position, name) in header.iter().map(rows::trim).enumerate() {
        if name.is_empty() {
            continue;
        }
        if name.contains('\0') {
            return fail("the file holds binary data, not text".to_owned());
        }
        if options.header_line.is_none() && layout::is_address(name) {
            return fail(format!(
                "{} is not a column's name; add a header above the rows, or set the `header-line` option",
                quoted(name)
            ));
        }
        if let Some(first) = seen.insert(name, position) {
            return fail(format!(
                "columns {} and {} are both named {}; rename one",
                first + 1,
                position + 1,
                quoted(name)
            ));
        }
        columns.0.push(position);
        columns.1.push(name.to_owned());
    }
    Ok(columns)
}
