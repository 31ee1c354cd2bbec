//! Built-ins that measure, cut, search and change the case of strings.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::error::quoted;
use crate::output::Out;
use crate::text::search::{self, Flags};
use crate::text::{case, pad, utf16, words};
use crate::value::{Seq, Text};
use crate::{Env, Error, Result};

declare! {
    /// The number of UTF-16 units, of which most emoji take two. All positions count these, from 0.
    Builtin "length" => length(Printable) -> Int [Meters],
        example "${'café'?length} ${'🎁'?length}" => "4 2";
    /// The part from one position up to another, or to the end. A position outside the string is an error.
    Builtin "substring" => substring(Printable, Int, Optional<Int>) -> Str [Meters],
        example "${'SKU-2041-B'?substring(4, 8)}" => "2041";
    /// Whether the argument occurs in the string.
    Builtin "contains" => contains(Printable, Str) -> Bool,
        example "${'gift card'?contains('card')?string}" => "true";
    /// Whether the string begins with the argument.
    Builtin "starts_with" => starts_with(Printable, Str) -> Bool [Meters],
        example "${'de_CH'?starts_with('de')?string}" => "true";
    /// Whether the string ends with the argument.
    Builtin "ends_with" => ends_with(Printable, Str) -> Bool [Meters],
        example "${'logo.PNG'?ends_with('.png')?string}" => "false";
    /// The first position of the argument, at or after a start; or -1.
    Builtin "index_of" => index_of(Printable, Str, Optional<Int>) -> Int [Meters],
        example "${'a-b-c'?index_of('-')} ${'a-b-c'?index_of('-', 2)}" => "1 3";
    /// The last position of the argument, at or before a start; or -1.
    Builtin "last_index_of" => last_index_of(Printable, Str, Optional<Int>) -> Int,
        example "${'a-b-c'?last_index_of('-')} ${'a-b-c'?last_index_of('-', 2)}" => "3 1";
    /// The string in upper case, by the rules of the locale.
    Builtin "upper_case" => upper_case(Printable) -> Written,
        example "${'Straße'?upper_case}" => "STRASSE";
    /// The string in lower case, by the rules of the locale.
    Builtin "lower_case" => lower_case(Printable) -> Written,
        example "${'ÉTÉ Sale'?lower_case}" => "été sale";
    /// Each word with its first character in upper case and the rest in lower.
    Builtin "capitalize" => capitalize(Printable) -> Written,
        example "${'ANNE-MARIE de vries'?capitalize}" => "Anne-marie De Vries";
    /// The string with its first character after any white space in upper case.
    Builtin "cap_first" => cap_first(Printable) -> Str,
        example "${'new in NYC'?cap_first}" => "New in NYC";
    /// The string with its first character after any white space in lower case.
    Builtin "uncap_first" => uncap_first(Printable) -> Str,
        example "${'New in NYC'?uncap_first}" => "new in NYC";
    /// The string without spaces and control characters at its ends. No-break spaces stay.
    Builtin "trim" => trim(Printable) -> Str,
        example "[${'  oat milk '?trim}]" => "[oat milk]";
    /// The string without its final line break, if it has one.
    Builtin "chop_linebreak" => chop_linebreak(Printable) -> Str,
        example r"[${'Regards\r\n'?chop_linebreak}]" => "[Regards]";
    /// The string brought to a length by spaces, or by a filler, before it.
    Builtin "left_pad" => left_pad(Printable, Int, Optional<Str>) -> Written,
        example "${'7'?left_pad(3, '0')}" => "007";
    /// The string brought to a length by spaces, or by a filler, after it.
    Builtin "right_pad" => right_pad(Printable, Int, Optional<Str>) -> Written,
        example "${'Tea'?right_pad(8, '.')}3" => "Tea.....3";
    /// The string with the second argument in place of each occurrence of the first.
    Builtin "replace" => replace(Printable, Printable, Printable) -> Written,
        example "${'020 555 0199'?replace(' ', '-')}" => "020-555-0199";
    /// The parts between occurrences of a separator, including empty ones.
    Builtin "split" => split(Printable, Printable) -> Strings,
        example "<#list 'S,M,,XL'?split(',') as size>[${size}]</#list>" => "[S][M][][XL]";
    /// The words: whatever stands between spaces, tabs and line breaks.
    Builtin "word_list" => word_list(Printable) -> Strings,
        example "${' two  for one! '?word_list?join('|')}" => "two|for|one!";
    /// The boolean that `true`, `false` or a word of the `boolean_format` setting stands for.
    Builtin "boolean" => boolean(Printable) -> Bool,
        example "${'false'?boolean?string('on', 'off')}" => "off";
    /// Whether the string is the first argument. With a second, a string that is neither is an error.
    Builtin "boolean" => boolean_from_words(Printable, Str, Optional<Str>) -> Bool,
        example "${'Y'?boolean('Y', 'N')?string}" => "true";
    /// What follows the last `@` of an address, or the empty string.
    Method "emaildomain" => emaildomain(Str) -> Str,
        example "${emaildomain('ada@example.org')}" => "example.org";
    /// The first word of a full name or, if the name has a comma, the first word after that.
    Method "firstname" => firstname(Str) -> Str,
        example "${firstname('Ada K. Lovelace')} ${firstname('Lovelace, Ada')}" => "Ada Ada";
}

/// The parts of `text` that `cut` hands over, as a sequence within the limits.
pub(super) fn parts<'a>(
    env: &Env<'a>,
    text: &Text<'a>,
    cut: impl FnOnce(&mut dyn FnMut(&str) -> Result<()>) -> Result<()>,
) -> Result<Seq<'a>> {
    let mut items = Vec::new();
    cut(&mut |piece| {
        let item = text.piece(piece).into();
        env.steps_for_item(&item)?;
        items.push(item);
        env.admit_sequence(items.len())
    })?;
    Ok(items.into())
}

fn at_least_zero(number: i64) -> usize {
    usize::try_from(number.max(0)).unwrap_or(usize::MAX)
}

fn position_or_minus_one(position: Option<usize>) -> i64 {
    position.map_or(-1, |position| position as i64)
}

#[inline]
pub fn length<'a>(env: &Env<'a>, text: Text<'a>) -> Result<i64> {
    Ok(text.length(env)? as i64)
}

pub fn substring<'a>(
    env: &Env<'a>,
    text: Text<'a>,
    start: i64,
    end: Option<i64>,
) -> Result<Text<'a>> {
    let end = end.map_or_else(|| length(env, text.clone()), Ok)?;
    if let (Ok(start), Ok(end)) = (start.try_into(), end.try_into())
        && let Some(part) = text.cut(env, start, end)?
    {
        return Ok(part);
    }
    let length = text.length(env)?;
    Err(Error::new(format!(
        "a string of length {length} has no part from {start} up to {end}"
    )))
}

#[inline]
pub fn contains(_: &Env<'_>, text: Text<'_>, needle: Text<'_>) -> Result<bool> {
    Ok(text.contains(needle.as_str()))
}

#[inline]
pub fn starts_with(env: &Env<'_>, text: Text<'_>, prefix: Text<'_>) -> Result<bool> {
    env.steps_for_text(prefix.len())?;
    Ok(text.starts_with(prefix.as_str()))
}

#[inline]
pub fn ends_with(env: &Env<'_>, text: Text<'_>, suffix: Text<'_>) -> Result<bool> {
    env.steps_for_text(suffix.len())?;
    Ok(text.ends_with(suffix.as_str()))
}

pub fn index_of<'a>(
    env: &Env<'a>,
    text: Text<'a>,
    needle: Text<'_>,
    from: Option<i64>,
) -> Result<i64> {
    let found = text.index_of(env, &needle, from.map_or(0, at_least_zero))?;
    Ok(position_or_minus_one(found))
}

pub fn last_index_of(
    _: &Env<'_>,
    text: Text<'_>,
    needle: Text<'_>,
    from: Option<i64>,
) -> Result<i64> {
    Ok(position_or_minus_one(match from.unwrap_or(i64::MAX) {
        ..0 => None,
        from => utf16::last_index_of(&text, &needle, at_least_zero(from)),
    }))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn upper_case(env: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    case::upper_case(out, &text, &env.settings().locale)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn lower_case(env: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    case::lower_case(out, &text, &env.settings().locale)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn capitalize(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    case::capitalize(out, &text)
}

pub fn cap_first<'a>(_: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(text.derived(case::cap_first(&text)))
}

pub fn uncap_first<'a>(_: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(text.derived(case::uncap_first(&text)))
}

pub fn trim<'a>(_: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(text.piece(words::trim(&text)))
}

pub fn chop_linebreak<'a>(_: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(text.piece(words::chop_linebreak(&text)))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn left_pad(
    _: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    width: i64,
    filler: Option<Text<'_>>,
) -> Result<()> {
    let filler = filler.as_deref().unwrap_or(" ");
    out.outlined(|out| pad::left_pad(out, &text, at_least_zero(width), filler))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn right_pad(
    _: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    width: i64,
    filler: Option<Text<'_>>,
) -> Result<()> {
    let filler = filler.as_deref().unwrap_or(" ");
    out.outlined(|out| pad::right_pad(out, &text, at_least_zero(width), filler))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn replace(
    _: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    needle: Text<'_>,
    replacement: Text<'_>,
) -> Result<()> {
    out.outlined(|out| search::replace(out, &text, &needle, &replacement, Flags::default()))
}

pub fn split<'a>(env: &Env<'a>, text: Text<'a>, separator: Text<'_>) -> Result<Seq<'a>> {
    parts(env, &text, |part| {
        search::split(&text, &separator, Flags::default(), part)
    })
}

pub fn word_list<'a>(env: &Env<'a>, text: Text<'a>) -> Result<Seq<'a>> {
    parts(env, &text, |part| {
        words::word_list(&text).try_for_each(part)
    })
}

pub fn boolean(env: &Env<'_>, text: Text<'_>) -> Result<bool> {
    let (yes, no) = &env.settings().booleans;
    either(&text, "true", "false").or_else(|_| either(&text, yes, no))
}

pub fn boolean_from_words(
    _: &Env<'_>,
    text: Text<'_>,
    yes: Text<'_>,
    no: Option<Text<'_>>,
) -> Result<bool> {
    no.map_or_else(|| Ok(text == yes), |no| either(&text, &yes, &no))
}

fn either(text: &str, yes: &str, no: &str) -> Result<bool> {
    if text == yes || text == no {
        return Ok(text == yes);
    }
    let [text, yes, no] = [text, yes, no].map(quoted);
    Err(Error::new(format!(
        "expected {yes} or {no}, but found {text}"
    )))
}

pub fn emaildomain<'a>(_: &Env<'a>, address: Text<'a>) -> Result<Text<'a>> {
    let domain = address.rsplit_once('@').map_or("", |(_, domain)| domain);
    Ok(address.piece(domain))
}

pub fn firstname<'a>(_: &Env<'a>, name: Text<'a>) -> Result<Text<'a>> {
    let given_names = name.split(',').nth(1).unwrap_or(&name);
    Ok(name.piece(words::word_list(given_names).next().unwrap_or("")))
}
