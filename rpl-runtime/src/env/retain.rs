//! Keeping shared data alive for the rest of a rendering, so that values can borrow from it.

use std::any::Any;
use std::cell::OnceCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::Env;
use crate::{Error, Result};

/// A list that grows through a shared reference and never moves an element.
#[derive(Default)]
pub struct Arena(ManuallyDrop<OnceCell<Node>>);

type Node = Box<(Rc<dyn Any>, Arena)>;

impl Arena {
    /// An empty arena, which allocates nothing.
    #[inline]
    pub const fn new() -> Self {
        Self(ManuallyDrop::new(OnceCell::new()))
    }
}

impl Drop for Arena {
    #[inline]
    fn drop(&mut self) {
        if self.0.get().is_some() {
            unlink(self.0.take());
        }
    }
}

/// Drops in a loop, since the default would recurse once for each element.
#[inline(never)]
fn unlink(mut next: Option<Node>) {
    while let Some(mut node) = next {
        next = node.1.0.take();
    }
}

#[derive(Default)]
pub(super) struct Retained<'a> {
    by_address: foldhash::HashMap<usize, &'a dyn Any>,
    bytes: usize,
}

impl<'a> Env<'a> {
    /// Holds `data`, of about `bytes` in size, until the rendering ends. The same `Rc` counts once.
    pub fn retain<T: Any>(&self, data: Rc<T>, bytes: usize) -> Result<&'a T> {
        const OVERHEAD: usize = 96;
        const USUAL_COUNT: usize = 14;
        let address = Rc::as_ptr(&data).addr();
        let retained = &mut *self.shared().retained.borrow_mut();
        if retained.by_address.capacity() == 0 {
            retained.by_address.reserve(USUAL_COUNT);
        }
        let held = *retained.by_address.entry(address).or_insert_with(|| {
            let (held, rest) = &**self
                .arena
                .get()
                .0
                .get_or_init(|| Box::new((data, Arena::new())));
            self.arena.set(rest);
            retained.bytes += bytes + OVERHEAD;
            &**held
        });
        let most = self.limits().retained_size;
        held.downcast_ref()
            .filter(|_| retained.bytes <= most)
            .ok_or_else(|| Error::limit("retained_size", most))
    }
}
