//! What a loop need not work out again in each round.

use std::cell::Cell;

use crate::Env;

/// The answers of a loop's conditions, and which of its assignments have been made, where those
/// read nothing that the loop changes. All is forgotten whenever other code has run.
#[derive(Debug, Default)]
pub struct Invariants {
    handovers: Cell<u64>,
    known: Cell<u64>,
    answers: Cell<u64>,
}

impl Invariants {
    /// How many a loop can have.
    pub const MOST: usize = u64::BITS as usize;

    /// What was kept under this number, if it still holds.
    #[inline]
    pub fn get(&self, env: &Env<'_>, number: u32) -> Option<bool> {
        if self.handovers.replace(env.handovers()) != env.handovers() {
            self.known.set(0);
        }
        (self.known.get() >> number & 1 == 1).then(|| self.answers.get() >> number & 1 == 1)
    }

    /// Keeps an answer, and gives it back.
    pub fn keep(&self, number: u32, answer: bool) -> bool {
        self.known.set(self.known.get() | 1 << number);
        (self.answers).set(self.answers.get() & !(1 << number) | u64::from(answer) << number);
        answer
    }
}
