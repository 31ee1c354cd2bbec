//! Writing through the raw pointer that the buffer has made room behind.

use std::ptr;

use super::digits::Digits;
use super::replacements::Replacements;

/// A short literal, filled up with zeros.
#[cfg_attr(not(debug_assertions), inline(always))]
fn padded<const N: usize>(literal: &str) -> [u8; N] {
    let mut bytes = [0; N];
    bytes[..literal.len()].copy_from_slice(literal.as_bytes());
    bytes
}

/// Copies text whose length the optimiser knows, in one store if it is short.
///
/// # Safety
/// `literal.len() + 8` bytes are writable at `target`, and the literal is not among them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn store_literal(literal: &str, target: *mut u8) {
    // SAFETY: no padding is longer than that.
    unsafe {
        match literal.len() {
            3 => target.cast::<[u8; 4]>().write(padded(literal)),
            5..=7 => target.cast::<[u8; 8]>().write(padded(literal)),
            length => ptr::copy_nonoverlapping(literal.as_ptr(), target, length),
        }
    }
}

/// Writes digits between two literals, and gives their total length.
///
/// # Safety
/// That length and 8 more bytes are writable at `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn store_between(
    before: &'static str,
    digits: &Digits,
    after: &'static str,
    target: *mut u8,
) -> usize {
    let (bytes, count) = (digits.bytes(), digits.count());
    // SAFETY: no store has more than 8 bytes of surplus, and the next one covers it.
    unsafe {
        store_literal(before, target);
        target.add(before.len()).cast::<[u8; 4]>().write(bytes);
        store_literal(after, target.add(before.len() + count));
    }
    before.len() + count + after.len()
}

/// Writes each byte's replacement with no branch on the byte, and gives their total length.
///
/// # Safety
/// `Replacements::STRIDE` bytes are writable at `target` for each byte of `text`.
#[inline(never)]
pub(super) unsafe fn replace(text: &str, target: *mut u8, replacements: &Replacements) -> usize {
    text.bytes().fold(0, |written, byte| {
        let (bytes, length) = replacements.of(byte);
        // SAFETY: no replacement so far was longer than `STRIDE`.
        unsafe {
            target
                .add(written)
                .cast::<[u8; Replacements::STRIDE]>()
                .write(bytes)
        };
        written + length
    })
}

/// Replaces the bytes that `marks` has a bit for, and gives the new length.
///
/// # Safety
/// `target` holds a copy of `text`, and `Replacements::STRIDE` bytes are writable there for each of
/// its bytes.
#[inline(never)]
pub(super) unsafe fn patch(
    text: &[u8],
    mut marks: u32,
    target: *mut u8,
    replacements: &Replacements,
) -> usize {
    let mut growth = 0;
    while let Some((&byte, rest)) = text
        .get(marks.trailing_zeros() as usize..)
        .and_then(<[u8]>::split_first)
    {
        let (bytes, length) = replacements.of(byte);
        // SAFETY: no replacement is longer than `STRIDE`, and the rest is no longer than it was.
        unsafe {
            let place = target.add(text.len() - rest.len() - 1 + growth);
            place.cast::<[u8; Replacements::STRIDE]>().write(bytes);
            copy(rest.as_ptr(), place.add(length), rest.len());
        }
        growth += length - 1;
        marks &= marks - 1;
    }
    text.len() + growth
}

/// `ptr::copy`, without a call for up to 32 bytes.
///
/// # Safety
/// As for `ptr::copy`: the ranges may overlap, since every load comes before the first store.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn copy(source: *const u8, target: *mut u8, length: usize) {
    /// Copies between one and two `T`s' worth, as a first and a last `T`.
    #[inline(always)]
    unsafe fn both_ends<T>(source: *const u8, target: *mut u8, length: usize) {
        let last = length - size_of::<T>();
        // SAFETY: the caller gives at least one `T` of bytes, so both ends are inside the ranges.
        unsafe {
            let head = source.cast::<T>().read_unaligned();
            let tail = source.add(last).cast::<T>().read_unaligned();
            target.cast::<T>().write_unaligned(head);
            target.add(last).cast::<T>().write_unaligned(tail);
        }
    }

    // SAFETY: each arm touches only the first `length` bytes of both ranges.
    unsafe {
        if length > 16 {
            if length > 32 {
                ptr::copy(source, target, length);
            } else {
                both_ends::<u128>(source, target, length);
            }
        } else if length >= 8 {
            both_ends::<u64>(source, target, length);
        } else if length >= 4 {
            both_ends::<u32>(source, target, length);
        } else if length > 0 {
            let (middle, last) = (length / 2, length - 1);
            let bytes = (*source, *source.add(middle), *source.add(last));
            (*target, *target.add(middle), *target.add(last)) = bytes;
        }
    }
}
