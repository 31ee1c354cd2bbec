//! Finding bytes of a set, a vector at a time: SSE2 and AVX2 on x86-64, 64-bit words elsewhere.

use std::mem::MaybeUninit;

/// The bytes that [`matches`] looks at.
pub(crate) const BLOCK: usize = 16;

/// The top bit of each byte: a word is ASCII if it has none of them.
pub(crate) const HIGH_BITS: u64 = splat(0x80);

/// The bytes that equal `value` once the `ignored` bits are set: two instructions for a vector.
#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    ignored: u8,
    value: u8,
}

impl Pattern {
    /// The bytes that differ from `first` only in bits where `last` does.
    pub(crate) const fn spanning(first: u8, last: u8) -> Self {
        Self {
            ignored: first ^ last,
            value: first | last,
        }
    }

    /// One byte.
    pub(crate) const fn byte(byte: u8) -> Self {
        Self::spanning(byte, byte)
    }
}

/// A set of bytes that is known at compile time.
pub(crate) trait ByteSet {
    const PATTERNS: &'static [Pattern];

    #[inline(always)]
    fn contains(byte: u8) -> bool {
        let fits = |pattern: &Pattern| byte | pattern.ignored == pattern.value;
        Self::PATTERNS.iter().any(fits)
    }
}

pub(super) const fn is_ascii(patterns: &[Pattern]) -> bool {
    match patterns {
        [] => true,
        [first, rest @ ..] => first.value.is_ascii() && is_ascii(rest),
    }
}

/// A word with `byte` in each place.
pub(crate) const fn splat(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// Up to 8 bytes as a little-endian word padded with zeros, by two overlapping loads.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn padded_word(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [head, tail] = [u32::from_le_bytes(head), u32::from_le_bytes(tail)];
        u64::from(head) | u64::from(tail) << (8 * (length - 4))
    } else if length > 0 {
        let placed = |index: usize| u64::from(bytes[index]) << (8 * index);
        placed(0) | placed(length / 2) | placed(length - 1)
    } else {
        0
    }
}

/// Up to 16 bytes as a block padded with zeros.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn padded_block(bytes: &[u8]) -> [u8; BLOCK] {
    let (low, high) = match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&head), Some(&tail)) if bytes.len() > 8 => {
            let overlap = 8 * (BLOCK - bytes.len());
            (
                u64::from_le_bytes(head),
                u64::from_le_bytes(tail) >> overlap,
            )
        }
        _ => (padded_word(bytes), 0),
    };
    (u128::from(low) | u128::from(high) << 64).to_le_bytes()
}

/// A bit for each byte of the block, set if that byte is in the set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn matches<S: ByteSet>(block: &[u8; BLOCK]) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has SSE2.
    return unsafe { x86::matches_sse2::<S>(block) };
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    matches_portable::<S>(block)
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub(super) fn matches_portable<S: ByteSet>(block: &[u8; BLOCK]) -> u32 {
    /// Multiplying by this gathers the top bit of each byte in the top byte.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let in_word = |word: u64| {
        let found = S::PATTERNS.iter().fold(0, |found, pattern| {
            let difference = (word | splat(pattern.ignored)) ^ splat(pattern.value);
            found | !(((difference & !HIGH_BITS) + !HIGH_BITS) | difference)
        });
        ((found & HIGH_BITS).wrapping_mul(GATHER) >> 56) as u32
    };
    let block = u128::from_le_bytes(*block);
    in_word(block as u64) | in_word((block >> 64) as u64) << 8
}

/// The most bytes that two overlapping blocks cover.
pub(super) const SHORT: usize = 2 * BLOCK;

/// Whether any of at most [`SHORT`] bytes is in the set. They are read as a first and a last piece.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn any_of_short<S: ByteSet>(bytes: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(bytes: &[u8]) -> Option<[[u8; N]; 2]> {
        Some([*bytes.first_chunk()?, *bytes.last_chunk()?])
    }
    #[inline(always)]
    fn any<S: ByteSet>(pieces: &[u8]) -> bool {
        let mut block = [0; BLOCK];
        block[..pieces.len()].copy_from_slice(pieces);
        matches::<S>(&block) != 0
    }
    debug_assert!(bytes.len() <= SHORT);
    if let Some([head, tail]) = ends(bytes) {
        matches::<S>(&head) | matches::<S>(&tail) != 0
    } else if let Some(ends) = ends::<8>(bytes) {
        any::<S>(ends.as_flattened())
    } else if let Some(ends) = ends::<4>(bytes) {
        any::<S>(ends.as_flattened())
    } else if let Some([[first], [last]]) = ends(bytes) {
        any::<S>(&[first, bytes[bytes.len() / 2], last])
    } else {
        false
    }
}

/// The position of the first byte in the set, or the length.
#[inline]
pub(crate) fn find<S: ByteSet>(bytes: &[u8]) -> usize {
    scan::<S>(bytes, |_, _| {})
}

/// Like [`find`], and copies at least the bytes before that position to `target`, which must be
/// a block longer than `bytes`.
#[inline]
pub(super) fn copy_until<S: ByteSet>(bytes: &[u8], target: &mut [MaybeUninit<u8>]) -> usize {
    assert!(target.len() >= bytes.len() + BLOCK);
    let target = target.as_mut_ptr().cast::<u8>();
    scan::<S>(bytes, move |position, block| {
        // SAFETY: `scan` gives blocks inside `bytes`, or one padded block at position 0.
        unsafe {
            target
                .add(position)
                .copy_from_nonoverlapping(block.as_ptr(), block.len())
        }
    })
}

/// Shows `visit` each block and its position, up to the first that holds a byte of the set.
#[inline(always)]
fn scan<S: ByteSet>(bytes: &[u8], mut visit: impl FnMut(usize, &[u8])) -> usize {
    if bytes.len() < BLOCK {
        let block = padded_block(bytes);
        visit(0, &block);
        return (matches::<S>(&block).trailing_zeros() as usize).min(bytes.len());
    }
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if bytes.len() >= x86::WORTH_AVX2 && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { x86::scan_avx2::<S>(bytes, visit) };
    }
    scan_blocks(bytes, matches::<S>, visit)
}

/// [`scan`] for at least `WIDTH` bytes. The last block overlaps the one before it.
#[inline(always)]
pub(super) fn scan_blocks<const WIDTH: usize>(
    bytes: &[u8],
    matches: impl Fn(&[u8; WIDTH]) -> u32,
    mut visit: impl FnMut(usize, &[u8]),
) -> usize {
    let Some(last) = bytes.last_chunk() else {
        unreachable!("short texts are padded to a block")
    };
    for (index, block) in bytes.as_chunks().0.iter().enumerate() {
        let found = matches(block);
        visit(index * WIDTH, block);
        if found != 0 {
            return index * WIDTH + found.trailing_zeros() as usize;
        }
    }
    let (position, found) = (bytes.len() - WIDTH, matches(last));
    visit(position, last);
    position + (found.trailing_zeros() as usize).min(WIDTH)
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) mod x86 {
    use std::arch::x86_64::*;

    use super::{ByteSet, scan_blocks};

    /// Below this, the call costs more than wider vectors save.
    pub(super) const WORTH_AVX2: usize = 64;

    #[inline]
    #[target_feature(enable = "sse2")]
    pub(super) fn matches_sse2<S: ByteSet>(block: &[u8; 16]) -> u32 {
        // SAFETY: the block is one vector long, and the load needs no alignment.
        let bytes = unsafe { _mm_loadu_si128(block.as_ptr().cast()) };
        let mut found = _mm_setzero_si128();
        for pattern in S::PATTERNS {
            let masked = _mm_or_si128(bytes, _mm_set1_epi8(pattern.ignored.cast_signed()));
            let equal = _mm_cmpeq_epi8(masked, _mm_set1_epi8(pattern.value.cast_signed()));
            found = _mm_or_si128(found, equal);
        }
        _mm_movemask_epi8(found).cast_unsigned()
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn scan_avx2<S: ByteSet>(bytes: &[u8], visit: impl FnMut(usize, &[u8])) -> usize {
        scan_blocks(bytes, |block| matches_avx2::<S>(block), visit)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(in crate::output) fn matches_avx2<S: ByteSet>(block: &[u8; 32]) -> u32 {
        // SAFETY: the block is one vector long, and the load needs no alignment.
        let bytes = unsafe { _mm256_loadu_si256(block.as_ptr().cast()) };
        let mut found = _mm256_setzero_si256();
        for pattern in S::PATTERNS {
            let masked = _mm256_or_si256(bytes, _mm256_set1_epi8(pattern.ignored.cast_signed()));
            let equal = _mm256_cmpeq_epi8(masked, _mm256_set1_epi8(pattern.value.cast_signed()));
            found = _mm256_or_si256(found, equal);
        }
        _mm256_movemask_epi8(found).cast_unsigned()
    }
}
