//! Tables that give a replacement for every byte.

/// A replacement of up to seven bytes for each byte. Applied to UTF-8 it gives UTF-8, because the
/// bytes beyond ASCII either all stay or all become ASCII.
pub(super) struct Replacements([[u8; Self::STRIDE]; 256]);

impl Replacements {
    /// The size of an entry, whose last byte is the replacement's length.
    pub(super) const STRIDE: usize = 8;

    /// Every byte stays.
    pub(super) const fn none() -> Self {
        let (mut entries, mut byte) = ([[0; Self::STRIDE]; 256], 0);
        while byte < entries.len() {
            entries[byte] = [byte as u8, 0, 0, 0, 0, 0, 0, 1];
            byte += 1;
        }
        Self(entries)
    }

    /// Replaces one ASCII character with ASCII.
    pub(super) const fn with(mut self, character: u8, replacement: &str) -> Self {
        assert!(character.is_ascii() && replacement.is_ascii());
        assert!(!replacement.is_empty() && replacement.len() < Self::STRIDE);
        let (entry, length) = (&mut self.0[character as usize], replacement.len());
        entry
            .split_at_mut(length)
            .0
            .copy_from_slice(replacement.as_bytes());
        entry[Self::STRIDE - 1] = length as u8;
        self
    }

    /// `%XX` for every byte but the characters that URLs leave unreserved.
    pub(super) const fn percent_encoding() -> Self {
        let (mut table, mut byte) = (Self::none(), 0);
        while byte < table.0.len() {
            if byte >= 0x80 || !is_unreserved(byte as u8) {
                table.0[byte] = percent_form(byte as u8);
            }
            byte += 1;
        }
        table
    }

    /// The replacement as a padded little-endian word, and its length.
    #[inline]
    pub(super) fn of(&self, byte: u8) -> (u64, usize) {
        let entry = u64::from_le_bytes(self.0[usize::from(byte)]);
        (entry, (entry >> 56) as usize)
    }
}

/// Whether `?url` leaves the byte as it is.
pub(crate) const fn is_unreserved(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b'!' | b'~' | b'\''..=b'*')
}

/// The entry for `%XX`.
pub(super) const fn percent_form(byte: u8) -> [u8; Replacements::STRIDE] {
    let digits = b"0123456789ABCDEF";
    [
        b'%',
        digits[byte as usize >> 4],
        digits[byte as usize & 15],
        0,
        0,
        0,
        0,
        3,
    ]
}
