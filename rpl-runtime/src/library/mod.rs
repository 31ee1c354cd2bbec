//! The content library: the folder that `cms://contentlibrary/` names.

mod folder;
pub mod path;
mod reading;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use folder::Folder;
pub use path::{Catalog, Matching};
pub use reading::{Cleanup, Reading};

use crate::{Error, Result};

/// The files that templates include, import and load. No path, `..` or symbolic link leads out
/// of it.
pub struct Library(Storage);

enum Storage {
    Folder(Folder),
    Memory(BTreeMap<String, Arc<[u8]>>),
}

impl Library {
    /// The files below `folder`. Each is read once, when it is first needed.
    pub fn folder(folder: impl Into<PathBuf>) -> Self {
        Self(Storage::Folder(Folder::new(folder.into())))
    }

    /// Files held in memory, by their paths below the library: `("parts/footer.htm", "...")`.
    pub fn from_files<P: Into<String>, C: AsRef<[u8]>>(
        files: impl IntoIterator<Item = (P, C)>,
    ) -> Self {
        let files = files
            .into_iter()
            .map(|(path, content)| (path.into(), Arc::from(content.as_ref())));
        Self(Storage::Memory(files.collect()))
    }
}

#[doc(hidden)]
impl Library {
    /// The content of a file that [`Catalog::find`] returned.
    pub fn read(&self, name: &str, most_bytes: usize) -> Result<Arc<[u8]>> {
        let content = match &self.0 {
            Storage::Folder(folder) => folder.read(name, most_bytes)?,
            Storage::Memory(files) => files
                .get(name)
                .cloned()
                .ok_or_else(|| path::not_found(name))?,
        };
        if content.len() > most_bytes {
            return Err(Error::limit("template_size", most_bytes));
        }
        Ok(content)
    }

    /// Every file's name, sorted.
    pub fn names(&self) -> Vec<String> {
        match &self.0 {
            Storage::Folder(folder) => folder.names(),
            Storage::Memory(files) => files.keys().cloned().collect(),
        }
    }

    /// The folder that holds the files, if they are on disk.
    pub fn root(&self) -> Option<&std::path::Path> {
        match &self.0 {
            Storage::Folder(folder) => Some(folder.root()),
            Storage::Memory(_) => None,
        }
    }
}

#[doc(hidden)]
impl Catalog for Library {
    type Entry = String;

    fn entry(&self, name: &str, matching: Matching) -> Option<String> {
        match (&self.0, matching) {
            (Storage::Folder(folder), _) => folder.entry(name, matching),
            (Storage::Memory(files), Matching::Exact) => {
                files.contains_key(name).then(|| name.to_owned())
            }
            (Storage::Memory(files), _) => files
                .keys()
                .find(|known| matching.accepts(known, name))
                .cloned(),
        }
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Storage::Folder(folder) => f.debug_tuple("Library").field(&folder.root()).finish(),
            Storage::Memory(files) => f.debug_tuple("Library").field(&files.keys()).finish(),
        }
    }
}
