//! What templates have asked of a library, so that a resumed launch can ask it again.

use std::sync::{PoisonError, RwLock};

use foldhash::fast::RandomState;
use indexmap::{Equivalent, IndexSet};

use super::Matching;

/// Past this many bytes of names, only the files that are read are recorded. Names that are made
/// from recipients' data have no end.
const MOST_LOOK_UP_BYTES: usize = 512 << 10;

/// What was asked about a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    /// The file's content.
    Content,
    /// Which file has this name, if any.
    LookUp(Matching),
}

/// Each question once, in the order of its first asking.
#[derive(Default)]
pub(super) struct Uses(RwLock<Log>);

#[derive(Default)]
struct Log {
    entries: IndexSet<(Use, String), RandomState>,
    look_up_bytes: usize,
}

/// Finds an entry without a copy of its name. It hashes as the pair does.
#[derive(Hash)]
struct Key<'n>(Use, &'n str);

impl Equivalent<(Use, String)> for Key<'_> {
    fn equivalent(&self, (kind, name): &(Use, String)) -> bool {
        (self.0, self.1) == (*kind, name)
    }
}

impl Uses {
    pub(super) fn record(&self, kind: Use, name: &str) {
        let is_look_up = kind != Use::Content;
        let log = self.0.read().unwrap_or_else(PoisonError::into_inner);
        if is_look_up && log.look_up_bytes > MOST_LOOK_UP_BYTES
            || log.entries.contains(&Key(kind, name))
        {
            return;
        }
        drop(log);
        let mut log = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if log.entries.insert((kind, name.to_owned())) && is_look_up {
            log.look_up_bytes += name.len();
        }
    }

    pub(super) fn after(&self, count: usize) -> Vec<(Use, String)> {
        let log = self.0.read().unwrap_or_else(PoisonError::into_inner);
        log.entries.iter().skip(count).cloned().collect()
    }
}
