//! Makes written rows count, in an order that neither a kill nor a power cut can break.
//!
//! First the rows' lines and staged files reach the disk. Then the state that counts them replaces
//! the old one. Only then do the files come into view, so no row that a reader of the folder has
//! seen is rendered again.

use std::fs::File;
use std::io::ErrorKind::NotFound;

use rpl_runtime::Context;
use rpl_runtime::context::Role;

use super::journal::Paths;
use super::state::{Progress, State, Status};
use super::{disk, library};
use crate::Error;

pub(super) struct Committer {
    pub(super) paths: Paths,
    pub(super) lines: File,
    pub(super) state: State,
    pub(super) context: Context,
    /// How many of the library's uses the state has.
    pub(super) known_uses: usize,
}

impl Committer {
    /// `files` are those that were staged since the last commit.
    pub(super) fn commit(&mut self, progress: Progress, files: &[String]) -> Result<(), Error> {
        if progress == self.state.progress {
            return Ok(());
        }
        if let Some(folder) = &self.paths.folder {
            folder.sync_staged(files)?;
        }
        let synced = self.lines.sync_data();
        synced.map_err(|cause| Error::unwritable(&self.paths.lines, cause))?;
        self.sync_short_links()?;
        self.state.progress = progress;
        self.known_uses = library::add_new(&mut self.state.library, self.known_uses, &self.context);
        self.save(Status::Running)?;
        match &self.paths.folder {
            Some(folder) => folder.publish(files),
            None => Ok(()),
        }
    }

    /// A message is no use without the links that it holds.
    fn sync_short_links(&self) -> Result<(), Error> {
        let files = self.context.files().iter();
        for (path, _) in files.filter(|(_, role)| *role == Role::ShortLinks) {
            match disk::sync_file(path).and_then(|()| disk::sync_parent(path)) {
                Err(cause) if cause.kind() != NotFound => {
                    return Err(Error::unwritable(path, cause));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Leaves nothing staged, and records `status`. The files of rows that count come into view,
    /// and the rest go.
    pub(super) fn settle(&mut self, status: Status) -> Result<(), Error> {
        if let Some(folder) = &self.paths.folder {
            folder.settle(self.state.progress.tally.rows())?;
        }
        self.save(status)
    }

    fn save(&mut self, status: Status) -> Result<(), Error> {
        self.state.status = status;
        let (path, json) = (&self.paths.state, self.state.to_json());
        disk::replace(path, &self.paths.next_state(), json.as_bytes())
            .map_err(|cause| Error::unwritable(path, cause))
    }
}
