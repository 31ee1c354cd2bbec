//! Any value as text, as a number and as a condition.

use crate::date::{DateKind, Zone};
use crate::number::{Number, write_computer};
use crate::output::Out;
use crate::value::{Moment, Text};
use crate::{Env, Result, Value};

/// A value where a list or a map counts for nothing. Where the compiler knows the variant, the
/// choice between them is optimised away.
#[derive(Clone, Debug)]
pub enum Scalar<'a> {
    Bool(bool),
    /// An integer if it has no scale and fits an `i64`. Otherwise it stands for the nearest `f64`.
    Number(Number),
    Text(Text<'a>),
}

impl<'a> From<Value<'a>> for Scalar<'a> {
    #[inline]
    fn from(value: Value<'a>) -> Self {
        match value {
            Value::Bool(truth) => Self::Bool(truth),
            Value::Number(number) => Self::Number(number),
            Value::Text(text) => Self::Text(text),
            Value::Date(moment) => Self::Text(date_text(moment).into()),
            _ => Self::EMPTY,
        }
    }
}

impl<'a> Scalar<'a> {
    /// A missing value, a list or a map.
    pub const EMPTY: Self = Self::Text(Text::EMPTY);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_true(&self) -> bool {
        match self {
            Self::Bool(truth) => *truth,
            Self::Number(number) => !number.is_zero(),
            Self::Text(text) => !matches!(text.as_str(), "" | "0"),
        }
    }

    /// The number, unless this is text that is not empty and spells none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn into_spelt_number(self, env: &Env<'_>) -> Result<Option<Number>> {
        Ok(match self {
            Self::Bool(truth) => Some(i64::from(truth).into()),
            Self::Number(number) => Some(number),
            Self::Text(text) => {
                env.steps_for_text(text.len())?;
                spelt_number(&text)
            }
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn into_number(self, env: &Env<'_>) -> Result<Number> {
        Ok(self.into_spelt_number(env)?.unwrap_or_default())
    }

    /// The number, cut towards zero.
    #[inline]
    pub(super) fn into_integer(self, env: &Env<'_>) -> Result<i64> {
        Ok(self.into_number(env)?.to_i64_saturating())
    }

    /// The number as a length, which is 0 if it is negative.
    #[inline]
    pub(super) fn into_count(self, env: &Env<'_>) -> Result<usize> {
        Ok(usize::try_from(self.into_integer(env)?.max(0)).unwrap_or(usize::MAX))
    }

    #[inline]
    pub fn into_text(self, env: &Env<'a>) -> Result<Text<'a>> {
        match self {
            Self::Bool(truth) => Ok(word(truth).into()),
            Self::Number(number) => env.collect(|out| write_number(out, &number)),
            Self::Text(text) => Ok(text),
        }
    }

    /// Writes the value, and text through `encode`, which must leave digits, `-`, `.` and letters alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write(
        self,
        out: &mut Out,
        encode: impl FnOnce(&mut Out, &str) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Bool(truth) => out.str(word(truth)),
            Self::Number(number) => write_number(out, &number),
            Self::Text(text) => encode(out, &text),
        }
    }
}

#[inline]
fn word(truth: bool) -> &'static str {
    if truth { "true" } else { "false" }
}

fn spelt_number(text: &str) -> Option<Number> {
    if text.is_empty() {
        return Some(Number::ZERO);
    }
    // Rust also reads `inf` and `nan`, which `from_f64` turns down.
    let float = || Number::from_f64(text.parse().ok()?);
    text.parse::<i64>().ok().map(Number::from).or_else(float)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn write_number(out: &mut Out, number: &Number) -> Result<()> {
    if let Some((_, 0)) = number.small_parts() {
        return write_computer(out, number);
    }
    let number = number.clone();
    out.outlined(|out| write_float(out, &number))
}

#[inline(never)]
fn write_float(out: &mut Out, number: &Number) -> Result<()> {
    /// Below this, a float is nearer to its decimal digits than five places can show.
    const EXACT: u64 = 10_000_000_000;
    let is_exact = |(units, scale): (i64, u32)| scale <= 5 && units.unsigned_abs() < EXACT;
    if number.small_parts().is_some_and(is_exact) || number.is_integer() {
        return write_computer(out, number);
    }
    let rounded = format!("{:.5}", number.to_f64());
    match rounded.trim_end_matches('0').trim_end_matches('.') {
        "-0" => out.text("0"),
        digits => out.str(digits),
    }
}

/// A record's date, in a form that `date_format` reads back.
#[cold]
fn date_text(moment: Moment) -> String {
    let date = moment.in_zone(&Zone::UTC);
    let seconds = date.millis().div_euclid(1000);
    let clock = chrono::DateTime::from_timestamp(seconds, 0).unwrap_or_default();
    match date.kind() {
        DateKind::Date => clock.date_naive().to_string(),
        DateKind::Time => clock.time().to_string(),
        DateKind::DateTime => clock.naive_utc().to_string(),
    }
}
