//! `<#compress>` and `<#join>`: filters that work in place on what a block has written.

use super::words::is_whitespace;
use crate::Result;
use crate::output::removal::{Unwanted, Vectors, WINDOW};
use crate::output::scan::{self, ByteSet, Pattern};
use crate::output::{Mark, Out};

struct Byte<const BYTE: u8>;

impl<const BYTE: u8> ByteSet for Byte<BYTE> {
    const PATTERNS: &'static [Pattern] = &[Pattern::byte(BYTE)];
}

/// The first bytes of all white space but the space, and of some other characters.
struct MaybeWhitespace;

impl ByteSet for MaybeWhitespace {
    const PATTERNS: &'static [Pattern] =
        &[Pattern::spanning(0, 0x1f), Pattern::spanning(0xe0, 0xe3)];
}

struct LineBreak;

impl ByteSet for LineBreak {
    const PATTERNS: &'static [Pattern] = &[Pattern::byte(b'\n'), Pattern::byte(b'\r')];
}

impl Unwanted for LineBreak {
    #[inline(always)]
    fn in_window(&mut self, vectors: impl Vectors, window: &[u8; WINDOW], _: &[u8]) -> u64 {
        vectors.mask::<Self>(window)
    }
}

/// Leaves of each run of spaces, tabs and line breaks its first line break, or else its last
/// character. For most text, that is all there is to compressing it.
///
/// With `JOINS`, all line breaks go instead, and of the rest of each run the first character stays.
#[derive(Default)]
struct Redundant<const JOINS: bool> {
    /// 1 if the last window ended in a run that has had the character which stays.
    after_kept: u64,
    /// 1 if it ended with the CR that stays.
    after_kept_cr: u64,
    /// Whether a tab stayed, or there is white space of another kind.
    is_unfinished: bool,
}

impl<const JOINS: bool> Unwanted for Redundant<JOINS> {
    #[inline(always)]
    fn in_window(&mut self, vectors: impl Vectors, window: &[u8; WINDOW], rest: &[u8]) -> u64 {
        let (spaces, others) = (
            vectors.mask::<Byte<b' '>>(window),
            vectors.mask::<MaybeWhitespace>(window),
        );
        let goes_on = u64::from(matches!(
            rest.get(WINDOW),
            Some(b' ' | b'\t' | b'\n' | b'\r')
        )) << 63;
        if others | self.after_kept == 0 && !JOINS {
            return spaces & (spaces >> 1 | goes_on);
        }
        let (tabs, lf, cr) = (
            vectors.mask::<Byte<b'\t'>>(window),
            vectors.mask::<Byte<b'\n'>>(window),
            vectors.mask::<Byte<b'\r'>>(window),
        );
        let white = spaces | tabs | lf | cr;
        let (blanks, breaks) = (spaces | tabs, lf | cr);
        // An addition carries each bit that follows a keeper to the end of its run.
        let keepers = if JOINS { blanks } else { breaks };
        let starts = (keepers << 1 | self.after_kept) & white;
        let after_kept = (white.wrapping_add(starts) ^ white | starts) & white;
        let kept_cr = cr & !after_kept;
        let kept_lf = lf & (kept_cr << 1 | self.after_kept_cr);
        let removed = match JOINS {
            true => after_kept | breaks,
            false => after_kept & !kept_lf | blanks & (white >> 1 | goes_on),
        };
        (self.after_kept, self.after_kept_cr) = ((after_kept | keepers) >> 63, kept_cr >> 63);
        if tabs & !removed | others & !white != 0 {
            self.is_unfinished |= tabs & !removed != 0 || any_whitespace(rest, others & !white);
        }
        removed
    }
}

/// Whether white space starts at any of the bytes whose bits are set.
fn any_whitespace(bytes: &[u8], mut places: u64) -> bool {
    while places != 0 {
        let start = &bytes[places.trailing_zeros() as usize..];
        let length = if start[0].is_ascii() { 1 } else { 3 };
        if str::from_utf8(&start[..length])
            .is_ok_and(|character| character.starts_with(is_whitespace))
        {
            return true;
        }
        places &= places - 1;
    }
    false
}

/// Drops white space from both ends of what was written after `mark`, and reduces each other run
/// of it to its first line break, or to a space if it has none or `single_line` is set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compress(out: &mut Out, mark: Mark, single_line: bool) -> Result<()> {
    out.outlined(|out| compress_in_place::<false>(out, mark, single_line))
}

/// [`join_lines`] with no separator and then [`compress`], in one pass. That is how templates put a
/// whole message on one line.
pub fn join_and_compress(out: &mut Out, mark: Mark) -> Result<()> {
    compress_in_place::<true>(out, mark, false)
}

#[inline(never)]
fn compress_in_place<const JOINS: bool>(
    out: &mut Out,
    mark: Mark,
    single_line: bool,
) -> Result<()> {
    out.trim_end(mark, is_whitespace);
    if out.since(mark).is_empty() {
        return Ok(());
    }
    let mut redundant = Redundant::<JOINS>::default();
    out.remove_ascii(mark, &mut redundant);
    let mut text = out.rewrite(mark, 0)?;
    text.skip(whitespace_run(text.unread()).0);
    while (redundant.is_unfinished || single_line)
        && let Some(start) = text.unread().find(is_whitespace)
    {
        text.keep(start);
        let (length, line_break) = whitespace_run(text.unread());
        text.skip(length);
        text.insert(line_break.filter(|_| !single_line).unwrap_or(" "));
    }
    Ok(())
}

/// The length of the white space that `text` starts with, and the first line break in it.
fn whitespace_run(text: &str) -> (usize, Option<&'static str>) {
    let run = &text[..text.len() - text.trim_start_matches(is_whitespace).len()];
    let first_break = run
        .find(['\r', '\n'])
        .and_then(|at| leading_line_break(&run[at..]));
    (run.len(), first_break)
}

#[inline]
fn leading_line_break(text: &str) -> Option<&'static str> {
    match text.as_bytes() {
        [b'\n', ..] => Some("\n"),
        [b'\r', b'\n', ..] => Some("\r\n"),
        [b'\r', ..] => Some("\r"),
        _ => None,
    }
}

/// Puts `separator` in place of each line break (LF, CR or CR LF) written after `mark`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join_lines(out: &mut Out, mark: Mark, separator: &str) -> Result<()> {
    out.outlined(|out| join_in_place(out, mark, separator))
}

#[inline(never)]
fn join_in_place(out: &mut Out, mark: Mark, separator: &str) -> Result<()> {
    if separator.is_empty() {
        out.remove_ascii(mark, &mut LineBreak);
        return Ok(());
    }
    let next_break = |text: &str| {
        let position = scan::find::<LineBreak>(text.as_bytes());
        Some((position, leading_line_break(&text[position..])?.len()))
    };
    let mut growth = 0_usize;
    if separator.len() > 1 {
        let mut rest = out.since(mark);
        while let Some((position, length)) = next_break(rest) {
            growth = growth.saturating_add(separator.len() - length);
            rest = &rest[position + length..];
        }
    }
    let mut text = out.rewrite(mark, growth)?;
    while let Some((position, length)) = next_break(text.unread()) {
        text.keep(position);
        text.skip(length);
        text.insert(separator);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::{bounded, random_text, written};

    const SPECIAL: &str = "      \n\n\r\t\u{b}\u{1c}\0\u{1b}\u{a0}\u{2003}\u{2028}\u{3000}é€ก😀";

    /// Filters `text`, and checks that what stands before the mark is left alone.
    fn filtered(text: &str, filter: impl FnOnce(&mut Out, Mark) -> Result<()>) -> String {
        let all = written(|out| {
            out.text(" \r")?;
            let mark = out.mark();
            out.str(text)?;
            filter(out, mark)
        });
        all.strip_prefix(" \r").unwrap().to_owned()
    }

    fn plain_compress(text: &str, single_line: bool) -> String {
        let (mut result, mut run) = (String::new(), String::new());
        for character in text.trim_matches(is_whitespace).chars() {
            if is_whitespace(character) {
                run.push(character);
                continue;
            }
            match run.find(['\r', '\n']).filter(|_| !single_line) {
                Some(at) if run[at..].starts_with("\r\n") => result.push_str("\r\n"),
                Some(at) => result.push_str(&run[at..=at]),
                None if run.is_empty() => {}
                None => result.push(' '),
            }
            run.clear();
            result.push(character);
        }
        result
    }

    #[test]
    fn a_run_becomes_its_first_line_break() {
        for (text, expected) in [
            ("\n a\t\tb \r", "a b"),
            ("a \r\n \n b", "a\r\nb"),
            ("a\r \nb", "a\rb"),
            ("a\n\r\nb", "a\nb"),
            ("a\u{2028}\u{3000}b\u{a0}\u{85}c", "a b\u{a0}\u{85}c"),
            (" \n ", ""),
        ] {
            assert_eq!(
                filtered(text, |out, mark| compress(out, mark, false)),
                expected
            );
        }
    }

    #[test]
    fn filters_agree_with_plain_versions() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            let indent = format!("\n{}", " ".repeat(random.usize(..80)));
            // Without the rarer characters, the first pass has to be right by itself.
            let special = [SPECIAL, "    \n\n\r\r€", "      \n\t"][random.usize(..3)];
            let text = random_text(&mut random, special, 300).replacen('\n', &indent, 1);
            let single_line = random.bool();
            let compressed = filtered(&text, |out, mark| compress(out, mark, single_line));
            assert_eq!(compressed, plain_compress(&text, single_line), "{text:?}");

            let one_line = plain_compress(&text.replace(['\r', '\n'], ""), false);
            assert_eq!(filtered(&text, join_and_compress), one_line, "{text:?}");

            let separator = ["", "-", "é", "<br>"][random.usize(..4)];
            let joined = filtered(&text, |out, mark| join_lines(out, mark, separator));
            assert_eq!(
                joined,
                text.replace("\r\n", "\n").replace(['\r', '\n'], separator)
            );
        }
    }

    #[test]
    fn joining_keeps_to_the_size_limit() {
        for (limit, fits) in [(10, false), (11, true)] {
            let mut out = bounded(limit);
            let mark = out.mark();
            out.text("a\nb\r\nc").unwrap();
            assert_eq!(join_lines(&mut out, mark, "<br>").is_ok(), fits);
        }
    }
}
