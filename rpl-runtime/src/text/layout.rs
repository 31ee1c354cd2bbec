//! `<#compress>` and `<#join>`: filters that work in place on what a block has written.

use super::words::is_whitespace;
use crate::Result;
use crate::output::scan::{self, BLOCK, ByteSet, Pattern};
use crate::output::{Mark, Out};

struct Space;

impl ByteSet for Space {
    const PATTERNS: &'static [Pattern] = &[Pattern::byte(b' ')];
}

/// The first bytes of all other white space, and of some other characters.
struct MaybeWhitespace;

impl ByteSet for MaybeWhitespace {
    const PATTERNS: &'static [Pattern] =
        &[Pattern::spanning(0, 0x1f), Pattern::spanning(0xe0, 0xe3)];
}

struct LineBreak;

impl ByteSet for LineBreak {
    const PATTERNS: &'static [Pattern] = &[Pattern::byte(b'\n'), Pattern::byte(b'\r')];
}

/// Drops white space from both ends of what was written after `mark`, and reduces each other run
/// of it to its first line break, or to a space if it has none or `single_line` is set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compress(out: &mut Out, mark: Mark, single_line: bool) -> Result<()> {
    out.outlined(|out| compress_in_place(out, mark, single_line))
}

#[inline(never)]
fn compress_in_place(out: &mut Out, mark: Mark, single_line: bool) -> Result<()> {
    let mut text = out.rewrite(mark, 0)?;
    text.skip(whitespace_run(text.unread()).0);
    // How much of the unread text is known to stay as it is.
    let mut checked = 0;
    while checked < text.unread().len() {
        let unread = text.unread();
        let rest = &unread.as_bytes()[checked..];
        let (spaces, others) = in_window(rest, |window| {
            (mask::<Space>(window), mask::<MaybeWhitespace>(window))
        });
        // A lone space between words stays. Padding reads as control characters, so the last
        // window always has a candidate.
        let candidates = others | spaces & (spaces | others) >> 1;
        if candidates == 0 {
            // The windows overlap by a byte, so that none parts a space from what follows it.
            checked += WINDOW - 1;
            continue;
        }
        let start = candidates.trailing_zeros() as usize;
        let end = start + 1 + (spaces >> start >> 1).trailing_ones() as usize;
        let kept = checked + start;
        // Indentation: the run's first byte stays, and only spaces follow it.
        if end < WINDOW
            && others >> end & 1 == 0
            && (rest[start] == b' ' || rest[start] == b'\n' && !single_line)
        {
            text.keep(kept + 1);
            text.skip(end - start - 1);
            checked = 0;
            continue;
        }
        let (length, line_break) = whitespace_run(&unread[kept..]);
        if length == 0 {
            checked = kept + 1;
            continue;
        }
        text.keep(kept);
        text.skip(length);
        if !text.unread().is_empty() {
            text.insert(line_break.filter(|_| !single_line).unwrap_or(" "));
        }
        checked = 0;
    }
    Ok(())
}

/// The bytes that one word of bits describes.
const WINDOW: usize = 64;

/// What `look` makes of the first bytes, padded with zeros.
#[inline(always)]
fn in_window<T>(bytes: &[u8], look: impl Fn(&[u8; WINDOW]) -> T) -> T {
    if let Some(window) = bytes.first_chunk() {
        return look(window);
    }
    let mut padded = [0; WINDOW];
    padded[..bytes.len()].copy_from_slice(bytes);
    look(&padded)
}

/// A bit for each byte, set if that byte is in the set.
#[inline(always)]
fn mask<S: ByteSet>(window: &[u8; WINDOW]) -> u64 {
    let blocks = window.as_chunks().0.iter().rev();
    blocks.fold(0, |bits, block| {
        bits << BLOCK | u64::from(scan::matches::<S>(block))
    })
}

/// The length of the white space that `text` starts with, and the first line break in it.
#[inline]
fn whitespace_run(text: &str) -> (usize, Option<&'static str>) {
    let (mut rest, mut first_break) = (text, None);
    while let Some(character) = rest.chars().next().filter(|&c| is_whitespace(c)) {
        let length = if character == ' ' {
            scan::matches::<Space>(&block_at(rest.as_bytes(), 0)).trailing_ones() as usize
        } else {
            first_break = first_break.or_else(|| leading_line_break(rest));
            character.len_utf8()
        };
        rest = &rest[length..];
    }
    (text.len() - rest.len(), first_break)
}

#[inline(always)]
fn block_at(bytes: &[u8], position: usize) -> [u8; BLOCK] {
    let rest = &bytes[position..];
    match rest.first_chunk() {
        Some(&block) => block,
        None => scan::padded_block(rest),
    }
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
    // Windows start at fixed places, so that the search need not wait for the copying.
    let total = text.unread().len();
    let mut start = 0;
    while start < total {
        let done = total - text.unread().len();
        start = start.max(done);
        let mut breaks = in_window(&text.unread().as_bytes()[start - done..], mask::<LineBreak>);
        while breaks != 0 {
            let from_end = total - start - breaks.trailing_zeros() as usize;
            breaks &= breaks - 1;
            text.keep(text.unread().len() - from_end);
            let is_pair = text.unread().starts_with("\r\n");
            if is_pair {
                breaks &= breaks.wrapping_sub(1);
            }
            text.skip(1 + usize::from(is_pair));
            text.insert(separator);
        }
        start += WINDOW;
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
            let text = random_text(&mut random, SPECIAL, 300).replacen('\n', &indent, 1);
            let single_line = random.bool();
            let compressed = filtered(&text, |out, mark| compress(out, mark, single_line));
            assert_eq!(compressed, plain_compress(&text, single_line), "{text:?}");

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
