//! The content library: the folder that `cms://contentlibrary/` names.

mod folder;
pub mod path;
mod private;
mod reading;
mod uses;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use folder::Folder;
pub use path::{Catalog, Matching};
pub use private::{is_same_file, real_path, with_companions};
pub use reading::{Cleanup, Reading};
pub use uses::Use;
use uses::Uses;

use crate::{Error, Result};

/// The files that templates include, import and load. No path, `..` or symbolic link leads out
/// of it.
///
/// Templates cannot read a dot file in it, nor the context's own files, nor a launch's list or
/// output.
pub struct Library {
    storage: Storage,
    uses: Uses,
    identity: AtomicU64,
}

fn new_identity() -> u64 {
    static GIVEN: AtomicU64 = AtomicU64::new(0);
    GIVEN.fetch_add(1, Ordering::Relaxed)
}

enum Storage {
    Folder(Folder),
    Memory(BTreeMap<String, Arc<[u8]>>),
}

impl Library {
    /// The files below `folder`. Each is read once, when it is first needed.
    pub fn folder(folder: impl Into<PathBuf>) -> Self {
        Self::new(Storage::Folder(Folder::new(folder.into())))
    }

    /// Files held in memory, by their paths below the library: `("parts/footer.htm", "...")`.
    pub fn from_files<P: Into<String>, C: AsRef<[u8]>>(
        files: impl IntoIterator<Item = (P, C)>,
    ) -> Self {
        let files = files
            .into_iter()
            .map(|(path, content)| (path.into(), Arc::from(content.as_ref())));
        Self::new(Storage::Memory(files.collect()))
    }

    fn new(storage: Storage) -> Self {
        Self {
            storage,
            uses: Uses::default(),
            identity: new_identity().into(),
        }
    }

    /// What each thread remembers resolved paths by. No other library ever has this number, and it
    /// changes whenever a path may come to mean something else.
    pub(crate) fn identity(&self) -> u64 {
        self.identity.load(Ordering::Acquire)
    }
}

#[doc(hidden)]
impl Library {
    /// The content of a file that [`Catalog::find`] returned.
    pub fn read(&self, name: &str, most_bytes: usize) -> Result<Arc<[u8]>> {
        private::check_name(name)?;
        let content = match &self.storage {
            Storage::Folder(folder) => folder.read(name, most_bytes)?,
            Storage::Memory(files) => files
                .get(name)
                .cloned()
                .ok_or_else(|| path::not_found(name))?,
        };
        if content.len() > most_bytes {
            return Err(Error::limit("template_size", most_bytes));
        }
        self.uses.record(Use::Content, name);
        Ok(content)
    }

    /// Keeps templates from reading the files of whose real paths `is_private` is true.
    pub fn hide(&self, is_private: impl Fn(&Path) -> bool + Send + Sync + 'static) {
        if let Storage::Folder(folder) = &self.storage {
            folder.hide(is_private);
            self.identity.store(new_identity(), Ordering::Release);
        }
    }

    /// Keeps templates from reading this file, by whatever name.
    pub fn hide_file(&self, path: &Path) {
        let own = with_companions(path);
        self.hide(move |file| own.iter().any(|own| is_same_file(own, file)));
    }

    /// What has been asked of the library, without the first `count` questions.
    pub fn uses_after(&self, count: usize) -> Vec<(Use, String)> {
        self.uses.after(count)
    }

    /// Every file's name, sorted.
    pub fn names(&self) -> Vec<String> {
        match &self.storage {
            Storage::Folder(folder) => folder.names(),
            Storage::Memory(files) => files.keys().cloned().collect(),
        }
    }

    /// The folder that holds the files, if they are on disk.
    pub fn root(&self) -> Option<&Path> {
        match &self.storage {
            Storage::Folder(folder) => Some(folder.root()),
            Storage::Memory(_) => None,
        }
    }
}

#[doc(hidden)]
impl Catalog for Library {
    type Entry = String;

    fn entry(&self, name: &str, matching: Matching) -> Option<String> {
        self.uses.record(Use::LookUp(matching), name);
        match (&self.storage, matching) {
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
        match &self.storage {
            Storage::Folder(folder) => f.debug_tuple("Library").field(&folder.root()).finish(),
            Storage::Memory(files) => f.debug_tuple("Library").field(&files.keys()).finish(),
        }
    }
}
