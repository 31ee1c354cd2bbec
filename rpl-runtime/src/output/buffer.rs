//! A `String` taken apart, so that a write is one comparison and a few stores.

use std::mem::{self, ManuallyDrop, MaybeUninit};
use std::{ptr, slice, str};

use super::digits::Digits;
use super::replacements::Replacements;
use super::scan::{self, ByteSet};
use super::stores::{copy, replace, store_before, store_between, store_literal};

/// Spare bytes after any reserved room. A short write stores a whole word or vector, and only
/// counts the part it wants.
pub(super) const SLACK: usize = scan::BLOCK;

const SMALLEST_CAPACITY: usize = 64;
const LARGEST_LENGTH: usize = isize::MAX as usize - SLACK;

/// Valid UTF-8 with a size limit. Its writes return `None`, and write nothing, past that limit.
#[repr(C)]
pub(super) struct Buffer {
    /// With `pointer` and `capacity`, the raw parts of a `String`.
    length: usize,
    /// Keeps `length` out of vector moves, which stall when it has only just been stored.
    gap: MaybeUninit<usize>,
    pointer: *mut u8,
    capacity: usize,
    /// Any length below this is within `ceiling` and leaves `SLACK` bytes of the capacity free.
    end: usize,
    /// The greatest length that the limit allows.
    ceiling: usize,
}

// SAFETY: the buffer owns its allocation, as the `String` that it stands for does.
unsafe impl Send for Buffer {}
// SAFETY: nothing is written through a shared reference.
unsafe impl Sync for Buffer {}

#[repr(C)]
struct Allocation {
    pointer: *mut u8,
    capacity: usize,
}

/// Makes an allocation hold `needed` bytes and the slack. Past the ceiling it returns a null
/// pointer and leaves the allocation alone.
///
/// The C ABI passes everything in registers and cannot unwind, which spares every write a landing pad.
///
/// # Safety
/// `pointer` and `capacity` come from a `Vec<u8>`; unless the result is null, it replaces them.
#[cold]
#[inline(never)]
unsafe extern "C" fn grow(
    pointer: *mut u8,
    capacity: usize,
    needed: usize,
    ceiling: usize,
) -> Allocation {
    if needed > ceiling {
        let pointer = ptr::null_mut();
        return Allocation { pointer, capacity };
    }
    // SAFETY: the parts are a `Vec`'s, and `MaybeUninit<u8>` has the layout of `u8`. Counting the
    // whole capacity as content makes the reallocation keep every byte.
    let bytes =
        unsafe { Vec::<MaybeUninit<u8>>::from_raw_parts(pointer.cast(), capacity, capacity) };
    let mut bytes = ManuallyDrop::new(bytes);
    let doubled = (capacity * 2).max(SMALLEST_CAPACITY).min(ceiling + SLACK);
    bytes.reserve_exact(doubled.max(needed + SLACK).saturating_sub(capacity));
    Allocation {
        pointer: bytes.as_mut_ptr().cast(),
        capacity: bytes.capacity(),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn end_of_room(capacity: usize, ceiling: usize) -> usize {
    capacity.saturating_sub(SLACK - 1).min(ceiling + 1)
}

impl Buffer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(text: String, limit: usize) -> Self {
        let (pointer, length, capacity) = text.into_raw_parts();
        let ceiling = length.saturating_add(limit).min(LARGEST_LENGTH);
        Self {
            pointer,
            length,
            gap: MaybeUninit::uninit(),
            capacity,
            end: end_of_room(capacity, ceiling),
            ceiling,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn into_string(self) -> String {
        let this = ManuallyDrop::new(self);
        // SAFETY: these are a `String`'s parts, and `this` will not free them.
        unsafe { String::from_raw_parts(this.pointer, this.length, this.capacity) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn as_str(&self) -> &str {
        // SAFETY: the first `length` bytes are initialised and valid UTF-8.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.pointer, self.length)) }
    }

    /// Moves the content out, leaving nothing to free.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take(&mut self) -> Self {
        Self {
            pointer: mem::replace(&mut self.pointer, ptr::dangling_mut()),
            length: mem::take(&mut self.length),
            gap: MaybeUninit::uninit(),
            capacity: mem::take(&mut self.capacity),
            end: mem::take(&mut self.end),
            ceiling: self.ceiling,
        }
    }

    /// Undoes `take`. The ceiling is not read back, so it remains a constant to the optimiser.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn restore(&mut self, taken: Self) {
        let taken = ManuallyDrop::new(taken);
        self.pointer = taken.pointer;
        self.length = taken.length;
        self.capacity = taken.capacity;
        self.end = taken.end;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn truncate(&mut self, length: usize) {
        if self.as_str().is_char_boundary(length) {
            self.length = length;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reserve(&mut self, additional: usize) -> Option<()> {
        self.room(additional.min(isize::MAX as usize)).map(drop)
    }

    /// The end of the text, with `additional + SLACK` writable bytes after it. `additional` is at
    /// most `isize::MAX`, like the length of any slice, so the sum cannot overflow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn room(&mut self, additional: usize) -> Option<*mut u8> {
        let needed = self.length + additional;
        if needed >= self.end {
            // SAFETY: the parts are a `Vec`'s, and are replaced below.
            let grown = unsafe { grow(self.pointer, self.capacity, needed, self.ceiling) };
            if grown.pointer.is_null() {
                return None;
            }
            self.pointer = grown.pointer;
            self.capacity = grown.capacity;
            self.end = end_of_room(grown.capacity, self.ceiling);
        }
        // SAFETY: `length` is within the allocation.
        Some(unsafe { self.pointer.add(self.length) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_literal(&mut self, text: &str) -> Option<()> {
        let target = self.room(text.len())?;
        // SAFETY: there is room for the text, which cannot overlap a buffer borrowed mutably.
        unsafe { store_literal(text, target) };
        self.length += text.len();
        Some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_str(&mut self, text: &str) -> Option<()> {
        let target = self.room(text.len())?;
        // SAFETY: there is room for the text.
        unsafe { copy(text.as_ptr(), target, text.len()) };
        self.length += text.len();
        Some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_char(&mut self, character: char) -> Option<()> {
        let mut bytes = [0; 4];
        let length = character.encode_utf8(&mut bytes).len();
        // SAFETY: the first `length` bytes are one character.
        unsafe { self.push_prefix(bytes, length) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_ascii(&mut self, word: u64, length: usize) -> Option<()> {
        let ascii = word & !scan::HIGH_BITS;
        // SAFETY: all eight bytes are ASCII.
        unsafe { self.push_prefix(ascii.to_le_bytes(), length.min(8)) }
    }

    /// Appends `text` up to its first byte from a set of ASCII bytes, and returns that position.
    /// The whole of `text` has to be within the limit.
    #[inline]
    pub(super) fn push_until<S: ByteSet>(&mut self, text: &str) -> Option<usize> {
        const { assert!(scan::is_ascii(S::PATTERNS)) };
        let target = self.room(text.len())?;
        // SAFETY: that much is writable, and nothing else refers to it.
        let spare = unsafe { slice::from_raw_parts_mut(target.cast(), text.len() + SLACK) };
        let copied = scan::copy_until::<S>(text.as_bytes(), spare);
        // The copy stopped at the end or at an ASCII byte, so it is whole characters.
        self.length += copied;
        Some(copied)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_ascii_pair(&mut self, words: u128, length: usize) -> Option<()> {
        let high_bits = u128::from(scan::HIGH_BITS);
        let ascii = words & !(high_bits << 64 | high_bits);
        // SAFETY: all sixteen bytes are ASCII.
        unsafe { self.push_prefix(ascii.to_le_bytes(), length.min(16)) }
    }

    /// Appends two literals with digits between them, if the most digits would fit without growing.
    /// Says whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_digits_between(
        &mut self,
        before: &'static str,
        digits: &Digits,
        after: &'static str,
    ) -> bool {
        let fits = self.length + before.len() + Digits::MOST + after.len() < self.end;
        if fits {
            // SAFETY: that much is writable, and the slack after it.
            self.length +=
                unsafe { store_between(before, digits, after, self.pointer.add(self.length)) };
        }
        fits
    }

    /// The same for one item after another, with one check for room, until one has no digits or
    /// might not fit. Gives the items that are left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_each_between<'i, T>(
        &mut self,
        before: &'static str,
        items: &'i [T],
        digits: impl Fn(&T) -> Option<&'static Digits>,
        after: &'static str,
    ) -> &'i [T] {
        let longest = before.len() + Digits::MOST + after.len();
        let Some(room) = self.end.checked_sub(self.length + before.len() + 1) else {
            return items;
        };
        // Each item is followed by the next one's `before`, and the last of those is not counted.
        // SAFETY: there is room for it, and the slack.
        let start = unsafe {
            store_literal(before, self.pointer.add(self.length));
            self.pointer.add(before.len())
        };
        let (mut length, mut written) = (self.length, 0);
        for digits in items[..items.len().min(room / longest)]
            .iter()
            .map_while(digits)
        {
            // SAFETY: `longest` bytes are writable for each of these items, and the slack after them.
            length += unsafe { store_before(digits, [after, before], start.add(length)) };
            written += 1;
        }
        self.length = length;
        &items[written..]
    }

    /// Appends each byte's replacement, if the longest possible result fits without growing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_replaced(&mut self, text: &str, replacements: &Replacements) -> bool {
        let fits = text.len() < self.end.saturating_sub(self.length) / Replacements::STRIDE;
        if fits {
            // SAFETY: `STRIDE` bytes for each of the text's are writable. `Replacements` keeps
            // UTF-8 valid.
            self.length += unsafe { replace(text, self.pointer.add(self.length), replacements) };
        }
        fits
    }

    /// # Safety
    /// `bytes[..length]` exists and is valid UTF-8.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn push_prefix<const N: usize>(&mut self, bytes: [u8; N], length: usize) -> Option<()> {
        const { assert!(N <= SLACK) };
        let target = self.room(length)?;
        // SAFETY: the slack alone holds `N` bytes.
        unsafe { target.cast::<[u8; N]>().write(bytes) };
        self.length += length;
        Some(())
    }

    pub(super) fn remove_ascii(
        &mut self,
        start: usize,
        unwanted: &mut impl super::removal::Unwanted,
    ) {
        let old_length = self.length;
        // The text ends here until the rest is valid again, in case `unwanted` panics.
        self.truncate(start);
        // SAFETY: these bytes were the end of the text, and nothing else refers to them now.
        let bytes = unsafe {
            slice::from_raw_parts_mut(self.pointer.add(self.length), old_length - self.length)
        };
        self.length += super::removal::remove_ascii(bytes, unwanted);
    }

    /// Opens a gap of `growth` bytes at `start`, or at the end if no character starts there.
    pub(super) fn rewrite(&mut self, start: usize, growth: usize) -> Option<Rewriter<'_>> {
        self.reserve(growth)?;
        let old_length = self.length;
        self.truncate(start);
        let (start, unread) = (self.length, old_length - self.length);
        if growth > 0 {
            // SAFETY: both ranges end within the room just reserved.
            unsafe {
                ptr::copy(
                    self.pointer.add(start),
                    self.pointer.add(start + growth),
                    unread,
                )
            };
        }
        Some(Rewriter {
            pointer: self.pointer,
            write: start,
            read: start + growth,
            end: old_length + growth,
            length: &mut self.length,
        })
    }
}

impl Drop for Buffer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        // SAFETY: these are a `Vec`'s parts, and are not used again.
        drop(unsafe { Vec::from_raw_parts(self.pointer, 0, self.capacity) });
    }
}

/// Edits the end of a buffer in place, from left to right. What is unread when it is dropped is kept.
///
/// The bytes before `write` and those in `read..end` are valid UTF-8, with a gap between them.
pub(crate) struct Rewriter<'b> {
    pointer: *mut u8,
    write: usize,
    read: usize,
    end: usize,
    /// The buffer's length. It stays before the gap until the gap is closed.
    length: &'b mut usize,
}

impl Rewriter<'_> {
    /// What has not been kept or skipped yet.
    #[inline]
    pub(crate) fn unread(&self) -> &str {
        // SAFETY: `read..end` is inside the allocation and valid UTF-8.
        unsafe {
            let bytes = slice::from_raw_parts(self.pointer.add(self.read), self.end - self.read);
            str::from_utf8_unchecked(bytes)
        }
    }

    /// Drops the next `length` bytes, which must be whole characters.
    #[inline]
    pub(crate) fn skip(&mut self, length: usize) {
        assert!(self.unread().is_char_boundary(length));
        self.read += length;
    }

    /// Keeps the next `length` bytes, which must be whole characters.
    #[inline]
    pub(crate) fn keep(&mut self, length: usize) {
        let from = self.read;
        self.skip(length);
        if from != self.write {
            // SAFETY: `skip` checked the source, and the target starts before it.
            unsafe { copy(self.pointer.add(from), self.pointer.add(self.write), length) };
        }
        self.write += length;
    }

    /// Inserts `text`, which must fit in the growth allowed plus what has been skipped.
    #[inline]
    pub(crate) fn insert(&mut self, text: &str) {
        assert!(text.len() <= self.read - self.write);
        // SAFETY: the text fits in the gap.
        unsafe { copy(text.as_ptr(), self.pointer.add(self.write), text.len()) };
        self.write += text.len();
    }
}

impl Drop for Rewriter<'_> {
    #[inline]
    fn drop(&mut self) {
        self.keep(self.end - self.read);
        *self.length = self.write;
    }
}
