//! What one thread keeps from one rendering for the next.

use std::hash::{BuildHasher, Hash};

/// A table of bounded size whose keys are compared in borrowed form, so a hit copies nothing.
///
/// It lives in a `thread_local!`, and so takes no lock. A value must follow from its key alone:
/// then it cannot matter which recipient's rendering put it there.
pub struct ThreadCache<T> {
    entries: foldhash::HashMap<u64, T>,
    bytes: usize,
    most_bytes: usize,
}

impl<T> ThreadCache<T> {
    /// A cache that starts afresh once it holds more than `most_bytes`.
    pub fn new(most_bytes: usize) -> Self {
        Self {
            entries: foldhash::HashMap::default(),
            bytes: 0,
            most_bytes,
        }
    }

    /// The entry stored under the hash of `key`. The caller checks that it is for this very key.
    #[inline]
    pub fn candidate(&self, key: impl Hash) -> Option<&T> {
        self.entries.get(&self.entries.hasher().hash_one(key))
    }

    /// Adds an entry of about `bytes` in size.
    pub fn insert(&mut self, key: impl Hash, entry: T, bytes: usize) {
        if self.bytes > self.most_bytes {
            *self = Self::new(self.most_bytes);
        }
        self.bytes += bytes + size_of::<T>();
        self.entries
            .insert(self.entries.hasher().hash_one(key), entry);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_starts_afresh_when_it_is_full() {
        let mut cache = ThreadCache::new(1000);
        for number in 0..100_u64 {
            cache.insert(number, number, 92);
            assert_eq!(cache.candidate(number), Some(&number));
            assert!(cache.entries.len() <= 11);
        }
        assert_eq!(cache.candidate(0_u64), None);
    }
}
