//! Building strings. Short ones are kept together until the rendering ends, so that each costs no
//! allocation, no count of its holders and no destructor.

use std::cell::Cell;
use std::rc::Rc;

use bumpalo::Bump;

use super::Env;
use crate::Result;
use crate::output::{Bound, Out};
use crate::value::Text;

/// A longer string gets an allocation of its own, in which it can grow.
const LONGEST_POOLED: usize = 255;
/// What is pooled is never freed, so a long loop soon goes back to allocating.
const MOST_POOLED: usize = 32 << 10;

#[derive(Default)]
pub(super) struct Strings<'a> {
    pool: Cell<Option<&'a Bump>>,
    pooled: Cell<usize>,
    /// The buffer that the last short string was built in.
    spare: Cell<String>,
}

impl<'a> Env<'a> {
    #[inline]
    fn string_buffer(&self, buffer: String) -> Out {
        let (name, bytes) = ("string_size", self.limits().string_size);
        Out::new(buffer, Bound { name, bytes })
    }

    /// An empty buffer for one string.
    #[inline]
    pub fn scratch(&self) -> Out {
        self.string_buffer(String::new())
    }

    /// What `write` writes, as a string.
    #[inline]
    pub fn collect(&self, write: impl FnOnce(&mut Out) -> Result<()>) -> Result<Text<'a>> {
        // A template that has kept no other state is small, and is not worth a pool.
        let spare = self.shared.get().map(|shared| shared.strings.spare.take());
        let mut out = self.string_buffer(spare.unwrap_or_default());
        write(&mut out)?;
        self.collected(out.into_string())
    }

    fn collected(&self, mut string: String) -> Result<Text<'a>> {
        let (Some(text), Some(shared)) = (self.pooled(&string), self.shared.get()) else {
            return self.admit_string(string);
        };
        string.clear();
        shared.strings.spare.set(string);
        self.steps_for_text(text.len()).map(|()| text)
    }

    /// A copy of a string that the rendering has no lasting reference to.
    pub(crate) fn copied(&self, text: &str) -> Text<'a> {
        self.pooled(text).unwrap_or_else(|| text.to_owned().into())
    }

    #[inline]
    fn pooled(&self, text: &str) -> Option<Text<'a>> {
        let strings = &self.shared.get()?.strings;
        if text.len() > LONGEST_POOLED || strings.pooled.get() > MOST_POOLED {
            return None;
        }
        let pool = strings.pool.get().or_else(|| self.new_pool(strings))?;
        strings.pooled.set(strings.pooled.get() + text.len() + 1);
        Some(Text::new(pool.alloc_str(text)))
    }

    #[cold]
    fn new_pool(&self, strings: &Strings<'a>) -> Option<&'a Bump> {
        const FIRST_CHUNK: usize = 900;
        let pool = self.retain(Rc::new(Bump::with_capacity(FIRST_CHUNK)), 0);
        strings.pool.set(pool.ok());
        strings.pool.get()
    }
}
