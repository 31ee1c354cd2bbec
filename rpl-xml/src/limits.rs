//! Bounds on what input can make this crate do.

use std::cell::Cell;

use crate::error::{Error, Limit, Result};

/// Bounds on parsing, evaluating and transforming. The defaults are far above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// How deep elements may nest, in a document or in a transform's result.
    pub depth: usize,
    /// How many bytes of memory one tree or string may take.
    pub size: usize,
    /// How many bytes a document's entity references may expand to.
    pub entity_expansion: usize,
    /// How deep a stylesheet's templates may call each other.
    pub recursion: usize,
    /// How much work one [`Budget`] pays for. A step is about one node visited.
    pub steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 1_000,
            size: 256 << 20,
            entity_expansion: 16 << 20,
            recursion: 10_000,
            steps: 100_000_000,
        }
    }
}

/// Counts the steps that evaluations and transforms take, against the [`Limits`].
#[derive(Debug)]
pub struct Budget {
    pub(crate) limits: Limits,
    steps_left: Cell<u64>,
}

impl Budget {
    /// A budget with all its steps left.
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: *limits,
            steps_left: Cell::new(limits.steps),
        }
    }

    /// The steps taken so far.
    pub fn spent(&self) -> u64 {
        self.limits.steps - self.steps_left.get()
    }

    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<()> {
        let Some(left) = self.steps_left.get().checked_sub(steps as u64) else {
            return Err(Error::over(
                Limit::Steps,
                "the number of XPath and XSLT steps",
                self.limits.steps,
            ));
        };
        self.steps_left.set(left);
        Ok(())
    }

    /// Pays for reading or writing a string, so that steps bound memory as well as time.
    #[inline]
    pub(crate) fn spend_on_text(&self, bytes: usize) -> Result<()> {
        self.spend(bytes / 8)
    }
}
