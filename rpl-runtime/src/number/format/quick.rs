//! Everyday formats of 64-bit numbers, written three digits at a time.

use super::NumberPattern;
use crate::Result;
use crate::number::power_of_ten;
use crate::output::{Digits, Out};

/// Whether a locale's digits and point fit the ASCII words that this module writes.
pub(super) const fn suits(zero: char, point: char) -> bool {
    zero == '0' && point.is_ascii()
}

/// Each number below 1,000 as three digits. The size is a power of two so that a mask proves the index.
const PADDED: &[u32; 1024] = &{
    let mut table = [0; 1024];
    let mut value = 0;
    while value < 1000 {
        table[value as usize] = Digits::padded(value);
        value += 1;
    }
    table
};

/// The digits of `value`, which is below 1,000, and their count.
#[inline]
fn short(value: u64) -> (u64, usize) {
    let digits = Digits::of(value);
    (digits.word(), digits.count() % 4)
}

#[inline]
fn padded(value: u64) -> u64 {
    PADDED[value as usize % PADDED.len()].into()
}

/// Writes a whole number below 1,000.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_short(out: &mut Out, value: u64) -> Result<()> {
    let digits = Digits::of(value);
    out.ascii_word(digits.word(), digits.count())
}

/// Writes hundredths below 100,000 with two decimals.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_short_price(out: &mut Out, hundredths: u32, point: u8) -> Result<()> {
    let (word, length) = short((hundredths / 100).into());
    let fraction = point_and_hundredths(point, (hundredths % 100).into());
    out.ascii_word(word | fraction << (8 * length), length + 3)
}

/// A price below a million as ASCII, with its length in the top byte, or else 0. It stays in
/// registers, and so does the caller's output.
#[inline(never)]
pub(super) fn price_words(units: i64, scale: u32, point: u8, separator: Option<char>) -> u128 {
    let (Some(hundredths @ ..100_000_000), 0..) = (hundredths(units, scale), units) else {
        return 0;
    };
    let hundredths = hundredths as u32;
    let (thousands, whole) = (hundredths / 100_000, u64::from(hundredths / 100 % 1000));
    let fraction = point_and_hundredths(point, (hundredths % 100).into());
    let rest = padded(whole) | fraction << 24;
    let ((start, start_length), rest, rest_length) = match separator {
        _ if thousands == 0 => (short(whole), fraction, 3),
        None => (short(thousands.into()), rest, 6),
        Some(separator @ '\0'..='\x7f') => {
            (short(thousands.into()), u64::from(separator) | rest << 8, 7)
        }
        Some(_) => return 0,
    };
    let length = (start_length + rest_length) as u128;
    u128::from(start) | u128::from(rest) << (8 * start_length) | length << 120
}

/// Writes a whole number below a million, such as a year, with no separator.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_ungrouped(out: &mut Out, value: u32) -> Result<()> {
    if value < 1000 {
        return write_short(out, value.into());
    }
    let (word, length) = short((value / 1000).into());
    out.ascii_word(
        word | padded((value % 1000).into()) << (8 * length),
        length + 3,
    )
}

#[inline]
fn point_and_hundredths(point: u8, hundredths: u64) -> u64 {
    padded(hundredths) & 0xff_ff00 | u64::from(point)
}

/// Writes a sign and any hundredths with two decimals.
#[inline]
pub(super) fn write_price(
    out: &mut Out,
    negative: bool,
    hundredths: u64,
    point: u8,
    separator: Option<char>,
) -> Result<()> {
    if negative {
        out.text("-")?;
    }
    let fraction = point_and_hundredths(point, hundredths % 100);
    write_whole(out, hundredths / 100, separator, (fraction, 3))
}

/// The magnitude of `units / 10^scale` in hundredths, if it fits.
#[inline]
pub(super) fn hundredths(units: i64, scale: u32) -> Option<u64> {
    let magnitude = units.unsigned_abs();
    // Constant divisors become multiplications, so the usual scales are spelt out.
    match scale {
        2 => Some(magnitude),
        0 => magnitude.checked_mul(100),
        1 => magnitude.checked_mul(10),
        4 => Some(divide_half_even(magnitude, 100)),
        _ => Some(divide_half_even(magnitude, power(scale - 2)?)),
    }
}

/// Writes `value` and then `tail`, a word of up to four bytes with its length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_whole(
    out: &mut Out,
    value: u64,
    separator: Option<char>,
    tail: (u64, usize),
) -> Result<()> {
    let (word, length) = if value < 1000 {
        short(value)
    } else {
        match value / 1000 {
            thousands @ ..1000 => write_short(out, thousands)?,
            thousands => write_thousands(out, thousands, separator)?,
        }
        let digits = padded(value % 1000);
        match separator {
            Some(separator) if separator.is_ascii() => (u64::from(separator) | digits << 8, 4),
            Some(separator) => out.char(separator).map(|()| (digits, 3))?,
            None => (digits, 3),
        }
    };
    out.ascii_word(word | tail.0 << (8 * length), length + tail.1)
}

#[inline(never)]
fn write_thousands(out: &mut Out, value: u64, separator: Option<char>) -> Result<()> {
    write_whole(out, value, separator, (0, 0))
}

#[inline]
fn power(exponent: u32) -> Option<u64> {
    power_of_ten(exponent).map(i64::cast_unsigned)
}

#[inline]
fn divide_half_even(dividend: u64, divisor: u64) -> u64 {
    let (quotient, rest) = (dividend / divisor, dividend % divisor);
    quotient + u64::from(2 * rest + quotient % 2 > divisor)
}

/// A magnitude with just the fraction digits that a pattern shows.
pub(super) struct Rounded {
    whole: u64,
    fraction: u64,
    places: u32,
}

impl Rounded {
    #[inline]
    pub fn new(units: i64, scale: u32, pattern: &NumberPattern<'_>) -> Option<Self> {
        let mut magnitude = units.unsigned_abs().checked_mul(power(pattern.shift)?)?;
        let mut places = scale.min(pattern.max_fraction);
        if places < scale {
            magnitude = divide_half_even(magnitude, power(scale - places)?);
        }
        let one = power(places)?;
        let (whole, mut fraction) = (magnitude / one, magnitude % one);
        while places > pattern.min_fraction && fraction % 10 == 0 {
            fraction /= 10;
            places -= 1;
        }
        // Writing goes by threes, so the fraction is filled up to a multiple of three digits.
        let shown = places.max(pattern.min_fraction);
        let filled = shown
            .checked_next_multiple_of(3)
            .filter(|&filled| filled <= 18)?;
        Some(Self {
            whole,
            fraction: fraction * power(filled - places)?,
            places: shown,
        })
    }

    #[inline]
    pub fn write(
        &self,
        out: &mut Out,
        pattern: &NumberPattern<'_>,
        point: char,
        separator: char,
    ) -> Result<()> {
        let mut groups = [0; 6];
        let (mut rest, places) = (self.fraction, self.places as usize);
        for group in groups[..places.div_ceil(3)].iter_mut().rev() {
            (*group, rest) = (padded(rest % 1000), rest / 1000);
        }
        let start = u64::from(point) | groups[0] << 8;
        let start_length = if places == 0 { 0 } else { 1 + places.min(3) };
        if self.whole == 0 && pattern.min_integer == 0 && places > 0 {
            out.ascii_word(start, start_length)?;
        } else {
            let separator = (pattern.grouping > 0).then_some(separator);
            write_whole(out, self.whole, separator, (start, start_length))?;
        }
        (3..places)
            .step_by(3)
            .try_for_each(|done| out.ascii_word(groups[done / 3], (places - done).min(3)))
    }
}
