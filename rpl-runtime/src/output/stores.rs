//! Writing through the raw pointer that the buffer has made room behind.

use std::ptr;

use super::digits::Digits;
use super::replacements::Replacements;
use super::scan::{self, BLOCK};

/// # Safety
/// Eight bytes are writable at `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn store_word(word: u64, target: *mut u8) {
    // SAFETY: that is the array's size, and it needs no alignment.
    unsafe { target.cast::<[u8; 8]>().write(word.to_le_bytes()) }
}

/// One store, where the optimiser would write a constant array as two words.
///
/// # Safety
/// A block is writable at `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn store_block(block: [u8; BLOCK], target: *mut u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    type Block = std::arch::x86_64::__m128i;
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    type Block = u128;
    // SAFETY: any bytes are a `Block`, and neither access needs alignment.
    unsafe {
        let block = block.as_ptr().cast::<Block>().read_unaligned();
        target.cast::<Block>().write_unaligned(block);
    }
}

/// Copies text whose length the optimiser knows, in one store if it is short.
///
/// # Safety
/// `literal.len() + 8` bytes are writable at `target`, and the literal is not among them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn store_literal(literal: &str, target: *mut u8) {
    let bytes = literal.as_bytes();
    // SAFETY: no padding is longer than that.
    unsafe {
        match bytes.len() {
            3 | 5..=7 => store_word(scan::padded_word(bytes), target),
            9..=15 => store_block(scan::padded_block(bytes), target),
            length if length > PIECE => copy_long(bytes.as_ptr(), target, length),
            length => ptr::copy_nonoverlapping(bytes.as_ptr(), target, length),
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

/// Writes digits and then two literals, which share a store if they are short. Gives the total length.
///
/// # Safety
/// That length and a block more are writable at `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn store_before(
    digits: &Digits,
    [first, second]: [&'static str; 2],
    target: *mut u8,
) -> usize {
    let padded = |literal: &str| u128::from_le_bytes(scan::padded_block(literal.as_bytes()));
    // SAFETY: no store has more than a block of surplus, and the next one covers it.
    unsafe {
        target.cast::<[u8; 4]>().write(digits.bytes());
        let target = target.add(digits.count());
        if first.len() + second.len() < BLOCK {
            let both = padded(first) | padded(second) << (8 * first.len());
            store_block(both.to_le_bytes(), target);
        } else {
            store_literal(first, target);
            store_literal(second, target.add(first.len()));
        }
    }
    digits.count() + first.len() + second.len()
}

/// Writes each byte's replacement with no branch on the byte, and gives their total length.
///
/// # Safety
/// `Replacements::STRIDE` bytes are writable at `target` for each byte of `text`.
#[inline(never)]
pub(super) unsafe fn replace(text: &str, target: *mut u8, replacements: &Replacements) -> usize {
    text.bytes().fold(0, |written, byte| {
        let (word, length) = replacements.of(byte);
        // SAFETY: no replacement so far was longer than `STRIDE`.
        unsafe { store_word(word, target.add(written)) };
        written + length
    })
}

/// The longest copy for which glibc never uses `rep movsb`.
const PIECE: usize = 2048;

/// `ptr::copy`. On AMD's Zen 3, `rep movsb` is many times slower if the target lies just after the
/// source within a page. A reused buffer would meet that in every message, so it is copied in pieces.
///
/// # Safety
/// As for `ptr::copy`.
#[inline(never)]
unsafe fn copy_long(source: *const u8, target: *mut u8, length: usize) {
    let distance = target.addr().wrapping_sub(source.addr());
    let is_slow = distance % 4096 < 64 && distance >= length;
    let piece = if is_slow { PIECE } else { length };
    let mut done = 0;
    while done < length {
        // SAFETY: each piece is within both ranges. There are several only if the target does not
        // begin inside the source, so none overwrites what is still to be read.
        unsafe { ptr::copy(source.add(done), target.add(done), piece.min(length - done)) };
        done += piece;
    }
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
            if length > PIECE {
                copy_long(source, target, length);
            } else if length > 32 {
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
