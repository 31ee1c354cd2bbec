//! Parsing each XML text once for a launch. Templates load the same layout for every recipient.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use foldhash::{HashMap, HashSet};
use rpl_xml::Document;

use super::limits;
use crate::{Env, Result};

/// How much text is kept. The documents take a few times as much again.
const MOST_BYTES: usize = 32 << 20;
/// What an entry costs besides its text.
const OVERHEAD: usize = 256;
/// Documents that no one has found in the cache are dropped after this many new ones. So XML that
/// differs for each recipient neither fills the memory nor pushes out what they share.
const MOST_NEWCOMERS: usize = 1_024;
/// A longer text enters the cache at once, since parsing it again would cost far more than a copy.
const SHORT_TEXT: usize = 32 << 10;

thread_local! {
    /// The hashes of the latest texts that this thread did not find in a cache.
    static MISSED: RefCell<HashSet<u64>> = RefCell::default();
}

/// Whether this thread has lately missed the same text. Only then does a short one enter the cache, so one
/// that belongs to a single recipient is neither copied nor takes the write lock.
fn missed_before(hash: u64) -> bool {
    MISSED.with_borrow_mut(|missed| {
        if missed.len() == MOST_NEWCOMERS {
            missed.clear();
        }
        !missed.insert(hash)
    })
}

/// A context's parsed documents, by their text.
#[derive(Clone, Default)]
pub(crate) struct Documents(OnceLock<Arc<RwLock<Cache>>>);

#[derive(Debug)]
pub(crate) struct Parsed {
    pub(super) document: Arc<Document>,
    #[cfg(feature = "xslt")]
    pub(super) stylesheet: super::xslt::Slot,
}

#[derive(Default)]
struct Entry {
    /// Filled outside the cache's lock, while other threads that want the same text wait.
    parsed: OnceLock<Result<Arc<Parsed>, rpl_xml::Error>>,
    is_reused: AtomicBool,
}

#[derive(Default)]
struct Cache {
    entries: HashMap<Box<str>, Arc<Entry>>,
    bytes: usize,
    newcomers: usize,
}

impl Cache {
    fn get(&self, text: &str) -> Option<Arc<Entry>> {
        let entry = self.entries.get(text)?;
        if !entry.is_reused.load(Relaxed) {
            entry.is_reused.store(true, Relaxed);
        }
        Some(Arc::clone(entry))
    }

    fn add(&mut self, text: &str) -> Arc<Entry> {
        let weight = |text: &str| text.len() + OVERHEAD;
        if self.newcomers == MOST_NEWCOMERS || self.bytes + weight(text) > MOST_BYTES {
            self.entries
                .retain(|_, entry| entry.is_reused.load(Relaxed));
            self.bytes = self.entries.keys().map(|text| weight(text)).sum();
            self.newcomers = 0;
            if self.bytes > MOST_BYTES / 4 * 3 {
                *self = Self::default();
            }
        }
        self.bytes += weight(text);
        self.newcomers += 1;
        Arc::clone(self.entries.entry(text.into()).or_default())
    }
}

impl Documents {
    fn entry(&self, text: &str) -> Option<Arc<Entry>> {
        let lock = self.0.get_or_init(Arc::default);
        let hash = {
            let cache = lock.read().unwrap_or_else(PoisonError::into_inner);
            if let Some(entry) = cache.get(text) {
                return Some(entry);
            }
            cache.entries.hasher().hash_one(text)
        };
        (text.len() > SHORT_TEXT || missed_before(hash)).then(|| {
            lock.write()
                .unwrap_or_else(PoisonError::into_inner)
                .add(text)
        })
    }
}

pub(crate) fn parse(env: &Env<'_>, text: &str) -> Result<Arc<Parsed>> {
    let mut built = 0;
    let mut build = || {
        let document = Document::parse(text, &limits::of(env))?;
        built = document.size();
        Ok(Arc::new(Parsed {
            document: document.into(),
            #[cfg(feature = "xslt")]
            stylesheet: Default::default(),
        }))
    };
    let parsed = match env.context().documents.entry(text) {
        Some(entry) => entry.parsed.get_or_init(build).clone(),
        None => build(),
    };
    env.steps_for_text(built)?;
    parsed.map_err(|error| limits::explain(env, &error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_that_comes_once_is_not_kept() {
        let documents = Documents::default();
        for recipient in 0..3 * MOST_NEWCOMERS {
            assert!(documents.entry(&format!("<r{recipient}/>")).is_none());
        }
        assert!(MISSED.with_borrow(HashSet::len) <= MOST_NEWCOMERS);
    }

    #[test]
    fn a_shared_text_outlasts_those_of_single_recipients() {
        let documents = Documents::default();
        documents.entry("<layout/>");
        let shared = documents.entry("<layout/>").unwrap();
        for recipient in 0..3 * MOST_NEWCOMERS {
            assert!(Arc::ptr_eq(&shared, &documents.entry("<layout/>").unwrap()));
            documents.entry(&format!("<r{recipient}/>"));
            documents.entry(&format!("<r{recipient}/>"));
        }
        let cache = documents.0.get().unwrap().read().unwrap();
        assert!(cache.entries.len() <= MOST_NEWCOMERS + 1);
    }

    #[test]
    fn even_reused_texts_are_bounded() {
        let (mut cache, padding) = (Cache::default(), " ".repeat(MOST_BYTES / 8));
        for number in 0..12 {
            cache
                .add(&format!("{number}{padding}"))
                .is_reused
                .store(true, Relaxed);
            assert!(cache.entries.len() < 8);
        }
    }
}
