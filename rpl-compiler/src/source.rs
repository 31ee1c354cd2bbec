//! Template text, and positions in it.

use std::sync::OnceLock;

use rpl_runtime::error::Site;

/// A byte range in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end.max(self.start),
        }
    }

    /// The same as a range.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

/// A template's text.
#[derive(Debug)]
pub struct Source {
    /// Its path below the library, which anchors relative paths and stands in run-time errors.
    pub name: String,
    /// The path that reports show, by which an editor can open it.
    pub display_path: String,
    /// The whole text.
    pub text: String,
    /// The charset that its `<#include>` asked for, which the files that it includes inherit.
    pub encoding: Option<String>,
    landmarks: OnceLock<Vec<Landmark>>,
}

/// A known position. There is one every few hundred bytes, so that finding a position costs the
/// same in a 44,000-character line as in a short one.
#[derive(Clone, Copy, Debug)]
struct Landmark {
    offset: usize,
    line: u32,
    column: u32,
}

impl Landmark {
    const SPACING: usize = 256;

    fn advanced(self, text: &[u8], offset: usize) -> Self {
        let Self {
            mut line,
            mut column,
            ..
        } = self;
        for at in self.offset..offset {
            let ends_line =
                text[at] == b'\n' || (text[at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
            let starts_character = text[at] & 0xc0 != 0x80;
            (line, column) = if ends_line {
                (line + 1, 1)
            } else {
                (line, column + u32::from(starts_character))
            };
        }
        Self {
            offset,
            line,
            column,
        }
    }
}

impl Source {
    /// A source that reports show by its `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let name = name.into();
        Self {
            display_path: name.clone(),
            name,
            text: text.into(),
            encoding: None,
            landmarks: OnceLock::new(),
        }
    }

    /// The line and the column, in characters, of a byte. Both count from 1.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let text = self.text.as_bytes();
        let landmarks = self.landmarks.get_or_init(|| {
            let next = |last: &Landmark| {
                let offset = last.offset + Landmark::SPACING;
                (offset <= text.len()).then(|| last.advanced(text, offset))
            };
            std::iter::successors(
                Some(Landmark {
                    offset: 0,
                    line: 1,
                    column: 1,
                }),
                next,
            )
            .collect()
        });
        let offset = offset.min(text.len());
        let found = landmarks[offset / Landmark::SPACING].advanced(text, offset);
        (found.line, found.column)
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The span as run-time errors name it: with the start of its first line.
    pub fn site(&self, span: Span) -> Site<'_> {
        const LONGEST_EXCERPT: usize = 80;
        let (line, column) = self.position(span.start);
        let text = self.slice(span);
        let excerpt = text[..text.floor_char_boundary(LONGEST_EXCERPT)]
            .split(['\r', '\n'])
            .next()
            .unwrap_or_default();
        Site::new(&self.name, line, column, excerpt.trim_end())
    }

    /// Whether what stands at `span` is asked for its presence, as in `name!` or `(name)?isnull`.
    pub fn is_tested(&self, span: Span) -> bool {
        let range = span.range();
        let mut after = self.text[range.end..].trim_start();
        if self.text[..range.start].trim_end().ends_with('(') {
            after = after.strip_prefix(')').unwrap_or(after).trim_start();
        }
        let tests = ["!", "??", "?isnull", "?has_content"];
        tests.iter().any(|test| after.starts_with(test)) && !after.starts_with("!=")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_characters_and_every_kind_of_line_end() {
        let source = Source::new("t", "a\r\nbé€x\ry\nz");
        let position = |character| source.position(source.text.find(character).unwrap());
        assert_eq!(
            ['a', 'x', 'y', 'z'].map(position),
            [(1, 1), (2, 4), (3, 1), (4, 1)]
        );
    }

    #[test]
    fn finds_positions_far_into_a_long_line() {
        let source = Source::new("t", format!("\n{}", "é".repeat(1_000)));
        assert_eq!(source.position(1 + 2 * 700), (2, 701));
        assert_eq!(source.position(usize::MAX), (2, 1_001));
    }
}
