//! Rounding to whole numbers.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::{Number, power_of_ten};

#[derive(Clone, Copy)]
pub(super) enum Rounding {
    TowardZero,
    Floor,
    Ceiling,
    HalfAwayFromZero,
    HalfCeiling,
}

impl Rounding {
    /// What to add to a quotient that was cut toward zero and left a rest.
    #[inline]
    pub fn step(self, negative: bool, rest_against_half: Ordering) -> i64 {
        let away_from_zero = match self {
            Self::TowardZero => false,
            Self::Floor => negative,
            Self::Ceiling => !negative,
            Self::HalfCeiling if negative => rest_against_half.is_gt(),
            Self::HalfAwayFromZero | Self::HalfCeiling => rest_against_half.is_ge(),
        };
        i64::from(away_from_zero) * if negative { -1 } else { 1 }
    }

    /// The divisor must not be zero, nor the quotient overflow.
    pub fn divide(self, dividend: i128, divisor: i128) -> i128 {
        let quotient = dividend / divisor;
        let rest = (dividend - quotient * divisor).unsigned_abs();
        if rest == 0 {
            return quotient;
        }
        let against_half = (2 * rest).cmp(&divisor.unsigned_abs());
        quotient + i128::from(self.step((dividend < 0) != (divisor < 0), against_half))
    }
}

#[doc(hidden)]
impl Number {
    /// `?round`: halves go toward positive infinity.
    #[inline]
    pub fn round(&self) -> Self {
        self.whole(Rounding::HalfCeiling)
    }

    /// Halves go away from zero.
    #[inline]
    pub fn round_half_up(&self) -> Self {
        self.whole(Rounding::HalfAwayFromZero)
    }

    /// `?floor`.
    #[inline]
    pub fn floor(&self) -> Self {
        self.whole(Rounding::Floor)
    }

    /// `?ceiling`.
    #[inline]
    pub fn ceiling(&self) -> Self {
        self.whole(Rounding::Ceiling)
    }

    /// `?int`: drops the fraction.
    #[inline]
    pub fn truncated(&self) -> Self {
        self.whole(Rounding::TowardZero)
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.scale() == 0 || *self == self.truncated()
    }

    /// The whole part, if it fits.
    #[inline]
    pub fn to_i64_truncated(&self) -> Option<i64> {
        self.truncated().small_parts().map(|(units, _)| units)
    }

    /// The whole part, or the nearest `i64`.
    #[inline]
    pub fn to_i64_saturating(&self) -> i64 {
        self.to_i64_truncated().unwrap_or_else(|| {
            if self.is_negative() {
                i64::MIN
            } else {
                i64::MAX
            }
        })
    }

    /// The low 64 bits of the whole part, as Java's `longValue`.
    #[inline]
    pub fn to_i64_wrapping(&self) -> i64 {
        match self.small_parts() {
            Some((units, 0)) => units,
            _ => self.low_bits(),
        }
    }

    #[cold]
    fn low_bits(&self) -> i64 {
        let whole = self.truncated();
        if let Some((units, _)) = whole.small_parts() {
            return units;
        }
        let units: &BigInt = &whole.to_big().units;
        let magnitude = units.iter_u64_digits().next().unwrap_or(0).cast_signed();
        magnitude.wrapping_mul(if self.is_negative() { -1 } else { 1 })
    }

    #[inline]
    fn whole(&self, rounding: Rounding) -> Self {
        match self.small_parts() {
            Some((units, 0)) => Self::small(units, 0),
            _ => self.without_fraction(rounding),
        }
    }

    #[inline(never)]
    fn without_fraction(&self, rounding: Rounding) -> Self {
        if let Some((units, scale)) = self.small_parts()
            && let Some(one) = power_of_ten(scale)
        {
            return Self::from(rounding.divide(units.into(), one.into()));
        }
        self.to_big().rounded(0, rounding).into_number()
    }
}
