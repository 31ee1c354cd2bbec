//! The threads of a launch.
//!
//! There is no reading or writing thread to take a core or to fall behind. Each worker takes a
//! batch of rows, parses, renders and encodes it, and hands the result to the `Sequencer`, where
//! whoever holds the next rows writes them.

mod sequencer;
mod worker;

use std::borrow::Borrow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use rpl_runtime::{Context, Record, Template};
use sequencer::Sequencer;
use worker::{Feed, Worker};

use crate::mail::Composer;
use crate::output::{Encoder, Sink};
use crate::summary::Tally;
use crate::warnings::Warnings;
use crate::{Error, ErrorKind, Recipients};

/// Room for what `Limits::stack_size` does not count: parsers, regular expressions, host functions.
const SPARE_STACK: usize = 16 << 20;
const MOST_THREADS: usize = 1024;

pub(crate) enum Message<'a, R> {
    Plain(&'a (dyn Template<R> + Sync)),
    Mail(Box<Composer<'a, R>>),
}

impl<R> Message<'_, R> {
    pub(crate) fn extension(&self) -> &'static str {
        match self {
            Self::Plain(_) => "html",
            Self::Mail(_) => "eml",
        }
    }
}

/// What the workers share.
pub(crate) struct Job<'a, R> {
    pub(crate) message: Message<'a, R>,
    pub(crate) context: &'a Context,
    pub(crate) encoder: Encoder,
    pub(crate) threads: usize,
    pub(crate) keeps_going: bool,
    /// If they are wanted. Each worker adds its own when it ends.
    pub(crate) warnings: Option<Mutex<Warnings>>,
}

/// Gives all that the sink holds afterwards, and why the launch stopped early, if it did.
pub(crate) fn run<R: Record, B: Borrow<R>>(
    job: &Job<'_, R>,
    recipients: Recipients<'_, B>,
    sink: Sink<'_>,
    report: &mut (dyn FnMut(Tally) + Send),
) -> (Tally, Result<(), Error>) {
    let threads = job.threads.min(MOST_THREADS);
    let feed = Mutex::new(Feed::new(recipients, sink.tally().rows() + 1));
    let sequencer = Sequencer::new(sink, report, threads);
    let stack_size = job
        .context
        .limits()
        .stack_size
        .saturating_mul(2)
        .saturating_add(SPARE_STACK);
    thread::scope(|scope| {
        let mut workers = Vec::new();
        for index in 0..threads {
            let builder = thread::Builder::new()
                .name(format!("rpl-launch-{index}"))
                .stack_size(stack_size);
            match builder.spawn_scoped(scope, || Worker::new(job, &sequencer).run(&feed)) {
                Ok(worker) => workers.push(worker),
                Err(cause) if index == 0 => sequencer.stop(Error::new(
                    ErrorKind::Output,
                    format_args!("cannot start a thread: {cause}"),
                )),
                // Fewer threads give the same output.
                Err(_) => break,
            }
        }
        for worker in workers {
            worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
    sequencer.finish()
}

/// A panic stops the launch and is passed on, so poison has nothing to add.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
