//! Built-ins for values of any type, for booleans and for hashes.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::data::parse_json_value;
use crate::env::View;
use crate::output::Out;
use crate::value::{Callable, Hash, Seq, Text};
use crate::{Env, Error, Result, Value, operators};

declare! {
    /// The string itself. Of a value with several types, only the string is left.
    Builtin "string" => string(Str) -> Str,
        example "${'tea'?string}" => "tea";
    /// The word for a boolean that the `boolean_format` setting gives.
    Builtin "string" => boolean_word(Bool) -> Str,
        example "${(2 gt 1)?string}" => "true";
    /// The first string for true, the second for false.
    Builtin "string" => choose(Bool, Printable, Printable) -> Str,
        example "${(2 gt 1)?string('on', 'off')}" => "on";
    /// Whether the value is NULL, missing or the empty string.
    Builtin "isnull" => isnull(Guarded) -> Bool [Meters],
        example "<#if ''?isnull>blank</#if>" => "blank";
    /// Whether the value exists and is not an empty string, sequence or hash.
    Builtin "has_content" => has_content(Guarded) -> Bool [Meters],
        example "${[]?has_content?string} ${0?has_content?string}" => "false true";
    /// The value, or else the first of the arguments that is not missing.
    Builtin "default" => default(Guarded, Rest<Guarded>) -> Any [Meters],
        example "${{'a': 1}.b?default('none')}" => "none";
    /// The value, unless it is NULL or the empty string: then the recipient is skipped, with the reason given.
    Builtin "skip" => skip_if_blank(Any, Optional<Printable>) -> Any,
        example "Dear ${'Ada'?skip('no name')}" => "Dear Ada";
    /// Whether the value is a string.
    Builtin "is_string" => is_string(Any) -> Bool [Meters],
        example "${'7'?is_string?string}" => "true";
    /// Whether the value is a number.
    Builtin "is_number" => is_number(Any) -> Bool [Meters],
        example "${'7'?is_number?string}" => "false";
    /// Whether the value is a boolean.
    Builtin "is_boolean" => is_boolean(Any) -> Bool [Meters],
        example "${false?is_boolean?string}" => "true";
    /// Whether the value is a date, a time or both.
    Builtin "is_date" => is_date(Any) -> Bool [Meters],
        example "${.now?is_date?string}" => "true";
    /// Whether the value is a hash.
    Builtin "is_hash" => is_hash(Any) -> Bool [Meters],
        example "${.vars?is_hash?string}" => "true";
    /// Whether the value is a hash that can list its keys.
    Builtin "is_hash_ex" => is_hash_ex(Any) -> Bool [Meters],
        example "${.vars?is_hash_ex?string}" => "false";
    /// Whether the value is a sequence.
    Builtin "is_sequence" => is_sequence(Any) -> Bool [Meters],
        example "${(1..3)?is_sequence?string}" => "true";
    /// Whether the value is a macro or another directive.
    Builtin "is_directive" => is_directive(Any) -> Bool [Meters],
        example "<#macro rule></#macro>${rule?is_directive?string}" => "true";
    /// Whether the value is an XML node.
    Builtin "is_node" => is_node(Any) -> Bool [Meters],
        example "${'<a/>'?is_node?string}" => "false";
    /// A hash's keys, in order.
    Builtin "keys" => keys(Mapping) -> Strings,
        example "${{'tea': 3, 'jam': 5}?keys?join(' ')}" => "tea jam";
    /// A hash's values, in the order of its keys.
    Builtin "values" => values(Mapping) -> Sequence,
        example "${{'tea': 3, 'jam': 5}?values?join(' ')}" => "3 5";
    /// Reads JSON, whose strings may be in single quotes. A `null` inside it is a missing value.
    Method "parsejson" => parsejson(Str) -> Any,
        example r#"${parsejson('{"sizes": [38, 40]}').sizes[1]}"# => "40";
    /// `value?string[key]`, which formats a number or date, and indexes a string.
    Intrinsic "string_key" => string_key(Any, Any) -> Any;
    /// `${value}` under the `escape = html` option.
    Intrinsic "auto_escape" => auto_escape(Printable) -> Written;
    /// `<#skip reason>`.
    Intrinsic "skip" => skip(Optional<Printable>) -> Any;
    /// `<#fail reason>`.
    Intrinsic "fail" => fail(Optional<Printable>) -> Any;
}

#[inline]
pub fn string<'a>(_: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    Ok(text)
}

#[inline]
pub fn boolean_word<'a>(env: &Env<'a>, truth: bool) -> Result<Text<'a>> {
    let (yes, no) = &env.settings().booleans;
    Ok(Text::new(if truth { yes } else { no }))
}

#[inline]
pub fn choose<'a>(_: &Env<'a>, truth: bool, yes: Text<'a>, no: Text<'a>) -> Result<Text<'a>> {
    Ok(if truth { yes } else { no })
}

#[inline]
pub fn isnull(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(is_blank(&value))
}

#[inline]
pub(crate) fn is_blank(value: &Value<'_>) -> bool {
    match value {
        Value::Missing | Value::Null(_) | Value::Nothing => true,
        Value::Text(text) => text.is_empty(),
        Value::Foreign(foreign) => foreign.is_empty_text(),
        _ => false,
    }
}

#[inline]
pub fn has_content<'a>(env: &Env<'a>, value: Value<'a>) -> Result<bool> {
    Ok(match &value {
        Value::Seq(items) => !items.is_empty(),
        Value::Hash(Hash::View(View::Globals | View::Variables)) => true,
        Value::Hash(hash) => hash.len(env)? > 0,
        Value::Foreign(foreign) => foreign.has_content(),
        Value::Callable(_) => false,
        other => !is_blank(other),
    })
}

pub fn default<'a>(_: &Env<'a>, value: Value<'a>, defaults: Vec<Value<'a>>) -> Result<Value<'a>> {
    Ok(std::iter::once(value)
        .chain(defaults)
        .find(Value::is_given)
        .unwrap_or_default())
}

pub fn skip_if_blank<'a>(
    _: &Env<'a>,
    value: Value<'a>,
    reason: Option<Text<'a>>,
) -> Result<Value<'a>> {
    if is_blank(&value) {
        Err(Error::skip(
            reason.as_deref().unwrap_or("the value is empty"),
        ))
    } else {
        Ok(value)
    }
}

#[inline]
pub fn is_string(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_text())
}

/// Asked for its type, an untyped NULL answers that it is a string.
#[inline]
pub fn is_number(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_number() && !value.is_text())
}

#[inline]
pub fn is_boolean(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_bool())
}

#[inline]
pub fn is_date(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_date() && !value.is_text())
}

pub fn is_hash(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_hash() || matches!(value, Value::Foreign(foreign) if foreign.is_hash()))
}

pub fn is_hash_ex(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_hash()
        && !matches!(
            value,
            Value::Hash(Hash::View(View::Globals | View::Variables))
        ))
}

#[inline]
pub fn is_sequence(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(value.is_seq())
}

/// FreeMarker counts functions as directives, since one class holds both them and macros.
pub fn is_directive(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(matches!(value, Value::Callable(callable) if !matches!(callable, Callable::Method(_))))
}

pub fn is_node(_: &Env<'_>, value: Value<'_>) -> Result<bool> {
    Ok(matches!(value, Value::Foreign(foreign) if foreign.is_node()))
}

pub fn keys<'a>(env: &Env<'a>, hash: Hash<'a>) -> Result<Seq<'a>> {
    Ok(hash.keys(env)?.into_iter().map(Value::from).collect())
}

pub fn values<'a>(env: &Env<'a>, hash: Hash<'a>) -> Result<Seq<'a>> {
    Ok(hash
        .keys(env)?
        .iter()
        .map(|key| hash.get(env, key))
        .collect())
}

pub fn parsejson<'a>(env: &Env<'a>, json: Text<'a>) -> Result<Value<'a>> {
    let most_depth = env.limits().value_depth;
    // Each few bytes can become a value, which is many times their size.
    env.steps(json.len() / 2)?;
    match parse_json_value(&json, most_depth) {
        Ok(value) => Ok(value),
        Err(error) if error.is_too_deep() => Err(Error::limit("value_depth", most_depth)),
        Err(error) => Err(Error::new(error.to_string())),
    }
}

pub fn string_key<'a>(env: &Env<'a>, value: Value<'a>, key: Value<'a>) -> Result<Value<'a>> {
    use super::{dates, numbers};
    static FORMATS: [&super::Function; 2] = [
        &numbers::declared::format_number,
        &dates::declared::format_date,
    ];
    if key.is_text() {
        return super::call(env, &FORMATS, &mut [value, key]);
    }
    let text = if value.is_bool() && !value.is_text() {
        boolean_word(env, value.into_bool()?)?
    } else {
        value.into_printed(env)?
    };
    operators::index(env, text.into(), key)
}

#[inline]
pub fn auto_escape(_: &Env<'_>, out: &mut Out, text: Text<'_>) -> Result<()> {
    if text.is_markup() {
        out.str(&text)
    } else {
        crate::output::escape_xhtml(out, &text)
    }
}

pub fn skip<'a>(_: &Env<'a>, reason: Option<Text<'a>>) -> Result<Value<'a>> {
    Err(Error::skip(&reason.unwrap_or_default()))
}

pub fn fail<'a>(_: &Env<'a>, reason: Option<Text<'a>>) -> Result<Value<'a>> {
    Err(Error::fail(&reason.unwrap_or_default()))
}
