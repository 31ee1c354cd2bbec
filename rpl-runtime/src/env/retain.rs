//! Keeping shared data alive for the rest of a rendering, so that values can borrow from it.

use std::any::Any;
use std::cell::OnceCell;
use std::mem::ManuallyDrop;
use std::ptr;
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
    /// Each of the first few, which a scan finds sooner than a table is made.
    first: [Option<&'a dyn Any>; 8],
    by_address: Option<foldhash::HashMap<usize, &'a dyn Any>>,
    bytes: usize,
}

impl<'a> Retained<'a> {
    /// What is held at `address`, or else what `hold` gives.
    fn find(
        &mut self,
        address: usize,
        hold: impl FnOnce(&mut usize) -> &'a dyn Any,
    ) -> &'a dyn Any {
        let hold = || hold(&mut self.bytes);
        let is_place = |held: &&mut Option<&dyn Any>| {
            held.is_none_or(|held| ptr::from_ref(held).addr() == address)
        };
        match self.first.iter_mut().find(is_place) {
            Some(place) => *place.get_or_insert_with(hold),
            None => *self
                .by_address
                .get_or_insert_default()
                .entry(address)
                .or_insert_with(hold),
        }
    }
}

impl<'a> Env<'a> {
    /// Holds `data`, of about `bytes` in size, until the rendering ends. The same `Rc` counts once.
    pub fn retain<T: Any>(&self, data: Rc<T>, bytes: usize) -> Result<&'a T> {
        const OVERHEAD: usize = 96;
        let address = Rc::as_ptr(&data).addr();
        let retained = &mut *self.shared().retained.borrow_mut();
        let held = retained.find(address, |total| {
            let (held, rest) = &**self
                .arena
                .get()
                .0
                .get_or_init(|| Box::new((data, Arena::new())));
            self.arena.set(rest);
            *total += bytes + OVERHEAD;
            &**held
        });
        let most = self.limits().retained_size;
        held.downcast_ref()
            .filter(|_| retained.bytes <= most)
            .ok_or_else(|| Error::limit("retained_size", most))
    }
}
