//! The operators, on values whose types are known only at run time.
//!
//! Where the compiler knows the types, it calls the functions that these dispatch to.

mod access;
mod compare;

pub use access::{field, index, item, position};
pub use compare::{compare, compare_dates, equals, loosely_equals};

use crate::value::{Entries, Hash, Null, Seq, Text};
use crate::{Env, Result, Value};

/// `left + right`: adds numbers, joins sequences, merges hashes, and otherwise joins text.
#[inline]
pub fn add<'a>(env: &Env<'a>, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>> {
    match (left, right) {
        (Value::Number(left), Value::Number(right)) => left.plus(&right).map(Value::from),
        (Value::Text(left), Value::Text(right)) => concat(env, left, &right).map(Value::from),
        (left, right) => add_others(env, left, right),
    }
}

fn add_others<'a>(env: &Env<'a>, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>> {
    let both_untyped = matches!(
        (&left, &right),
        (Value::Null(Null::Untyped), Value::Null(Null::Untyped))
    );
    Ok(if left.is_number() && right.is_number() && !both_untyped {
        left.into_number()?.plus(&right.into_number()?)?.into()
    } else if left.is_seq() && right.is_seq() {
        left.into_seq()?
            .followed_by(env, &right.into_seq()?)?
            .into()
    } else if left.is_hash() && right.is_hash() {
        left.into_hash()?
            .merged_with(env, &right.into_hash()?)?
            .into()
    } else {
        concat(env, left.into_printed(env)?, &right.into_printed(env)?)?.into()
    })
}

/// `left + right` on strings.
pub fn concat<'a>(env: &Env<'a>, left: Text<'a>, right: &Text<'a>) -> Result<Text<'a>> {
    env.admit_length(left.len() + right.len())?;
    env.steps_for_text(right.len() + if left.is_unshared() { 0 } else { left.len() })?;
    Ok(left.followed_by(right))
}

/// `"${head}..."`, which grows `head` in place if nothing else holds it.
pub fn interpolate<'a>(env: &Env<'a>, head: Text<'a>, rest: &Text<'a>) -> Result<Text<'a>> {
    let text = concat(env, head, rest)?;
    Ok(if text.is_markup() {
        text.into_string().into()
    } else {
        text
    })
}

/// Whether `x = x + tail + ...` can grow `x` in place. If so, nothing but a limit can make the
/// additions fail, so the variable may let go of its value first.
pub fn can_append(head: &Value<'_>, tails: &[Value<'_>]) -> bool {
    tails.iter().all(|tail| match head {
        Value::Text(_) => matches!(
            tail,
            Value::Text(_) | Value::Number(_) | Value::Null(Null::Untyped | Null::Text)
        ),
        Value::Seq(_) => matches!(tail, Value::Seq(_)),
        Value::Hash(Hash::Built(_)) => {
            matches!(tail, Value::Hash(Hash::Built(_) | Hash::Borrowed(_)))
        }
        _ => false,
    })
}

/// `[a, b]`.
pub fn sequence<'a>(env: &Env<'a>, items: Vec<Value<'a>>) -> Result<Value<'a>> {
    if items.is_empty() {
        return Ok(Seq::EMPTY.into());
    }
    items.iter().try_for_each(|item| env.steps_for_item(item))?;
    env.admit_container(Seq::from(items))
}

/// `{"a": 1}`.
pub fn hash<'a>(
    env: &Env<'a>,
    entries: impl IntoIterator<Item = (Text<'a>, Value<'a>)>,
) -> Result<Value<'a>> {
    let entries = Entries::from_iter(entries);
    env.steps(3 * entries.len())?;
    entries
        .values()
        .try_for_each(|value| env.steps_for_item(value))?;
    env.admit_container(Hash::from(entries))
}

/// `(...)` before `!` or `??`: a value missing at any step makes the whole missing.
#[inline]
pub fn optional<T>(evaluate: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match evaluate() {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.is_missing() => Ok(None),
        Err(error) => Err(error),
    }
}
