//! Shared variables that the compiler expects to hold one literal from their definition on.
//!
//! It writes their values into the text around them. Evaluated text may still assign one, and from
//! then on the rendering fills each place in as it goes.

use std::ops::Range;

use super::{Env, Namespace, Slot};
use crate::Result;
use crate::error::{Locate, Site};
use crate::output::Out;

/// A template's constants, in the order of their definitions. They have its last slots.
pub type Constants = &'static [(Namespace, &'static str)];

/// Where a constant's value stands in a text: its bytes, its slot, and the interpolation.
pub type Filling = (Range<usize>, Slot, &'static Site<'static>);

/// How far the expectation holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// This many constants have been defined, and none assigned otherwise.
    Defined(usize),
    Broken,
}

impl Default for Progress {
    fn default() -> Self {
        Self::Defined(0)
    }
}

impl<'a> Env<'a> {
    /// Defines the constants with these numbers.
    pub fn define_constants(&self, numbers: Range<usize>) {
        let (shared, all) = (self.shared(), self.program.constants);
        let first = self.first_constant();
        if shared.constants.get() == Progress::Defined(numbers.start) {
            shared
                .variables
                .borrow_mut()
                .reveal(Slot(first), &all[..numbers.end]);
            shared.constants.set(Progress::Defined(numbers.end));
            return;
        }
        for number in numbers {
            let (namespace, text) = all[number];
            self.assign(namespace, Slot(first + number), text.into());
        }
    }

    #[inline]
    pub(super) fn first_constant(&self) -> usize {
        self.program.names.all.len() - self.program.constants.len()
    }

    /// Notes an assignment other than a constant's definition.
    #[inline]
    pub(super) fn note_assignment(&self, slot: Slot) {
        if (self.first_constant()..self.program.names.all.len()).contains(&slot.0) {
            self.shared().constants.set(Progress::Broken);
        }
    }

    /// Prints text with interpolations of constants, whose expected values are in it already.
    pub fn print_filled(&self, out: &mut Out, text: &str, fillings: &[Filling]) -> Result<()> {
        let expected = Progress::Defined(self.program.constants.len());
        if self.shared().constants.get() == expected && self.place().is_plain() {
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
