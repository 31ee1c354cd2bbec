//! A number as a row of decimal digits, which is how formats see it.

use super::{Number, Repr};

/// The magnitude `0.d₀d₁… × 10^point`, with no zero at either end of the digits.
pub(super) struct Digits {
    storage: Storage,
    count: i64,
    point: i64,
}

/// ASCII digits.
enum Storage {
    Small([u8; 19]),
    Big(Vec<u8>),
}

impl Digits {
    pub fn of(number: &Number) -> Self {
        let (storage, length) = match &number.0 {
            Repr::Small { units, .. } => {
                let mut rest = units.unsigned_abs();
                let length = rest.checked_ilog10().map_or(0, |log| log as usize + 1);
                let mut bytes = [b'0'; 19];
                for byte in bytes[..length].iter_mut().rev() {
                    *byte += (rest % 10) as u8;
                    rest /= 10;
                }
                (Storage::Small(bytes), length)
            }
            Repr::Big(big) => {
                let bytes = big.units.magnitude().to_string().into_bytes();
                let length = bytes.len();
                (Storage::Big(bytes), length)
            }
        };
        let count = length as i64;
        let mut digits = Self {
            storage,
            count,
            point: count - i64::from(number.scale()),
        };
        digits.drop_final_zeros();
        digits
    }

    /// The number of significant digits: none for zero.
    pub fn count(&self) -> i64 {
        self.count
    }

    /// The index of the first fraction digit.
    pub fn point(&self) -> i64 {
        self.point
    }

    pub fn significant(&self) -> &[u8] {
        let bytes = match &self.storage {
            Storage::Small(bytes) => &bytes[..],
            Storage::Big(bytes) => bytes,
        };
        &bytes[..self.count as usize]
    }

    /// The value of a digit. Zeros extend the row in both directions.
    pub fn at(&self, index: i64) -> u8 {
        let byte = usize::try_from(index).map(|index| self.significant().get(index));
        byte.ok().flatten().map_or(0, |byte| byte - b'0')
    }

    /// Multiplies by `10^places`.
    pub fn shift(&mut self, places: u32) {
        if self.count > 0 {
            self.point += i64::from(places);
        }
    }

    /// Keeps the digits before index `end`, rounding a half to the even neighbour.
    pub fn round_half_even(&mut self, end: i64) {
        if end >= self.count {
            return;
        }
        let rounds_up = match self.at(end) {
            5 => end + 1 < self.count || self.at(end - 1) % 2 == 1,
            digit => digit > 5,
        };
        self.count = end.max(0);
        if rounds_up {
            self.increment();
        }
        self.drop_final_zeros();
    }

    fn increment(&mut self) {
        let last_below_nine = self.significant().iter().rposition(|&byte| byte < b'9');
        let bytes = match &mut self.storage {
            Storage::Small(bytes) => &mut bytes[..],
            Storage::Big(bytes) => bytes,
        };
        if let Some(index) = last_below_nine {
            bytes[index] += 1;
            self.count = index as i64 + 1;
        } else {
            bytes[0] = b'1';
            self.count = 1;
            self.point += 1;
        }
    }

    fn drop_final_zeros(&mut self) {
        while self.significant().last() == Some(&b'0') {
            self.count -= 1;
        }
        if self.count == 0 {
            self.point = 0;
        }
    }
}
