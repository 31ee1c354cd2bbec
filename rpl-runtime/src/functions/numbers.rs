//! Built-ins and methods for numbers.

#![allow(missing_docs, reason = "the declarations document the functions")]

use super::Format;
use crate::number::{self, Number, NumberPattern};
use crate::output::Out;
use crate::value::Text;
use crate::{Env, Error, Result, Value};

declare! {
    /// A number as `${...}` prints it, by the `number_format` setting.
    Builtin "string" => number_text(Num) -> Written,
        example "${1234.5?string}" => "1,234.5";
    /// A number by a DecimalFormat pattern, or as `number`, `currency`, `percent` or `computer`. Halves round to the even digit.
    Builtin "string" => format_number(Num, NumberFormat) -> Written,
        example "${1234.5?string(',##0.00')} ${0.25?string.percent}" => "1,234.50 25%";
    /// A number for a program to read: no grouping, a dot for the point, at most 16 decimals.
    Builtin "c" => computer(Num) -> Written [HtmlSafe],
        example "id=${1234567?c}" => "id=1234567";
    /// `true` or `false`, whatever `boolean_format` is.
    Builtin "c" => computer_boolean(Bool) -> Written [HtmlSafe],
        example "<#setting boolean_format='yes,no'>${(1 lt 2)?c}" => "true";
    /// A number's whole part in upper-case hexadecimal; a negative one in 64-bit two's complement.
    Builtin "hex" => number_hex(Num) -> Written [HtmlSafe],
        example "${48879?hex}" => "BEEF";
    /// The nearest whole number. Halves go up.
    Builtin "round" => round(Num) -> Num,
        example "${2.5?round} ${(-2.5)?round}" => "3 -2";
    /// The whole number at or below.
    Builtin "floor" => floor(Num) -> Num,
        example "${(-2.1)?floor}" => "-3";
    /// The whole number at or above.
    Builtin "ceiling" => ceiling(Num) -> Num,
        example "${2.1?ceiling}" => "3";
    /// The number without its fraction.
    Builtin "int" => int(Num) -> Num,
        example "${(-2.9)?int}" => "-2";
    /// The number itself.
    Builtin "number" => same_number(Num) -> Num,
        example "${12?number + 1}" => "13";
    /// The number that a string spells, with a dot for the point and perhaps an exponent.
    Builtin "number" => parse_number(Printable) -> Num,
        example "${'2.5e1'?number + 1}" => "26";
    /// The mean of the arguments, or of one sequence.
    Method "avg" => avg(Any, Rest<Any>) -> Num,
        example "${avg(2, 3, 7)} ${avg([1, 2])}" => "4 1.5";
    /// The greatest of the arguments, or of one sequence.
    Method "max" => max(Any, Rest<Any>) -> Num,
        example "${max(2, 9, 7)}" => "9";
    /// The least of the arguments, or of one sequence.
    Method "min" => min(Any, Rest<Any>) -> Num,
        example "${min([4, -1])}" => "-1";
    /// `#{number; m1M2}`, with the fewest and the most decimals.
    Intrinsic "numeric_interpolation" => numeric_interpolation(Num, Int, Int) -> Written [HtmlSafe];
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn number_text(env: &Env<'_>, out: &mut Out, number: Number) -> Result<()> {
    env.print_number(out, &number)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn format_number(
    env: &Env<'_>,
    out: &mut Out,
    number: Number,
    format: Format<'_, NumberPattern<'static>>,
) -> Result<()> {
    match format {
        Format::Parsed(pattern) => env.settings().numbers.write_pattern(out, &number, pattern),
        Format::Text(format) => {
            out.outlined(|out| env.settings().numbers.write_as(out, &number, &format))
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn computer(_: &Env<'_>, out: &mut Out, number: Number) -> Result<()> {
    number::write_computer(out, &number)
}

#[inline]
pub fn computer_boolean(_: &Env<'_>, out: &mut Out, truth: bool) -> Result<()> {
    out.str(if truth { "true" } else { "false" })
}

pub fn number_hex(_: &Env<'_>, out: &mut Out, number: Number) -> Result<()> {
    out.str(&format!("{:X}", number.to_i64_wrapping()))
}

#[inline]
pub fn round(_: &Env<'_>, number: Number) -> Result<Number> {
    Ok(number.round())
}

#[inline]
pub fn floor(_: &Env<'_>, number: Number) -> Result<Number> {
    Ok(number.floor())
}

#[inline]
pub fn ceiling(_: &Env<'_>, number: Number) -> Result<Number> {
    Ok(number.ceiling())
}

#[inline]
pub fn int(_: &Env<'_>, number: Number) -> Result<Number> {
    Ok(number.truncated())
}

#[inline]
pub fn same_number(_: &Env<'_>, number: Number) -> Result<Number> {
    Ok(number)
}

pub fn parse_number(env: &Env<'_>, text: Text<'_>) -> Result<Number> {
    Number::parse_within(&text, env.limits())
}

/// Combines the numbers that a method was given, and counts them.
fn fold<'a>(
    env: &Env<'a>,
    first: Value<'a>,
    rest: Vec<Value<'a>>,
    combine: impl Fn(Number, Number) -> Result<Number>,
) -> Result<(Number, usize)> {
    let values = if rest.is_empty() && first.is_seq() {
        first.into_seq()?.to_vec(env)?
    } else {
        [vec![first], rest].concat()
    };
    let count = values.len();
    let mut numbers = values.into_iter().map(Value::into_number);
    let first = numbers
        .next()
        .ok_or_else(|| Error::new("the sequence holds no numbers"))??;
    Ok((
        numbers.try_fold(first, |so_far, number| combine(so_far, number?))?,
        count,
    ))
}

pub fn avg<'a>(env: &Env<'a>, first: Value<'a>, rest: Vec<Value<'a>>) -> Result<Number> {
    let (sum, count) = fold(env, first, rest, |sum, number| {
        sum.plus(&number, env.limits())
    })?;
    sum.divided_by(&count.into(), env.limits())
}

pub fn max<'a>(env: &Env<'a>, first: Value<'a>, rest: Vec<Value<'a>>) -> Result<Number> {
    Ok(fold(env, first, rest, |a, b| Ok(a.max(b)))?.0)
}

pub fn min<'a>(env: &Env<'a>, first: Value<'a>, rest: Vec<Value<'a>>) -> Result<Number> {
    Ok(fold(env, first, rest, |a, b| Ok(a.min(b)))?.0)
}

pub fn numeric_interpolation(
    env: &Env<'_>,
    out: &mut Out,
    number: Number,
    fewest: i64,
    most: i64,
) -> Result<()> {
    env.settings()
        .numbers
        .write_interpolation(out, &number, fewest as _, most as _)
}
