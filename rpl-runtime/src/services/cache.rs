//! A cache for all threads that keeps within a number of bytes.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// About what the maps spend on an entry.
const OVERHEAD: usize = 96;

/// Keys are spread over `SHARDS` locks. Each shard has two generations and drops the older when
/// the newer is full, so what is in use stays without a list to keep in order.
pub(crate) struct Cache<V, const SHARDS: usize> {
    shards: [Mutex<Shard<V>>; SHARDS],
}

struct Shard<V> {
    newer: foldhash::HashMap<Box<str>, (V, usize)>,
    older: foldhash::HashMap<Box<str>, (V, usize)>,
    newer_bytes: usize,
}

impl<V: Clone, const SHARDS: usize> Cache<V, SHARDS> {
    pub fn new() -> Self {
        let shard = |_| {
            Mutex::new(Shard {
                newer: Default::default(),
                older: Default::default(),
                newer_bytes: 0,
            })
        };
        Self {
            shards: std::array::from_fn(shard),
        }
    }

    /// The value of `key`. If there is none, `start` may give one that takes no room to speak of.
    pub fn get(&self, key: &str, bound: usize, start: impl FnOnce() -> Option<V>) -> Option<V> {
        let mut shard = self.shard(key);
        if let Some((value, _)) = shard.newer.get(key) {
            return Some(value.clone());
        }
        let (value, bytes) = shard.older.remove(key).or_else(|| Some((start()?, 0)))?;
        shard.insert(key, value.clone(), bytes, bound / SHARDS);
        Some(value)
    }

    /// Keeps `value`, unless its `bytes` would take more than a generation's share of `bound`.
    pub fn insert(&self, key: &str, value: V, bytes: usize, bound: usize) {
        self.shard(key).insert(key, value, bytes, bound / SHARDS);
    }

    fn shard(&self, key: &str) -> MutexGuard<'_, Shard<V>> {
        let hash = foldhash::quality::FixedState::default().hash_one(key);
        self.shards[hash as usize % SHARDS]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl<V> Shard<V> {
    fn insert(&mut self, key: &str, value: V, bytes: usize, bound: usize) {
        let weight = |bytes| bytes + key.len() + OVERHEAD;
        self.older.remove(key);
        if let Some((_, replaced)) = self.newer.remove(key) {
            self.newer_bytes -= weight(replaced);
        }
        if weight(bytes) > bound / 2 {
            return;
        }
        if self.newer_bytes + weight(bytes) > bound / 2 {
            self.older = std::mem::take(&mut self.newer);
            self.newer_bytes = 0;
        }
        self.newer_bytes += weight(bytes);
        self.newer.insert(key.into(), (value, bytes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_in_use_stays_and_the_rest_is_bounded() {
        const BOUND: usize = 10_000;
        let cache = Cache::<usize, 1>::new();
        cache.insert("hot", 7, 400, BOUND);
        for round in 0..1000 {
            cache.insert(&round.to_string(), round, 400, BOUND);
            assert_eq!(cache.get("hot", BOUND, || None), Some(7));
            let shard = cache.shard("");
            assert!((shard.newer.len() + shard.older.len()) * 400 <= BOUND);
        }
        cache.insert("hot", 8, BOUND, BOUND);
        assert_eq!(cache.get("hot", BOUND, || None), None);
    }
}
