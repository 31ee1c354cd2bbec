//! `http://exslt.org/strings`. Java lacks `replace`, `encode-uri` and `decode-uri`.

use std::fmt::Write;

use super::{Call, Extension, node_set};
use crate::document::Builder;
use crate::error::{Error, Limit, Result};
use crate::xpath::object::{Object, Text};

pub(super) const FUNCTIONS: &[Extension] = &[
    ("tokenize", 1..=2, tokenize),
    ("split", 1..=2, split),
    ("concat", 1..=1, concat),
    ("padding", 1..=2, padding),
    ("align", 2..=3, align),
    ("replace", 3..=3, replace),
    ("encode-uri", 2..=2, encode_uri),
    ("decode-uri", 1..=1, decode_uri),
];

fn string<'d>(text: String) -> Result<Object<'d>> {
    Ok(Object::String(text.into()))
}

/// Pays for a string before it is made.
fn make_room(call: &Call<'_, '_>, bytes: usize) -> Result<()> {
    let budget = call.evaluator.budget;
    if bytes > budget.limits.size {
        let what = "the size of a string in bytes";
        return Err(Error::over(Limit::Size, what, budget.limits.size));
    }
    budget.spend_on_text(bytes)
}

/// A `<token>` element for each part.
fn tokens<'d, 't>(call: &Call<'_, 'd>, parts: impl Iterator<Item = &'t str>) -> Result<Object<'d>> {
    let budget = call.evaluator.budget;
    // Even an empty tree takes memory until the transform ends.
    budget.spend(32)?;
    let mut tree = Builder::new(&budget.limits);
    for part in parts {
        budget.spend(12)?;
        tree.open("token", "", [], 0)?;
        tree.text(part, false)?;
        tree.close();
    }
    Ok(node_set((call.keep)(tree.finish()).root().children()))
}

fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

fn tokenize<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (text, delimiters) = (call.text(0)?, call.text_or(1, " \t\r\n")?);
    if delimiters.is_empty() {
        return tokens(call, characters(&text));
    }
    let delimiters: foldhash::HashSet<char> = delimiters.chars().collect();
    let parts = text.split(|next| delimiters.contains(&next));
    tokens(call, parts.filter(|part| !part.is_empty()))
}

fn split<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (text, separator) = (call.text(0)?, call.text_or(1, " ")?);
    if separator.is_empty() {
        return tokens(call, characters(&text));
    }
    tokens(call, text.split_terminator(&*separator))
}

fn concat<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (nodes, evaluator) = (call.nodes(0)?, call.evaluator);
    let parts = nodes.iter().map(|&node| evaluator.string_value(node));
    evaluator.join(parts).map(Object::String)
}

fn padding<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (length, pattern) = (call.number(0)? as usize, call.text_or(1, " ")?);
    let widest = pattern.chars().map(char::len_utf8).max().unwrap_or(0);
    make_room(call, length.saturating_mul(widest))?;
    string(pattern.chars().cycle().take(length).collect())
}

/// The padding, with the text written over its start, its middle or its end.
fn align<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (text, padding) = (call.text(0)?, call.text(1)?);
    let (length, width) = (text.chars().count(), padding.chars().count());
    let start = match &*call.text(2)? {
        "right" => width.saturating_sub(length),
        "center" => width.saturating_sub(length) / 2,
        _ => 0,
    };
    let (before, after) = (
        padding.chars().take(start),
        padding.chars().skip(start + length),
    );
    string(
        before
            .chain(text.chars())
            .chain(after)
            .take(width)
            .collect(),
    )
}

/// Replaces each of the second argument's texts by the third's at the same position, or by nothing.
/// Where several match, the longest does.
fn replace<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (evaluator, text) = (call.evaluator, call.text(0)?);
    let texts = |index: usize| evaluator.each_text(call.arguments[index].clone());
    let replacements = texts(2)?
        .into_iter()
        .chain(std::iter::repeat(Text::Borrowed("")));
    let mut pairs: Vec<_> = texts(1)?.into_iter().zip(replacements).collect();
    pairs.retain(|(search, _)| !search.is_empty());
    pairs.sort_by_key(|(search, _)| std::cmp::Reverse(search.len()));
    let cost = pairs.iter().map(|(search, _)| 1 + search.len() / 8).sum();
    let (mut rest, mut replaced) = (&*text, String::new());
    while let Some(next) = characters(rest).next() {
        evaluator.budget.spend(cost)?;
        let found = pairs.iter().find(|(search, _)| rest.starts_with(&**search));
        let (old, new) = found.map_or((next, next), |(old, new)| (old, new));
        evaluator.budget.spend_on_text(new.len())?;
        replaced += new;
        if replaced.len() > evaluator.budget.limits.size {
            make_room(call, replaced.len())?;
        }
        rest = &rest[old.len()..];
    }
    string(replaced)
}

fn encode_uri<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (text, escapes_reserved) = (call.text(0)?, call.arguments[1].is_true());
    make_room(call, 3 * text.len())?;
    let mut encoded = String::new();
    for (at, byte) in text.bytes().enumerate() {
        let is_kept = byte.is_ascii_alphanumeric()
            || b"-_.!~*'()".contains(&byte)
            || escaped_byte(&text.as_bytes()[at..]).is_some()
            || (!escapes_reserved && b";/?:@&=+$,[]".contains(&byte));
        if is_kept {
            encoded.push(byte.into());
        } else {
            // Writing to a string cannot fail.
            _ = write!(encoded, "%{byte:02X}");
        }
    }
    string(encoded)
}

fn decode_uri<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (text, mut decoded) = (call.text(0)?, Vec::new());
    let mut rest = text.as_bytes();
    while let Some(&next) = rest.first() {
        let (byte, length) = escaped_byte(rest).map_or((next, 1), |byte| (byte, 3));
        decoded.push(byte);
        rest = &rest[length..];
    }
    // EXSLT leaves out what is no character.
    string(decoded.utf8_chunks().map(|chunk| chunk.valid()).collect())
}

/// The byte of the `%XX` that `text` starts with.
fn escaped_byte(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else {
        return None;
    };
    let digit = |byte| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}
