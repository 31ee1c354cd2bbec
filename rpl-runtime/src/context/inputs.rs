//! What a context was built from, which a launch must neither overwrite nor see changed.

use std::path::{Path, PathBuf};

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
        if let Some(library) = self.library() {
            library.hide_file(&path);
        }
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
