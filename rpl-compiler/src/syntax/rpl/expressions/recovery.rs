//! Giving a tag up after a mistake, and finding where it ends.

use super::{Bracket, Enclosure, Kind, Parser};
use crate::diagnostics::Diagnostic;

/// Where to carry on after a mistake.
#[derive(Clone, Copy, Default)]
pub(super) struct Resumption {
    pub offset: usize,
    /// Whether the tag has an end at all.
    pub is_closed: bool,
}

impl Parser<'_, '_> {
    /// Reports `error`, and gives the rest of the tag up.
    pub fn fail(&mut self, error: Diagnostic) {
        if !self.has_failed() {
            self.report.add(error);
            self.abandon();
        }
    }

    /// Gives the rest of the tag up.
    pub fn abandon(&mut self) {
        if !self.has_failed() {
            self.resumption = Some(self.find_end(self.token.start));
            self.token.kind = Kind::Failed;
        }
    }

    /// Looks for the end of the tag, but not beyond the start of another.
    pub(super) fn find_end(&self, mut offset: usize) -> Resumption {
        let in_tag = self.enclosure == Enclosure::Tag;
        let hides_end = |bracket| in_tag || bracket == Bracket::Curly;
        let mut open = self.brackets.iter().filter(|it| hides_end(it.0)).count();
        let bytes = self.text.as_bytes();
        let is_closed = loop {
            match bytes[offset..] {
                [] | [b'<', b'#' | b'@', ..] | [b'<', b'/', b'#' | b'@', ..] => break false,
                [b'$', b'{', ..] if !in_tag => break false,
                [b'/', b'>', ..] if in_tag => open = 0,
                [b'>', ..] if in_tag && open == 0 => break true,
                [b'}', ..] if !in_tag && open == 0 => break true,
                [b'{', ..] => open += 1,
                [b'(' | b'[', ..] if in_tag => open += 1,
                [b'}', ..] => open = open.saturating_sub(1),
                [b')' | b']', ..] if in_tag => open = open.saturating_sub(1),
                [b'"' | b'\'', ..] => offset += quoted_length(&bytes[offset..]),
                _ => {}
            }
            offset += 1;
        };
        Resumption {
            offset: offset + usize::from(is_closed),
            is_closed,
        }
    }
}

/// The distance to the closing quote, if it is near enough to be taken for one, or else 0.
fn quoted_length(text: &[u8]) -> usize {
    const FARTHEST: usize = 500;
    let mut at = 1;
    while at < text.len().min(FARTHEST) && text[at] != b'\n' && !text[at..].starts_with(b"</#") {
        if text[at] == text[0] {
            return at;
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    0
}
