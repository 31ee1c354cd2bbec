//! The digits of small numbers, from a table.

/// Up to three ASCII digits, and their count in the fourth byte. No other kind can be made, so
/// the buffer writes them unchecked.
#[derive(Clone, Copy, Debug)]
pub struct Digits(u32);

/// The size is a power of two so that a mask proves the index. Other crates would reach a `static`
/// through a pointer.
const TABLE: &[Digits; 1024] = &{
    let mut table = [Digits(0); 1024];
    let mut value = 0;
    while value < 1000 {
        let padded = Digits::padded(value);
        let length = 1 + (value >= 10) as u32 + (value >= 100) as u32;
        table[value as usize] = Digits(padded >> (8 * (3 - length)) | length << 24);
        value += 1;
    }
    table
};

impl Digits {
    /// The highest [`count`](Self::count).
    pub(super) const MOST: usize = 3;

    /// `value`, which is below 1,000, as a little-endian word of three digits.
    pub(crate) const fn padded(value: u32) -> u32 {
        0x30_30_30 | (value / 100) | (value / 10 % 10) << 8 | (value % 10) << 16
    }

    /// Those of `value`, which is below 1,000.
    #[inline]
    pub(crate) fn of(value: u64) -> &'static Self {
        &TABLE[value as usize % TABLE.len()]
    }

    /// Those of `value`, if it is below both `limit` and 1,000.
    #[inline]
    pub(crate) fn below(limit: u64, value: u64) -> Option<&'static Self> {
        TABLE[..limit.min(1000) as usize].get(usize::try_from(value).ok()?)
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.bytes()[3].into()
    }

    /// The digits, followed by other bytes.
    #[inline]
    pub(super) fn bytes(&self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// The digits alone, as a little-endian word.
    #[inline]
    pub(crate) fn word(&self) -> u64 {
        u64::from(self.0 & 0xff_ffff)
    }
}
