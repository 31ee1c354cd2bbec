//! Counting a rendering's work and depth against the limits.

use std::cell::Cell;

use super::Env;
use super::clock::PORTION;
use crate::output::{Mark, Out};
use crate::value::{Text, Value};
use crate::{Error, Result};

/// Taking this much memory, or going through this much text, counts as one step. So the limit on
/// steps also bounds memory.
const BYTES_PER_STEP: usize = 32;

/// Roughly where the stack pointer is.
#[inline(always)]
pub fn stack_position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// One level of calls, left when this is dropped.
#[must_use]
pub struct Level<'e>(&'e Cell<usize>);

impl Drop for Level<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

impl<'a> Env<'a> {
    /// Charges `count` steps.
    #[inline]
    pub fn steps(&self, count: usize) -> Result<()> {
        match self.portion.get().checked_sub(count as u64) {
            Some(left) => self.portion.set(left),
            None => self.renew(count as u64)?,
        }
        Ok(())
    }

    /// Inlined, so that the slow path gets plain values and never the `Env`'s address.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn renew(&self, count: u64) -> Result<()> {
        let reserve = self.reserve.get();
        let (portion, reserve) = reserve.renewed(self.portion.get(), count, self.limits())?;
        self.portion.set(portion);
        self.reserve.set(reserve);
        Ok(())
    }

    /// Marks work that costs no steps but may be slow, so that the clock is read within `period`
    /// such marks.
    #[inline]
    pub fn tick(&self, period: u64) -> Result<()> {
        let share = PORTION / period;
        let Some(left) = self.portion.get().checked_sub(share) else {
            // Near the end of the steps a portion is smaller than a share, and each mark gets here.
            return self.renew(0);
        };
        let mut reserve = self.reserve.get();
        reserve.steps += share;
        self.portion.set(left);
        self.reserve.set(reserve);
        Ok(())
    }

    /// The steps that the rendering may still take.
    pub fn steps_left(&self) -> u64 {
        self.portion.get() + self.reserve.get().steps
    }

    /// Charges for going through `bytes` of text.
    #[inline]
    pub fn steps_for_text(&self, bytes: usize) -> Result<()> {
        self.steps(bytes / BYTES_PER_STEP)
    }

    /// Charges for what has been written and not yet charged for. The limit on output does not
    /// bound text that is dropped again, or held in a buffer at each level of a recursion.
    #[inline]
    pub fn pay_for(&self, out: &mut Out) -> Result<()> {
        self.steps(out.unpaid(BYTES_PER_STEP))
    }

    /// Charges for going through what was written after `start`.
    #[inline]
    pub fn steps_for_output(&self, out: &Out, start: Mark) -> Result<()> {
        self.steps_for_text(out.since(start).len())
    }

    /// Enters a macro, function, include or evaluated text.
    #[inline]
    pub fn descend(&self) -> Result<Level<'_>> {
        self.steps(1)?;
        self.check_stack()?;
        if self.depth.get() >= self.limits().call_depth {
            return Err(Error::limit("call_depth", self.limits().call_depth));
        }
        self.depth.set(self.depth.get() + 1);
        self.note_handover();
        Ok(Level(&self.depth))
    }

    /// Counting calls is not enough: a frame's size depends on the template and on the build.
    #[inline]
    pub fn check_stack(&self) -> Result<()> {
        if self.stack_left() == 0 {
            return Err(Error::limit("stack_size", self.limits().stack_size));
        }
        Ok(())
    }

    /// The bytes of stack that the rendering may still take.
    #[inline]
    pub fn stack_left(&self) -> usize {
        self.limits()
            .stack_size
            .saturating_sub(self.stack_start.abs_diff(stack_position()))
    }

    /// Fails if a string of this many bytes may not exist.
    #[inline]
    pub fn admit_length(&self, bytes: usize) -> Result<()> {
        if bytes > self.limits().string_size {
            return Err(Error::limit("string_size", self.limits().string_size));
        }
        Ok(())
    }

    /// Checks and charges for a string that was just built.
    #[inline]
    pub fn admit_string(&self, string: String) -> Result<Text<'a>> {
        self.admit_length(string.len())?;
        self.steps_for_text(string.capacity())?;
        Ok(string.into())
    }

    /// Fails if a sequence or hash of this many items may not be built.
    #[inline]
    pub fn admit_sequence(&self, items: usize) -> Result<()> {
        if items > self.limits().sequence_size {
            return Err(Error::limit("sequence_size", self.limits().sequence_size));
        }
        Ok(())
    }

    /// Charges for keeping `item` in a sequence or hash, and for the memory that it brings along.
    #[inline]
    pub fn steps_for_item(&self, item: &Value<'a>) -> Result<()> {
        self.steps(1 + item.overhead() / BYTES_PER_STEP)
    }

    /// Checks a sequence or hash that was just built around other values.
    pub fn admit_container(&self, container: impl Into<Value<'a>>) -> Result<Value<'a>> {
        let container = container.into();
        if container.depth() > self.limits().value_depth {
            return Err(Error::limit("value_depth", self.limits().value_depth));
        }
        Ok(container)
    }
}
