//! Encoded rows on their way from a worker to the output.

use rpl_runtime::Record;

use super::folder::Naming;
use super::json::push_line;
use crate::Error;
use crate::summary::Tally;

/// Consecutive rows, encoded.
pub(crate) struct Chunk {
    pub(crate) first_row: u64,
    pub(crate) lines: Vec<u8>,
    pub(crate) tally: Tally,
    /// The files that were staged for these rows.
    pub(super) files: Vec<String>,
    /// Why the launch stops right after these rows.
    pub(crate) stop: Option<Error>,
}

impl Chunk {
    /// Large enough that locks and system calls do not count, small enough for a core's cache.
    pub(crate) const FULL: usize = 256 << 10;

    pub(crate) fn new() -> Self {
        // The buffer is touched now, so that memory does not depend on how far threads drift apart.
        let mut lines = vec![1; Self::FULL + Self::FULL / 4];
        lines.clear();
        Self {
            first_row: 0,
            lines,
            tally: Tally::default(),
            files: Vec::new(),
            stop: None,
        }
    }

    pub(crate) fn is_oversized(&self) -> bool {
        self.lines.capacity() > 8 * Self::FULL
    }

    pub(crate) fn clear(&mut self) {
        if self.is_oversized() {
            *self = Self::new();
        }
        self.lines.clear();
        self.files.clear();
        self.tally = Tally::default();
    }

    pub(crate) fn push_skipped(&mut self, row: u64, reason: &str) {
        push_line(&mut self.lines, row, "skipped", "reason", reason);
        self.tally.skipped += 1;
    }

    pub(crate) fn push_error(&mut self, row: u64, reason: &str) {
        push_line(&mut self.lines, row, "error", "reason", reason);
        self.tally.errors += 1;
    }
}

/// The part of writing that workers do side by side.
pub(crate) enum Encoder {
    Stream,
    File,
    Folder(Naming),
}

impl Encoder {
    pub(crate) fn is_resumable(&self) -> bool {
        !matches!(self, Self::Stream)
    }

    pub(crate) fn push_rendered(
        &self,
        chunk: &mut Chunk,
        row: u64,
        record: &dyn Record,
        message: &str,
    ) -> Result<(), Error> {
        if let Self::Folder(naming) = self {
            let name = naming.stage(row, record, message)?;
            push_line(&mut chunk.lines, row, "rendered", "file", &name);
            chunk.files.push(name);
        } else {
            push_line(&mut chunk.lines, row, "rendered", "output", message);
        }
        chunk.tally.rendered += 1;
        Ok(())
    }
}
