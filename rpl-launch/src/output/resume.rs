//! Decides whether a launch starts, goes on or is refused. A refusal changes no output.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rpl_runtime::Record;
use twox_hash::XxHash3_64;

use super::Existing;
use super::journal::{Journal, Paths, TAIL_SIZE};
use super::state::{State, Status};
use crate::{Error, ErrorKind, Recipients, record};

pub(super) fn open<R: Record, B: Borrow<R>>(
    paths: Paths,
    existing: Existing,
    inputs: BTreeMap<String, u64>,
    recipients: &mut Recipients<'_, B>,
) -> Result<Journal, Error> {
    let fresh = State {
        inputs,
        list: recipients.file_digest()?,
        ..State::default()
    };
    if existing != Existing::Overwrite && !paths.state.exists() && has_content(&paths) {
        return Err(foreign(&paths));
    }
    let mut journal = lock(paths)?;
    // A user who deletes the output means to start again, whatever state lies beside it.
    if existing == Existing::Overwrite || !has_content(&journal.paths) {
        start_again(&mut journal)?;
        journal.state = fresh;
    } else {
        let earlier = read_state(&mut journal)?;
        check_inputs(&earlier, &fresh, existing, journal.paths.output())?;
        check_rows(&earlier, existing, recipients, journal.paths.output())?;
        journal.state = State {
            status: Status::Running,
            inputs: fresh.inputs,
            list: fresh.list,
            ..earlier
        };
    }
    let end = journal.state.bytes;
    let cut = journal
        .lines
        .set_len(end)
        .and_then(|()| journal.lines.seek(SeekFrom::Start(end)));
    cut.map_err(|cause| Error::unwritable(&journal.paths.lines, cause))?;
    journal.settle()?;
    journal.save()?;
    Ok(journal)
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

fn lock(paths: Paths) -> Result<Journal, Error> {
    let unwritable = |cause| Error::unwritable(paths.output(), cause);
    let open = |path| {
        File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unwritable)
    };
    match &paths.folder {
        Some(folder) => folder.create().map_err(unwritable)?,
        None => paths
            .lines
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .map_err(unwritable)?,
    }
    let state_file = open(&paths.state)?;
    // Where the file system has no locks, the launch goes without.
    if let Err(TryLockError::WouldBlock) = state_file.try_lock() {
        return Err(Error::unwritable(
            paths.output(),
            "another launch is writing to it",
        ));
    }
    Ok(Journal {
        lines: open(&paths.lines)?,
        state_file,
        state: State::default(),
        paths,
    })
}

/// The state goes first, so that a kill cannot leave one that counts deleted messages.
fn start_again(journal: &mut Journal) -> Result<(), Error> {
    let Journal {
        paths,
        lines,
        state_file,
        ..
    } = journal;
    let cleared = state_file.set_len(0).and_then(|()| {
        paths
            .folder
            .as_ref()
            .map_or(Ok(()), |folder| folder.delete_listed(lines))
    });
    cleared.map_err(|cause| Error::unwritable(paths.output(), cause))
}

fn read_state(journal: &mut Journal) -> Result<State, Error> {
    let Journal {
        paths,
        lines,
        state_file,
        ..
    } = journal;
    let mut page = Vec::new();
    state_file
        .take(1 << 20)
        .read_to_end(&mut page)
        .map_err(|cause| Error::unwritable(&paths.state, cause))?;
    if page.is_empty() {
        return Err(foreign(paths));
    }
    let state = State::parse(&page).map_err(|cause| {
        occupied(
            &paths.state,
            format_args!("cannot be resumed from: {cause}"),
        )
    })?;
    if !ends_as_recorded(lines, &state).unwrap_or(false) {
        return Err(occupied(
            &paths.lines,
            "was changed after the launch wrote it",
        ));
    }
    Ok(state)
}

/// Whether the lines that count end as they did, with nothing but the next row after them.
fn ends_as_recorded(lines: &mut File, state: &State) -> io::Result<bool> {
    let (length, digest) = state.tail;
    let mut tail = vec![0; length.min(TAIL_SIZE as u64) as usize];
    lines.seek(SeekFrom::Start(state.bytes.saturating_sub(length)))?;
    lines.read_exact(&mut tail)?;
    let next = format!("{{\"row\":{},", state.tally.rows() + 1);
    let mut rest = Vec::new();
    lines.take(next.len() as u64).read_to_end(&mut rest)?;
    Ok((tail.is_empty() || XxHash3_64::oneshot(&tail) == digest)
        && next.as_bytes().starts_with(&rest))
}

fn check_inputs(
    earlier: &State,
    fresh: &State,
    existing: Existing,
    output: &Path,
) -> Result<(), Error> {
    let rows = earlier.tally.rows();
    if earlier.status == Status::Finished && existing == Existing::ResumeUnfinished {
        return Err(occupied(
            output,
            format_args!("holds a finished launch of {rows} rows"),
        ));
    }
    let mut names = earlier.inputs.keys().chain(fresh.inputs.keys());
    let changed = names
        .find(|name| earlier.inputs.get(*name) != fresh.inputs.get(*name))
        .map(String::as_str);
    // After an error, correcting the row is the very way to go on.
    let is_other_list = earlier.status != Status::Stopped
        && earlier
            .list
            .zip(fresh.list)
            .is_some_and(|(old, new)| old != new);
    match changed.or(is_other_list.then_some("recipients")) {
        Some(name) if rows > 0 && existing != Existing::ResumeChanged => Err(Error::new(
            ErrorKind::Changed,
            format_args!(
                "{} holds {rows} rows of a launch, and the {name} changed since",
                output.display()
            ),
        )),
        _ => Ok(()),
    }
}

/// Takes the rows that are done from the list, and compares them with what they were.
fn check_rows<R: Record, B: Borrow<R>>(
    earlier: &State,
    existing: Existing,
    recipients: &mut Recipients<'_, B>,
    output: &Path,
) -> Result<(), Error> {
    let rows = earlier.tally.rows();
    let other_list = || {
        occupied(
            output,
            format_args!(
                "holds {rows} rows of a launch, and the recipients in those rows changed since"
            ),
        )
    };
    let mut sum = 0_u64;
    for row in 1..=rows {
        let pending = recipients
            .wait()
            .ok_or_else(other_list)?
            .map_err(|error| error.at(row, None))?;
        let record = (pending.make)().ok();
        sum = sum.wrapping_add(record::digest(
            row,
            record.as_ref().map(|record| record.borrow() as &dyn Record),
        ));
    }
    if sum != earlier.tally.digest {
        return Err(other_list());
    }
    if earlier.status == Status::Finished
        && existing != Existing::ResumeChanged
        && recipients.wait().is_some()
    {
        let cause = format_args!(
            "{} holds a finished launch of {rows} rows, and there are more recipients now",
            output.display()
        );
        return Err(Error::new(ErrorKind::Changed, cause));
    }
    Ok(())
}
