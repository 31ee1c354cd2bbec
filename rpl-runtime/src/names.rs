//! Comparing and finding names. They are short, so that a call of `memcmp` or of a strong hash
//! would be most of the cost.

/// `left == right`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_same(left: &str, right: &str) -> bool {
    /// Compares texts of between `N` and `2 * N` bytes.
    #[inline]
    fn by_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    let (left, right) = (left.as_bytes(), right.as_bytes());
    left.len() == right.len()
        && match left.len() {
            8..=16 => by_ends::<8>(left, right),
            4..8 => by_ends::<4>(left, right),
            17..=32 => by_ends::<16>(left, right),
            33.. => is_same_long(left, right),
            0 => true,
            length => [0, length / 2, length - 1]
                .iter()
                .all(|&at| left[at] == right[at]),
        }
}

#[cold]
fn is_same_long(left: &[u8], right: &[u8]) -> bool {
    left == right
}

/// A name as the key of a hash table.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Name<'n>(pub &'n str);

impl PartialEq for Name<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        is_same(self.0, other.0)
    }
}

impl std::hash::Hash for Name<'_> {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self.0.len() {
            ..=64 => state.write_usize(hash(self.0)),
            _ => state.write(self.0.as_bytes()),
        }
    }
}

/// Distinct names that are known at compile time, with a hash table to find them by.
#[derive(Clone, Copy, Debug)]
pub struct Names<'n> {
    /// The names.
    pub all: &'n [&'n str],
    /// What [`buckets`](Self::buckets) gives for them.
    pub buckets: &'n [u32],
}

impl Names<'_> {
    /// No names.
    pub const NONE: Self = Self {
        all: &[],
        buckets: &[],
    };

    /// Each name's position plus one, in the first free bucket from its hash on. At least half of
    /// the buckets are free, and hold 0.
    pub fn buckets(names: &[&str]) -> Vec<u32> {
        let mut buckets = vec![0; (names.len() * 2).next_power_of_two()];
        let mask = buckets.len() - 1;
        for (name, number) in names.iter().zip(1..) {
            let mut bucket = hash(name) & mask;
            while buckets[bucket] != 0 {
                bucket = (bucket + 1) & mask;
            }
            buckets[bucket] = number;
        }
        buckets
    }

    /// Where `name` is among them.
    pub fn position(&self, name: &str) -> Option<usize> {
        let mask = self.buckets.len().checked_sub(1)?;
        let mut bucket = hash(name);
        loop {
            let position = self.buckets[bucket & mask].checked_sub(1)? as usize;
            if is_same(self.all[position], name) {
                return Some(position);
            }
            bucket += 1;
        }
    }
}

/// The same on the machine that compiles and on the one that renders. Only both ends of a long
/// text count, so that a search takes no longer for it.
#[inline]
fn hash(name: &str) -> usize {
    const WORDS_AT_EACH_END: usize = 4;
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mix_word = |hash, word: &[u8; 8]| mix(hash, u64::from_le_bytes(*word));
    let (bytes, length) = (name.as_bytes(), name.len() as u64);
    let hash = match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(head), Some(tail)) if bytes.len() <= 16 => mix_word(mix_word(length, head), tail),
        (Some(_), Some(_)) => {
            let (heads, tails) = (
                bytes.as_chunks().0.iter(),
                bytes.as_rchunks().1.iter().rev(),
            );
            let ends = heads
                .zip(tails)
                .take(bytes.len().div_ceil(16).min(WORDS_AT_EACH_END));
            ends.fold(length, |hash, (a, b)| mix_word(mix_word(hash, a), b))
        }
        _ => mix(length << 56, crate::output::scan::padded_word(bytes)),
    };
    (mix(0, hash ^ hash >> 32) >> 40) as usize
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::output::testing::random_text;

    #[test]
    fn a_difference_in_any_byte_is_seen() {
        for length in 0..40 {
            let name = "a".repeat(length);
            assert!(is_same(&name, &name.clone()));
            assert!(!is_same(&name, &"a".repeat(length + 1)));
            for place in 0..length {
                let mut other = name.clone();
                other.replace_range(place..=place, "b");
                assert!(!is_same(&name, &other), "{other}");
            }
        }
    }

    #[test]
    fn a_name_is_found_where_a_scan_finds_it() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..500 {
            let count = random.usize(..40);
            let start = "s".repeat(random.usize(..3) * 31);
            let mut name = || format!("{start}{}{start}", random_text(&mut random, "abé", 4));
            let names: BTreeSet<String> = (0..count).map(|_| name()).collect();
            let (all, wanted) = (&Vec::from_iter(names.iter().map(String::as_str)), name());
            let scanned = all.iter().position(|name| *name == wanted);
            let buckets = &Names::buckets(all);
            assert_eq!(Names { all, buckets }.position(&wanted), scanned);
        }
    }
}
