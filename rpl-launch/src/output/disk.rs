//! Makes what was written outlast a power cut.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Replaces `path` whole or not at all, by way of the file `next`.
pub(super) fn replace(path: &Path, next: &Path, content: &[u8]) -> io::Result<()> {
    let mut file = File::create(next)?;
    file.write_all(content)?;
    file.sync_data()?;
    fs::rename(next, path)?;
    sync_parent(path)
}

/// Syncs the entry that names `path`.
pub(super) fn sync_parent(path: &Path) -> io::Result<()> {
    let parent = path.parent().filter(|parent| parent != &Path::new(""));
    sync_folder(parent.unwrap_or(Path::new(".")))
}

pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(path).and_then(|folder| folder.sync_all()) {
        // Windows and some network file systems have no way to do this.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

pub(super) fn sync_file(path: &Path) -> io::Result<()> {
    File::options().append(true).open(path)?.sync_data()
}

/// Syncs these files of `folder`, with their names.
pub(super) fn sync_files(folder: &Path, names: &[String]) -> io::Result<()> {
    // One wait for the whole file system is far shorter than one for each of many files.
    #[cfg(target_os = "linux")]
    if names.len() > 16 {
        return Ok(rustix::fs::syncfs(File::open(folder)?)?);
    }
    names
        .iter()
        .try_for_each(|name| sync_file(&folder.join(name)))?;
    sync_folder(folder)
}
