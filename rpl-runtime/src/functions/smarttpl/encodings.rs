//! Printing in each output mode, and the modifiers that encode and decode.

use base64::Engine;

use super::Scalar;
pub use super::collections::{unchanged as base64_members, unchanged as escape_members};
use crate::output::{Out, escape_xml, percent_encode};
use crate::text::literal;
use crate::value::Text;
use crate::{Env, Result};

/// The names that `{mode=...}` and `escape` know. Any other leaves text as it is, like the last two.
pub const NAMES: [&str; 6] = ["html", "url", "json", "base64", "raw", "null"];

declare! {
    /// `{value}`.
    Intrinsic "print_raw" => print_raw(Loose) -> Written;
    /// `{value}` under `{mode=html}`.
    Intrinsic "print_html" => print_html(Loose) -> Written;
    /// `{value}` under `{mode=url}`.
    Intrinsic "print_url" => print_url(Loose) -> Written;
    /// `{value}` under `{mode=json}`.
    Intrinsic "print_json" => print_json(Loose) -> Written;
    /// `{value}` under `{mode=base64}`.
    Intrinsic "print_base64" => print_base64(LooseText) -> Written;
    /// A list or map is unchanged.
    Modifier "base64_encode" => base64_members(Collection, Rest<Guarded>) -> Any;
    /// The text's UTF-8 bytes in standard, padded Base64.
    Modifier "base64_encode" => base64_encode(LooseText) -> Written,
        example "{'thé'|base64_encode}" => "dGjDqQ==";
    /// The text that Base64 stands for. Malformed input gives empty text.
    Modifier "base64_decode" => base64_decode(LooseText) -> Written,
        example "{'dGjDqQ=='|base64_decode}" => "thé";
    /// A list or map is unchanged.
    Modifier "escape" => escape_members(Collection, Rest<Guarded>) -> Any;
    /// The text encoded for `html` (the default), `url`, `json` or `base64`. Another name changes nothing.
    Modifier "escape" => escape(LooseText, Optional<LooseText>) -> Written,
        example "{'a<b'|escape} {'a<b'|escape:'url'}" => "a&lt;b a%3Cb";
    /// The text for use between the quotes of a JSON string.
    Modifier "jsonencode" => jsonencode(Loose) -> Written,
        example r#"{'27" wide'|jsonencode}"# => r#"27\" wide"#;
    /// The text that the inside of a JSON string stands for, up to any unknown escape.
    Modifier "jsondecode" => jsondecode(LooseText) -> Written,
        example r"{'th\u00e9\/jam'|jsondecode}" => "thé/jam";
    /// The text as a value in a URL's query: `+` for a space, and `%XX` for all but letters, digits and `_.-`.
    Modifier "urlencode" => urlencode(Loose) -> Written,
        example "{'thé & jam'|urlencode}" => "th%C3%A9+%26+jam";
    /// The text that a value in a URL's query stands for.
    Modifier "urldecode" => urldecode(LooseText) -> Written,
        example "{'th%C3%A9+100%'|urldecode}" => "thé 100%";
}

pub use self::{print_base64 as base64_encode, print_json as jsonencode, print_url as urlencode};

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn print_raw(_: &Env<'_>, out: &mut Out, value: Scalar<'_>) -> Result<()> {
    value.write(out, Out::str)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn print_html(_: &Env<'_>, out: &mut Out, value: Scalar<'_>) -> Result<()> {
    match value {
        Scalar::Text(text) => escape_xml(out, &text),
        other => other.write(out, Out::str),
    }
}

#[inline]
pub fn print_url(_: &Env<'_>, out: &mut Out, value: Scalar<'_>) -> Result<()> {
    out.outlined(|out| value.write(out, write_url))
}

#[inline]
pub fn print_json(_: &Env<'_>, out: &mut Out, value: Scalar<'_>) -> Result<()> {
    out.outlined(|out| value.write(out, write_json))
}

#[inline]
pub fn print_base64(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    out.outlined(|out| literal::base64(out, text.as_bytes()))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape(env: &Env<'_>, out: &mut Out, text: Text<'_>, name: Option<Text<'_>>) -> Result<()> {
    match name.as_deref().unwrap_or("html") {
        "html" => escape_xml(out, &text),
        "url" => print_url(env, out, Scalar::Text(text)),
        "json" => print_json(env, out, Scalar::Text(text)),
        "base64" => print_base64(env, out, text),
        _ => out.str(&text),
    }
}

fn write_url(out: &mut Out, text: &str) -> Result<()> {
    text.bytes().try_for_each(|byte| match byte {
        b' ' => out.text("+"),
        _ if byte.is_ascii_alphanumeric() || b"_.-".contains(&byte) => out.char(byte.into()),
        _ => percent_encode(out, byte),
    })
}

/// The characters that JSON writes as a backslash and a letter, with that letter.
const JSON_ESCAPES: [(char, char); 7] = [
    ('"', '"'),
    ('\\', '\\'),
    ('\u{8}', 'b'),
    ('\u{c}', 'f'),
    ('\n', 'n'),
    ('\r', 'r'),
    ('\t', 't'),
];

fn write_json(out: &mut Out, mut text: &str) -> Result<()> {
    while let Some(at) = text
        .bytes()
        .position(|byte| matches!(byte, ..b' ' | b'"' | b'\\'))
    {
        let byte = text.as_bytes()[at];
        out.str(&text[..at])?;
        out.text("\\")?;
        match JSON_ESCAPES
            .iter()
            .find(|(plain, _)| *plain == char::from(byte))
        {
            Some((_, letter)) => out.char(*letter)?,
            None => out
                .text("u00")
                .and_then(|()| literal::lower_hex(out, &[byte]))?,
        }
        text = &text[at + 1..];
    }
    out.str(text)
}

pub fn jsondecode(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    let mut rest = text.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        out.str(plain)?;
        let Some((character, length)) = json_escape(escaped) else {
            return Ok(());
        };
        out.char(character)?;
        rest = &escaped[length..];
    }
    out.str(rest)
}

/// The character that the text after a backslash stands for, and how many bytes spell it.
fn json_escape(text: &str) -> Option<(char, usize)> {
    let unit = |text: &str| hex_value(text.strip_prefix('u')?.as_bytes().get(..4)?);
    match text.chars().next()? {
        '/' => Some(('/', 1)),
        'u' => {
            let units = [
                Some(unit(text)?),
                text[5..].strip_prefix('\\').and_then(unit),
            ];
            let decoded = char::decode_utf16(units.into_iter().flatten()).next()?;
            let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
            Some((character, character.len_utf16() * 6 - 1))
        }
        found => {
            let (plain, _) = JSON_ESCAPES.iter().find(|(_, letter)| *letter == found)?;
            Some((*plain, 1))
        }
    }
}

/// The value of up to four hexadecimal digits.
fn hex_value(digits: &[u8]) -> Option<u16> {
    digits.iter().try_fold(0, |value, digit| {
        Some(value << 4 | char::from(*digit).to_digit(16)? as u16)
    })
}

pub fn urldecode(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text.as_bytes());
    while let [first, after @ ..] = rest {
        let (byte, length) = match (first, after.get(..2).and_then(hex_value)) {
            (b'%', Some(value)) => (value as u8, 3),
            (b'+', _) => (b' ', 1),
            _ => (*first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    out.str(&String::from_utf8_lossy(&bytes))
}

pub fn base64_decode(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    let bytes = base64::engine::general_purpose::STANDARD.decode(text.as_bytes());
    out.str(&String::from_utf8_lossy(&bytes.unwrap_or_default()))
}
