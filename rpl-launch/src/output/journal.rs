//! An output that survives a kill or a power cut: JSON Lines, and a state that says how much of
//! them counts.
//!
//! Workers only append lines. A thread of the journal's own commits them many times a second, so
//! that no worker waits for the disk.

use std::fs::File;
use std::io::Write;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use twox_hash::XxHash3_64;

use super::Chunk;
use super::commit::Committer;
use super::folder::Folder;
use super::state::{Progress, Status};
use crate::Error;
use crate::engine::lock;
use crate::summary::Tally;

/// The pause between commits doubles up to this, so that even a short run leaves some progress.
/// A longer one would leave more for the last commit, which the launch waits for.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);
/// With more staged files than this, writing waits for the disk.
const MOST_STAGED: usize = 1 << 16;
pub(super) const TAIL_SIZE: usize = 4096;

pub(super) struct Paths {
    pub(super) lines: PathBuf,
    pub(super) state: PathBuf,
    pub(super) folder: Option<Folder>,
}

impl Paths {
    pub(super) fn of_file(lines: PathBuf) -> Self {
        Self {
            state: lines.with_added_extension("rpl-launch"),
            lines,
            folder: None,
        }
    }

    pub(super) fn of_folder(folder: Folder) -> Self {
        Self {
            lines: folder.own.join("report.jsonl"),
            state: folder.own.join("state.json"),
            folder: Some(folder),
        }
    }

    /// Where the state is written before it replaces the old one.
    pub(super) fn next_state(&self) -> PathBuf {
        self.state.with_added_extension("new")
    }

    /// The path that the user gave.
    pub(super) fn output(&self) -> &Path {
        self.folder
            .as_ref()
            .map_or(&self.lines, |folder| &folder.path)
    }
}

pub(crate) struct Journal {
    path: PathBuf,
    /// Locked for as long as the launch runs.
    lines: File,
    progress: Progress,
    shared: Arc<Shared>,
    /// Dropping the sender ends the thread.
    timer: Option<(Sender<()>, JoinHandle<()>)>,
}

struct Shared {
    written: Mutex<Written>,
    /// Gone after a failure, since a second sync can succeed although the data was lost.
    committer: Mutex<Option<Committer>>,
}

/// What the next commit takes, and why the last one failed.
struct Written {
    progress: Progress,
    staged: Vec<String>,
    failure: Option<Error>,
}

impl Shared {
    fn commit(&self) {
        let mut slot = lock(&self.committer);
        let Some(committer) = &mut *slot else { return };
        let mut written = lock(&self.written);
        let (progress, staged) = (written.progress, mem::take(&mut written.staged));
        drop(written);
        if let Err(error) = committer.commit(progress, &staged) {
            *slot = None;
            lock(&self.written).failure = Some(error);
        }
    }
}

impl Journal {
    /// The committer's lines must stand at the end of those that count.
    pub(super) fn start(committer: Committer) -> Result<Self, Error> {
        let (path, progress) = (committer.paths.lines.clone(), committer.state.progress);
        let unwritable = |cause| Error::unwritable(&path, cause);
        let lines = committer.lines.try_clone().map_err(unwritable)?;
        let shared = Arc::new(Shared {
            written: Mutex::new(Written {
                progress,
                staged: Vec::new(),
                failure: None,
            }),
            committer: Mutex::new(Some(committer)),
        });
        let (sender, receiver) = mpsc::channel();
        let own = Arc::clone(&shared);
        let builder = thread::Builder::new().name("rpl-launch-disk".to_owned());
        let thread = builder.spawn(move || {
            let mut pause = Duration::from_millis(2);
            while receiver.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                own.commit();
                pause = LONGEST_PAUSE.min(pause * 2);
            }
        });
        Ok(Self {
            timer: Some((sender, thread.map_err(unwritable)?)),
            path,
            lines,
            progress,
            shared,
        })
    }

    pub(super) fn tally(&self) -> Tally {
        self.progress.tally
    }

    pub(super) fn append(&mut self, chunk: &Chunk) -> Result<(), Error> {
        if chunk.lines.is_empty() {
            return Ok(());
        }
        if let Err(cause) = self.lines.write_all(&chunk.lines) {
            // On a full disk, leave whole lines. Should this fail too, resuming does it.
            _ = self.lines.set_len(self.progress.bytes);
            return Err(Error::unwritable(&self.path, cause));
        }
        let tail = &chunk.lines[chunk.lines.len().saturating_sub(TAIL_SIZE)..];
        self.progress.tail = (tail.len() as u64, XxHash3_64::oneshot(tail));
        self.progress.bytes += chunk.lines.len() as u64;
        self.progress.tally.add(chunk.tally);

        let mut written = lock(&self.shared.written);
        written.progress = self.progress;
        written.staged.extend_from_slice(&chunk.files);
        let (failure, is_behind) = (written.failure.take(), written.staged.len() > MOST_STAGED);
        drop(written);
        if is_behind {
            self.shared.commit();
        }
        failure.map_or(Ok(()), Err)
    }

    pub(super) fn close(&mut self, is_finished: bool) -> Result<(), Error> {
        self.stop_timer();
        self.shared.commit();
        let failure = lock(&self.shared.written).failure.take();
        match &mut *lock(&self.shared.committer) {
            Some(committer) if is_finished => committer.settle(Status::Finished),
            Some(committer) => committer.settle(Status::Stopped),
            None => failure.map_or(Ok(()), Err),
        }
    }

    fn stop_timer(&mut self) {
        if let Some((sender, thread)) = self.timer.take() {
            drop(sender);
            // Its work is in `shared`, and it has nothing else to tell.
            _ = thread.join();
        }
    }
}

/// After a panic too, the output is free for another launch once this one has returned.
impl Drop for Journal {
    fn drop(&mut self) {
        self.stop_timer();
    }
}
