//! Shared variables that the compiler expects to hold one literal from their definition on.
//!
//! It writes their values into the text around them. Evaluated text may still assign one, and from
//! then on the rendering fills each place in as it goes.

use std::ops::Range;

use super::{Env, Namespace, Slot};
use crate::Result;
use crate::error::{Locate, Site};
use crate::output::Out;

/// Which slots are constants.
#[derive(Clone, Copy, Debug)]
pub struct Constants {
    /// For each slot, whether it is one.
    pub slots: &'static [bool],
    /// How many are.
    pub count: usize,
}

/// Where a constant's value stands in a text: its bytes, its slot, and the interpolation.
pub type Filling = (Range<usize>, Slot, &'static Site<'static>);

/// How far the expectation holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    defined: usize,
    is_broken: bool,
}

impl<'a> Env<'a> {
    /// Gives constants the values that the compiler expects.
    pub fn define_constants(&self, namespace: Namespace, texts: &[(Slot, &'a str)]) {
        let shared = self.shared();
        let mut variables = shared.variables.borrow_mut();
        let mut progress = shared.constants.get();
        progress.defined += variables.set_texts(namespace, self.program.names.all.len(), texts);
        shared.constants.set(progress);
    }

    /// Notes an assignment other than a constant's definition.
    #[inline]
    pub(super) fn note_assignment(&self, slot: Slot) {
        if self.program.constants.slots.get(slot.0) == Some(&true) {
            let constants = &self.shared().constants;
            constants.set(Progress {
                is_broken: true,
                ..constants.get()
            });
        }
    }

    /// Prints text with interpolations of constants, whose expected values are in it already.
    pub fn print_filled(&self, out: &mut Out, text: &str, fillings: &[Filling]) -> Result<()> {
        let Progress { defined, is_broken } = self.shared().constants.get();
        if defined == self.program.constants.count && !is_broken && self.place().is_plain() {
            return out.str(text);
        }
        self.fill(out, text, fillings)
    }

    #[inline(never)]
    fn fill(&self, out: &mut Out, text: &str, fillings: &[Filling]) -> Result<()> {
        let mut written = 0;
        for (expected, slot, site) in fillings {
            out.str(&text[written..expected.start])?;
            self.print_variable(out, *slot).at(site)?;
            written = expected.end;
        }
        out.str(&text[written..])
    }
}
