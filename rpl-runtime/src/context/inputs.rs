//! What a context was built from, which a launch must neither overwrite nor see changed.

use std::path::{Component, Path, PathBuf};

use super::Context;

/// What a file is to a context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// The context file itself.
    Context,
    /// The rows of a data source.
    Table {
        /// Its name in templates.
        alias: String,
        /// Its name in the file, if that is a database.
        sqlite_table: Option<String>,
    },
    /// The short links, which a launch adds to.
    ShortLinks,
    /// A file that the application has named.
    Other,
}

impl Context {
    /// Names a file that the application built this context from, such as that of a
    /// [`Table::from_csv`](crate::services::tables::Table::from_csv). No template can include or
    /// load it, and a launch neither overwrites it nor resumes once it has changed. The files that
    /// a context file names need no such call.
    #[must_use]
    pub fn with_input_file(self, path: impl AsRef<Path>) -> Self {
        self.with_file(path, Role::Other)
    }

    pub(super) fn with_file(mut self, path: impl AsRef<Path>, role: Role) -> Self {
        let path = path.as_ref();
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.files.push((path, role));
        self
    }

    #[doc(hidden)]
    pub fn files(&self) -> &[(PathBuf, Role)] {
        &self.files
    }

    /// A text that is different for each secret, and does not reveal it.
    #[doc(hidden)]
    pub fn secret_fingerprint(&self) -> Option<String> {
        #[cfg(feature = "crypto")]
        if let Ok(secret) = crate::services::secret::Secret::of(self) {
            let mut fingerprint = String::new();
            secret
                .for_text("launch state")
                .seal(b"", [], &mut fingerprint);
            return Some(fingerprint);
        }
        None
    }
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
