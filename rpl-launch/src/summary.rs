//! How much a launch has done.

use std::fmt;

use crate::RowsWarning;

/// How much a launch has done. The counts include the rows from before it was resumed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Messages written.
    pub rendered: u64,
    /// Recipients that the template left out.
    pub skipped: u64,
    /// Rows whose errors were passed over by [`keep_going`](crate::Launch::keep_going).
    pub errors: u64,
    /// Rows that were already done when this run began.
    pub resumed: u64,
    /// The part of the list that is done, from 0 to 1, if its size is known.
    pub fraction: Option<f64>,
    /// What the reader assumed or noticed, for the user to check. Filled in at the end.
    pub notes: Vec<String>,
    /// What this run's rows forgave, if [`warnings`](crate::Launch::warnings) asks. Filled in at the end.
    pub warnings: Vec<RowsWarning>,
}

impl Summary {
    /// All the rows that are done.
    pub fn rows(&self) -> u64 {
        self.rendered + self.skipped + self.errors
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            rendered,
            skipped,
            errors,
            resumed,
            ..
        } = self;
        let plural = if *errors == 1 { "" } else { "s" };
        write!(
            f,
            "{rendered} rendered, {skipped} skipped, {errors} error{plural}"
        )?;
        if *resumed > 0 {
            write!(f, " (resumed after row {resumed})")?;
        }
        Ok(())
    }
}

/// The sum of some rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) rendered: u64,
    pub(crate) skipped: u64,
    pub(crate) errors: u64,
    /// The wrapping sum of their `record::digest`s, if the output can be resumed.
    pub(crate) digest: u64,
}

impl Tally {
    pub(crate) fn rows(self) -> u64 {
        self.rendered + self.skipped + self.errors
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.rendered += other.rendered;
        self.skipped += other.skipped;
        self.errors += other.errors;
        self.digest = self.digest.wrapping_add(other.digest);
    }
}
