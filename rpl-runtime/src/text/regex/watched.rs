//! The text of a search, through which the clock can end it.
//!
//! The engine counts only backtracking, and not how far each look-around reads, so one search can
//! take the square of the text's length or more. It has no way to be stopped, but it asks for the
//! text at every step, and unwinding from there leaves it fit for the next search.

use std::cell::Cell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fancy_regex::Input;

use crate::{Error, Result};

/// Marks slow work, so that the clock is read within so many marks. See [`Env::tick`](crate::Env::tick).
pub type Pace<'p> = &'p dyn Fn(u64) -> Result<()>;

/// At most about this many bytes are read between two looks at the clock.
const BYTES_UNWATCHED: usize = 1 << 24;

pub(super) struct Watched<'t> {
    text: &'t str,
    pace: Pace<'t>,
    /// The engine's steps until the clock is read.
    countdown: Cell<usize>,
}

impl<'t> Watched<'t> {
    /// Runs one search of `text`.
    pub(super) fn search<T>(
        text: &'t str,
        pace: Pace<'t>,
        search: impl FnOnce(&Self) -> T,
    ) -> Result<T> {
        // The engine does not tell how near to its own limit a search came.
        pace(128)?;
        let watched = Self {
            text,
            pace,
            countdown: Cell::new(Self::period(text)),
        };
        catch_unwind(AssertUnwindSafe(|| search(&watched))).map_err(|cause| {
            match cause.downcast::<Error>() {
                Ok(error) => *error,
                Err(other) => resume_unwind(other),
            }
        })
    }

    fn period(text: &str) -> usize {
        BYTES_UNWATCHED / (text.len() + 1)
    }

    #[inline]
    fn count_step(&self) {
        match self.countdown.get().checked_sub(1) {
            Some(left) => self.countdown.set(left),
            None => self.look_at_clock(),
        }
    }

    #[cold]
    fn look_at_clock(&self) {
        self.countdown.set(Self::period(self.text));
        if cfg!(panic = "unwind")
            && let Err(error) = (self.pace)(1)
        {
            resume_unwind(Box::new(error));
        }
    }
}

impl Input for Watched<'_> {
    type Match<'m>
        = Range<usize>
    where
        Self: 'm;

    #[inline]
    fn as_bytes(&self) -> &[u8] {
        self.count_step();
        self.text.as_bytes()
    }

    fn len(&self) -> usize {
        self.text.len()
    }

    fn is_char_boundary(&self, index: usize) -> bool {
        self.text.is_char_boundary(index)
    }

    fn is_ascii(&self) -> bool {
        self.as_bytes().is_ascii()
    }

    fn prev_codepoint_ix(&self, index: usize) -> usize {
        self.count_step();
        self.text.prev_codepoint_ix(index)
    }

    fn make_match(&self, start: usize, end: usize) -> Range<usize> {
        start..end
    }

    fn advance_position(&self, index: usize) -> usize {
        self.text.advance_position(index)
    }
}
