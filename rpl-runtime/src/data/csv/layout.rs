//! Finds the delimiter and the header in a file's first lines.

use std::collections::HashSet;
use std::io::Read;

use super::Options;
use super::rows::{is_blank, trim};
use crate::text::charset::{Lines, ReadError};

/// Of those that fit equally well the last wins, since text is less likely to hold it.
const DELIMITERS: [u8; 4] = *b",|;\t";
const SAMPLE_LINES: usize = 40;
const MOST_LEADING_LINES: usize = 10_000;

pub(super) struct Layout {
    pub(super) delimiter: u8,
    pub(super) header_line: u64,
    pub(super) has_title: bool,
}

impl Layout {
    /// Adds the lines that it looks at to `head`.
    pub(super) fn find<R: Read>(
        lines: &mut Lines<R>,
        head: &mut Vec<String>,
        options: &Options,
    ) -> Result<Self, ReadError> {
        let skipped = options
            .header_line
            .map_or(0, |line| line.saturating_sub(1) as usize);
        read_sample(lines, head, skipped)?;
        let announced = head.first().and_then(|line| announced_delimiter(line));
        let skipped = skipped.max(usize::from(announced.is_some()));
        let delimiter = options.delimiter.or(announced).unwrap_or_else(|| {
            let fitting = DELIMITERS
                .into_iter()
                .map(|delimiter| (fit(&sketch(head, skipped, delimiter)), delimiter));
            let best = fitting
                .filter(|(fit, _)| fit.0 > 0)
                .max_by_key(|(fit, _)| *fit);
            best.map_or(b',', |(_, delimiter)| delimiter)
        });
        let rows = sketch(head, skipped, delimiter);
        let below_title = (1..rows.len())
            .find(|&index| options.header_line.is_none() && is_header_below_title(&rows, index));
        Ok(Self {
            delimiter,
            header_line: below_title.map_or(skipped, |index| rows[index].index) as u64 + 1,
            has_title: below_title.is_some(),
        })
    }
}

/// Waits only for a header and one row, so that a slow pipe's first row is not held back.
fn read_sample<R: Read>(
    lines: &mut Lines<R>,
    head: &mut Vec<String>,
    skipped: usize,
) -> Result<(), ReadError> {
    let (mut filled, mut delimited) = (0, 0);
    for index in 0..MOST_LEADING_LINES {
        if index == head.len() {
            let is_enough = filled >= SAMPLE_LINES
                || (filled >= 2 && delimited != 1 && !lines.has_line_ready());
            let mut line = String::new();
            if is_enough || !lines.read(&mut line)? {
                break;
            }
            head.push(line);
        }
        let line = &head[index];
        if index >= skipped
            && line.contains(char::is_alphanumeric)
            && !is_blank(line)
            && announced_delimiter(line).is_none()
        {
            filled += 1;
            delimited += usize::from(line.bytes().any(|byte| DELIMITERS.contains(&byte)));
        }
    }
    Ok(())
}

/// Excel's `sep=;` line.
fn announced_delimiter(line: &str) -> Option<u8> {
    let (key, rest) = line.trim_matches(['"', ' ']).split_at_checked(4)?;
    let delimiter = rest.bytes().next().filter(u8::is_ascii)?;
    (key.eq_ignore_ascii_case("sep=") && rest.bytes().all(|byte| byte == delimiter))
        .then_some(delimiter)
}

/// A row, split roughly.
struct Sketch<'l> {
    /// Of its first line, from 0.
    index: usize,
    follows_blank: bool,
    cells: Vec<&'l str>,
}

impl Sketch<'_> {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().copied().filter(|cell| !cell.is_empty())
    }

    fn reach(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    fn could_be_header(&self) -> bool {
        let mut seen = HashSet::new();
        self.filled().all(|cell| {
            cell.contains(char::is_alphabetic) && !is_address(cell) && seen.insert(cell)
        })
    }
}

pub(super) fn is_address(cell: &str) -> bool {
    let parts = cell.split_once('@');
    parts.is_some_and(|(user, domain)| {
        !user.is_empty() && domain.contains('.') && !cell.contains(' ')
    })
}

/// The sample's rows that are not blank.
fn sketch(head: &[String], skipped: usize, delimiter: u8) -> Vec<Sketch<'_>> {
    let mut rows: Vec<Sketch<'_>> = Vec::new();
    let (mut in_quotes, mut follows_blank) = (false, false);
    for (index, line) in head.iter().enumerate().skip(skipped) {
        let is_continued = in_quotes;
        let mut can_open = !in_quotes;
        let is_boundary = |c: char| {
            if c == '"' && (in_quotes || can_open) {
                in_quotes = !in_quotes;
                can_open = true;
            } else if !in_quotes && c != ' ' {
                // After any delimiter, so that a wrong guess does not look inside quoted cells.
                can_open = u8::try_from(c)
                    .is_ok_and(|byte| byte == delimiter || DELIMITERS.contains(&byte));
            }
            !in_quotes && c == char::from(delimiter)
        };
        let cells = line
            .split(is_boundary)
            .map(|cell| trim(cell).trim_matches('"'));
        if is_continued && let Some(row) = rows.last_mut() {
            row.cells.extend(cells.skip(1));
            continue;
        }
        let row = Sketch {
            index,
            follows_blank,
            cells: cells.collect(),
        };
        follows_blank = (row.reach() == 0 || is_blank(line)) && !in_quotes;
        if !follows_blank {
            rows.push(row);
        }
    }
    rows
}

/// How many rows agree on a number of cells above one, and that number.
fn fit(rows: &[Sketch<'_>]) -> (usize, usize) {
    let widths = || {
        rows.iter()
            .map(|row| row.cells.len())
            .filter(|&width| width > 1)
    };
    let agreement = |width| (widths().filter(|&other| other == width).count(), width);
    widths()
        .take(SAMPLE_LINES)
        .map(agreement)
        .max()
        .unwrap_or_default()
}

fn is_header_below_title(rows: &[Sketch<'_>], index: usize) -> bool {
    let (above, header, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
    if index > SAMPLE_LINES {
        return false;
    }
    let names = header.filled().count();
    let is_set_apart = header.follows_blank || names >= 4;
    let is_title = |row: &Sketch<'_>| {
        let first = row.filled().next().unwrap_or_default();
        let is_remark = first.starts_with("# ") || first.ends_with(':');
        let is_sentence = first.contains(' ') && header.follows_blank;
        match row.filled().count() {
            _ if row.filled().any(is_address) && !is_remark => false,
            1 => names > 1 || is_remark || is_sentence,
            2 if names > 2 && is_set_apart => true,
            count => count < names && (is_remark || is_sentence),
        }
    };
    let fits =
        |row: &&Sketch<'_>| row.cells.len() >= header.reach() && row.reach() <= header.reach();
    let heads_the_table = match below {
        [] => header.follows_blank || above[0].cells.len() == header.cells.len(),
        _ => 2 * below.iter().filter(fits).count() > below.len(),
    };
    // In a list of one column, any row could be the header, so it must look like a field's name.
    let is_plain = names > 1 || !header.filled().any(|name| name.contains(' '));
    header.could_be_header() && is_plain && heads_the_table && above.iter().all(is_title)
}
