//! Padding to a width in UTF-16 units.

use super::utf16;
use crate::output::Out;
use crate::{Error, Result};

/// Writes as much of `filler`, repeated, as brings `text` to `width`, and then `text`.
pub fn left_pad(out: &mut Out, text: &str, width: usize, filler: &str) -> Result<()> {
    fill(out, filler, 0, width.saturating_sub(utf16::length(text)))?;
    out.str(text)
}

/// Writes `text` and pads it to `width`. The filler repeats as if it had started under the text.
pub fn right_pad(out: &mut Out, text: &str, width: usize, filler: &str) -> Result<()> {
    let length = utf16::length(text);
    out.str(text)?;
    fill(out, filler, length, width.saturating_sub(length))
}

/// Writes `count` units of the endlessly repeated filler, from unit `start`.
fn fill(out: &mut Out, filler: &str, start: usize, count: usize) -> Result<()> {
    if count == 0 {
        return Ok(());
    }
    let period = utf16::length(filler);
    if period == 0 {
        return Err(Error::new("cannot pad with an empty string"));
    }
    out.reserve(count)?;
    let part = |start, length| utf16::slice(filler, start, start + length).unwrap_or_default();
    let head = (period - start % period).min(count);
    out.str(&part(start % period, head))?;
    for _ in 0..(count - head) / period {
        out.str(filler)?;
    }
    out.str(&part(0, (count - head) % period))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::{bounded, written};

    #[test]
    fn the_filler_keeps_its_place_in_the_line() {
        for (text, width, filler, left, right) in [
            ("ab", 7, "123", "12312ab", "ab31231"),
            ("a", 2, "wxyz", "wa", "ax"),
            ("😀", 4, "日", "日日😀", "😀日日"),
            ("a", 4, "😀", "😀?a", "a?😀"),
            ("abc", 2, "", "abc", "abc"),
        ] {
            let padded =
                [left_pad, right_pad].map(|pad| written(|out| pad(out, text, width, filler)));
            assert_eq!(padded, [left, right]);
        }
    }

    #[test]
    fn impossible_padding_fails_before_it_allocates() {
        let mut out = bounded(1 << 20);
        let error = left_pad(&mut out, "a", 2_000_000_000, " ").unwrap_err();
        assert_eq!(error, Error::limit("output_bytes", 1 << 20));
        let error = left_pad(&mut out, "a", 2, "").unwrap_err();
        assert_eq!(error.message(), "cannot pad with an empty string");
        assert_eq!(out.into_string().capacity(), 0);
    }
}
