//! The modifiers that measure, cut and change text. Positions count characters.

use std::collections::BTreeSet;

use super::Scalar;
pub use super::collections::{
    unchanged as indent_members, unchanged as nl2br_members, unchanged as replace_members,
    unchanged as spacify_members, unchanged as strstr_members,
};
use crate::locale::Locale;
use crate::output::Out;
use crate::text::case;
use crate::value::Text;
use crate::{Env, Result};

declare! {
    /// Each word with its first character in upper case. Words with a digit are left alone, unless the parameter is true.
    Modifier "capitalize" => capitalize(LooseText, Optional<LooseBool>) -> Written,
        example "{'new mp3 deals'|capitalize}" => "New mp3 Deals";
    /// The text, followed by each parameter.
    Modifier "cat" => cat(Loose, Rest<Loose>) -> Written,
        example "{'A'|cat:'-':17}" => "A-17";
    /// The number of characters. White space counts only if the parameter is true.
    Modifier "count_characters" => count_characters(LooseText, Optional<LooseBool>) -> Int,
        example "{'a b'|count_characters} {'a b'|count_characters:true}" => "2 3";
    /// The number of line feeds and carriage returns.
    Modifier "count_paragraphs" => count_paragraphs(LooseText) -> Int,
        example "{'One line.'|count_paragraphs}" => "0";
    /// The number of words. Punctuation alone is not a word.
    Modifier "count_words" => count_words(LooseText) -> Int,
        example "{'tea & jam'|count_words}" => "2";
    /// A list or map is unchanged.
    Modifier "indent" => indent_members(Collection, Rest<Guarded>) -> Any;
    /// Each line after so many copies (1 by default) of a text (a space by default).
    Modifier "indent" => indent(LooseText, Optional<Loose>, Optional<LooseText>) -> Written,
        example "{'tea'|indent:2:'>'}" => ">>tea";
    /// The text in lower case.
    Modifier "lower" => lower(LooseText) -> Written,
        example "{'THÉ'|lower}" => "thé";
    /// The same as `lower`.
    Modifier "tolower" => tolower(LooseText) -> Written,
        example "{'THÉ'|tolower}" => "thé";
    /// A list or map is unchanged.
    Modifier "nl2br" => nl2br_members(Collection, Rest<Guarded>) -> Any;
    /// The text with `<br />` in place of each line feed.
    Modifier "nl2br" => nl2br(LooseText) -> Written,
        example r"{'a\nb'|jsondecode|nl2br}" => "a<br />b";
    /// A list or map is unchanged.
    Modifier "replace" => replace_members(Collection, Rest<Guarded>) -> Any;
    /// The text with the second parameter in place of each occurrence of the first.
    Modifier "replace" => replace(LooseText, LooseText, LooseText) -> Written,
        example "{'1.2.3'|replace:'.':'-'}" => "1-2-3";
    /// A list or map is unchanged.
    Modifier "spacify" => spacify_members(Collection, Rest<Guarded>) -> Any;
    /// The text with a separator (a space by default) between its characters.
    Modifier "spacify" => spacify(LooseText, Optional<LooseText>) -> Written,
        example "{'SALE'|spacify}" => "S A L E";
    /// The number of characters.
    Modifier "strlen" => strlen(LooseText) -> Int,
        example "{'thé'|strlen}" => "3";
    /// The position of the first occurrence of the parameter, or -1.
    Modifier "strpos" => strpos(LooseText, LooseText) -> Int,
        example "{'thé vert'|strpos:'v'}" => "4";
    /// A list or map is unchanged.
    Modifier "strstr" => strstr_members(Collection, Rest<Guarded>) -> Any;
    /// The text from the first occurrence of the parameter on, or with `true` the text before it. Without one, nothing.
    Modifier "strstr" => strstr(LooseText, LooseText, Optional<LooseBool>) -> Str,
        example "{'ada@example.com'|strstr:'@':true}" => "ada";
    /// The text from a position on, up to an optional length. A position outside the text changes nothing.
    Modifier "substr" => substr(LooseText, Loose, Optional<Loose>) -> Str,
        example "{'thé vert'|substr:2:3}" => "é v";
    /// The text without white space, or without the characters given, at either end.
    Modifier "trim" => trim(LooseText, Optional<LooseText>) -> Str,
        example "{'--tea-'|trim:'-'}" => "tea";
    /// At most so many characters (80 by default), counting an ending (`...` by default). It cuts between words, unless a third parameter is true.
    Modifier "truncate" => truncate(LooseText, Optional<Loose>, Optional<LooseText>, Optional<LooseBool>) -> Written,
        example "{'Green tea and jam'|truncate:14}" => "Green tea...";
    /// The text with its first character in upper case.
    Modifier "ucfirst" => ucfirst(LooseText) -> Written,
        example "{'élise'|ucfirst}" => "Élise";
    /// The text in upper case.
    Modifier "upper" => upper(LooseText) -> Written,
        example "{'thé'|upper}" => "THÉ";
    /// The same as `upper`.
    Modifier "toupper" => toupper(LooseText) -> Written,
        example "{'thé'|toupper}" => "THÉ";
}

pub use self::{lower as tolower, upper as toupper};

/// C's `isspace`.
fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

/// The length in bytes of the first `count` characters, if there are as many.
fn offset(text: &str, count: usize) -> Option<usize> {
    let starts = text.char_indices().map(|(at, _)| at);
    starts.chain([text.len()]).nth(count)
}

/// Up to `count` characters from the start.
fn head(text: &str, count: usize) -> &str {
    &text[..offset(text, count).unwrap_or(text.len())]
}

pub(super) fn repeat(out: &mut Out, unit: &str, count: usize) -> Result<()> {
    if unit.is_empty() {
        return Ok(());
    }
    out.reserve(unit.len().saturating_mul(count))?;
    (0..count).try_for_each(|_| out.str(unit))
}

fn join<'t>(out: &mut Out, parts: impl Iterator<Item = &'t str>, separator: &str) -> Result<()> {
    parts.enumerate().try_for_each(|(position, part)| {
        out.str(if position == 0 { "" } else { separator })?;
        out.str(part)
    })
}

pub fn capitalize(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    digits: Option<bool>,
) -> Result<()> {
    text.split_inclusive(is_space).try_for_each(|word| {
        if digits != Some(true) && word.bytes().any(|byte| byte.is_ascii_digit()) {
            out.str(word)
        } else {
            ucfirst(env, out, word.into())
        }
    })
}

pub fn ucfirst(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    let mut characters = text.chars();
    for capital in characters.next().into_iter().flat_map(char::to_uppercase) {
        out.char(capital)?;
    }
    out.str(characters.as_str())
}

#[inline]
pub fn lower(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    case::lower_case(out, &text, &Locale::EN_US)
}

#[inline]
pub fn upper(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    case::upper_case(out, &text, &Locale::EN_US)
}

pub fn cat<'a>(
    env: &Env<'a>,
    out: &mut Out,
    first: Scalar<'a>,
    rest: Vec<Scalar<'a>>,
) -> Result<()> {
    env.steps(rest.len())?;
    std::iter::once(first)
        .chain(rest)
        .try_for_each(|part| part.write(out, Out::str))
}

pub fn count_characters(_: &Env<'_>, text: Text<'_>, spaces: Option<bool>) -> Result<i64> {
    let counts = |character: &char| spaces == Some(true) || !is_space(*character);
    Ok(text.chars().filter(counts).count() as i64)
}

pub fn count_paragraphs(_: &Env<'_>, text: Text<'_>) -> Result<i64> {
    Ok(memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).count() as i64)
}

pub fn count_words(_: &Env<'_>, text: Text<'_>) -> Result<i64> {
    let is_word = |piece: &&str| {
        piece
            .bytes()
            .any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
    };
    Ok(text.split(is_space).filter(is_word).count() as i64)
}

pub fn indent(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    count: Option<Scalar<'_>>,
    unit: Option<Text<'_>>,
) -> Result<()> {
    let count = count.map_or(Ok(1), |count| count.into_count(env))?;
    let unit = unit.as_deref().unwrap_or(" ");
    repeat(out, unit, count)?;
    text.split_inclusive('\n').try_for_each(|line| {
        out.str(line)?;
        repeat(out, unit, if line.ends_with('\n') { count } else { 0 })
    })
}

pub fn nl2br(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    join(out, text.split('\n'), "<br />")
}

pub fn replace(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    old: Text<'_>,
    new: Text<'_>,
) -> Result<()> {
    if old.is_empty() {
        return out.str(&text);
    }
    env.steps_for_text(old.len())?;
    join(out, text.split(old.as_str()), &new)
}

pub fn spacify(
    _: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    separator: Option<Text<'_>>,
) -> Result<()> {
    join(
        out,
        text.split_inclusive(|_| true),
        separator.as_deref().unwrap_or(" "),
    )
}

#[inline]
pub fn strlen(_: &Env<'_>, text: Text<'_>) -> Result<i64> {
    Ok(text.chars().count() as i64)
}

pub fn strpos(_: &Env<'_>, text: Text<'_>, needle: Text<'_>) -> Result<i64> {
    Ok(text
        .find(needle.as_str())
        .map_or(-1, |at| text[..at].chars().count() as i64))
}

pub fn strstr<'a>(
    _: &Env<'a>,
    text: Text<'a>,
    needle: Text<'_>,
    before: Option<bool>,
) -> Result<Text<'a>> {
    Ok(match (text.find(needle.as_str()), before) {
        (None, _) => Text::EMPTY,
        (Some(at), Some(true)) => text.part(0..at),
        (Some(at), _) => text.part(at..text.len()),
    })
}

pub fn substr<'a>(
    env: &Env<'a>,
    text: Text<'a>,
    start: Scalar<'_>,
    length: Option<Scalar<'_>>,
) -> Result<Text<'a>> {
    // Anything negative lies past the end, as a start and as a length.
    let position = |number: Scalar<'_>| {
        number
            .into_number(env)
            .map(|number| super::position(&number))
    };
    let Some(start) = offset(&text, position(start)?) else {
        return Ok(text);
    };
    let length = head(&text[start..], length.map_or(Ok(usize::MAX), position)?).len();
    Ok(text.part(start..start + length))
}

pub fn trim<'a>(env: &Env<'a>, text: Text<'a>, characters: Option<Text<'_>>) -> Result<Text<'a>> {
    env.steps(characters.as_deref().map_or(0, str::len))?;
    let chosen: Option<BTreeSet<char>> = characters.map(|characters| characters.chars().collect());
    let is_stripped = |character| match &chosen {
        Some(chosen) => chosen.contains(&character),
        None => matches!(character, ' ' | '\t' | '\n' | '\r' | '\u{b}' | '\0'),
    };
    let end = text.trim_end_matches(is_stripped).len();
    let length = text[..end].trim_start_matches(is_stripped).len();
    Ok(text.part(end - length..end))
}

pub fn truncate(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    length: Option<Scalar<'_>>,
    ending: Option<Text<'_>>,
    breaks_words: Option<bool>,
) -> Result<()> {
    let length = length.map_or(Ok(80), |length| length.into_count(env))?;
    let kept = head(&text, length);
    if length == 0 || kept.len() == text.len() {
        return out.str(kept);
    }
    let ending = ending.as_deref().unwrap_or("...");
    let room = length.saturating_sub(ending.chars().count());
    let kept = match head(&text, room + 1).rsplit_once(is_space) {
        Some((words, _)) if breaks_words != Some(true) => words.trim_end_matches(is_space),
        _ => head(&text, room),
    };
    out.str(kept)?;
    out.str(ending)
}
