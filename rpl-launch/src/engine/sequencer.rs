//! Puts the workers' chunks back in order, with a fixed number of buffers.

use std::collections::BTreeMap;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::lock;
use crate::Error;
use crate::output::{Chunk, Sink};
use crate::summary::Tally;

/// How many chunks each thread may get ahead of the output.
const LEAD: usize = 4;

pub(super) struct Sequencer<'s, 'o> {
    queue: Mutex<Queue>,
    has_moved: Condvar,
    is_stopped: AtomicBool,
    writer: Mutex<Writer<'s, 'o>>,
}

struct Queue {
    /// Whoever holds the chunk that starts here is the one writer, until this moves on.
    next_row: u64,
    parked: BTreeMap<u64, Chunk>,
    spares: Vec<Chunk>,
    waiting: usize,
    error: Option<Error>,
}

struct Writer<'s, 'o> {
    sink: Sink<'o>,
    report: &'s mut (dyn FnMut(Tally) + Send),
}

impl<'s, 'o> Sequencer<'s, 'o> {
    pub(super) fn new(
        sink: Sink<'o>,
        report: &'s mut (dyn FnMut(Tally) + Send),
        threads: usize,
    ) -> Self {
        let queue = Queue {
            next_row: sink.tally().rows() + 1,
            parked: BTreeMap::new(),
            // A lone thread is never ahead.
            spares: (0..LEAD * (threads - 1)).map(|_| Chunk::new()).collect(),
            waiting: 0,
            error: None,
        };
        Self {
            queue: Mutex::new(queue),
            has_moved: Condvar::new(),
            is_stopped: AtomicBool::new(false),
            writer: Mutex::new(Writer { sink, report }),
        }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(super) fn stop(&self, error: Error) {
        let mut queue = lock(&self.queue);
        queue.error.get_or_insert(error);
        self.is_stopped.store(true, Ordering::Relaxed);
        self.has_moved.notify_all();
    }

    /// Writes the chunk or parks it, and leaves an empty one in its place.
    pub(super) fn submit(&self, chunk: &mut Chunk) {
        let mut queue = lock(&self.queue);
        while !self.is_stopped() {
            if chunk.first_row == queue.next_row {
                drop(queue);
                return self.write_from(chunk);
            }
            // A huge message waits in its worker, so that it counts once in memory.
            if !chunk.is_oversized()
                && let Some(spare) = queue.spares.pop()
            {
                queue
                    .parked
                    .insert(chunk.first_row, mem::replace(chunk, spare));
                return;
            }
            queue.waiting += 1;
            queue = self
                .has_moved
                .wait(queue)
                .unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
        }
    }

    /// Writes `chunk` and the parked ones that follow it.
    fn write_from(&self, chunk: &mut Chunk) {
        while let Some(mut queue) = self.write(chunk) {
            let next_row = queue.next_row;
            let follower = queue.parked.remove(&next_row);
            let is_last = follower.is_none();
            queue
                .spares
                .extend(follower.map(|follower| mem::replace(chunk, follower)));
            if queue.waiting > 0 {
                self.has_moved.notify_all();
            }
            if is_last {
                return;
            }
        }
    }

    fn write(&self, chunk: &mut Chunk) -> Option<MutexGuard<'_, Queue>> {
        let mut writer = lock(&self.writer);
        let written = writer.sink.write(chunk);
        let tally = writer.sink.tally();
        (writer.report)(tally);
        drop(writer);
        if let Some(error) = written.err().or(chunk.stop.take()) {
            self.stop(error);
            return None;
        }
        chunk.clear();
        let mut queue = lock(&self.queue);
        queue.next_row = tally.rows() + 1;
        Some(queue)
    }

    pub(super) fn finish(self) -> (Tally, Result<(), Error>) {
        let error = lock(&self.queue).error.take();
        let sink = &mut lock(&self.writer).sink;
        let closed = sink.close(error.is_none());
        (sink.tally(), error.map_or(closed, Err))
    }
}
