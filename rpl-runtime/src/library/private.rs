//! The files in a library's folder that are not content, and that no template may read.

use std::path::{Component, Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use crate::Error;
use crate::error::quoted;

type Test = Box<dyn Fn(&Path) -> bool + Send + Sync>;

/// Tests on a file's real path, each true of some files that are private.
#[derive(Default)]
pub(super) struct PrivateFiles(RwLock<Vec<Test>>);

impl PrivateFiles {
    pub(super) fn add(&self, test: Test) {
        let mut tests = self.0.write().unwrap_or_else(PoisonError::into_inner);
        tests.push(test);
    }

    /// `path` is where the file called `name` really is, which is below `root`.
    pub(super) fn check(&self, name: &str, path: &Path, root: &Path) -> Result<(), Error> {
        // Kubernetes mounts every file as a link into a folder such as `..data`.
        let is_hidden = |step: &str| step.starts_with('.') && !step.starts_with("..");
        let below = path.strip_prefix(root).unwrap_or(Path::new(""));
        if below.iter().any(|step| is_hidden(&step.to_string_lossy())) {
            return Err(dot_file(name));
        }
        let tests = self.0.read().unwrap_or_else(PoisonError::into_inner);
        if tests.iter().any(|is_private| is_private(path)) {
            return Err(Error::new(format!(
                "templates cannot read {}: it is the context, the list, a data source or the output",
                quoted(name)
            )));
        }
        Ok(())
    }
}

/// Refuses a name such as `.env` or `.git/config`.
pub(super) fn check_name(name: &str) -> Result<(), Error> {
    if name.split('/').any(|step| step.starts_with('.')) {
        return Err(dot_file(name));
    }
    Ok(())
}

#[cold]
fn dot_file(name: &str) -> Error {
    Error::new(format!(
        "templates cannot read {}: it is a dot file, or lies in a dot folder",
        quoted(name)
    ))
}

/// The file, and those in which SQLite keeps a part of it if it is a database.
pub fn with_companions(path: &Path) -> [PathBuf; 4] {
    let real = real_path(path);
    ["", "-wal", "-shm", "-journal"].map(|suffix| {
        if suffix.is_empty() {
            return std::path::absolute(path).unwrap_or_else(|_| real.clone());
        }
        let mut companion = real.clone().into_os_string();
        companion.push(suffix);
        companion.into()
    })
}

/// Whether two paths lead to one regular file, through whatever links, or would once it is made.
pub fn is_same_file(left: &Path, right: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(left), Ok(right)) = (left.metadata(), right.metadata()) {
        use std::os::unix::fs::MetadataExt;
        return left.is_file() && (left.dev(), left.ino()) == (right.dev(), right.ino());
    }
    real_path(left) == real_path(right)
}

/// The absolute path without links, also of a file that does not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut steps = path.components();
        match (steps.next_back(), path.parent().map(real_path)) {
            (Some(Component::ParentDir), Some(mut folder)) => {
                folder.pop();
                folder
            }
            (Some(last), Some(folder)) => folder.join(last),
            _ => path,
        }
    })
}
