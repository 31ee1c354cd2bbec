//! Holding a rendering to its time, without slowing those that are short.
//!
//! Steps are handed out in portions, and the clock is read only between two portions. Counting a
//! step is then one subtraction, and an ordinary message never reads the clock.

use std::time::Instant;

use crate::{Error, Limits, Result};

/// The steps in one portion.
pub(super) const PORTION: u64 = 1 << 14;

/// What is left of a rendering's budget beyond the current portion.
#[derive(Clone, Copy)]
pub(super) struct Reserve {
    pub(super) steps: u64,
    /// When the first portion ran out.
    started: Option<Instant>,
}

impl Reserve {
    /// The first portion, and the rest.
    #[inline]
    pub(super) fn split(steps: u64) -> (u64, Self) {
        let portion = steps.min(PORTION);
        let (steps, started) = (steps - portion, None);
        (portion, Self { steps, started })
    }

    /// Takes back what is `left` of a portion, pays for `count` steps, and gives the next portion.
    #[cold]
    #[inline(never)]
    pub(super) fn renewed(self, left: u64, count: u64, limits: &Limits) -> Result<(u64, Self)> {
        let steps = (self.steps + left).checked_sub(count);
        let (portion, mut reserve) =
            Self::split(steps.ok_or_else(|| Error::limit("steps", limits.steps))?);
        let now = Instant::now();
        let started = *reserve.started.insert(self.started.unwrap_or(now));
        if (now - started).as_millis() > limits.milliseconds.into() {
            return Err(Error::limit("milliseconds", limits.milliseconds));
        }
        Ok((portion, reserve))
    }
}
