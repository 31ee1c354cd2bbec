//! Finds the records in JSON Lines, or in JSON of any layout, without holding the whole text.

use std::io::{self, BufRead, BufReader, Read};
use std::mem;
use std::sync::Arc;

use rpl_runtime::Context;
use rpl_runtime::text::charset::Lines;

use super::object::Declared;
use super::{Entries, Notes, Pending};
use crate::Error;

/// Ends a line that [`ShortLines`] has broken. JSON cannot hold this character.
const CONTINUED: &str = "\u{1e}";
const LONG_LINE: usize = 64 << 10;

/// A line that is passed over between records: blank, a comment, or a Markdown fence.
pub(super) fn is_filler(line: &str) -> bool {
    let line = line.trim();
    line.is_empty()
        || ["//", "# ", "```"]
            .iter()
            .any(|mark| line.starts_with(mark))
}

/// Whether a text with this first line is JSON. A CSV header may start with `[Name]`.
pub(super) fn starts(line: &str) -> bool {
    let mut signs = line.chars().filter(|c| !c.is_whitespace());
    matches!(
        (signs.next(), signs.next()),
        (Some('{'), _) | (Some('['), None | Some('{' | ']'))
    )
}

/// `line` is the first, and was taken from `lines`.
pub(super) fn entries<S: Read + Send + 'static>(
    lines: Lines<S>,
    line: String,
    context: &Context,
    notes: Notes,
) -> Result<Entries, Error> {
    let mut records = Records {
        line_number: lines.number(),
        lines,
        line,
        position: 0,
        ahead: None,
        is_in_array: false,
        has_failed: false,
    };
    let is_json_lines = records.has_one_on_each_line()?;
    let declared = Arc::new(Declared::new(context, notes.clone()));
    Ok(Box::new(std::iter::from_fn(move || {
        let found = match is_json_lines {
            _ if records.has_failed => return None,
            true => records.next_line(),
            false => records.next_value(),
        };
        records.has_failed = found.is_err();
        if let Some(note) = records.lines.note() {
            notes.extend([note]);
        }
        let declared = Arc::clone(&declared);
        Some(found.transpose()?.map(|(line, json)| {
            Pending::new(json.len(), Some(line), move || declared.row(&json, line))
        }))
    })))
}

/// A record's first line, and its text.
type Found = Result<Option<(u64, String)>, Error>;

struct Records<S> {
    lines: Lines<S>,
    line: String,
    /// Its number in the file, where a line that was broken counts once.
    line_number: u64,
    /// How much of `line` is used.
    position: usize,
    /// The line after it, if that was read already.
    ahead: Option<String>,
    is_in_array: bool,
    has_failed: bool,
}

impl<S: Read> Records<S> {
    /// In JSON Lines a broken record spoils only its own line, even if it is the first.
    fn has_one_on_each_line(&mut self) -> Result<bool, Error> {
        let first = self.line.trim();
        if first.starts_with('[') || first.ends_with(['[', ':', ',']) {
            return Ok(false);
        }
        if Nesting::default().find_end(first).is_some() {
            return Ok(true);
        }
        let mut second = String::new();
        self.ahead = self.read(&mut second)?.then_some(second);
        Ok(self.ahead.as_ref().is_none_or(|line| line.starts_with('{')))
    }

    fn read(&mut self, line: &mut String) -> Result<bool, Error> {
        self.lines.read(line).map_err(Error::input)
    }

    /// False at the end of the text.
    fn advance(&mut self) -> Result<bool, Error> {
        self.line_number += u64::from(!self.line.ends_with(CONTINUED));
        self.position = 0;
        let mut line = mem::take(&mut self.line);
        let has_line = match self.ahead.take() {
            Some(ahead) => {
                line = ahead;
                true
            }
            None => self.read(&mut line)?,
        };
        self.line = line;
        Ok(has_line)
    }

    fn rest(&self) -> &str {
        let line = self.line.strip_suffix(CONTINUED).unwrap_or(&self.line);
        &line[self.position..]
    }

    fn next_line(&mut self) -> Found {
        while is_filler(&self.line) {
            if !self.advance()? {
                return Ok(None);
            }
        }
        Ok(Some((self.line_number, mem::take(&mut self.line))))
    }

    /// The next item of an array, or the next of several values in a row.
    fn next_value(&mut self) -> Found {
        if !self.skip_to_value()? {
            return Ok(None);
        }
        let (start, mut nesting, mut json) = (self.line_number, Nesting::default(), String::new());
        loop {
            let rest = self.rest();
            if let Some(end) = nesting.find_end(rest) {
                json.push_str(&rest[..end]);
                self.position += end;
                break;
            }
            json.push_str(rest);
            if !self.line.ends_with(CONTINUED) {
                json.push('\n');
            }
            if json.len() > Lines::<S>::MOST_BYTES {
                return Err(Error::input(format_args!(
                    "line {start}: the record is not closed within {} MB",
                    Lines::<S>::MOST_BYTES >> 20
                )));
            }
            // Parsing a record that is cut off gives the better message.
            if !self.advance()? {
                break;
            }
        }
        // After a brace too many, the first part of a record would pass for the whole.
        if !self.is_in_array && self.skip_to_value()? && !self.rest().starts_with('{') {
            return Err(Error::input(format_args!(
                "line {}: invalid JSON: more follows the record that starts in line {start}",
                self.line_number
            )));
        }
        Ok(Some((start, json)))
    }

    /// Passes over the brackets and commas of the list itself. False at the end of the text.
    fn skip_to_value(&mut self) -> Result<bool, Error> {
        loop {
            let rest = self.rest();
            let trimmed = rest.trim_start_matches([' ', '\t', ',']);
            let (first, is_filler) = (trimmed.bytes().next(), is_filler(trimmed));
            self.position += rest.len() - trimmed.len();
            match (first, self.is_in_array) {
                (Some(b'['), false) | (Some(b']'), true) => {
                    self.is_in_array = !self.is_in_array;
                    self.position += 1;
                }
                _ if !is_filler => return Ok(true),
                _ if self.advance()? => {}
                (_, false) => return Ok(false),
                (_, true) => {
                    return Err(Error::input(
                        "the text ends before the `]` that closes the list, so it may be cut off",
                    ));
                }
            }
        }
    }
}

/// How far a value's brackets and quotes are open.
#[derive(Default)]
struct Nesting {
    depth: usize,
    quote: Option<u8>,
    is_escaped: bool,
}

impl Nesting {
    /// Takes the value's next piece, and gives where in it the value ends, if it does.
    fn find_end(&mut self, text: &str) -> Option<usize> {
        for (at, byte) in text.bytes().enumerate() {
            match (self.quote, byte) {
                _ if self.is_escaped => self.is_escaped = false,
                (Some(_), b'\\') => self.is_escaped = true,
                (Some(quote), _) if quote == byte => self.quote = None,
                (Some(_), _) => {}
                (None, b'"' | b'\'') => self.quote = Some(byte),
                (None, b'{' | b'[') => self.depth += 1,
                // What is not an object ends before the next sign of the list.
                (None, b',' | b']') if self.depth == 0 && at > 0 => return Some(at),
                (None, b'}' | b']') if self.depth <= 1 => return Some(at + 1),
                (None, b'}' | b']') => self.depth -= 1,
                (None, _) => {}
            }
        }
        None
    }
}

/// Most programs write a whole array on one line, which may be longer than a line can be. If
/// `head` starts one, the source's long lines are broken.
pub(super) fn with_short_lines(head: &[u8], source: Box<dyn Read + Send>) -> Box<dyn Read + Send> {
    let head = String::from_utf8_lossy(head);
    let head = head.trim_start_matches('\u{feff}').trim_start();
    if !head.starts_with('[') || !starts(head) {
        return source;
    }
    Box::new(ShortLines {
        source: BufReader::new(source),
        length: 0,
        insertion: &[],
    })
}

/// Breaks a long line after a comma, which in no charset is part of another character.
struct ShortLines<R> {
    source: BufReader<R>,
    length: usize,
    insertion: &'static [u8],
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.insertion.is_empty() {
            return self.insertion.read(buffer);
        }
        let mut bytes = self.source.fill_buf()?;
        let is_break = |byte: &u8| b"\r\n".contains(byte);
        self.length = match bytes.iter().rposition(is_break) {
            Some(at) => bytes.len() - at,
            None => self.length + bytes.len(),
        };
        if self.length > LONG_LINE
            && let Some(at) = bytes
                .iter()
                .take(buffer.len())
                .position(|byte| *byte == b',')
        {
            (bytes, self.length, self.insertion) = (&bytes[..=at], 0, b"\x1e\n");
        }
        let count = bytes.read(buffer)?;
        self.source.consume(count);
        Ok(count)
    }
}
