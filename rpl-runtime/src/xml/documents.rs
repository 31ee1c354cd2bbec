//! Parsing each XML text once for a launch. Templates load the same layout for every recipient.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use foldhash::HashMap;
use rpl_xml::Document;

use super::limits;
use crate::{Env, Result};

/// How much text is kept. The documents take a few times as much again.
const MOST_BYTES: usize = 32 << 20;
/// What an entry costs besides its text.
const OVERHEAD: usize = 256;
/// Documents that no one has asked for twice are dropped after this many new ones. So XML that
/// differs for each recipient neither fills the memory nor pushes out what they share.
const MOST_NEWCOMERS: usize = 1_024;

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
    fn entry(&self, text: &str) -> Arc<Entry> {
        let cache = self.0.get_or_init(Arc::default);
        let known = cache
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(text);
        known.unwrap_or_else(|| {
            cache
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .add(text)
        })
    }
}

pub(crate) fn parse(env: &Env<'_>, text: &str) -> Result<Arc<Parsed>> {
    let entry = env.context().documents.entry(text);
    let mut built = 0;
    let parsed = entry.parsed.get_or_init(|| {
        let document = Document::parse(text, &limits::of(env))?;
        built = document.size();
        Ok(Arc::new(Parsed {
            document: document.into(),
            #[cfg(feature = "xslt")]
            stylesheet: Default::default(),
        }))
    });
    env.steps_for_text(built)?;
    parsed
        .as_ref()
        .map(Arc::clone)
        .map_err(|error| limits::explain(env, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_text_outlasts_those_that_come_once() {
        let documents = Documents::default();
        let shared = documents.entry("<layout/>");
        for recipient in 0..3 * MOST_NEWCOMERS {
            assert!(Arc::ptr_eq(&shared, &documents.entry("<layout/>")));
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
