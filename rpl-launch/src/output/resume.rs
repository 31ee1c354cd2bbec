//! Decides whether a launch starts, goes on or is refused. A refusal changes no output.

use std::borrow::Borrow;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rpl_runtime::date::DateKind;
use rpl_runtime::library::real_path;
use rpl_runtime::value::Null;
use rpl_runtime::{Context, Record};
use twox_hash::XxHash3_64;

use super::commit::Committer;
use super::inputs::{self, Digests};
use super::journal::{Journal, Paths, TAIL_SIZE};
use super::state::{Progress, State, Status};
use super::{Existing, disk, library};
use crate::{Error, ErrorKind, Recipients, record};

pub(super) fn open<R: Record, B: Borrow<R>>(
    paths: Paths,
    existing: Existing,
    inputs: Digests,
    recipients: &mut Recipients<'_, B>,
    context: &Context,
) -> Result<Journal, Error> {
    if existing != Existing::Overwrite && !paths.state.exists() && has_content(&paths) {
        return Err(foreign(&paths));
    }
    let mut state = State {
        inputs,
        context: Some(inputs::of_context(context)?),
        list: inputs::of_list(&recipients.origin)?,
        ..State::default()
    };
    let mut lines = lock(&paths)?;
    // A user who deletes the output means to start again, whatever state lies beside it.
    if existing == Existing::Overwrite || !has_content(&paths) {
        start_again(&paths, &lines).map_err(|cause| Error::unwritable(paths.output(), cause))?;
    } else {
        let earlier = read_state(&paths, &mut lines)?;
        state.library = library::ask_again(&earlier.library, context);
        let resumption = Resumption {
            earlier,
            fresh: &state,
            existing,
            output: paths.output(),
            context,
        };
        resumption.check_inputs()?;
        state.progress = resumption.take_done_rows(recipients)?;
    }
    let end = state.progress.bytes;
    // The lines that count are synced, since the first release left that undone.
    let cut = lines
        .set_len(end)
        .and_then(|()| lines.seek(SeekFrom::Start(end)))
        .and_then(|_| lines.sync_data());
    cut.map_err(|cause| Error::unwritable(&paths.lines, cause))?;
    let mut committer = Committer {
        paths,
        lines,
        state,
        context: context.clone(),
        known_uses: 0,
    };
    committer.settle(Status::Running)?;
    Journal::start(committer)
}

fn has_content(paths: &Paths) -> bool {
    paths
        .lines
        .metadata()
        .is_ok_and(|metadata| metadata.len() > 0)
        || paths
            .folder
            .as_ref()
            .is_some_and(|folder| folder.has_files())
}

fn occupied(output: &Path, what: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Occupied,
        format_args!("{} {what}", output.display()),
    )
}

fn foreign(paths: &Paths) -> Error {
    occupied(
        paths.output(),
        "is not empty, and is not the output of an unfinished launch",
    )
}

/// Opens the lines, and locks them.
fn lock(paths: &Paths) -> Result<File, Error> {
    let unwritable = |cause| Error::unwritable(paths.output(), cause);
    create_folders(paths).map_err(unwritable)?;
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    let lines = options.open(&paths.lines).map_err(unwritable)?;
    // Where the file system has no locks, the launch goes without.
    let is_taken = |file: &File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    // The first release locks the state instead.
    if is_taken(&lines) || File::open(&paths.state).is_ok_and(|state| is_taken(&state)) {
        return Err(Error::unwritable(
            paths.output(),
            "another launch is writing to it",
        ));
    }
    Ok(lines)
}

fn create_folders(paths: &Paths) -> io::Result<()> {
    let lines = real_path(&paths.lines);
    let absent = lines.ancestors().skip(1).take_while(|path| !path.exists());
    let absent: Vec<_> = absent.collect();
    match &paths.folder {
        Some(folder) => folder.create()?,
        None => paths.lines.parent().map_or(Ok(()), fs::create_dir_all)?,
    }
    absent.into_iter().try_for_each(disk::sync_parent)
}

/// The state goes first, so that a kill cannot leave one that counts deleted messages.
fn start_again(paths: &Paths, lines: &File) -> io::Result<()> {
    if paths.state.exists() {
        fs::remove_file(&paths.state)?;
        disk::sync_parent(&paths.state)?;
    }
    match &paths.folder {
        Some(folder) => folder.delete_listed(lines),
        None => Ok(()),
    }
}

fn read_state(paths: &Paths, lines: &mut File) -> Result<State, Error> {
    let text = fs::read(&paths.state).map_err(|cause| Error::unwritable(&paths.state, cause))?;
    if text.is_empty() {
        return Err(foreign(paths));
    }
    let state = State::parse(&text).map_err(|cause| {
        occupied(
            &paths.state,
            format_args!("cannot be resumed from: {cause}"),
        )
    })?;
    if !ends_as_recorded(lines, state.progress).unwrap_or(false) {
        return Err(occupied(
            &paths.lines,
            "was changed after the launch wrote it",
        ));
    }
    Ok(state)
}

/// Whether the lines that count end as they did, with nothing but the next row after them. A power
/// cut can leave zeros in place of that row.
fn ends_as_recorded(lines: &mut File, progress: Progress) -> io::Result<bool> {
    let (length, digest) = progress.tail;
    let mut tail = vec![0; length.min(TAIL_SIZE as u64) as usize];
    lines.seek(SeekFrom::Start(progress.bytes.saturating_sub(length)))?;
    lines.read_exact(&mut tail)?;
    let next = format!("{{\"row\":{},", progress.tally.rows() + 1);
    let mut rest = Vec::new();
    lines.take(next.len() as u64).read_to_end(&mut rest)?;
    let is_next = |(found, expected): (u8, u8)| found == expected || found == 0;
    Ok((tail.is_empty() || XxHash3_64::oneshot(&tail) == digest)
        && rest.into_iter().zip(next.bytes()).all(is_next))
}

/// An earlier launch, and the one that would go on with it.
struct Resumption<'r> {
    earlier: State,
    fresh: &'r State,
    existing: Existing,
    output: &'r Path,
    context: &'r Context,
}

impl Resumption<'_> {
    fn rows(&self) -> u64 {
        self.earlier.progress.tally.rows()
    }

    fn refusal(&self, kind: ErrorKind, reason: impl std::fmt::Display) -> Error {
        let (output, rows) = (self.output.display(), self.rows());
        Error::new(
            kind,
            format_args!("{output} holds {rows} rows of a launch, and {reason}"),
        )
    }

    /// `None` if either list is not a file.
    fn is_same_list(&self) -> Option<bool> {
        Some(self.earlier.list? == self.fresh.list?)
    }

    fn check_inputs(&self) -> Result<(), Error> {
        let (earlier, fresh) = (&self.earlier, self.fresh);
        if earlier.status == Status::Finished && self.existing == Existing::ResumeUnfinished {
            return Err(occupied(
                self.output,
                format_args!("holds a finished launch of {} rows", self.rows()),
            ));
        }
        let in_context =
            || inputs::first_change(earlier.context.as_ref()?, fresh.context.as_ref()?);
        let in_library = inputs::first_change(&earlier.library, &fresh.library);
        let in_library = in_library.map(library::describe);
        // After an error, correcting the row is the very way to go on.
        let is_other_list = earlier.status != Status::Stopped && self.is_same_list() == Some(false);
        let changed = inputs::first_change(&earlier.inputs, &fresh.inputs)
            .or_else(in_context)
            .or(in_library.as_deref())
            .or(is_other_list.then_some("recipients"));
        // A launch that was killed may have written rows that it had not counted yet.
        let has_rows = self.rows() > 0 || earlier.status == Status::Running;
        match changed {
            Some(name) if has_rows && self.existing != Existing::ResumeChanged => {
                Err(self.refusal(ErrorKind::Changed, format_args!("the {name} changed since")))
            }
            _ => Ok(()),
        }
    }

    /// Takes the rows that are done from the list, and compares them with what they were.
    fn take_done_rows<R: Record, B: Borrow<R>>(
        &self,
        recipients: &mut Recipients<'_, B>,
    ) -> Result<Progress, Error> {
        let mut progress = self.earlier.progress;
        progress.tally.digest = 0;
        for row in 1..=self.rows() {
            let entry = recipients.wait().ok_or_else(|| self.other_rows())?;
            let record = (entry.map_err(|error| error.at(row, None))?.make)().ok();
            let record = record.as_ref().map(|record| record.borrow() as &dyn Record);
            progress.tally.digest = progress
                .tally
                .digest
                .wrapping_add(record::digest(row, record));
        }
        if progress != self.earlier.progress {
            self.excuse_other_digest()?;
        }
        if self.earlier.status == Status::Finished
            && self.existing != Existing::ResumeChanged
            && recipients.wait().is_some()
        {
            let cause = format_args!(
                "{} holds a finished launch of {} rows, and there are more recipients now",
                self.output.display(),
                self.rows()
            );
            return Err(Error::new(ErrorKind::Changed, cause));
        }
        let has_unrecorded = self.context.library().is_some()
            || self
                .fresh
                .context
                .as_ref()
                .is_some_and(|own| !own.is_empty());
        if self.earlier.context.is_none() && has_unrecorded {
            recipients.notes.extend([
                "an earlier release began this launch, so a change to the secret, a table or an included file since then is not noticed".to_owned(),
            ]);
        }
        Ok(progress)
    }

    /// The first release kept the time in a `date` cell, so its digests of the same rows can differ.
    fn excuse_other_digest(&self) -> Result<(), Error> {
        let columns = self.context.recipient_columns();
        let has_days = columns
            .iter()
            .any(|(_, kind)| matches!(kind.null(), Null::Date(DateKind::Date | DateKind::Time)));
        if self.earlier.context.is_some() || columns.is_empty() {
            Err(self.other_rows())
        } else if self.is_same_list() == Some(true)
            || has_days && self.existing == Existing::ResumeChanged
        {
            Ok(())
        } else if has_days {
            Err(self.refusal(
                ErrorKind::Changed,
                "either the recipients in those rows changed since, or their dates hold times, which the earlier release that began it kept",
            ))
        } else {
            Err(self.other_rows())
        }
    }

    fn other_rows(&self) -> Error {
        self.refusal(
            ErrorKind::Occupied,
            "the recipients in those rows changed since",
        )
    }
}
