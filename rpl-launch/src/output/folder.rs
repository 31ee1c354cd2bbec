//! One file for each message. Workers write them out of view, and they are moved in order.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use rpl_runtime::Record;
use rpl_runtime::error::quoted;
use rpl_runtime::library::real_path;

use super::disk;
use crate::Error;
use crate::record::field_text;

const OWN_FOLDER: &str = ".rpl-launch";
const MOST_FIELD_BYTES: usize = 120;

#[derive(Clone)]
pub(super) struct Folder {
    pub(super) path: PathBuf,
    pub(super) own: PathBuf,
    staging: PathBuf,
}

impl Folder {
    pub(super) fn new(path: PathBuf) -> Self {
        let own = path.join(OWN_FOLDER);
        Self {
            path,
            staging: own.join("staged"),
            own,
        }
    }

    pub(super) fn create(&self) -> io::Result<()> {
        fs::create_dir_all(&self.staging)
    }

    /// Whether a launch into this folder could replace or delete `file`.
    pub(super) fn may_write(&self, file: &Path) -> bool {
        let file = real_path(file);
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let is_numbered = name.bytes().take_while(u8::is_ascii_digit).count() >= 8;
        file.starts_with(real_path(&self.own))
            || is_numbered
                && row_of(&name).is_some()
                && file.parent() == Some(&real_path(&self.path))
    }

    /// Hidden files, such as a file manager's, do not count.
    pub(super) fn has_files(&self) -> bool {
        let mut entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        entries.any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    }

    pub(super) fn sync_staged(&self, names: &[String]) -> Result<(), Error> {
        disk::sync_files(&self.staging, names)
            .map_err(|cause| Error::unwritable(&self.staging, cause))
    }

    /// Moves staged files into view. Both folders are synced, or a power cut could bring back a
    /// file that has been collected.
    pub(super) fn publish(&self, names: &[String]) -> Result<(), Error> {
        for name in names {
            let path = self.path.join(name);
            fs::rename(self.staging.join(name), &path)
                .map_err(|cause| Error::unwritable(&path, cause))?;
        }
        disk::sync_folder(&self.path)
            .and_then(|()| disk::sync_folder(&self.staging))
            .map_err(|cause| Error::unwritable(&self.path, cause))
    }

    /// Publishes the staged files up to `last_row`, and deletes the others.
    pub(super) fn settle(&self, last_row: u64) -> Result<(), Error> {
        let unwritable = |cause| Error::unwritable(&self.staging, cause);
        let mut staged = Vec::new();
        for entry in fs::read_dir(&self.staging).map_err(unwritable)? {
            let name = entry
                .map_err(unwritable)?
                .file_name()
                .into_string()
                .unwrap_or_default();
            staged.extend(row_of(&name).map(|row| (row, name)));
        }
        staged.sort_unstable();
        let mut counted = Vec::new();
        for (row, name) in staged {
            if row <= last_row {
                counted.push(name);
            } else {
                fs::remove_file(self.staging.join(name)).map_err(unwritable)?;
            }
        }
        self.publish(&counted)
    }

    /// Deletes the messages that an earlier launch's report lists, and nothing else.
    pub(super) fn delete_listed(&self, report: &File) -> io::Result<()> {
        for line in BufReader::new(report).split(b'\n') {
            let line: serde_json::Value = serde_json::from_slice(&line?).unwrap_or_default();
            let is_message = |name: &&str| row_of(name).is_some() && name.chars().all(is_allowed);
            match line["file"]
                .as_str()
                .filter(is_message)
                .map(|name| fs::remove_file(self.path.join(name)))
            {
                Some(Err(error)) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

fn row_of(name: &str) -> Option<u64> {
    name.split(['-', '.']).next()?.parse().ok()
}

fn is_allowed(character: char) -> bool {
    character.is_alphanumeric() || "@.+-_".contains(character)
}

/// Names start with the row's number, so none collides with another on any file system, is hidden,
/// or is one that Windows reserves.
pub(crate) struct Naming {
    staging: Box<Path>,
    field: Option<String>,
    extension: String,
}

impl Naming {
    pub(super) fn new(
        folder: Folder,
        field: Option<String>,
        extension: &str,
    ) -> Result<Self, Error> {
        let extension = extension.trim_start_matches('.');
        if !(1..=32).contains(&extension.len()) || !extension.chars().all(is_allowed) {
            return Err(Error::input(format_args!(
                "{} cannot be the extension of a file",
                quoted(extension)
            )));
        }
        Ok(Self {
            staging: folder.staging.into(),
            field,
            extension: extension.to_owned(),
        })
    }

    /// Writes the message out of view, and gives its name.
    pub(super) fn stage(
        &self,
        row: u64,
        record: &dyn Record,
        message: &str,
    ) -> Result<String, Error> {
        let text = self
            .field
            .as_ref()
            .map(|field| field_text(record, field))
            .transpose()?
            .unwrap_or_default();
        let label = text[..text.floor_char_boundary(MOST_FIELD_BYTES)]
            .replace(|c| !is_allowed(c), "_")
            .replace("..", "__");
        let dash = if label.is_empty() { "" } else { "-" };
        let name = format!(
            "{row:08}{dash}{}.{}",
            label.trim_end_matches('.'),
            self.extension
        );
        let path = self.staging.join(&name);
        fs::write(&path, message).map_err(|cause| Error::unwritable(&path, cause))?;
        Ok(name)
    }
}
