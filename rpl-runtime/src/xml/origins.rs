//! Which file a text came from, so that the relative paths in a stylesheet can start there.
//!
//! `load` gives a plain string. So each thread remembers its latest loads, and `parsexml` looks its
//! text up among them.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::FixedState;

const MOST_LOADS: usize = 32;

struct Load {
    file: Rc<str>,
    /// Where the text lay in memory, which tells apart files of the same content.
    address: usize,
    fingerprint: u64,
}

thread_local! {
    /// The latest last.
    static LOADS: RefCell<Vec<Load>> = const { RefCell::new(Vec::new()) };
}

/// A hash of the length and both ends, which takes no longer for a long text.
fn fingerprint(text: &str) -> u64 {
    let (bytes, sample) = (text.as_bytes(), text.len().min(256));
    FixedState::default().hash_one((text.len(), &bytes[..sample], &bytes[text.len() - sample..]))
}

/// Notes that `text` was loaded from `file`, which is a name in the library or a URL.
pub(crate) fn note(file: &str, text: &str) {
    if !text.trim_start().starts_with('<') {
        return;
    }
    LOADS.with_borrow_mut(|loads| {
        let earlier = loads.iter().position(|load| *load.file == *file);
        let file = earlier.map_or_else(|| file.into(), |earlier| loads.remove(earlier).file);
        if loads.len() == MOST_LOADS {
            loads.remove(0);
        }
        loads.push(Load {
            file,
            address: text.as_ptr().addr(),
            fingerprint: fingerprint(text),
        });
    });
}

/// The file that `text` was loaded from.
pub(crate) fn of(text: &str) -> Option<Rc<str>> {
    LOADS.with_borrow(|loads| {
        let wanted = (!loads.is_empty()).then(|| fingerprint(text))?;
        let alike = loads.iter().filter(|load| load.fingerprint == wanted);
        // Of equals, this takes the last.
        let best = alike.max_by_key(|load| load.address == text.as_ptr().addr())?;
        Some(Rc::clone(&best.file))
    })
}
