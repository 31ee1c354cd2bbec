//! `http://exslt.org/math`.

use std::f64::consts;

use super::{Call, Extension, node_set};
use crate::error::{Error, Result};
use crate::xpath::object::{Object, parse_number};

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Extension] = &[
    ("min", 1..=1, |call| Ok(Object::Number(extreme(&numbers(call)?, f64::min)))),
    ("max", 1..=1, |call| Ok(Object::Number(extreme(&numbers(call)?, f64::max)))),
    ("lowest", 1..=1, |call| extreme_nodes(call, f64::min)),
    ("highest", 1..=1, |call| extreme_nodes(call, f64::max)),
    ("abs", 1..=1, |call| unary(call, f64::abs)),
    ("sqrt", 1..=1, |call| unary(call, f64::sqrt)),
    ("exp", 1..=1, |call| unary(call, f64::exp)),
    ("log", 1..=1, |call| unary(call, f64::ln)),
    ("sin", 1..=1, |call| unary(call, f64::sin)),
    ("cos", 1..=1, |call| unary(call, f64::cos)),
    ("tan", 1..=1, |call| unary(call, f64::tan)),
    ("asin", 1..=1, |call| unary(call, f64::asin)),
    ("acos", 1..=1, |call| unary(call, f64::acos)),
    ("atan", 1..=1, |call| unary(call, f64::atan)),
    ("atan2", 2..=2, |call| Ok(Object::Number(call.number(0)?.atan2(call.number(1)?)))),
    ("power", 2..=2, power),
    ("constant", 2..=2, constant),
    ("random", 0..=0, |call| call.host.random().map(Object::Number).map_err(Error::new)),
];

type Choice = fn(f64, f64) -> f64;

fn unary<'d>(call: &Call<'_, 'd>, function: fn(f64) -> f64) -> Result<Object<'d>> {
    call.number(0).map(function).map(Object::Number)
}

fn numbers(call: &Call<'_, '_>) -> Result<Vec<f64>> {
    let texts = call.evaluator.each_text(Object::Nodes(call.nodes(0)?))?;
    Ok(texts.iter().map(|text| parse_number(text)).collect())
}

/// Not a number if there are none, or if one of them is not.
fn extreme(numbers: &[f64], choose: Choice) -> f64 {
    let best = numbers.iter().copied().reduce(choose);
    let best = best.filter(|_| !numbers.iter().any(|number| number.is_nan()));
    best.unwrap_or(f64::NAN)
}

fn extreme_nodes<'d>(call: &Call<'_, 'd>, choose: Choice) -> Result<Object<'d>> {
    let (nodes, numbers) = (call.nodes(0)?, numbers(call)?);
    let best = extreme(&numbers, choose);
    let pairs = nodes.iter().zip(numbers);
    Ok(node_set(
        pairs
            .filter(|(_, number)| *number == best)
            .map(|(node, _)| *node),
    ))
}

fn power<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (base, exponent) = (call.number(0)?, call.number(1)?);
    // Unlike C's, Java's power of 1 needs a finite exponent.
    let is_undefined = base.abs() == 1.0 && !exponent.is_finite();
    Ok(Object::Number(if is_undefined {
        f64::NAN
    } else {
        base.powf(exponent)
    }))
}

/// A constant, cut to as many characters as the second argument says.
fn constant<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let value = match &*call.text(0)? {
        "PI" => consts::PI,
        "E" => consts::E,
        // EXSLT spells it so.
        "SQRRT2" => consts::SQRT_2,
        "LN2" => consts::LN_2,
        "LN10" => consts::LN_10,
        "LOG2E" => consts::LOG2_E,
        "SQRT1_2" => consts::FRAC_1_SQRT_2,
        _ => f64::NAN,
    };
    let digits = value.to_string();
    let length = digits.len().min(call.number(1)? as usize);
    Ok(Object::Number(parse_number(&digits[..length])))
}
