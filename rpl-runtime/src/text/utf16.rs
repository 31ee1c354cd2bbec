//! Positions in text, counted in UTF-16 units as Java counts them.
//!
//! Java can cut a surrogate pair in two, and prints each half as `?`. So does this module.

use std::borrow::Cow;

/// The number of UTF-16 units in `text`.
#[inline]
pub fn length(text: &str) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    let units = |byte: u8| usize::from(byte & 0xc0 != 0x80) + usize::from(byte >= 0xf0);
    text.bytes().map(units).sum()
}

/// A position in UTF-16 units, as a place in UTF-8.
#[derive(Clone, Copy)]
struct Cut {
    /// The start of the character at or around the position.
    before: usize,
    /// The same, or the end of a character that the position splits.
    after: usize,
}

impl Cut {
    fn at(text: &str, position: usize) -> Option<Self> {
        let between = |offset| Self {
            before: offset,
            after: offset,
        };
        if text.as_bytes().get(..position)?.is_ascii() {
            return Some(between(position));
        }
        let mut units = 0;
        for (before, character) in text.char_indices() {
            if units == position {
                return Some(between(before));
            }
            units += character.len_utf16();
            if units > position {
                let after = before + character.len_utf8();
                return Some(Self { before, after });
            }
        }
        (units == position).then_some(between(text.len()))
    }

    fn half(self) -> &'static str {
        if self.before == self.after { "" } else { "?" }
    }
}

/// A place between two characters, from which a position nearby is quick to find.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The bytes before it.
    pub offset: usize,
    /// The units before it.
    pub position: usize,
}

impl Cursor {
    /// Moves to the last such place that is not after `position`, and gives the bytes it passed.
    pub fn seek(&mut self, text: &str, position: usize) -> usize {
        let from = self.offset;
        let (mut before, after) = (text[..from].chars(), text[from..].chars());
        while self.position > position
            && let Some(character) = before.next_back()
        {
            self.offset -= character.len_utf8();
            self.position -= character.len_utf16();
        }
        if self.offset == from {
            for character in after {
                if self.position + character.len_utf16() > position {
                    break;
                }
                self.offset += character.len_utf8();
                self.position += character.len_utf16();
            }
        }
        self.offset.abs_diff(from)
    }
}

/// The units from `start` up to `end`, or `None` if those are out of order or out of bounds.
pub fn slice(text: &str, start: usize, end: usize) -> Option<Cow<'_, str>> {
    let (from, count) = (Cut::at(text, start)?, end.checked_sub(start)?);
    if count == 0 {
        return Some(Cow::Borrowed(""));
    }
    let rest = &text[from.after..];
    let to = Cut::at(rest, count - from.half().len())?;
    Some(match (from.half(), &rest[..to.before], to.half()) {
        ("", whole, "") => Cow::Borrowed(whole),
        (head, whole, tail) => Cow::Owned([head, whole, tail].concat()),
    })
}

/// The first position of `needle` that is not before `from`.
pub fn index_of(text: &str, needle: &str, from: usize) -> Option<usize> {
    if needle.is_empty() {
        return Some(from.min(length(text)));
    }
    // Preparing to search costs the needle's length.
    text.len().checked_sub(needle.len())?;
    let start = Cut::at(text, from)?.after;
    let offset = start + text[start..].find(needle)?;
    Some(length(&text[..offset]))
}

/// The last position of `needle` that is not after `from`.
pub fn last_index_of(text: &str, needle: &str, from: usize) -> Option<usize> {
    if needle.is_empty() {
        return Some(from.min(length(text)));
    }
    text.len().checked_sub(needle.len())?;
    let last_start = Cut::at(text, from).map_or(text.len(), |cut| cut.before);
    let end = text.floor_char_boundary(last_start + needle.len());
    Some(length(&text[..text[..end].rfind(needle)?]))
}

/// Each unit as a text of its own.
pub fn units(text: &str) -> impl Iterator<Item = &str> {
    text.char_indices().flat_map(|(offset, character)| {
        let unit = match character.len_utf16() {
            1 => &text[offset..offset + character.len_utf8()],
            _ => "?",
        };
        std::iter::repeat_n(unit, character.len_utf16())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::random_text;

    #[test]
    fn half_a_pair_is_a_question_mark() {
        let cuts =
            [(0, 2), (2, 4), (2, 2), (1, 3)].map(|(from, to)| slice("a😀b", from, to).unwrap());
        assert_eq!(cuts, ["a?", "?b", "", "😀"]);
        assert_eq!(units("é😀").collect::<Vec<_>>(), ["é", "?", "?"]);
    }

    #[test]
    fn positions_agree_with_real_utf16() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..10_000 {
            let text = random_text(&mut random, "aé日😀", 12);
            let needle = random_text(&mut random, "aé日😀", 2);
            let [wide, wide_needle] =
                [&text, &needle].map(|t| t.encode_utf16().collect::<Vec<_>>());
            let [start, end] = [(); 2].map(|()| random.usize(..wide.len() + 3));
            assert_eq!(length(&text), wide.len());

            let expected = wide.get(start..end).map(String::from_utf16_lossy);
            let expected = expected.map(|text| text.replace('\u{fffd}', "?"));
            assert_eq!(slice(&text, start, end).as_deref(), expected.as_deref());

            let mut cursor = Cursor::default();
            for position in [end, start] {
                cursor.seek(&text, position);
            }
            let first = start - cursor.position;
            let unit = slice(&text[cursor.offset..], first, first + 1);
            assert_eq!(unit, slice(&text, start, start + 1));

            let from = start.min(wide.len());
            let is_at = |&position: &usize| wide[position..].starts_with(&wide_needle);
            assert_eq!(
                index_of(&text, &needle, start),
                (from..=wide.len()).find(is_at)
            );
            assert_eq!(
                last_index_of(&text, &needle, start),
                (0..=from).rfind(is_at)
            );
        }
    }
}
