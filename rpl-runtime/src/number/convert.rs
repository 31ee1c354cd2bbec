//! Conversions from and to Rust's number types.

use std::fmt;
use std::io::Write;

use super::{Big, Number};

macro_rules! from_narrow_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::small(value.into(), 0)
            }
        }
    )*};
}

macro_rules! from_wide_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(value: $integer) -> Self {
                match i64::try_from(value) {
                    Ok(units) => Self::small(units, 0),
                    Err(_) => Self::allocated(value, 0),
                }
            }
        }
    )*};
}

from_narrow_integers!(i8 i16 i32 i64 u8 u16 u32);
from_wide_integers!(u64 isize usize i128 u128);

#[cfg(feature = "rust_decimal")]
impl From<rust_decimal::Decimal> for Number {
    #[inline]
    fn from(value: rust_decimal::Decimal) -> Self {
        let parts = value.unpack();
        if parts.hi != 0 || parts.mid >> 31 != 0 {
            return Self::allocated(value.mantissa(), parts.scale);
        }
        let magnitude = i64::from(parts.mid) << 32 | i64::from(parts.lo);
        let units = if parts.negative {
            -magnitude
        } else {
            magnitude
        };
        Self::small(units, parts.scale)
    }
}

impl Number {
    /// The shortest decimal that reads back as `value`, so `0.1` is exactly 0.1.
    /// `None` for an infinity or NaN.
    #[inline]
    pub fn from_f64(value: f64) -> Option<Self> {
        Self::from_hundredths(value).or_else(|| Self::from_shortest_form(&value))
    }

    /// The same if that has at most two decimals, as prices do.
    #[inline]
    pub(crate) fn from_hundredths(value: f64) -> Option<Self> {
        // Below 10^15 hundredths no two decimals share a float, so one that reads back is the one.
        let hundredths = (value * 100.0 + 0.5_f64.copysign(value)) as i64;
        let reads_back = value.abs() < 1e13 && hundredths as f64 / 100.0 == value;
        reads_back.then(|| match hundredths % 100 {
            0 => Self::small(hundredths / 100, 0),
            _ => Self::small(hundredths, 2),
        })
    }

    /// The shortest decimal that reads back as `value`. `None` for an infinity or NaN.
    #[inline]
    pub fn from_f32(value: f32) -> Option<Self> {
        // As in `from_f64`, for the six digits that an `f32` always keeps.
        let hundredths = (value * 100.0 + 0.5_f32.copysign(value)) as i32;
        if value.abs() < 1e4 && hundredths as f32 / 100.0 == value {
            return Some(Self::small(hundredths.into(), 2));
        }
        Self::from_shortest_form(&value)
    }

    /// The nearest `f64`, which is an infinity for a number beyond its range.
    pub fn to_f64(&self) -> f64 {
        // One division of two exact floats rounds correctly.
        if let Some((units, scale)) = self.small_parts()
            && units.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
            && let Some(one) = super::power_of_ten(scale)
        {
            return units as f64 / one as f64;
        }
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    #[inline(never)]
    fn from_shortest_form(value: &dyn fmt::LowerExp) -> Option<Self> {
        let mut buffer = [0; 32];
        let mut unused = &mut buffer[..];
        write!(unused, "{value:e}").ok()?;
        let length = 32 - unused.len();
        str::from_utf8(&buffer[..length]).ok()?.parse().ok()
    }

    pub(super) fn from_wide(units: i128, scale: u32) -> Self {
        match i64::try_from(units) {
            Ok(units) => Self::small(units, scale),
            Err(_) => Self::allocated(units, scale),
        }
    }

    #[cold]
    fn allocated(units: impl Into<num_bigint::BigInt>, scale: u32) -> Self {
        Big::new(units, scale).into_number()
    }
}
