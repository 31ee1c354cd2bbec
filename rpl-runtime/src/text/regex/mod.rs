//! Java's regular expressions, translated for `fancy-regex`.
//!
//! Expressions without look-around, back references or atomic groups run in linear time. The
//! others backtrack, up to a limit for each search, and the clock can end any search.

mod class;
mod compile;
mod perl;
mod property;
mod reader;
mod replacement;
#[cfg(test)]
mod tests;
mod translate;
mod watched;

use std::ops::Range;

use self::compile::{Compiled, Variant};
pub use self::perl::PerlRegex;
use self::replacement::Replacement;
pub use self::watched::Pace;
use super::search::Flags;
use crate::Result;
use crate::output::Out;

/// Fails if `pattern` is not valid with these flag letters, or is too large.
pub fn check(pattern: &str, flags: &str) -> Result<()> {
    let pattern = Regex::new(pattern, Flags::parse(flags), usize::MAX);
    Compiled::new(pattern, Variant::default()).map(drop)
}

/// A regular expression. It is compiled when first used, and then kept for the thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Regex<'p> {
    source: &'p str,
    flags: Flags,
    backtrack_limit: usize,
}

/// The text of a match and then of each group, or `None` for a group that took no part.
pub type Groups<'t> = Vec<Option<&'t str>>;

impl<'p> Regex<'p> {
    /// An expression whose searches fail after `backtrack_limit` steps back.
    pub fn new(source: &'p str, flags: Flags, backtrack_limit: usize) -> Self {
        Self {
            source,
            flags,
            backtrack_limit,
        }
    }

    /// The groups if the expression matches the whole of `text`.
    pub fn match_whole<'t>(self, text: &'t str, pace: Pace<'_>) -> Result<Option<Groups<'t>>> {
        let compiled = Compiled::cached(self, Variant::whole(text))?;
        Ok(compiled
            .search(text, 0, true, pace)?
            .map(|found| found.groups))
    }

    /// The number of groups, counting the match itself.
    pub fn group_count(self) -> Result<usize> {
        Ok(Compiled::cached(self, Variant::default())?.group_count())
    }

    /// Hands over the groups of each match in `text`.
    pub fn find_all<'t>(
        self,
        text: &'t str,
        pace: Pace<'_>,
        mut visit: impl FnMut(Groups<'t>) -> Result<()>,
    ) -> Result<()> {
        let compiled = Compiled::cached(self, Variant::anywhere(text))?;
        matches(&compiled, text, pace).try_for_each(|found| visit(found?.groups))
    }

    /// Writes `text` with each match replaced. In `replacement`, `$1` and `${name}` stand for
    /// groups, and a backslash quotes the next character.
    pub fn replace(
        self,
        out: &mut Out,
        text: &str,
        replacement: &str,
        pace: Pace<'_>,
    ) -> Result<()> {
        let compiled = Compiled::cached(self, Variant::anywhere(text))?;
        // As in Java, a faulty replacement is an error only if something matches.
        let replacement = Replacement::parse(replacement, &compiled);
        let most = if self.flags.first_only { 1 } else { usize::MAX };
        let mut written = 0;
        for found in matches(&compiled, text, pace).take(most) {
            let found = found?;
            let Range { start, end } = found.span;
            out.str(&text[written..start])?;
            replacement
                .as_ref()
                .map_err(Clone::clone)?
                .write(out, &found.groups)?;
            written = end;
        }
        out.str(&text[written..])
    }

    /// Hands over the parts between matches. Empty parts at the end are left out, and so is the
    /// one before an empty match at the start.
    pub fn split<'t>(
        self,
        text: &'t str,
        mut part: impl FnMut(&'t str) -> Result<()>,
        pace: Pace<'_>,
    ) -> Result<()> {
        let compiled = Compiled::cached(self, Variant::anywhere(text))?;
        if text.is_empty() {
            return part(text);
        }
        let (mut start, mut empty_parts) = (0, 0);
        let end_of_text = Ok(text.len()..text.len());
        let separators = matches(&compiled, text, pace).map(|found| found.map(|found| found.span));
        for separator in separators.chain([end_of_text]) {
            let separator = separator?;
            if separator.start > start {
                (0..std::mem::take(&mut empty_parts)).try_for_each(|_| part(""))?;
                part(&text[start..separator.start])?;
            } else if separator.end > 0 {
                empty_parts += 1;
            }
            start = separator.end;
        }
        Ok(())
    }
}

/// A match.
struct Found<'t> {
    span: Range<usize>,
    groups: Groups<'t>,
}

/// Steps as Java does: an empty match may directly follow a longer one, but not another empty one.
fn matches<'t>(
    compiled: &Compiled,
    text: &'t str,
    pace: Pace<'_>,
) -> impl Iterator<Item = Result<Found<'t>>> {
    let mut next = Some((0, true));
    std::iter::from_fn(move || {
        let (start, continues) = next.take()?;
        let found = compiled.search(text, start, continues, pace).transpose()?;
        if let Ok(Found { span, .. }) = &found {
            next = if span.is_empty() {
                let step = text[span.end..].chars().next().map(char::len_utf8);
                step.map(|step| (span.end + step, false))
            } else {
                Some((span.end, true))
            };
        }
        Some(found)
    })
}
