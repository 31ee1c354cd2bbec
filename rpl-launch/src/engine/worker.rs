//! One thread's loop: take rows, render them, hand them on.

use std::borrow::Borrow;
use std::sync::Mutex;
use std::task::Poll;
use std::time::{Duration, Instant};

use rpl_runtime::Record;
use rpl_runtime::error::ErrorKind as Outcome;
use rpl_runtime::warnings::with_warnings;

use super::sequencer::Sequencer;
use super::{Job, Message, lock};
use crate::output::Chunk;
use crate::recipients::{Entry, Pending};
use crate::warnings::Warnings;
use crate::{Error, ErrorKind, Recipients, RowsWarning, record};

const MOST_BATCH_ROWS: usize = 1024;
const MOST_BATCH_BYTES: usize = 256 << 10;
/// Slow templates get small batches, so that all threads have work and progress shows.
const BATCH_TIME: Duration = Duration::from_millis(5);

/// The list, which the workers read in turn.
pub(super) struct Feed<'r, B> {
    recipients: Recipients<'r, B>,
    next_row: u64,
    has_ended: bool,
}

impl<'r, B> Feed<'r, B> {
    pub(super) fn new(recipients: Recipients<'r, B>, next_row: u64) -> Self {
        Self {
            recipients,
            next_row,
            has_ended: false,
        }
    }

    /// Adds up to `most` rows to `batch`, and gives the number of the first. It waits for that
    /// one only.
    fn take(
        &mut self,
        most: usize,
        batch: &mut Vec<Entry<'r, B>>,
        sequencer: &Sequencer<'_, '_>,
    ) -> u64 {
        let mut bytes = 0;
        while batch.len() < most
            && bytes < MOST_BATCH_BYTES
            && !self.has_ended
            && !sequencer.is_stopped()
        {
            match self.recipients.poll(batch.is_empty()) {
                Poll::Ready(Some(entry)) => {
                    self.has_ended = entry.is_err();
                    bytes += entry.as_ref().map_or(0, |pending| pending.size);
                    batch.push(entry);
                }
                Poll::Ready(None) => self.has_ended = true,
                Poll::Pending if batch.is_empty() => {}
                Poll::Pending => break,
            }
        }
        self.next_row += batch.len() as u64;
        self.next_row - batch.len() as u64
    }
}

pub(super) struct Worker<'w, 's, 'o, R> {
    job: &'w Job<'w, R>,
    sequencer: &'w Sequencer<'s, 'o>,
    chunk: Chunk,
    message: String,
    warnings: Warnings,
}

impl<'w, 's, 'o, R: Record> Worker<'w, 's, 'o, R> {
    pub(super) fn new(job: &'w Job<'w, R>, sequencer: &'w Sequencer<'s, 'o>) -> Self {
        Self {
            job,
            sequencer,
            chunk: Chunk::new(),
            message: String::new(),
            warnings: Warnings::default(),
        }
    }

    pub(super) fn run<B: Borrow<R>>(mut self, feed: &Mutex<Feed<'_, B>>) {
        let (mut batch, mut most) = (Vec::new(), 1);
        loop {
            let first_row = lock(feed).take(most, &mut batch, self.sequencer);
            let (rows, start) = (batch.len(), Instant::now());
            if rows == 0 {
                return;
            }
            let Some(bytes) = self.render_batch(first_row, &mut batch) else {
                return;
            };
            // A batch should not quite fill a chunk, or its last rows would need another.
            let by_size = rows * (Chunk::FULL * 3 / 4) / bytes.max(1);
            let by_time = rows as u128 * BATCH_TIME.as_nanos() / start.elapsed().as_nanos().max(1);
            most = (2 * most)
                .min(by_size)
                .min(by_time as usize)
                .clamp(1, MOST_BATCH_ROWS);
            self.submit();
        }
    }

    /// Gives the size of the output, whose last chunk is left to submit; or `None` to stop.
    fn render_batch<B: Borrow<R>>(
        &mut self,
        first_row: u64,
        batch: &mut Vec<Entry<'_, B>>,
    ) -> Option<usize> {
        let mut bytes = 0;
        self.chunk.first_row = first_row;
        for (row, entry) in (first_row..).zip(batch.drain(..)) {
            if self.chunk.lines.len() >= Chunk::FULL {
                bytes += self.chunk.lines.len();
                self.submit();
                self.chunk.first_row = row;
            }
            if self.sequencer.is_stopped() {
                return None;
            }
            let added = entry
                .map_err(|error| error.at(row, None))
                .and_then(|pending| self.add(row, pending));
            if let Err(error) = added {
                self.chunk.stop = Some(error);
                self.submit();
                return None;
            }
        }
        Some(bytes + self.chunk.lines.len())
    }

    fn submit(&mut self) {
        self.sequencer.submit(&mut self.chunk);
    }

    /// Adds one row to the chunk, unless the launch has to stop at it.
    fn add<B: Borrow<R>>(&mut self, row: u64, pending: Pending<'_, B>) -> Result<(), Error> {
        let (made, digest) = match (pending.make)() {
            Ok(record) => {
                let record: &R = record.borrow();
                (
                    self.render_and_listen(row, record),
                    self.digest(row, Some(record)),
                )
            }
            Err(cause) => (Err(Error::input(cause)), self.digest(row, None)),
        };
        if let Err(error) = made {
            let skip = error
                .template_error()
                .filter(|error| error.kind() == Outcome::Skip);
            let is_passable = matches!(error.kind(), ErrorKind::Template | ErrorKind::Input);
            match skip {
                Some(skip) => self.chunk.push_skipped(row, skip.message()),
                None if self.job.keeps_going && is_passable => match pending.line {
                    Some(line) if error.kind() == ErrorKind::Input => {
                        self.chunk
                            .push_error(row, &format!("line {line}: {}", error.cause()));
                    }
                    _ => self.chunk.push_error(row, error.cause()),
                },
                None => return Err(error.at(row, pending.line)),
            }
        }
        self.chunk.tally.digest = self.chunk.tally.digest.wrapping_add(digest);
        Ok(())
    }

    fn digest(&self, row: u64, record: Option<&dyn Record>) -> u64 {
        if self.job.encoder.is_resumable() {
            record::digest(row, record)
        } else {
            0
        }
    }

    fn render_and_listen(&mut self, row: u64, record: &R) -> Result<(), Error> {
        if self.job.warnings.is_none() {
            return self.render(row, record);
        }
        let (outcome, warnings) = with_warnings(|| self.render(row, record));
        for warning in warnings {
            let (rows, first_row) = (1, row);
            self.warnings.add(RowsWarning {
                warning,
                rows,
                first_row,
            });
        }
        outcome
    }

    fn render(&mut self, row: u64, record: &R) -> Result<(), Error> {
        self.message.clear();
        match &self.job.message {
            Message::Plain(template) => template
                .render_into(record, self.job.context, &mut self.message)
                .map_err(Error::from_template)?,
            Message::Mail(composer) => composer.compose(record, &mut self.message)?,
        }
        self.job
            .encoder
            .push_rendered(&mut self.chunk, row, record, &self.message)
    }
}

impl<R> Drop for Worker<'_, '_, '_, R> {
    fn drop(&mut self) {
        if let Some(all) = &self.job.warnings {
            let mut all = lock(all);
            self.warnings.0.drain(..).for_each(|own| all.add(own));
        }
        // The other workers would wait for ever for the rows of one that panicked.
        if std::thread::panicking() {
            self.sequencer
                .stop(Error::new(ErrorKind::Template, "a thread panicked"));
        }
    }
}
