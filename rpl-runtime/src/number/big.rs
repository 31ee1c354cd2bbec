//! Decimals of any length: the slow, general form of every operation.

use std::cmp::Ordering;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};

use super::rounding::Rounding;
use super::{Number, Repr};
use crate::{Error, Limits, Result};

/// `units / 10^scale`.
#[derive(Clone)]
pub(super) struct Big {
    pub units: BigInt,
    pub scale: u32,
}

impl Big {
    pub fn new(units: impl Into<BigInt>, scale: u32) -> Self {
        let units = units.into();
        Self { units, scale }
    }

    pub fn is_negative(&self) -> bool {
        self.units.sign() == Sign::Minus
    }

    /// The units at a scale that is no smaller than the present one.
    pub fn units_at(&self, scale: u32) -> BigInt {
        &self.units * ten_to_the(scale - self.scale)
    }

    /// Rounds to at most `scale` fraction digits.
    pub fn rounded(&self, scale: u32, rounding: Rounding) -> Self {
        let dropped = self.scale.saturating_sub(scale);
        let units = divide(&self.units, &ten_to_the(dropped), rounding);
        Self::new(units, self.scale - dropped)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let scale = self.scale.max(other.scale);
        self.units_at(scale).cmp(&other.units_at(scale))
    }

    /// For results that cannot have more digits than their operand.
    pub fn into_number(self) -> Number {
        match i64::try_from(&self.units) {
            Ok(units) => Number::small(units, self.scale),
            Err(_) => Number(Repr::Big(Shared(ManuallyDrop::new(Some(Arc::new(self)))))),
        }
    }

    pub fn within(self, limits: &Limits) -> Result<Number> {
        let most = most_digits(limits);
        // A digit holds more than three bits, so the power is only computed near the limit.
        if self.units.bits() > 3 * u64::from(most)
            && self.units.magnitude() >= ten_to_the(most).magnitude()
        {
            return Err(too_many_digits(limits));
        }
        Ok(self.into_number())
    }
}

/// An `Arc` that is dropped by value. `Arc`'s own drop takes its address, which would keep every
/// `Number` in memory, even one that is known to be small.
#[derive(Clone)]
pub(super) struct Shared(ManuallyDrop<Option<Arc<Big>>>);

impl Drop for Shared {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn release(_: Option<Arc<Big>>) {}
        release(self.0.take());
    }
}

impl Deref for Shared {
    type Target = Big;

    fn deref(&self) -> &Big {
        self.0.as_ref().expect("only a drop empties it")
    }
}

/// The limit in force. Small numbers are never checked, and a scale must stay far from overflow.
pub(super) fn most_digits(limits: &Limits) -> u32 {
    limits.number_digits.clamp(19, 1_000_000) as u32
}

pub(super) fn too_many_digits(limits: &Limits) -> Error {
    Error::limit("number_digits", most_digits(limits))
}

pub(super) fn ten_to_the(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// The divisor must not be zero.
pub(super) fn divide(dividend: &BigInt, divisor: &BigInt, rounding: Rounding) -> BigInt {
    let quotient = dividend / divisor;
    let rest = dividend - &quotient * divisor;
    if rest.sign() == Sign::NoSign {
        return quotient;
    }
    let negative = dividend.sign() != divisor.sign();
    let against_half = (&rest + &rest).magnitude().cmp(divisor.magnitude());
    quotient + BigInt::from(rounding.step(negative, against_half))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_releases_the_digits() {
        let big = Arc::new(Big::new(1, 0));
        let shared = Shared(ManuallyDrop::new(Some(Arc::clone(&big))));
        drop((shared.clone(), shared));
        assert_eq!(Arc::strong_count(&big), 1);
    }
}
