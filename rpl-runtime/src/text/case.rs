//! Upper and lower case. Nothing here allocates but the two functions that return a text.

use std::borrow::Cow;

use super::words::is_whitespace;
use crate::Result;
use crate::locale::Locale;
use crate::output::Out;
use crate::output::scan::{HIGH_BITS, padded_word, splat};

const DOT_ABOVE: char = '\u{307}';

/// The languages whose letter `i` has rules of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    Common,
    Turkic,
    Lithuanian,
}

impl Rules {
    #[inline]
    fn of(locale: &Locale) -> Self {
        let ([first, second] | [first, second, b'_', ..]) = locale.name().as_bytes() else {
            return Self::Common;
        };
        match &[*first, *second] {
            b"tr" | b"az" => Self::Turkic,
            b"lt" => Self::Lithuanian,
            _ => Self::Common,
        }
    }
}

/// Writes `text` in upper case.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn upper_case(out: &mut Out, text: &str, locale: &Locale) -> Result<()> {
    out.outlined(|out| upper(out, text, Rules::of(locale)))
}

/// Writes `text` in lower case.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn lower_case(out: &mut Out, text: &str, locale: &Locale) -> Result<()> {
    out.outlined(|out| lower(out, text, Rules::of(locale)))
}

/// Writes each word with its first character in upper case and the rest in lower, in any locale
/// alike. Spaces, tabs and line breaks part words.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn capitalize(out: &mut Out, text: &str) -> Result<()> {
    out.outlined(|out| capitalize_words(out, text))
}

#[inline(never)]
fn capitalize_words(out: &mut Out, mut text: &str) -> Result<()> {
    let parts_words = |byte: u8| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
    while let Some(first) = text.chars().next() {
        if first.is_ascii() || first.len_utf16() > 1 {
            out.char(first.to_ascii_uppercase())?;
        } else {
            first.to_uppercase().try_for_each(|upper| out.char(upper))?;
        }
        let end = text.bytes().position(parts_words).unwrap_or(text.len());
        let end = end.max(first.len_utf8());
        lower(out, &text[first.len_utf8()..end], Rules::Common)?;
        text = &text[end..];
    }
    Ok(())
}

#[inline(never)]
fn upper(out: &mut Out, text: &str, rules: Rules) -> Result<()> {
    convert(out, text, rules, b'a', |out, before, character, _| {
        match (rules, character) {
            (Rules::Turkic, 'i') => out.char('İ'),
            (Rules::Lithuanian, DOT_ABOVE)
                if before.ends_with(['i', 'j', 'į', 'ɨ', 'і', 'ј', 'ḭ', 'ị']) =>
            {
                Ok(())
            }
            _ => character
                .to_uppercase()
                .try_for_each(|upper| out.char(upper)),
        }
    })
}

#[inline(never)]
fn lower(out: &mut Out, text: &str, rules: Rules) -> Result<()> {
    convert(out, text, rules, b'A', |out, before, character, after| {
        let accented = || after.starts_with(is_accent_above);
        out.str(match (rules, character) {
            (_, 'Σ')
                if has_cased_letter(before.chars().rev()) && !has_cased_letter(after.chars()) =>
            {
                "ς"
            }
            (Rules::Turkic, 'İ') => "i",
            (Rules::Turkic, 'I') if !after.starts_with(DOT_ABOVE) => "ı",
            (Rules::Turkic, DOT_ABOVE) if before.ends_with('I') => "",
            (Rules::Lithuanian, 'I') if accented() => "i\u{307}",
            (Rules::Lithuanian, 'J') if accented() => "j\u{307}",
            (Rules::Lithuanian, 'Į') if accented() => "į\u{307}",
            (Rules::Lithuanian, 'Ì') => "i\u{307}\u{300}",
            (Rules::Lithuanian, 'Í') => "i\u{307}\u{301}",
            (Rules::Lithuanian, 'Ĩ') => "i\u{307}\u{303}",
            _ => {
                return character
                    .to_lowercase()
                    .try_for_each(|lower| out.char(lower));
            }
        })
    })
}

/// Flips the 26 ASCII letters from `first_letter` eight bytes at a time, where the rules allow
/// that. `other` gets every other character, with the text before and after it.
#[inline(always)]
fn convert(
    out: &mut Out,
    text: &str,
    rules: Rules,
    first_letter: u8,
    other: impl Fn(&mut Out, &str, char, &str) -> Result<()>,
) -> Result<()> {
    let mut position = 0;
    while position < text.len() {
        let rest = &text.as_bytes()[position..];
        if rules == Rules::Common && rest[0].is_ascii() {
            let word = match rest.first_chunk() {
                Some(&bytes) => u64::from_le_bytes(bytes),
                None => padded_word(rest),
            };
            let length = ((word & HIGH_BITS).trailing_zeros() as usize / 8).min(rest.len());
            let at_least = |byte: u8| (word & !HIGH_BITS) + splat(0x80 - byte);
            let letters = at_least(first_letter) & !at_least(first_letter + 26) & HIGH_BITS;
            out.ascii_word(word ^ letters >> 2, length)?;
            position += length;
        } else if let Some(other_case) =
            latin_1(rest, first_letter).filter(|_| rules == Rules::Common)
        {
            out.char(other_case)?;
            position += 2;
        } else if let Some(character) = text[position..].chars().next() {
            let end = position + character.len_utf8();
            other(out, &text[..position], character, &text[end..])?;
            position = end;
        }
    }
    Ok(())
}

/// The converted letter, if `bytes` start with one of Latin-1 whose other case is there too. The
/// standard library searches a table for each.
#[inline]
fn latin_1(bytes: &[u8], first_letter: u8) -> Option<char> {
    let [
        0xc3,
        second @ (0x80..=0x96 | 0x98..=0x9e | 0xa0..=0xb6 | 0xb8..=0xbe),
        ..,
    ] = bytes
    else {
        return None;
    };
    let lower = (second + 0x40) | 0x20;
    Some(char::from(lower ^ (first_letter & 0x20)))
}

/// Whether a letter with case comes before the word ends.
fn has_cased_letter(characters: impl Iterator<Item = char>) -> bool {
    let is_in_word = |&c: &char| {
        c.is_alphanumeric() || matches!(c, '\'' | '.' | '-' | '_' | '\u{300}'..='\u{36f}')
    };
    let mut word = characters.take_while(is_in_word);
    word.any(|character| character.is_lowercase() || character.is_uppercase())
}

fn is_accent_above(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{314}' | '\u{33d}'..='\u{344}' | '\u{363}'..='\u{36f}')
}

/// `text` with its first character after any white space in upper case.
pub fn cap_first(text: &str) -> Cow<'_, str> {
    map_first(text, |character| {
        let mut upper = character.to_uppercase();
        // Java's mapping here is one to one: `ß` stays, and an iota subscript stays a subscript.
        let shifted = |by| char::from_u32(u32::from(character) + by);
        match character {
            'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => shifted(8),
            'ᾳ' | 'ῃ' | 'ῳ' => shifted(9),
            _ => upper.next().filter(|_| upper.len() == 0),
        }
    })
}

/// `text` with its first character after any white space in lower case.
pub fn uncap_first(text: &str) -> Cow<'_, str> {
    map_first(text, |character| character.to_lowercase().next())
}

/// Java maps one UTF-16 unit, so a character of two stays as it is.
fn map_first(text: &str, map: impl Fn(char) -> Option<char>) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    if let Some((start, old)) = text.char_indices().find(|&(_, c)| !is_whitespace(c))
        && let Some(new) = map(old).filter(|&new| new != old && old.len_utf16() == 1)
    {
        let range = start..start + old.len_utf8();
        text.to_mut()
            .replace_range(range, new.encode_utf8(&mut [0; 4]));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::{random_text, written};

    fn both_cases(text: &str, locale: &str) -> [String; 2] {
        let locale = Locale::new(locale);
        [upper_case, lower_case].map(|map| written(|out| map(out, text, &locale)))
    }

    #[test]
    fn the_word_at_a_time_path_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..5000 {
            let text = random_text(&mut random, "@[`{ 09\0\u{7f}éÉßİıﬁЖ𐐨😀", 40);
            assert_eq!(
                both_cases(&text, "en_US"),
                [text.to_uppercase(), text.to_lowercase()]
            );
        }
    }

    #[test]
    fn sigma_is_final_only_at_the_end_of_a_word() {
        assert_eq!(both_cases("ΟΔΟΣ, Σ ΑΣΑ ΣΑΣ.", "el")[1], "οδος, σ ασα σας.");
    }

    #[test]
    fn three_languages_treat_the_letter_i_their_own_way() {
        for locale in ["tr_TR", "az"] {
            assert_eq!(
                both_cases("iIİı I\u{307}", locale),
                ["İIİI I\u{307}", "iıiı i"]
            );
        }
        assert_eq!(both_cases("iI", "tru"), ["II", "ii"]);
        let [upper, lower] = both_cases("I Ì J\u{301} j\u{307}", "lt");
        assert_eq!(upper, "I Ì J\u{301} J");
        assert_eq!(lower, "i i\u{307}\u{300} j\u{307}\u{301} j\u{307}");
    }

    #[test]
    fn capitalize_maps_the_first_unit_and_the_rest_apart() {
        for (text, expected) in [
            ("  mary-jane\tSMITH\r\nx", "  Mary-jane\tSmith\r\nX"),
            ("a\u{a0}B\u{c}C", "A\u{a0}b\u{c}c"),
            ("ßa ﬁx ΟΔΟΣ ΑΣ 𐐨𐐀", "SSa FIx Οδος Ασ 𐐨𐐨"),
            ("", ""),
        ] {
            assert_eq!(written(|out| capitalize(out, text)), expected);
        }
    }

    #[test]
    fn the_first_letter_maps_one_to_one() {
        let capped = ["\u{2003} éA b", "ßa", "ᾳ", "- a", "𐐨", " "].map(cap_first);
        assert_eq!(capped, ["\u{2003} ÉA b", "ßa", "ᾼ", "- a", "𐐨", " "]);
        assert_eq!([" ÉA", "İx", ""].map(uncap_first), [" éA", "ix", ""]);
    }
}
