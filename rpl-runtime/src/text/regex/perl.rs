//! Perl-style expressions, which the engine reads without translation.

use std::ops::Range;
use std::rc::Rc;

use super::compile::{Compiled, Variant};
use super::{Groups, Pace, Regex, matches};
use crate::Result;
use crate::text::search::Flags;

/// A compiled expression in which `^` and `$` match at each line, and `.` matches a line break.
pub struct PerlRegex(Rc<Compiled>);

impl PerlRegex {
    /// Compiles `source`, or finds it among those that the thread keeps. Its searches fail after
    /// `backtrack_limit` steps back.
    pub fn new(source: &str, backtrack_limit: usize) -> Result<Self> {
        let regex = Regex::new(source, Flags::parse(""), backtrack_limit);
        let variant = Variant {
            is_perl: true,
            ..Variant::default()
        };
        Compiled::cached(regex, variant).map(Self)
    }

    /// Whether it matches anywhere in `text`.
    pub fn is_found(&self, text: &str, pace: Pace<'_>) -> Result<bool> {
        Ok(self.0.search(text, 0, true, pace)?.is_some())
    }

    /// Hands over the place and the groups of each match in `text`.
    pub fn find_all<'t>(
        &self,
        text: &'t str,
        pace: Pace<'_>,
        mut visit: impl FnMut(Range<usize>, Groups<'t>) -> Result<()>,
    ) -> Result<()> {
        matches(&self.0, text, pace).try_for_each(|found| {
            let found = found?;
            visit(found.span, found.groups)
        })
    }
}
