//! Reading numbers in the syntax of Java's `BigDecimal`.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, Sign};

use super::big::{self, Big};
use super::{MOST_DIGITS, Number, power_of_ten};
use crate::error::quoted;
use crate::{Error, Limits, Result};

/// Why a text could not be read as a [`Number`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseNumberError(Fault);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    Syntax,
    TooLong,
}

impl fmt::Display for ParseNumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Fault::Syntax => f.write_str("the text is not a decimal number"),
            Fault::TooLong => write!(f, "the number has more than {MOST_DIGITS} digits"),
        }
    }
}

impl std::error::Error for ParseNumberError {}

/// Reads an optional sign, digits with an optional point, and an optional exponent: `-1.5e3`.
impl FromStr for Number {
    type Err = ParseNumberError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        read(text, MOST_DIGITS as u32).map_err(ParseNumberError)
    }
}

impl Number {
    /// A number in a template's text or in JSON, which the default limit bounds.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_within(text, &Limits::DEFAULT)
    }

    /// `?number`.
    pub(crate) fn parse_within(text: &str, limits: &Limits) -> Result<Self> {
        read(text, big::most_digits(limits)).map_err(|fault| match fault {
            Fault::Syntax => Error::new(format!("{} is not a number", quoted(text))),
            Fault::TooLong => big::too_many_digits(limits),
        })
    }
}

fn read(text: &str, most_digits: u32) -> Result<Number, Fault> {
    let (sign, text) = split_sign(text);
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, read_exponent(exponent)?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.is_empty() && fraction.is_empty() {
        return Err(Fault::Syntax);
    }
    let digits = || whole.chars().chain(fraction.chars()).map(digit_value);

    let (mut units, mut precision) = (Some(0_i64), 0_i64);
    for digit in digits() {
        let digit = i64::from(digit?);
        units = units.and_then(|units| units.checked_mul(10)?.checked_add(sign * digit));
        precision += i64::from(units != Some(0));
    }
    let scale = fraction.chars().count() as i64 - exponent;
    let zeros = if precision == 0 { 0 } else { (-scale).max(0) };
    if (precision + zeros).max(scale) > most_digits.into() {
        return Err(Fault::TooLong);
    }
    let (scale, zeros) = (scale.max(0) as u32, zeros as u32);
    if let Some(units) = units.and_then(|units| units.checked_mul(power_of_ten(zeros)?)) {
        return Ok(Number::small(units, scale));
    }
    let digits: Vec<u8> = digits().flatten().skip_while(|&digit| digit == 0).collect();
    let sign = if sign < 0 { Sign::Minus } else { Sign::Plus };
    let units = BigInt::from_radix_be(sign, &digits, 10).ok_or(Fault::Syntax)?;
    Ok(Big::new(units * big::ten_to_the(zeros), scale).into_number())
}

fn split_sign(text: &str) -> (i64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn read_exponent(text: &str) -> Result<i64, Fault> {
    /// Far past the limit on digits, and far from overflow.
    const CEILING: i64 = 1 << 48;
    let (sign, digits) = split_sign(text);
    if digits.is_empty() {
        return Err(Fault::Syntax);
    }
    let magnitude = digits.chars().try_fold(0, |value, character| {
        Ok(CEILING.min(value * 10 + i64::from(digit_value(character)?)))
    })?;
    Ok(sign * magnitude)
}

/// Java takes the decimal digits of every script in the Basic Multilingual Plane.
fn digit_value(character: char) -> Result<u8, Fault> {
    const ZEROS: [u16; 37] = [
        0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66,
        0xde6, 0xe50, 0xed0, 0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90,
        0x1b50, 0x1bb0, 0x1c40, 0x1c50, 0xa620, 0xa8d0, 0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0,
        0xff10,
    ];
    let value = |&zero: &u16| u32::from(character).wrapping_sub(zero.into());
    let digit = ZEROS.iter().map(value).find(|&value| value < 10);
    digit.map(|value| value as u8).ok_or(Fault::Syntax)
}
