//! Splits lines into cells. `csv_core` never reports a fault, so the quotes are checked here: one
//! stray quote would otherwise swallow the rows below it.

use std::io::Read;
use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::text::charset::{Lines, ReadError};

/// The cells of one row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    line: u64,
    text: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    /// The line on which the row starts, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The cell in a column, from 0.
    pub fn get(&self, column: usize) -> Option<&str> {
        self.cells.get(column).map(|cell| &self.text[cell.clone()])
    }

    /// The cells in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// How many cells there are up to the last that is not blank.
    pub(super) fn reach(&self) -> usize {
        self.iter()
            .rposition(|cell| !trim(cell).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Drops all cells but those at the ascending `positions`.
    pub(super) fn keep(&mut self, positions: &[usize]) {
        for (to, &from) in positions.iter().enumerate() {
            self.cells.swap(to, from);
        }
        self.cells.truncate(positions.len());
    }

    fn push(&mut self, cell: &str) {
        let start = self.text.len();
        self.text.push_str(cell);
        self.cells.push(start..self.text.len());
    }
}

/// Drops white space, the byte-order marks of joined files, and DOS's end-of-file mark.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}'))
}

/// Whether a line holds nothing, or the fence that comes along when a list is copied from Markdown.
pub(super) fn is_blank(line: &str) -> bool {
    let line = trim(line);
    line.is_empty()
        || line
            .strip_prefix("```")
            .is_some_and(|language| language.chars().all(char::is_alphanumeric))
}

/// The rows that are not blank, however many cells they have.
pub(super) struct Rows<R> {
    lines: Lines<R>,
    /// Lines that were read ahead to find the layout.
    head: std::vec::IntoIter<String>,
    parser: Box<csv_core::Reader>,
    delimiter: u8,
    /// The current line, with `\n`, of which `parsed` bytes are done.
    line: String,
    parsed: usize,
    number: u64,
    cell: Vec<u8>,
}

impl<R: Read> Rows<R> {
    pub(super) fn new(lines: Lines<R>, head: Vec<String>, delimiter: u8) -> Self {
        Self {
            lines,
            head: head.into_iter(),
            parser: Box::new(ReaderBuilder::new().delimiter(delimiter).build()),
            delimiter,
            line: String::new(),
            parsed: 0,
            number: 0,
            cell: Vec::new(),
        }
    }

    pub(super) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    pub(super) fn note(&self) -> Option<String> {
        self.lines.note()
    }

    /// Passes over lines without parsing them, since a title may hold any quotes.
    pub(super) fn skip_to(&mut self, line: u64) -> Result<(), ReadError> {
        while self.number + 1 < line && self.next_line()? {}
        Ok(())
    }

    pub(super) fn read(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        while self.next_line()? {
            if is_blank(&self.line) {
                continue;
            }
            row.line = self.number;
            row.text.clear();
            row.cells.clear();
            while !self.read_cell(row)? {}
            if row.reach() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_line(&mut self) -> Result<bool, ReadError> {
        match self.head.next() {
            Some(line) => self.line = line,
            None if self.lines.read(&mut self.line)? => {}
            None => return Ok(false),
        }
        self.line.push('\n');
        self.parsed = 0;
        self.number += 1;
        Ok(true)
    }

    fn skip_padding(&mut self) {
        let delimiter = char::from(self.delimiter);
        let is_padding = |c| c != delimiter && matches!(c, ' ' | '\t' | '\u{feff}');
        self.parsed = self.line.len()
            - self.line[self.parsed..]
                .trim_start_matches(is_padding)
                .len();
    }

    /// Adds a cell to the row, and tells whether it was the last.
    fn read_cell(&mut self, row: &mut Row) -> Result<bool, ReadError> {
        self.skip_padding();
        let is_quoted = self.line[self.parsed..].starts_with('"');
        let first_line = self.number;
        let (mut raw_length, mut length) = (0, 0);
        let is_last = loop {
            let input = &self.line.as_bytes()[self.parsed..];
            if self.cell.len() <= length + input.len() {
                self.cell.resize(length + input.len() + 1, 0);
            }
            let (result, read, written) = self.parser.read_field(input, &mut self.cell[length..]);
            self.parsed += read;
            raw_length += read;
            length += written;
            if let ReadFieldResult::Field { record_end } = result {
                break record_end;
            }
            if row.text.len() + length > Lines::<R>::MOST_BYTES || !self.next_line()? {
                let cause = format!(
                    "the quote that opens cell {} is never closed",
                    row.len() + 1
                );
                return Err(ReadError::fatal(first_line, cause));
            }
        };
        // Only ASCII was taken out, so this never has anything to replace.
        let cell = String::from_utf8_lossy(&self.cell[..length]);
        if !is_quoted {
            row.push(trim(&cell));
            return Ok(is_last);
        }
        let raw_end = &self.line[..self.parsed - 1];
        let padding = raw_end.len() - raw_end.trim_end_matches([' ', '\t']).len();
        // Written properly, the cell has a quote at each end, one more for each quote inside, and
        // the delimiter after it.
        let is_proper = raw_length == length + cell.matches('"').count() + 3
            && raw_end[..raw_end.len() - padding].ends_with('"');
        if !is_proper {
            let cause = format!(
                "the quote that opens cell {} is not closed at the end of a cell, but inside one in line {}; inside quotes, write \"\" for a quote",
                row.len() + 1,
                self.number
            );
            return Err(ReadError::fatal(first_line, cause));
        }
        row.push(&cell[..length - padding]);
        Ok(is_last)
    }
}
