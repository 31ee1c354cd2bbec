//! `x.key`, `x[key]`, `x[index]` and `x[first..last]`.

use crate::number::Number;
use crate::value::{Hash, Range, Seq, Text};
use crate::{Env, Error, Result, Value};

/// `target.key`, which is `Missing` if there is no such key.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn field<'a>(env: &Env<'a>, target: &Value<'a>, key: &str) -> Result<Value<'a>> {
    match target {
        Value::Hash(Hash::Borrowed(record)) => record.field_as_result(key),
        other => other_field(env, other, key),
    }
}

#[inline(never)]
fn other_field<'a>(env: &Env<'a>, target: &Value<'a>, key: &str) -> Result<Value<'a>> {
    match target {
        Value::Hash(hash) => Ok(hash.get(env, key)),
        Value::Nothing => Ok(Value::Missing),
        Value::Foreign(foreign) => foreign
            .key(env, key)
            .unwrap_or_else(|| Err(target.mismatch("a hash"))),
        other => Err(other.mismatch("a hash")),
    }
}

/// `target[key]`, where the key is a name, an index or a range.
pub fn index<'a>(env: &Env<'a>, target: Value<'a>, key: Value<'a>) -> Result<Value<'a>> {
    match key {
        Value::Seq(Seq::Range(range)) if target.is_seq() => {
            slice_sequence(env, &target.into_seq()?, range)
        }
        Value::Seq(Seq::Range(range)) => slice_text(env, &subscripted_text(env, target)?, range),
        key if key.is_number() && !(key.is_text() && target.is_hash()) => {
            item(env, target, &key.into_number()?)
        }
        key if key.is_text() => field(env, &target, &key.into_text()?),
        key => Err(key.mismatch("a string, a number or a range in the brackets")),
    }
}

/// An index as a position. A negative one is an error even before `!`.
#[inline]
pub fn position(index: &Number) -> Result<usize> {
    let whole = index.to_i64_saturating();
    usize::try_from(whole).map_err(|_| Error::new(format!("the index {whole} is negative")))
}

/// `target[index]`: a sequence's item, which is `Missing` past the end, or a string's character.
pub fn item<'a>(env: &Env<'a>, target: Value<'a>, index: &Number) -> Result<Value<'a>> {
    if target.is_seq() {
        let position = position(index)?;
        return Ok(match target {
            Value::Foreign(foreign) => foreign.item(position),
            other => other.into_seq()?.get(position),
        });
    }
    let text = subscripted_text(env, target)?;
    let start = position(index)?;
    part(env, &text, start, start.saturating_add(1))
}

fn subscripted_text<'a>(env: &Env<'a>, target: Value<'a>) -> Result<Text<'a>> {
    if !target.is_printable() {
        return Err(target.mismatch("a sequence or a string"));
    }
    target.into_printed(env)
}

fn outside(position: usize, length: usize) -> Error {
    Error::new(format!(
        "the index {position} is outside a length of {length}"
    ))
}

fn part<'a>(env: &Env<'a>, text: &Text<'a>, start: usize, end: usize) -> Result<Value<'a>> {
    match text.cut(env, start, end)? {
        Some(part) => Ok(part.marked(false).into()),
        None => Err(outside(start, text.length(env)?)),
    }
}

/// The first and last position that `range` selects among `length`, or `None` for an endless
/// range that starts just past the end.
fn span(range: Range, length: usize) -> Result<Option<(usize, usize)>> {
    let check = |bound: i64| match position(&bound.into())? {
        position if position < length => Ok(position),
        position => Err(outside(position, length)),
    };
    match range.bounds() {
        (first, None) if usize::try_from(first) == Ok(length) => Ok(None),
        (first, None) => Ok(Some((check(first)?, length - 1))),
        (first, Some(last)) => Ok(Some((check(first)?, check(last)?))),
    }
}

fn slice_sequence<'a>(env: &Env<'a>, items: &Seq<'a>, range: Range) -> Result<Value<'a>> {
    let Some((first, last)) = span(range, items.len())? else {
        return Ok(Seq::EMPTY.into());
    };
    let count = first.abs_diff(last) + 1;
    env.admit_sequence(count)?;
    env.steps(count)?;
    let at = |offset| {
        items.get(if first <= last {
            first + offset
        } else {
            first - offset
        })
    };
    Ok((0..count).map(at).collect::<Seq<'a>>().into())
}

fn slice_text<'a>(env: &Env<'a>, text: &Text<'a>, range: Range) -> Result<Value<'a>> {
    match span(range, text.length(env)?)? {
        Some((first, last)) if first <= last => part(env, text, first, last + 1),
        // FreeMarker reads `s[n..n - 1]` as the empty string, and refuses any other descent.
        Some((first, last)) if first > last + 1 => Err(Error::new(format!(
            "a string cannot be cut backwards, from {first} to {last}"
        ))),
        _ => Ok(Text::EMPTY.into()),
    }
}
