//! Lists that may wait for their next row.
//!
//! A worker that waited inside `read` would hold back the rows it had taken, and could not be
//! stopped. So a thread that the launch need not join does the waiting.

use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::task::Poll;
use std::thread;
use std::time::Duration;

use super::{Entry, Recipients};
use crate::Error;

const SLOTS: usize = 1024;
const SLOT_BYTES: usize = 4 << 10;
const PATIENCE: Duration = Duration::from_millis(50);

enum Slot<R> {
    Entry(Entry<'static, R>),
    /// Follows a large row once for each `SLOT_BYTES`, which bounds the queue in bytes.
    Ballast,
    End,
}

pub(super) struct Pipe<R>(SyncSender<Slot<R>>);

impl<R> Pipe<R> {
    /// Whether the launch wants more.
    pub(super) fn send(&self, entry: Entry<'static, R>) -> bool {
        let ballast = entry.as_ref().ok().map(|pending| pending.size / SLOT_BYTES);
        self.0.send(Slot::Entry(entry)).is_ok()
            && ballast.is_some_and(|count| (0..count).all(|_| self.0.send(Slot::Ballast).is_ok()))
    }
}

pub(super) fn spawn<R: 'static>(
    read: impl FnOnce(&Pipe<R>) + Send + 'static,
) -> Recipients<'static, R> {
    let (sender, receiver) = sync_channel(SLOTS);
    let reader = thread::Builder::new()
        .name("rpl-launch-reader".to_owned())
        .spawn(move || {
            let pipe = Pipe(sender);
            read(&pipe);
            _ = pipe.0.send(Slot::End);
        });
    let loss = reader.map_or_else(
        |cause| format!("cannot start a thread: {cause}"),
        |_| "the thread that reads the recipients panicked".to_owned(),
    );
    let mut has_ended = false;
    Recipients::from_source(Box::new(move |waits| {
        while !has_ended {
            match receiver.recv_timeout(if waits { PATIENCE } else { Duration::ZERO }) {
                Ok(Slot::Entry(entry)) => return Poll::Ready(Some(entry)),
                Ok(Slot::Ballast) => {}
                Ok(Slot::End) => has_ended = true,
                Err(RecvTimeoutError::Timeout) => return Poll::Pending,
                Err(RecvTimeoutError::Disconnected) => {
                    return Poll::Ready(Some(Err(Error::input(&loss))));
                }
            }
        }
        Poll::Ready(None)
    }))
}
