//! A library on disk.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use super::Matching;
use super::private::{PrivateFiles, real_path};
use crate::{Error, Result};

/// Past this many bytes, a cache starts afresh.
const MOST_CACHED_BYTES: usize = 64 << 20;

pub(super) struct Folder {
    root: PathBuf,
    /// Paths are resolved against listings, never handed to the file system as a template wrote
    /// them. That also gives the same answers on file systems that ignore case.
    listings: Cache<Arc<[Entry]>>,
    contents: Cache<Arc<[u8]>>,
    private: PrivateFiles,
}

struct Entry {
    name: String,
    is_folder: bool,
}

struct Cache<T>(RwLock<(HashMap<String, T>, usize)>);

impl<T: Clone> Cache<T> {
    fn new() -> Self {
        Self(RwLock::default())
    }

    fn get(&self, key: &str) -> Option<T> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .get(key)
            .cloned()
    }

    fn clear(&self) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = Default::default();
    }

    fn insert(&self, key: &str, value: T, bytes: usize) -> T {
        let (entries, size) = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        if *size > MOST_CACHED_BYTES {
            (*entries, *size) = Default::default();
        }
        *size += key.len() + bytes;
        entries.insert(key.to_owned(), value.clone());
        value
    }
}

fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.to_owned()
    } else {
        format!("{folder}/{name}")
    }
}

impl Folder {
    pub(super) fn new(root: PathBuf) -> Self {
        let root = if root.as_os_str().is_empty() {
            PathBuf::from(".")
        } else {
            root
        };
        Self {
            root,
            listings: Cache::new(),
            contents: Cache::new(),
            private: PrivateFiles::default(),
        }
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    pub(super) fn hide(&self, is_private: impl Fn(&Path) -> bool + Send + Sync + 'static) {
        self.private.add(Box::new(is_private));
        self.contents.clear();
    }

    /// Where `path` really is, unless that is outside the library.
    fn confined(&self, path: &Path) -> Option<PathBuf> {
        let (real, root) = (path.canonicalize().ok()?, self.root.canonicalize().ok()?);
        real.starts_with(root).then_some(real)
    }

    fn listing(&self, folder: &str) -> Arc<[Entry]> {
        self.listings.get(folder).unwrap_or_else(|| {
            let found = fs::read_dir(self.root.join(folder))
                .into_iter()
                .flatten()
                .flatten();
            let mut entries: Vec<Entry> = found.filter_map(|entry| self.describe(&entry)).collect();
            entries.sort_by(|a, b| a.name.cmp(&b.name));
            let bytes = entries
                .iter()
                .map(|entry| entry.name.len() + size_of::<Entry>())
                .sum();
            self.listings.insert(folder, entries.into(), bytes)
        })
    }

    fn describe(&self, entry: &fs::DirEntry) -> Option<Entry> {
        let mut kind = entry.file_type().ok()?;
        if kind.is_symlink() {
            kind = self.confined(&entry.path())?.metadata().ok()?.file_type();
        }
        let name = entry.file_name().into_string().ok()?;
        (kind.is_dir() || kind.is_file()).then_some(Entry {
            name,
            is_folder: kind.is_dir(),
        })
    }

    pub(super) fn entry(&self, name: &str, matching: Matching) -> Option<String> {
        self.entry_below("", name, matching)
    }

    fn entry_below(&self, folder: &str, rest: &str, matching: Matching) -> Option<String> {
        let (first, rest) = rest
            .split_once('/')
            .map_or((rest, None), |(first, rest)| (first, Some(rest)));
        let listing = self.listing(folder);
        let mut matches = listing.iter().filter(|entry| {
            entry.is_folder == rest.is_some() && matching.accepts(&entry.name, first)
        });
        matches.find_map(|entry| match rest {
            Some(rest) => self.entry_below(&join(folder, &entry.name), rest, matching),
            None => Some(join(folder, &entry.name)),
        })
    }

    /// Leaves out hidden entries, such as `.git`, and does not descend into linked folders, which
    /// may form a cycle.
    pub(super) fn names(&self) -> Vec<String> {
        let (mut names, mut folders) = (Vec::new(), vec![String::new()]);
        while let Some(folder) = folders.pop() {
            for entry in self
                .listing(&folder)
                .iter()
                .filter(|entry| !entry.name.starts_with('.'))
            {
                let name = join(&folder, &entry.name);
                if !entry.is_folder {
                    names.push(name);
                } else if !self.root.join(&name).is_symlink() {
                    folders.push(name);
                }
            }
        }
        names.sort();
        names
    }

    /// Reads one byte past `most_bytes` at the most, so that the caller can tell a file is too big.
    pub(super) fn read(&self, name: &str, most_bytes: usize) -> Result<Arc<[u8]>> {
        if let Some(content) = self.contents.get(name) {
            return Ok(content);
        }
        let path = self
            .confined(&self.root.join(name))
            .ok_or_else(|| super::path::not_found(name))?;
        self.private.check(name, &path, &real_path(&self.root))?;
        let mut content = Vec::new();
        File::open(path)
            .and_then(|file| {
                file.take((most_bytes as u64).saturating_add(1))
                    .read_to_end(&mut content)
            })
            .map_err(|error| Error::new(format!("cannot read {name}: {error}")))?;
        let bytes = content.len();
        Ok(if bytes > most_bytes {
            content.into()
        } else {
            self.contents.insert(name, content.into(), bytes)
        })
    }
}
