//! The operators, on values whose types are known only at run time.
//!
//! Where the compiler knows the types, it calls the functions that these dispatch to.

mod access;
mod compare;
mod sum;

pub use access::{field, index, item, position};
pub use compare::{compare, compare_dates, equals, loosely_equals};
pub use sum::Sum;

use crate::value::{Entries, Hash, Null, Seq, Text};
use crate::{Env, Result, Value};

/// `left + right`: adds numbers, joins sequences, merges hashes, and otherwise joins text.
#[inline]
pub fn add<'a>(env: &Env<'a>, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>> {
    match (left, right) {
        (Value::Number(left), Value::Number(right)) => {
            left.plus(&right, env.limits()).map(Value::from)
        }
        (Value::Text(left), Value::Text(right)) => left.joined(env, right).map(Value::from),
        (left, right) => add_others(env, left, right),
    }
}

fn add_others<'a>(env: &Env<'a>, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>> {
    let both_untyped = matches!(
        (&left, &right),
        (Value::Null(Null::Untyped), Value::Null(Null::Untyped))
    );
    Ok(if left.is_number() && right.is_number() && !both_untyped {
        left.into_number()?
            .plus(&right.into_number()?, env.limits())?
            .into()
    } else if left.is_seq() && right.is_seq() {
        left.into_seq()?.joined(env, right.into_seq()?)?.into()
    } else if left.is_hash() && right.is_hash() {
        left.into_hash()?
            .merged_with(env, &right.into_hash()?)?
            .into()
    } else {
        left.into_printed(env)?
            .joined(env, right.into_printed(env)?)?
            .into()
    })
}

/// `"...${own}..."`, which grows `own` in place if nothing else holds it.
pub fn interpolate<'a>(
    env: &Env<'a>,
    before: Text<'a>,
    own: Text<'a>,
    after: Text<'a>,
) -> Result<Text<'a>> {
    Ok(before.joined(env, own)?.joined(env, after)?.marked(false))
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
