//! The buffer that templates write into, and escaping on the way in.
//!
//! Everything on the fast path is inlined in optimised builds and hands only plain values to the
//! functions it calls. The address of a caller's [`Out`] therefore never escapes, and its pointer
//! and length stay in registers across a loop. Debug builds call instead, to keep frames small.

#[allow(unsafe_code)]
mod buffer;
mod digits;
mod escape;
#[allow(unsafe_code)]
pub(crate) mod removal;
mod replacements;
#[allow(unsafe_code)]
pub(crate) mod scan;
#[allow(unsafe_code)]
mod stores;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::fmt;

use buffer::Buffer;
pub(crate) use buffer::Rewriter;
pub(crate) use digits::Digits;
pub(crate) use escape::percent_encode;
pub use escape::{Escape, escape_html, escape_url, escape_xhtml, escape_xml};
pub(crate) use replacements::is_unreserved;

use crate::{Error, Result};

/// The most bytes that a buffer may grow by, and the name of that limit.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The limit's name in `Limits`.
    pub name: &'static str,
    /// Its value in bytes.
    pub bytes: usize,
}

impl Bound {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exceeded(self) -> Error {
        #[cold]
        #[inline(never)]
        fn error(name: &str, bytes: usize) -> Error {
            Error::limit(name, bytes)
        }
        error(self.name, self.bytes)
    }
}

/// A position in an [`Out`]. One that a rewind has left behind marks the end of the text.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

/// A growing text with a size limit. Writes fail only by passing that limit.
#[repr(C)] // Keeps the buffer's length away from other fields.
pub struct Out {
    buffer: Buffer,
    bound: Bound,
    /// The length up to which [`unpaid`](Self::unpaid) has reported the text.
    paid: usize,
}

impl Out {
    /// Capacity beyond the text that a buffer needs if it is not to be reallocated.
    pub const SLACK: usize = buffer::SLACK;

    /// Continues `buffer`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(buffer: String, bound: Bound) -> Self {
        let (paid, buffer) = (buffer.len(), Buffer::new(buffer, bound.bytes));
        Self {
            buffer,
            bound,
            paid,
        }
    }

    /// Gives the buffer back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn into_string(self) -> String {
        self.buffer.into_string()
    }

    /// Appends text whose length is known at compile time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self, text: &'static str) -> Result<()> {
        let written = self.buffer.push_literal(text);
        self.within_limit(written)
    }

    /// Appends text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn str(&mut self, text: &str) -> Result<()> {
        let written = self.buffer.push_str(text);
        self.within_limit(written)
    }

    /// Appends a character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn char(&mut self, character: char) -> Result<()> {
        let written = self.buffer.push_char(character);
        self.within_limit(written)
    }

    /// Appends the first `length` (at most 8) bytes of a little-endian word, as ASCII.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascii_word(&mut self, word: u64, length: usize) -> Result<()> {
        let written = self.buffer.push_ascii(word, length);
        self.within_limit(written)
    }

    /// The same for at most 16 bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascii_words(&mut self, words: u128, length: usize) -> Result<()> {
        let written = self.buffer.push_ascii_pair(words, length);
        self.within_limit(written)
    }

    /// Appends digits between two literals as one write, if there is room already. Says whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_digits_between(
        &mut self,
        before: &'static str,
        digits: &Digits,
        after: &'static str,
    ) -> bool {
        self.buffer.push_digits_between(before, digits, after)
    }

    /// The same for as many of `items` as have digits and fit. Gives the rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_each_between<'i, T>(
        &mut self,
        before: &'static str,
        items: &'i [T],
        digits: impl Fn(&T) -> Option<&'static Digits>,
        after: &'static str,
    ) -> &'i [T] {
        self.buffer.push_each_between(before, items, digits, after)
    }

    /// Makes room for `additional` bytes, or fails if they would pass the limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        let reserved = self.buffer.reserve(additional);
        self.within_limit(reserved)
    }

    /// Runs a path that is not inlined. It gets a moved copy of the buffer, so that the caller's
    /// never has its address taken and can stay in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn outlined<T>(&mut self, slow_path: impl FnOnce(&mut Self) -> T) -> T {
        let mut moved = Self {
            buffer: self.buffer.take(),
            bound: self.bound,
            paid: self.paid,
        };
        let result = slow_path(&mut moved);
        self.buffer.restore(moved.buffer);
        result
    }

    /// The current end of the text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&self) -> Mark {
        Mark(self.buffer.as_str().len())
    }

    /// What was written after `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn since(&self, mark: Mark) -> &str {
        self.buffer.as_str().get(mark.0..).unwrap_or_default()
    }

    /// Drops what was written after `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rewind(&mut self, mark: Mark) {
        self.buffer.truncate(mark.0);
        self.paid = self.paid.min(mark.0);
    }

    /// Removes and returns what was written after `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, mark: Mark) -> String {
        let taken = self.since(mark).to_owned();
        self.rewind(mark);
        taken
    }

    /// How many whole `unit`s of bytes the text has grown by since this was last asked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unpaid(&mut self, unit: usize) -> usize {
        let length = self.buffer.as_str().len();
        let units = length.saturating_sub(self.paid) / unit;
        self.paid = length.min(self.paid + units * unit);
        units
    }

    /// Removes ASCII characters from what was written after `mark`.
    pub(crate) fn remove_ascii(&mut self, mark: Mark, unwanted: &mut impl removal::Unwanted) {
        self.buffer.remove_ascii(mark.0, unwanted);
    }

    /// Drops from the end what was written after `mark` and is `unwanted`.
    pub(crate) fn trim_end(&mut self, mark: Mark, unwanted: impl Fn(char) -> bool) {
        self.rewind(Mark(
            mark.0 + self.since(mark).trim_end_matches(unwanted).len(),
        ));
    }

    /// Edits in place what was written after `mark`, which may grow by `growth` bytes.
    pub(crate) fn rewrite(&mut self, mark: Mark, growth: usize) -> Result<Rewriter<'_>> {
        let bound = self.bound;
        let rewriter = self.buffer.rewrite(mark.0, growth);
        rewriter.ok_or_else(|| bound.exceeded())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within_limit<T>(&self, outcome: Option<T>) -> Result<T> {
        match outcome {
            Some(value) => Ok(value),
            None => Err(self.bound.exceeded()),
        }
    }
}

impl fmt::Debug for Out {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Out")
            .field("text", &self.buffer.as_str())
            .field("bound", &self.bound)
            .finish()
    }
}
