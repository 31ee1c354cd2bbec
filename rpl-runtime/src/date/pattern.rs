//! Date formats as templates write them: a name such as `short`, or a pattern.

use super::DateKind;
use crate::error::quoted;
use crate::{Error, Result};

/// One step of a date pattern. Its `Debug` form is the Rust expression that builds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'p> {
    /// Text to copy.
    Literal(&'p str),
    /// A pattern letter, and how often it is repeated.
    Field(char, usize),
}

/// Splits a `SimpleDateFormat` pattern into its pieces.
pub fn parse_pattern(pattern: &str) -> Result<Vec<Piece<'_>>> {
    Pieces::new(pattern).collect()
}

/// Whether `format` is a name such as `short`, `medium_long` or `iso_m`, and so not a pattern.
pub fn is_named_format(format: &str) -> bool {
    !matches!(Format::of(format, DateKind::Date), Format::Pattern(_))
}

/// What a format means for one kind of date.
pub(super) enum Format<'f> {
    /// An index into a locale's patterns: four for dates, four for times, then the 16 pairs.
    Standard(usize),
    /// `iso` or `xs`, with options.
    Iso(&'f str),
    Pattern(&'f str),
}

impl<'f> Format<'f> {
    pub fn of(format: &'f str, kind: DateKind) -> Self {
        const LENGTHS: [&str; 4] = ["short", "medium", "long", "full"];
        const MEDIUM: usize = 1;
        if format.is_empty() {
            return Self::Standard([MEDIUM, 4 + MEDIUM, 8 + 5 * MEDIUM][kind as usize]);
        }
        if format.starts_with("iso") || format.starts_with("xs") {
            return Self::Iso(format);
        }
        // Most patterns are told from the names of lengths by their first letter.
        if !format.starts_with(['s', 'm', 'l', 'f', '_']) {
            return Self::Pattern(format);
        }
        let words = format.split('_').filter(|word| !word.is_empty());
        let mut lengths = words.map(|word| LENGTHS.iter().position(|&length| length == word));
        let index = lengths
            .next()
            .unwrap_or(Some(MEDIUM))
            .and_then(|first| match kind {
                DateKind::Date => Some(first),
                DateKind::Time => Some(4 + first),
                DateKind::DateTime => Some(8 + 4 * first + lengths.next().unwrap_or(Some(first))?),
            });
        index.map_or(Self::Pattern(format), Self::Standard)
    }
}

/// Reads a pattern piece by piece, without allocating.
#[derive(Clone)]
pub(super) struct Pieces<'p> {
    pattern: &'p str,
    rest: &'p str,
    in_quotes: bool,
    past_first_field: bool,
}

impl<'p> Pieces<'p> {
    pub fn new(pattern: &'p str) -> Self {
        Self {
            pattern,
            rest: pattern,
            in_quotes: false,
            past_first_field: false,
        }
    }

    /// Takes the first `length` bytes.
    #[inline]
    fn take(&mut self, length: usize) -> &'p str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    #[inline]
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'p str {
        self.take(self.rest.bytes().take_while(|&byte| wanted(byte)).count())
    }

    #[cold]
    fn fail(&mut self, fault: &str) -> Error {
        (self.rest, self.in_quotes) = ("", false);
        Error::new(format!(
            "the date pattern {} has {fault}",
            quoted(self.pattern)
        ))
    }

    fn has_more_fields(&self) -> bool {
        self.clone()
            .any(|piece| matches!(piece, Ok(Piece::Field(..))))
    }

    #[inline]
    fn field(&mut self, letter: u8) -> Result<Piece<'p>> {
        let count = self.take_while(|byte| byte == letter).len();
        let is_first = !std::mem::replace(&mut self.past_first_field, true);
        match char::from(letter) {
            // A month that is the only field is written in its standalone form.
            'M' if is_first && count > 2 && !self.has_more_fields() => Ok(Piece::Field('L', count)),
            'X' if count > 3 => Err(self.fail("more than three `X` in a row")),
            letter @ ('G' | 'y' | 'Y' | 'M' | 'L' | 'w' | 'W' | 'D' | 'd' | 'F' | 'E' | 'u'
            | 'a' | 'H' | 'k' | 'K' | 'h' | 'm' | 's' | 'S' | 'z' | 'Z' | 'X') => {
                Ok(Piece::Field(letter, count))
            }
            letter => Err(self.fail(&format!(
                "the unknown letter `{letter}`; put plain text in single quotes"
            ))),
        }
    }
}

impl<'p> Iterator for Pieces<'p> {
    type Item = Result<Piece<'p>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let literal = match self.rest.as_bytes() {
                [] if self.in_quotes => return Some(Err(self.fail("a quote that is not closed"))),
                [] => return None,
                [b'\'', b'\'', ..] => &self.take(2)[1..],
                [b'\'', ..] => {
                    self.take(1);
                    self.in_quotes = !self.in_quotes;
                    continue;
                }
                _ if self.in_quotes => self.take_while(|byte| byte != b'\''),
                &[letter, ..] if letter.is_ascii_alphabetic() => return Some(self.field(letter)),
                _ => self.take_while(|byte| byte != b'\'' && !byte.is_ascii_alphabetic()),
            };
            return Some(Ok(Piece::Literal(literal)));
        }
    }
}
