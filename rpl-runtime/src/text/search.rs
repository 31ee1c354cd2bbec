//! Replacing and splitting at plain text, and the flags that built-ins take for searches.

use std::ops::Range;

use super::utf16;
use crate::Result;
use crate::output::Out;

/// The letters of a flags argument. Others are ignored, as they are by FreeMarker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// `i`: letter case does not count.
    pub ignore_case: bool,
    /// `f`: only the first occurrence is replaced.
    pub first_only: bool,
    /// `r`: the text to find is a regular expression.
    pub regex: bool,
    /// `m`: `^` and `$` match at each line.
    pub multi_line: bool,
    /// `s`: `.` matches line breaks too.
    pub dot_all: bool,
    /// `c`: the expression may hold white space and comments.
    pub comments: bool,
}

impl Flags {
    /// Reads letters in any order.
    pub fn parse(letters: &str) -> Self {
        Self {
            ignore_case: letters.contains('i'),
            first_only: letters.contains('f'),
            regex: letters.contains('r'),
            multi_line: letters.contains('m'),
            dot_all: letters.contains('s'),
            comments: letters.contains('c'),
        }
    }
}

/// Writes `text` with `replacement` for `needle`. An empty needle is found around every unit.
pub fn replace(
    out: &mut Out,
    text: &str,
    needle: &str,
    replacement: &str,
    flags: Flags,
) -> Result<()> {
    if needle.is_empty() && replacement.is_empty() {
        // Nothing comes between the halves of a surrogate pair, so they stay one character.
        return out.str(text);
    }
    if needle.is_empty() && !flags.first_only {
        for unit in utf16::units(text) {
            out.str(replacement)?;
            out.str(unit)?;
        }
        return out.str(replacement);
    }
    let mut written = 0;
    each_occurrence(text, needle, flags, &mut |found| {
        out.str(&text[written..found.start])?;
        written = found.end;
        out.str(replacement)
    })?;
    out.str(&text[written..])
}

/// Hands over each part between separators, empty ones too. An empty separator parts every unit.
pub fn split<'t>(
    text: &'t str,
    separator: &str,
    flags: Flags,
    mut part: impl FnMut(&'t str) -> Result<()>,
) -> Result<()> {
    if separator.is_empty() {
        return utf16::units(text).try_for_each(part);
    }
    let (first_only, mut start) = (false, 0);
    each_occurrence(
        text,
        separator,
        Flags {
            first_only,
            ..flags
        },
        &mut |found| part(&text[std::mem::replace(&mut start, found.end)..found.start]),
    )?;
    part(&text[start..])
}

fn each_occurrence(
    text: &str,
    needle: &str,
    flags: Flags,
    visit: &mut dyn FnMut(Range<usize>) -> Result<()>,
) -> Result<()> {
    let most = if flags.first_only { 1 } else { usize::MAX };
    // Preparing to search costs the needle's length. In another case a letter may be shorter.
    if needle.len() / 4 > text.len() {
        return Ok(());
    }
    if !flags.ignore_case {
        let mut found = text.match_indices(needle).take(most);
        return found.try_for_each(|(start, _)| visit(start..start + needle.len()));
    }
    let [folded, needle] = [text, needle].map(|text| text.chars().map(fold).collect::<String>());
    // Folding keeps the number of characters but not their lengths, so both texts are walked.
    let mut offsets = folded.char_indices().zip(text.char_indices()).peekable();
    let mut unfolded = |offset: usize| {
        while offsets.next_if(|((at, _), _)| *at < offset).is_some() {}
        offsets.peek().map_or(text.len(), |(_, (at, _))| *at)
    };
    let mut found = folded.match_indices(&needle).take(most);
    found.try_for_each(|(start, _)| visit(unfolded(start)..unfolded(start + needle.len())))
}

fn fold(character: char) -> char {
    match character {
        'ς' => 'σ',
        _ => character.to_lowercase().next().unwrap_or(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::{bounded, written};

    #[test]
    fn occurrences_are_replaced_from_the_left() {
        for [text, needle, flags, expected] in [
            ["aaaaa", "aa", "", "--a"],
            ["a.b.c", ".", "f", "a-b.c"],
            ["añ", "", "", "-a-ñ-"],
            ["añ", "", "f", "-añ"],
            ["", "", "", "-"],
            ["École éCOLE", "école", "iz", "- -"],
            ["Cat cAT", "cat", "fi", "- cAT"],
            ["ẞİ\u{212a}ak", "k", "i", "ẞİ-a-"],
        ] {
            let replaced = written(|out| replace(out, text, needle, "-", Flags::parse(flags)));
            assert_eq!(replaced, expected);
        }
    }

    #[test]
    fn replacing_nothing_by_nothing_changes_nothing() {
        let replaced = written(|out| replace(out, "a😀", "", "", Flags::default()));
        assert_eq!(replaced, "a😀");
    }

    #[test]
    fn replacing_keeps_to_the_size_limit() {
        let text = "a".repeat(1000);
        assert!(replace(&mut bounded(10_000), &text, "a", &text, Flags::default()).is_err());
    }

    #[test]
    fn splitting_keeps_empty_parts() {
        let parts = |text, separator, flags| {
            let mut parts = Vec::new();
            let collect = |part| {
                parts.push(part);
                Ok(())
            };
            split(text, separator, Flags::parse(flags), collect).unwrap();
            parts
        };
        assert_eq!(parts(",a,,b,", ",", "f"), ["", "a", "", "b", ""]);
        assert_eq!(parts("", ",", ""), [""]);
        assert_eq!(parts("aXbxc", "x", "i"), ["a", "b", "c"]);
        assert_eq!(parts("añ", "", ""), ["a", "ñ"]);
        assert!(parts("", "", "").is_empty());
    }
}
