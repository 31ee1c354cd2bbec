//! The operators, with the results of FreeMarker's `BigDecimalEngine`.

use super::big::{self, Big};
use super::rounding::Rounding;
use super::{Number, power_of_ten};
use crate::{Error, Limits, Result};

/// Products keep at most this many fraction digits, and quotients at least this many.
///
/// Only a scale above it can change a later result, so smaller ones need not match Java's.
const WORKING_SCALE: u32 = 12;

#[doc(hidden)]
impl Number {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus(&self, other: &Self, limits: &Limits) -> Result<Self> {
        if let Some((left, right, scale)) = self.aligned(other)
            && let Some(sum) = left.checked_add(right)
        {
            return Ok(Self::small(sum, scale));
        }
        self.long_sum(other, limits)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn minus(&self, other: &Self, limits: &Limits) -> Result<Self> {
        if let Some((left, right, scale)) = self.aligned(other)
            && let Some(difference) = left.checked_sub(right)
        {
            return Ok(Self::small(difference, scale));
        }
        self.long_difference(other, limits)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn times(&self, other: &Self, limits: &Limits) -> Result<Self> {
        if let Some((left, left_scale)) = self.small_parts()
            && let Some((right, right_scale)) = other.small_parts()
            && left_scale + right_scale <= WORKING_SCALE
            && let Some(product) = left.checked_mul(right)
        {
            return Ok(Self::small(product, left_scale + right_scale));
        }
        self.long_product(other, limits)
    }

    pub fn divided_by(&self, divisor: &Self, limits: &Limits) -> Result<Self> {
        if divisor.is_zero() {
            return Err(division_by_zero());
        }
        let scale = WORKING_SCALE.max(self.scale()).max(divisor.scale());
        let dividend_scale = scale + divisor.scale();
        if let Some((left, left_scale)) = self.small_parts()
            && let Some((right, _)) = divisor.small_parts()
            && let Some(shift) = 10_i128.checked_pow(dividend_scale - left_scale)
            && let Some(dividend) = shift.checked_mul(left.into())
        {
            let units = Rounding::HalfAwayFromZero.divide(dividend, right.into());
            return Ok(Self::shortened(units, scale));
        }
        let dividend = self.to_big().units_at(dividend_scale);
        let units = big::divide(
            &dividend,
            &divisor.to_big().units,
            Rounding::HalfAwayFromZero,
        );
        Self::shortened_big(Big::new(units, scale), limits)
    }

    /// `%` works on the operands' whole parts: `5.5 % 2` is 1.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn remainder(&self, divisor: &Self) -> Result<Self> {
        match divisor.to_i64_wrapping() {
            0 => Err(division_by_zero()),
            divisor => Ok(Self::from(self.to_i64_wrapping().wrapping_rem(divisor))),
        }
    }

    #[inline]
    pub fn negated(&self) -> Self {
        match self.small_parts() {
            Some((units, scale)) if units != i64::MIN => Self::small(-units, scale),
            _ => self.long_negation(),
        }
    }
}

impl Number {
    /// Both numbers' units at the larger scale, and that scale.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn aligned(&self, other: &Self) -> Option<(i64, i64, u32)> {
        let (left, left_scale) = self.small_parts()?;
        let (right, right_scale) = other.small_parts()?;
        let shifted = |units: i64, places| units.checked_mul(power_of_ten(places)?);
        Some(if left_scale == right_scale {
            (left, right, left_scale)
        } else if left_scale < right_scale {
            (shifted(left, right_scale - left_scale)?, right, right_scale)
        } else {
            (left, shifted(right, left_scale - right_scale)?, left_scale)
        })
    }

    /// Drops the zeros that the working scale added, so that `6 / 2` is a plain integer again.
    fn shortened(mut units: i128, mut scale: u32) -> Self {
        if scale <= WORKING_SCALE {
            for (places, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
                if scale >= places && units % power == 0 {
                    units /= power;
                    scale -= places;
                }
            }
        }
        Self::from_wide(units, scale)
    }

    fn shortened_big(big: Big, limits: &Limits) -> Result<Self> {
        match i128::try_from(&big.units) {
            Ok(units) => Ok(Self::shortened(units, big.scale)),
            Err(_) => big.within(limits),
        }
    }

    #[cold]
    fn long_sum(&self, other: &Self, limits: &Limits) -> Result<Self> {
        let scale = self.scale().max(other.scale());
        let units = self.to_big().units_at(scale) + other.to_big().units_at(scale);
        Big::new(units, scale).within(limits)
    }

    #[cold]
    fn long_difference(&self, other: &Self, limits: &Limits) -> Result<Self> {
        self.long_sum(&other.negated(), limits)
    }

    #[cold]
    fn long_product(&self, other: &Self, limits: &Limits) -> Result<Self> {
        let scale = self.scale() + other.scale();
        let dropped = scale.saturating_sub(WORKING_SCALE);
        if let Some((left, _)) = self.small_parts()
            && let Some((right, _)) = other.small_parts()
            && let Some(divisor) = 10_i128.checked_pow(dropped)
        {
            let product = i128::from(left) * i128::from(right);
            let units = Rounding::HalfAwayFromZero.divide(product, divisor);
            return Ok(Self::shortened(units, scale - dropped));
        }
        Big::new(&self.to_big().units * &other.to_big().units, scale)
            .rounded(WORKING_SCALE, Rounding::HalfAwayFromZero)
            .within(limits)
    }

    #[cold]
    fn long_negation(&self) -> Self {
        Big::new(-&self.to_big().units, self.scale()).into_number()
    }
}

#[cold]
fn division_by_zero() -> Error {
    Error::new("division by zero")
}
