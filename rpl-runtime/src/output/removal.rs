//! Removing many scattered bytes from a text in place, with no branch for each.

use super::scan::{self, BLOCK, ByteSet, Pattern};

/// The bytes that one word of bits describes.
pub(crate) const WINDOW: usize = 64;

/// The vector instructions that a processor has.
pub(crate) trait Vectors: Copy {
    /// A bit for each byte, set if that byte is in the set.
    fn mask<S: ByteSet>(self, window: &[u8; WINDOW]) -> u64;

    /// The bytes of `word` whose bits in `kept` are set, moved to its front.
    fn pack(self, word: [u8; 8], kept: u8) -> [u8; 8];
}

#[derive(Clone, Copy)]
struct Portable;

impl Vectors for Portable {
    #[inline(always)]
    fn mask<S: ByteSet>(self, window: &[u8; WINDOW]) -> u64 {
        let blocks = window.as_chunks().0.iter().rev();
        blocks.fold(0, |bits, block| {
            bits << BLOCK | u64::from(scan::matches::<S>(block))
        })
    }

    #[inline(always)]
    fn pack(self, word: [u8; 8], kept: u8) -> [u8; 8] {
        match kept {
            u8::MAX => word,
            _ => PLACES[usize::from(kept)].map(|place| word[usize::from(place & 7)]),
        }
    }
}

/// Chooses the bytes to remove, a window at a time and in order.
pub(crate) trait Unwanted {
    /// A bit for each byte to remove. `rest` is the text from the window's start on. The last
    /// window is padded with `x`.
    fn in_window(&mut self, vectors: impl Vectors, window: &[u8; WINDOW], rest: &[u8]) -> u64;
}

struct NotAscii;

impl ByteSet for NotAscii {
    const PATTERNS: &'static [Pattern] = &[Pattern::spanning(0x80, 0xff)];
}

/// Moves the bytes that stay to the front, and gives their number. Only ASCII is ever removed, so
/// valid UTF-8 stays valid.
pub(super) fn remove_ascii(bytes: &mut [u8], unwanted: &mut impl Unwanted) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if bytes.len() >= WINDOW
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("popcnt")
    {
        // SAFETY: the processor has both features.
        return unsafe { x86::remove_ascii(bytes, unwanted) };
    }
    remove_with(Portable, bytes, unwanted)
}

/// For each choice of bytes to keep of a word, their places.
static PLACES: [[u8; 8]; 256] = {
    let (mut table, mut bit) = ([[0; 8]; 256], 0_usize);
    while bit < 256 * 8 {
        let (kept, place) = (bit / 8, bit % 8);
        table[kept][(kept & ((1 << place) - 1)).count_ones() as usize] = place as u8;
        bit += 1;
    }
    table
};

#[inline(always)]
fn remove_with(vectors: impl Vectors, bytes: &mut [u8], unwanted: &mut impl Unwanted) -> usize {
    let (mut read, mut written) = (0, 0);
    while let Some(&window) = bytes[read..].first_chunk::<WINDOW>() {
        let removed = unwanted.in_window(vectors, &window, &bytes[read..])
            & !vectors.mask::<NotAscii>(&window);
        // Each store ends within the window, which has been read.
        let (target, mut length) = (&mut bytes[written..][..WINDOW], 0);
        for (word, kept) in window.as_chunks().0.iter().zip((!removed).to_le_bytes()) {
            target[length..length + 8].copy_from_slice(&vectors.pack(*word, kept));
            length += u32::from(kept).count_ones() as usize;
        }
        (read, written) = (read + WINDOW, written + length);
    }
    if read == bytes.len() {
        return written;
    }
    let (mut last, count) = ([b'x'; WINDOW], bytes.len() - read);
    last[..count].copy_from_slice(&bytes[read..]);
    let removed =
        unwanted.in_window(vectors, &last, &bytes[read..]) & !vectors.mask::<NotAscii>(&last);
    for (place, byte) in last[..count].iter().enumerate() {
        bytes[written] = *byte;
        written += usize::from(removed >> place & 1 == 0);
    }
    written
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use std::arch::x86_64::{
        _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_set1_epi64x, _mm_shuffle_epi8,
    };

    use super::scan::x86::matches_avx2;
    use super::{ByteSet, PLACES, Unwanted, Vectors, WINDOW, remove_with};

    /// Only [`remove_ascii`] makes one, so it proves that the processor has AVX2.
    #[derive(Clone, Copy)]
    struct Avx2(());

    impl Vectors for Avx2 {
        #[inline(always)]
        fn mask<S: ByteSet>(self, window: &[u8; WINDOW]) -> u64 {
            let halves = window.as_chunks().0;
            // SAFETY: `self` proves the feature.
            let (low, high) =
                unsafe { (matches_avx2::<S>(&halves[0]), matches_avx2::<S>(&halves[1])) };
            u64::from(low) | u64::from(high) << 32
        }

        #[inline(always)]
        fn pack(self, word: [u8; 8], kept: u8) -> [u8; 8] {
            let word = i64::from_le_bytes(word);
            let places = i64::from_le_bytes(PLACES[usize::from(kept)]);
            // The word fills both halves, since valgrind 3.19 cannot run the move that clears one.
            // SAFETY: `self` proves the feature.
            let packed = unsafe {
                let (word, places) = (_mm_set1_epi64x(word), _mm_cvtsi64_si128(places));
                _mm_cvtsi128_si64(_mm_shuffle_epi8(word, places))
            };
            packed.to_le_bytes()
        }
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn remove_ascii(bytes: &mut [u8], unwanted: &mut impl Unwanted) -> usize {
        remove_with(Avx2(()), bytes, unwanted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::testing::random_text;
    use crate::output::{Bound, Out};

    /// Asks for the bytes whose bits are set, whatever they are.
    struct Listed<'b>(std::slice::Iter<'b, u64>);

    impl Unwanted for Listed<'_> {
        fn in_window(&mut self, _: impl Vectors, _: &[u8; WINDOW], _: &[u8]) -> u64 {
            *self.0.next().unwrap()
        }
    }

    #[test]
    fn just_the_chosen_ascii_is_removed() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let text = random_text(&mut random, "abcdefgé日", 200);
            let mut bits = || random.u64(..) & [0, u64::MAX, random.u64(..)][random.usize(..3)];
            let masks = Vec::from_iter((0..=text.len() / WINDOW).map(|_| bits()));
            let stays = |&(at, c): &(usize, char)| {
                !c.is_ascii() || masks[at / WINDOW] >> (at % WINDOW) & 1 == 0
            };
            let expected: String = text.char_indices().filter(stays).map(|(_, c)| c).collect();

            let mut out = Out::new(
                "é".to_owned(),
                Bound {
                    name: "",
                    bytes: 1000,
                },
            );
            let start = out.mark();
            out.str(&text).unwrap();
            out.remove_ascii(start, &mut Listed(masks.iter()));
            assert_eq!(out.into_string(), format!("é{expected}"));

            let mut bytes = text.into_bytes();
            let length = remove_with(Portable, &mut bytes, &mut Listed(masks.iter()));
            assert_eq!(&bytes[..length], expected.as_bytes());
        }
    }
}
