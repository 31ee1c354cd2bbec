//! What every template offers, compiled or evaluated.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Context, Result};

/// A template that renders records of type `R`.
pub trait Template<R: ?Sized> {
    /// Appends the message to `buffer`. Reusing one buffer for all recipients is the fastest way
    /// to render.
    ///
    /// # Errors
    ///
    /// If the template fails, skips the recipient or stops the launch. `buffer` is then as it was.
    fn render_into(&self, record: &R, context: &Context, buffer: &mut String) -> Result<()>;

    /// Renders the message.
    ///
    /// # Errors
    ///
    /// If the template fails, skips the recipient or stops the launch.
    fn render(&self, record: &R, context: &Context) -> Result<String> {
        let mut buffer = String::new();
        self.render_into(record, context, &mut buffer)?;
        Ok(buffer)
    }

    /// Writes the message to `writer`, which gets nothing of a message that fails.
    ///
    /// # Errors
    ///
    /// The writer's own error, unchanged; or the template's, which [`io::Error::downcast`] gives
    /// back as an [`Error`](crate::Error).
    fn render_to(
        &self,
        record: &R,
        context: &Context,
        writer: &mut dyn io::Write,
    ) -> io::Result<()> {
        writer.write_all(
            self.render(record, context)
                .map_err(io::Error::other)?
                .as_bytes(),
        )
    }

    /// Whether it has the `escape = html` option, which a launch warns of outside the HTML part.
    #[doc(hidden)]
    fn has_escape_option(&self) -> bool {
        false
    }
}

/// Remembers how long a template's messages are, so that `render` usually allocates once.
#[derive(Debug)]
pub struct SizeHint(AtomicUsize);

impl SizeHint {
    /// Starts from the size of the template's own text.
    pub const fn new(estimate: usize) -> Self {
        Self(AtomicUsize::new(estimate))
    }

    /// Renders into a new buffer of the remembered size.
    #[inline]
    pub fn render(&self, render_into: impl FnOnce(&mut String) -> Result<()>) -> Result<String> {
        let usual = self.0.load(Ordering::Relaxed);
        let mut buffer = String::with_capacity(usual + usual / 8 + 64);
        render_into(&mut buffer)?;
        // Threads share the hint, so it is written only when it is well off the mark.
        if buffer.len() > usual || buffer.len() < usual / 4 {
            self.0.store(buffer.len().max(usual / 2), Ordering::Relaxed);
        }
        Ok(buffer)
    }
}
