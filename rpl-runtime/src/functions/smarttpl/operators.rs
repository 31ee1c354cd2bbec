//! Arithmetic, comparison and truth.

use super::Scalar;
use crate::number::Number;
use crate::{Env, Error, Result};

declare! {
    /// A value as a condition.
    Intrinsic "loose_truth" => truth(LooseBool) -> Bool;
    /// `a + b`.
    Intrinsic "loose_plus" => plus(Loose, Loose) -> Num;
    /// `a - b`.
    Intrinsic "loose_minus" => minus(Loose, Loose) -> Num;
    /// `a * b`.
    Intrinsic "loose_times" => times(Loose, Loose) -> Num;
    /// `a / b`.
    Intrinsic "loose_divide" => divide(Loose, Loose) -> Num;
    /// `a % b`.
    Intrinsic "loose_remainder" => remainder(Loose, Loose) -> Num;
    /// `a < b`, and negated `a >= b`.
    Intrinsic "loose_less" => less(Loose, Loose) -> Bool;
    /// `a > b`, and negated `a <= b`.
    Intrinsic "loose_greater" => greater(Loose, Loose) -> Bool;
    /// `a == b`, where one side is written as a number.
    Intrinsic "equal_numbers" => equal_numbers(Loose, Loose) -> Bool;
    /// `a == b`, where neither side is written as a number or as a boolean.
    Intrinsic "equal_texts" => equal_texts(Loose, Loose) -> Bool;
    /// `$smarty.now`.
    Intrinsic "unix_time" => unix_time() -> Int;
}

#[inline]
pub fn truth(_: &Env<'_>, truth: bool) -> Result<bool> {
    Ok(truth)
}

/// `whole` of two integers if that has an answer, and otherwise `float`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn calculate(
    (left, right): (Number, Number),
    whole: impl FnOnce(i64, i64) -> Option<i64>,
    float: impl FnOnce(f64, f64) -> f64,
) -> Result<Number> {
    if let (Some((left, 0)), Some((right, 0))) = (left.small_parts(), right.small_parts())
        && let Some(result) = whole(left, right)
    {
        return Ok(result.into());
    }
    Number::from_f64(float(left.to_f64(), right.to_f64()))
        .ok_or_else(|| Error::new("the result is too large for a number"))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn numbers(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<(Number, Number)> {
    Ok((left.into_number(env)?, right.into_number(env)?))
}

#[cold]
fn division_by_zero() -> Error {
    Error::new("division by zero")
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn plus(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<Number> {
    calculate(numbers(env, left, right)?, i64::checked_add, |a, b| a + b)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn minus(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<Number> {
    calculate(numbers(env, left, right)?, i64::checked_sub, |a, b| a - b)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn times(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<Number> {
    calculate(numbers(env, left, right)?, i64::checked_mul, |a, b| a * b)
}

#[inline]
pub fn divide(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<Number> {
    let operands = numbers(env, left, right)?;
    if operands.1.is_zero() {
        return Err(division_by_zero());
    }
    let exact = |a: i64, b| (a.checked_rem(b)? == 0).then(|| a / b);
    calculate(operands, exact, |a, b| a / b)
}

#[inline]
pub fn remainder(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<Number> {
    match (left.into_integer(env)?, right.into_integer(env)?) {
        (_, 0) => Err(division_by_zero()),
        (left, right) => Ok(left.wrapping_rem(right).into()),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn less(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<bool> {
    Ok(left.into_number(env)? < right.into_number(env)?)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn greater(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<bool> {
    less(env, right, left)
}

/// Text that spells no number equals no number, though it counts as 0 in arithmetic.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn equal_numbers(env: &Env<'_>, left: Scalar<'_>, right: Scalar<'_>) -> Result<bool> {
    Ok(left.into_spelt_number(env)? == right.into_spelt_number(env)?)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn equal_texts<'a>(env: &Env<'a>, left: Scalar<'a>, right: Scalar<'a>) -> Result<bool> {
    if let (Scalar::Number(left), Scalar::Number(right)) = (&left, &right)
        && let (Some((left, 0)), Some((right, 0))) = (left.small_parts(), right.small_parts())
    {
        return Ok(left == right);
    }
    let (left, right) = (left.into_text(env)?, right.into_text(env)?);
    env.steps_for_text(left.len().min(right.len()))?;
    Ok(left == right)
}

pub fn unix_time(env: &Env<'_>) -> Result<i64> {
    Ok(env.context().now().millis().div_euclid(1000))
}
