//! `==`, `!=`, `<`, `<=`, `>` and `>=`.

use std::cmp::Ordering;

use crate::date::DateKind;
use crate::value::{Moment, Null};
use crate::{Env, Error, Result, Value};

/// `left == right`. The two must be scalars of one type.
#[inline]
pub fn equals<'a>(env: &Env<'a>, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => texts_equal(env, left, right),
        (Value::Number(left), Value::Number(right)) => Ok(left == right),
        _ => equality(env, left, right).unwrap_or_else(|| Err(incomparable(left, right))),
    }
}

#[inline]
fn texts_equal(env: &Env<'_>, left: &str, right: &str) -> Result<bool> {
    if left.len() != right.len() {
        return Ok(false);
    }
    env.steps_for_text(left.len())?;
    Ok(left == right)
}

/// As [`equals`], except that values of different types are simply unequal.
pub fn loosely_equals<'a>(env: &Env<'a>, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
    equality(env, left, right).unwrap_or(Ok(false))
}

fn equality<'a>(env: &Env<'a>, left: &Value<'a>, right: &Value<'a>) -> Option<Result<bool>> {
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        return Some(texts_equal(env, left, right));
    }
    if let Some(order) = order(env, left, right) {
        return Some(order.map(Ordering::is_eq));
    }
    let (a, b) = (left.clone(), right.clone());
    if left.is_text() && right.is_text() {
        return Some(
            a.into_text()
                .and_then(|a| equals(env, &a.into(), &b.into_text()?.into())),
        );
    }
    (left.is_bool() && right.is_bool()).then(|| Ok(a.into_bool()? == b.into_bool()?))
}

/// How `left` stands to `right`. The two must be numbers, or dates of one kind.
#[inline]
pub fn compare<'a>(env: &Env<'a>, left: &Value<'a>, right: &Value<'a>) -> Result<Ordering> {
    if let (Value::Number(left), Value::Number(right)) = (left, right) {
        return Ok(left.cmp(right));
    }
    order(env, left, right).unwrap_or_else(|| {
        Err(if left.describe() == right.describe() && left.is_given() {
            Error::new(format!(
                "only numbers and dates have an order, but this compares {}",
                left.describe()
            ))
        } else {
            incomparable(left, right)
        })
    })
}

fn order<'a>(env: &Env<'a>, left: &Value<'a>, right: &Value<'a>) -> Option<Result<Ordering>> {
    if left.is_number() && right.is_number() {
        return Some(
            left.clone()
                .into_number()
                .and_then(|left| Ok(left.cmp(&right.clone().into_number()?))),
        );
    }
    // An untyped NULL takes the other side's kind of date.
    let date = |value: &Value<'a>, other: &Value<'a>| match value {
        Value::Null(Null::Untyped) => Ok(Moment::null(env.date(other.clone().into_date()?).kind())),
        _ => value.clone().into_date(),
    };
    (left.is_date() && right.is_date())
        .then(|| compare_dates(env, date(left, right)?, date(right, left)?))
}

/// How one date stands to another of the same kind.
pub fn compare_dates(env: &Env<'_>, left: Moment, right: Moment) -> Result<Ordering> {
    let (left, right) = (env.date(left), env.date(right));
    if left.kind() != right.kind() {
        let name = |kind| match kind {
            DateKind::Date => "date",
            DateKind::Time => "time",
            DateKind::DateTime => "datetime",
        };
        let (left, right) = (name(left.kind()), name(right.kind()));
        return Err(Error::new(format!(
            "cannot compare a {left} with a {right}; convert one with ?{left} or ?{right}"
        )));
    }
    Ok(left.millis().cmp(&right.millis()))
}

#[cold]
fn incomparable(left: &Value<'_>, right: &Value<'_>) -> Error {
    if [left, right].iter().any(|side| {
        matches!(
            side,
            Value::Missing | Value::Null(Null::Untyped | Null::Other)
        )
    }) {
        return Error::missing();
    }
    Error::new(format!(
        "cannot compare {} with {}",
        left.describe(),
        right.describe()
    ))
}
