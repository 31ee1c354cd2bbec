//! An output that survives a kill: JSON Lines, and a state that says how much of them counts.
//!
//! Each chunk takes three steps, and a kill between any two loses nothing. Its lines are appended;
//! the state is replaced, which makes them count; and a folder's staged files are moved into view.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use twox_hash::XxHash3_64;

use super::Chunk;
use super::folder::Folder;
use super::state::{State, Status};
use crate::Error;
use crate::summary::Tally;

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

    /// The path that the user gave.
    pub(super) fn output(&self) -> &Path {
        self.folder
            .as_ref()
            .map_or(&self.lines, |folder| &folder.path)
    }
}

pub(crate) struct Journal {
    pub(super) paths: Paths,
    pub(super) lines: File,
    /// Locked for as long as the launch runs.
    pub(super) state_file: File,
    pub(super) state: State,
}

impl Journal {
    pub(super) fn tally(&self) -> Tally {
        self.state.tally
    }

    pub(super) fn append(&mut self, chunk: &Chunk) -> Result<(), Error> {
        if chunk.lines.is_empty() {
            return Ok(());
        }
        if let Err(cause) = self.lines.write_all(&chunk.lines) {
            // On a full disk, leave whole lines. Should this fail too, resuming does it.
            _ = self.lines.set_len(self.state.bytes);
            return Err(Error::unwritable(&self.paths.lines, cause));
        }
        let tail = &chunk.lines[chunk.lines.len().saturating_sub(TAIL_SIZE)..];
        self.state.tail = (tail.len() as u64, XxHash3_64::oneshot(tail));
        self.state.bytes += chunk.lines.len() as u64;
        self.state.tally.add(chunk.tally);
        self.save()?;
        match &self.paths.folder {
            Some(folder) => chunk.files.iter().try_for_each(|name| folder.publish(name)),
            None => Ok(()),
        }
    }

    pub(super) fn close(&mut self, is_finished: bool) -> Result<(), Error> {
        self.state.status = if is_finished {
            Status::Finished
        } else {
            Status::Stopped
        };
        self.save()?;
        self.settle()
    }

    /// Leaves nothing staged: the files of rows that count come into view, and the rest go.
    pub(super) fn settle(&self) -> Result<(), Error> {
        self.paths
            .folder
            .as_ref()
            .map_or(Ok(()), |folder| folder.settle(self.state.tally.rows()))
    }

    pub(super) fn save(&mut self) -> Result<(), Error> {
        let path = &self.paths.state;
        let page = self
            .state
            .to_page()
            .ok_or_else(|| Error::unwritable(path, "the inputs' names are too long"))?;
        let saved = self
            .state_file
            .rewind()
            .and_then(|()| self.state_file.write_all(&page));
        saved.map_err(|cause| Error::unwritable(path, cause))
    }
}
