//! The buffer that templates write into.

use crate::{Error, Result};

/// The most bytes that a buffer may grow by, and the name of that limit.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The limit's name in `Limits`.
    pub name: &'static str,
    /// Its value in bytes.
    pub bytes: usize,
}

/// A position in an [`Out`].
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

/// A growing text with a size limit. Writes fail only by passing that limit.
#[derive(Debug)]
pub struct Out {
    buffer: String,
    start: usize,
    bound: Bound,
}

impl Out {
    /// Continues `buffer`.
    #[inline]
    pub fn new(buffer: String, bound: Bound) -> Self {
        Self {
            start: buffer.len(),
            buffer,
            bound,
        }
    }

    /// Gives the buffer back.
    #[inline]
    pub fn into_string(self) -> String {
        self.buffer
    }

    /// Appends text whose length is known at compile time.
    #[inline]
    pub fn text(&mut self, text: &'static str) -> Result<()> {
        self.str(text)
    }

    /// Appends text.
    #[inline]
    pub fn str(&mut self, text: &str) -> Result<()> {
        self.reserve(text.len())?;
        self.buffer.push_str(text);
        Ok(())
    }

    /// Appends a character.
    #[inline]
    pub fn char(&mut self, character: char) -> Result<()> {
        self.str(character.encode_utf8(&mut [0; 4]))
    }

    /// Appends the first `length` (at most 8) bytes of a little-endian word, as ASCII.
    #[inline]
    pub fn ascii_word(&mut self, word: u64, length: usize) -> Result<()> {
        word.to_le_bytes()
            .iter()
            .take(length)
            .try_for_each(|byte| self.char(char::from(byte & 0x7f)))
    }

    /// Makes room for `additional` bytes, or fails if they would pass the limit.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if (self.buffer.len() - self.start).saturating_add(additional) > self.bound.bytes {
            return Err(Error::limit(self.bound.name, self.bound.bytes));
        }
        self.buffer.reserve(additional);
        Ok(())
    }

    /// Runs a slow path that is not inlined. It gets a moved copy of the buffer, so that the
    /// caller's never has its address taken and can stay in registers.
    #[inline]
    pub fn outlined<T>(&mut self, slow_path: impl FnOnce(&mut Self) -> T) -> T {
        slow_path(self)
    }

    /// The current end of the text.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.buffer.len())
    }

    /// What was written after `mark`.
    #[inline]
    pub fn since(&self, mark: Mark) -> &str {
        self.buffer.get(mark.0..).unwrap_or_default()
    }

    /// Drops what was written after `mark`.
    #[inline]
    pub fn rewind(&mut self, mark: Mark) {
        self.buffer.truncate(mark.0);
    }

    /// Removes and returns what was written after `mark`.
    pub fn take(&mut self, mark: Mark) -> String {
        let taken = self.since(mark).to_owned();
        self.rewind(mark);
        taken
    }
}
