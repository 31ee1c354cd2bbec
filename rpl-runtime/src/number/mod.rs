//! Exact decimal numbers, and Java's `DecimalFormat`.

mod arithmetic;
mod big;
mod compare;
mod convert;
mod digits;
mod format;
mod parse;
mod rounding;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;

use big::{Big, Shared};
use digits::Digits;
pub use format::{NumberPattern, NumberStyle, is_named_format, write_computer};
pub use parse::ParseNumberError;

/// The most digits of a number that is made outside a rendering, and so without its limits.
const MOST_DIGITS: usize = crate::Limits::DEFAULT.number_digits;

/// An exact decimal number, as templates calculate with.
///
/// Numbers of up to 18 digits need no allocation. Larger ones, up to 10,000 digits, share their
/// storage when cloned. Comparison and hashing go by value, so `1.0` equals `1`.
///
/// ```
/// # use rpl_runtime::number::Number;
/// let price = Number::new(1999, 2);
/// assert_eq!(price, "19.990".parse().unwrap());
/// assert_eq!(price.to_string(), "19.99");
/// ```
#[derive(Clone)]
pub struct Number(Repr);

#[derive(Clone)]
enum Repr {
    /// `units / 10^scale`.
    Small { units: i64, scale: u32 },
    /// Only for units that do not fit an `i64`.
    Big(Shared),
}

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self::new(0, 0);

    /// The number `units / 10^scale`: `Number::new(1999, 2)` is 19.99.
    ///
    /// # Panics
    ///
    /// If `scale` is above 10,000.
    #[inline]
    pub const fn new(units: i64, scale: u32) -> Self {
        assert!(scale as usize <= MOST_DIGITS, "the scale is above 10,000");
        Self::small(units, scale)
    }

    #[inline]
    const fn small(units: i64, scale: u32) -> Self {
        Self(Repr::Small { units, scale })
    }

    /// The units and the scale, unless the units outgrow an `i64`.
    #[doc(hidden)]
    #[inline]
    pub fn small_parts(&self) -> Option<(i64, u32)> {
        match self.0 {
            Repr::Small { units, scale } => Some((units, scale)),
            Repr::Big(_) => None,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small { units: 0, .. })
    }

    /// About the bytes that the digits take on the heap.
    pub(crate) fn heap_size(&self) -> usize {
        match &self.0 {
            Repr::Small { .. } => 0,
            Repr::Big(big) => 96 + (big.units.bits() / 8) as usize,
        }
    }

    fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small { units, .. } => *units < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    fn scale(&self) -> u32 {
        match &self.0 {
            Repr::Small { scale, .. } => *scale,
            Repr::Big(big) => big.scale,
        }
    }

    fn to_big(&self) -> Cow<'_, Big> {
        match &self.0 {
            Repr::Small { units, scale } => Cow::Owned(Big::new(*units, *scale)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

/// Writes every digit, with no exponent, no grouping and no zeros at the end of a fraction.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = Digits::of(self);
        let mut text = String::new();
        for index in digits.point().min(1) - 1..digits.count().max(digits.point()) {
            if index == digits.point() {
                text.push('.');
            }
            text.push(char::from(b'0' + digits.at(index)));
        }
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// `10^exponent`, if it fits an `i64`.
#[inline]
fn power_of_ten(exponent: u32) -> Option<i64> {
    const POWERS: [i64; 19] = {
        let mut powers = [1; 19];
        let mut index = 1;
        while index < powers.len() {
            powers[index] = powers[index - 1] * 10;
            index += 1;
        }
        powers
    };
    POWERS.get(exponent as usize).copied()
}
