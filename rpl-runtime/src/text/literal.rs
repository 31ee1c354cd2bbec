//! Text as it must be written inside another language's string literal, and as hex or Base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::Result;
use crate::output::Out;

const UPPER_DIGITS: &[u8; 16] = b"0123456789ABCDEF";
const LOWER_DIGITS: &[u8; 16] = b"0123456789abcdef";

enum Escape {
    /// A backslash and this character.
    Backslash(char),
    /// `\uXXXX` with these digits.
    Unicode(&'static [u8; 16]),
    Text(&'static str),
}

/// Writes `text`, asking `rule` about each character, with the text before and after it.
fn escape(
    out: &mut Out,
    text: &str,
    rule: impl Fn(&str, char, &str) -> Option<Escape>,
) -> Result<()> {
    let mut written = 0;
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        let Some(escape) = rule(&text[..start], character, &text[end..]) else {
            continue;
        };
        out.str(&text[written..start])?;
        written = end;
        match escape {
            Escape::Backslash(name) => ['\\', name].into_iter().try_for_each(|c| out.char(c))?,
            Escape::Text(text) => out.str(text)?,
            Escape::Unicode(digits) => {
                out.text("\\u")?;
                hex_digits(out, &(character as u16).to_be_bytes(), digits)?;
            }
        }
    }
    out.str(&text[written..])
}

/// The escapes that Java, JavaScript and JSON share.
fn common_escape(character: char) -> Option<Escape> {
    Some(Escape::Backslash(match character {
        '"' | '\\' => character,
        '\n' => 'n',
        '\r' => 'r',
        '\t' => 't',
        '\u{8}' => 'b',
        '\u{c}' => 'f',
        _ => return None,
    }))
}

/// The escapes that JavaScript and JSON share. A text's ends count as the worst that could stand
/// beside them, so that two texts in a row cannot close a script element either.
fn script_escape(before: &str, character: char) -> Option<Escape> {
    common_escape(character).or(match character {
        '/' if before.is_empty() || before.ends_with('<') => Some(Escape::Backslash('/')),
        '\0'..'\u{20}' | '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' => {
            Some(Escape::Unicode(UPPER_DIGITS))
        }
        _ => None,
    })
}

fn may_open_markup(after: &str) -> bool {
    after.is_empty() || after.starts_with(['!', '?'])
}

fn may_close_markup(before: &str) -> bool {
    matches!(
        before.as_bytes(),
        [] | [b']' | b'-'] | [.., b']', b']'] | [.., b'-', b'-']
    )
}

/// Writes `text` for a Java string literal.
pub fn j_string(out: &mut Out, text: &str) -> Result<()> {
    escape(out, text, |_, character, _| {
        common_escape(character).or((character < ' ').then_some(Escape::Unicode(LOWER_DIGITS)))
    })
}

/// Writes `text` for a JavaScript string literal in either kind of quotes.
pub fn js_string(out: &mut Out, text: &str) -> Result<()> {
    escape(out, text, |before, character, after| match character {
        '\'' | '>' => Some(Escape::Backslash(character)),
        '<' if may_open_markup(after) => Some(Escape::Text("\\x3C")),
        _ => script_escape(before, character),
    })
}

/// Writes `text` for a JSON string.
pub fn json_string(out: &mut Out, text: &str) -> Result<()> {
    escape(out, text, |before, character, after| match character {
        '<' if may_open_markup(after) => Some(Escape::Unicode(UPPER_DIGITS)),
        '>' if may_close_markup(before) => Some(Escape::Unicode(UPPER_DIGITS)),
        _ => script_escape(before, character),
    })
}

/// Writes `text` for Rich Text Format.
pub fn rtf(out: &mut Out, text: &str) -> Result<()> {
    escape(out, text, |_, character, _| {
        matches!(character, '\\' | '{' | '}').then_some(Escape::Backslash(character))
    })
}

/// Writes two upper-case hexadecimal digits for each byte.
pub fn hex(out: &mut Out, bytes: &[u8]) -> Result<()> {
    hex_digits(out, bytes, UPPER_DIGITS)
}

/// Writes two lower-case hexadecimal digits for each byte.
pub fn lower_hex(out: &mut Out, bytes: &[u8]) -> Result<()> {
    hex_digits(out, bytes, LOWER_DIGITS)
}

fn hex_digits(out: &mut Out, bytes: &[u8], digits: &[u8; 16]) -> Result<()> {
    bytes.iter().try_for_each(|byte| {
        let pair = [byte >> 4, byte & 15].map(|half| digits[usize::from(half)]);
        out.ascii_word(u16::from_le_bytes(pair).into(), 2)
    })
}

/// Writes standard Base64, padded and on one line.
pub fn base64(out: &mut Out, bytes: &[u8]) -> Result<()> {
    out.reserve(bytes.len().div_ceil(3) * 4)?;
    out.str(&STANDARD.encode(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::written;

    #[test]
    fn each_language_has_its_own_escapes() {
        // The text, then its Java, JavaScript and JSON forms.
        for [text, expected @ ..] in [
            [
                "\"\\\n\r\t\u{8}\u{c}",
                r#"\"\\\n\r\t\b\f"#,
                r#"\"\\\n\r\t\b\f"#,
                r#"\"\\\n\r\t\b\f"#,
            ],
            ["it's é😀", "it's é😀", r"it\'s é😀", "it's é😀"],
            ["\u{1f}", r"\u001f", r"\u001F", r"\u001F"],
            [
                "\u{85}\u{2028}",
                "\u{85}\u{2028}",
                r"\u0085\u2028",
                r"\u0085\u2028",
            ],
            ["/a/</b", "/a/</b", r"\/a/<\/b", r"\/a/<\/b"],
            [
                "<!<?<a<",
                "<!<?<a<",
                r"\x3C!\x3C?<a\x3C",
                r"\u003C!\u003C?<a\u003C",
            ],
            [
                "]>a]>]]>-->",
                "]>a]>]]>-->",
                r"]\>a]\>]]\>--\>",
                r"]\u003Ea]>]]\u003E--\u003E",
            ],
        ] {
            let escaped =
                [j_string, js_string, json_string].map(|escape| written(|out| escape(out, text)));
            assert_eq!(escaped, expected);
        }
        assert_eq!(written(|out| rtf(out, "{é\\}\n")), "\\{é\\\\\\}\n");
    }

    #[test]
    fn bytes_are_spelt_out() {
        let spelt =
            [hex, lower_hex, base64].map(|spell| written(|out| spell(out, "\né>?".as_bytes())));
        assert_eq!(spelt, ["0AC3A93E3F", "0ac3a93e3f", "CsOpPj8="]);
    }
}
