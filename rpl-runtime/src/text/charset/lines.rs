//! Streams the lines of a file as people save it, in constant memory.

use std::fmt;
use std::io::{self, Read};

use super::codec::{ByteOrder, Codec};
use super::{evident_charset, unknown};
use crate::error::quoted;

const READ_SIZE: usize = 64 << 10;
const WINDOWS_1252: Codec = Codec::Web(encoding_rs::WINDOWS_1252);
const REMEDY: &str = "save the file as UTF-8, or name its charset with the `encoding` option";

/// Why a file could not be read, and at which line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    line: u64,
    cause: String,
    is_fatal: bool,
}

impl ReadError {
    /// A fault after which nothing more can be trusted.
    pub(crate) fn fatal(line: u64, cause: impl Into<String>) -> Self {
        Self {
            line,
            cause: cause.into(),
            is_fatal: true,
        }
    }

    /// A fault in one row.
    pub(crate) fn in_row(line: u64, cause: String) -> Self {
        Self {
            line,
            cause,
            is_fatal: false,
        }
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The fault, without the line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether the rest of the file is unreadable too, and not just this row.
    pub fn is_fatal(&self) -> bool {
        self.is_fatal
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for ReadError {}

/// The lines of a text, which may end in LF, CR LF or CR.
///
/// The charset is the one that the first bytes show, or else the declared one. With neither, the
/// first line that is not ASCII decides between UTF-8 and Windows-1252.
pub struct Lines<R> {
    source: R,
    /// Unread bytes are `start..end`, and the first `searched` of them hold no line break.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    searched: usize,
    is_exhausted: bool,
    follows_cr: bool,
    number: u64,
    decoder: Decoder,
}

enum Decoder {
    Known(Codec, String),
    OnlyAsciiSoFar,
    Utf8Since(u64),
    Windows1252Since(u64),
}

impl<R: Read> Lines<R> {
    /// The most bytes in one line, or in one row of several lines.
    pub const MOST_BYTES: usize = 32 << 20;

    /// Reads as far as it takes to see a byte-order mark.
    pub fn new(source: R, declared: Option<&str>) -> Result<Self, ReadError> {
        let mut lines = Self {
            source,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            searched: 0,
            is_exhausted: false,
            follows_cr: false,
            number: 0,
            decoder: Decoder::OnlyAsciiSoFar,
        };
        if let Some(name) = declared {
            let codec = Codec::named(name).ok_or_else(|| ReadError::fatal(1, unknown(name)))?;
            lines.decoder = Decoder::Known(codec, name.to_owned());
        }
        while !lines.is_exhausted
            && lines.end < 4096
            && (lines.end < 2 || lines.find_break().is_none())
        {
            lines.fill()?;
        }
        lines.searched = 0;
        let head = &lines.buffer[..lines.end];
        if let Some(kind) = binary_kind(head) {
            return Err(ReadError::fatal(1, format!("this is {kind}, not text")));
        }
        if let Some((codec, name, rest)) = evident_charset(head) {
            lines.start = head.len() - rest.len();
            lines.decoder = Decoder::Known(codec, name.to_owned());
        }
        Ok(lines)
    }

    /// Replaces `line` by the next line, without its ending. False at the end of the text.
    pub fn read(&mut self, line: &mut String) -> Result<bool, ReadError> {
        line.clear();
        let (length, ending) = loop {
            match self.find_break() {
                Some(length) => break (length, self.unit().0),
                None if !self.is_exhausted => self.fill()?,
                None if self.start == self.end => return Ok(false),
                None => break (self.end - self.start, 0),
            }
        };
        let (bytes, rest) = self.buffer[self.start..].split_at(length);
        self.follows_cr = rest[..ending].contains(&b'\r');
        self.start += length + ending;
        self.searched = 0;
        self.number += 1;
        self.decoder
            .decode(bytes, self.number, line)
            .map_err(|cause| ReadError::fatal(self.number, cause))?;
        Ok(true)
    }

    /// The number of the line that was read last, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether a whole line has arrived, so that `read` will not wait.
    pub fn has_line_ready(&mut self) -> bool {
        self.find_break().is_some()
    }

    /// What the user should be told about a charset that had to be assumed.
    pub fn note(&self) -> Option<String> {
        let Decoder::Windows1252Since(line) = self.decoder else {
            return None;
        };
        Some(format!(
            "line {line} is not UTF-8, so the file is read as Windows-1252; if that is wrong, {REMEDY}"
        ))
    }

    /// The bytes in one code unit, and which of them is the lowest.
    fn unit(&self) -> (usize, usize) {
        match self.decoder {
            Decoder::Known(Codec::Utf16(Some(ByteOrder::Little)), _) => (2, 0),
            Decoder::Known(Codec::Utf16(_), _) => (2, 1),
            Decoder::Known(Codec::Utf32(Some(ByteOrder::Little)), _) => (4, 0),
            Decoder::Known(Codec::Utf32(_), _) => (4, 3),
            _ => (1, 0),
        }
    }

    /// The length of the next line, if its ending is in the buffer.
    fn find_break(&mut self) -> Option<usize> {
        let (width, lowest) = self.unit();
        loop {
            let unread = &self.buffer[self.start..self.end];
            let unread = &unread[..unread.len() - unread.len() % width];
            let found = memchr::memchr2_iter(b'\n', b'\r', &unread[self.searched..])
                .map(|at| at + self.searched)
                .filter(|at| at % width == lowest)
                .map(|at| at - lowest)
                .find(|&at| {
                    unread[at..at + width]
                        .iter()
                        .filter(|&&byte| byte != 0)
                        .count()
                        == 1
                });
            self.searched = found.unwrap_or(unread.len());
            // Waiting after a CR to see if an LF follows would hold a line of a slow pipe back.
            if found == Some(0) && self.follows_cr && unread[lowest] == b'\n' {
                self.follows_cr = false;
                self.start += width;
            } else {
                return found;
            }
        }
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        let line = self.number + 1;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= std::mem::take(&mut self.start);
        }
        if self.end > Self::MOST_BYTES {
            let cause = format!("the line is longer than {} MB", Self::MOST_BYTES >> 20);
            return Err(ReadError::fatal(line, cause));
        }
        if self.buffer.len() < self.end + READ_SIZE {
            self.buffer.resize(self.end + READ_SIZE, 0);
        }
        match self.source.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.is_exhausted = true,
            Ok(count) => self.end += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(ReadError::fatal(line, error.to_string())),
        }
        Ok(())
    }
}

impl Decoder {
    fn decode(&mut self, bytes: &[u8], number: u64, line: &mut String) -> Result<(), String> {
        let as_utf8 = match self {
            Self::Known(Codec::Utf8, _) if let Ok(text) = str::from_utf8(bytes) => Ok(text),
            Self::Known(codec, name) => {
                return codec
                    .decode(bytes, line)
                    .map_err(|_| format!("a character is not valid {name}"));
            }
            _ => str::from_utf8(bytes),
        };
        match (&*self, as_utf8) {
            (Self::Windows1252Since(other), Ok(text)) if !text.is_ascii() => Err(format!(
                "the file mixes charsets: this line is UTF-8, but line {other} is not; {REMEDY}"
            )),
            (_, Ok(text)) => {
                if matches!(self, Self::OnlyAsciiSoFar) && !text.is_ascii() {
                    *self = Self::Utf8Since(number);
                }
                line.push_str(text);
                Ok(())
            }
            (Self::Utf8Since(other), Err(error)) => Err(format!(
                "the byte 0x{:02X} is not valid UTF-8, though line {other} is UTF-8; {REMEDY}",
                bytes[error.valid_up_to()]
            )),
            (_, Err(error)) if has_stray_byte(bytes) => Err(format!(
                "the byte 0x{:02X} is not valid UTF-8, though the rest of the line is; {REMEDY}",
                bytes[error.valid_up_to()]
            )),
            (_, Err(_)) => {
                // Every byte has a meaning in Windows-1252.
                let _ = WINDOWS_1252.decode(bytes, line);
                if let Some(word) = line
                    .split([' ', ',', ';', '\t', '|', '"'])
                    .find(|word| is_garbled(word))
                {
                    return Err(format!(
                        "the text is not UTF-8, and as Windows-1252 it would read {}; {REMEDY}",
                        quoted(word)
                    ));
                }
                if matches!(self, Self::OnlyAsciiSoFar) {
                    *self = Self::Windows1252Since(number);
                }
                Ok(())
            }
        }
    }
}

/// Whether a line is UTF-8, with characters beyond ASCII, in all but one place.
fn has_stray_byte(bytes: &[u8]) -> bool {
    let faults = bytes
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty());
    faults.count() == 1 && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

/// Whether a word looks like another charset's read as Windows-1252: other scripts give long runs
/// of accents, central European letters give signs inside words, and UTF-8 gives pairs with `Ã`.
fn is_garbled(word: &str) -> bool {
    if word.is_ascii() {
        return false;
    }
    let characters: Vec<char> = word.chars().collect();
    let is_foreign_run =
        |run: &[char]| !run.iter().any(char::is_ascii) && run.iter().any(|&c| c != run[0]);
    let is_misplaced = |pair: &[char]| match *pair {
        ['£' | '¥' | '³' | '¹' | '¼' | '¾', next] => next.is_alphabetic(),
        ['Ã', '\u{a0}'..='¿'] => true,
        [before, '¿'] => before.is_alphabetic(),
        _ => false,
    };
    characters.iter().any(|c| ('\u{80}'..='\u{9f}').contains(c))
        || characters.windows(4).any(is_foreign_run)
        || characters.windows(2).any(is_misplaced)
}

fn binary_kind(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a workbook or a zip archive (save the sheet as CSV)"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("a workbook (save the sheet as CSV)"),
        [0x1f, 0x8b, ..] => Some("a gzip archive (unpack it)"),
        [b'P', b'A', b'R', b'1', 0x15, ..] => Some("a Parquet file"),
        _ if head.starts_with(b"SQLite format 3\0") => Some("an SQLite database"),
        _ => None,
    }
}
