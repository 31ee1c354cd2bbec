//! Packages that tasks write below the target folder, and build there.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The folder of such a package. It starts with the workspace's versions of all dependencies.
pub(crate) struct Scratch {
    pub(crate) folder: PathBuf,
    /// Two runs at once would build over each other.
    _lock: fs::File,
}

impl Scratch {
    pub(crate) fn create(name: &str) -> Result<Self> {
        let folder = target_folder().join(name);
        fs::create_dir_all(&folder)?;
        let lock = fs::File::create(folder.join("lock"))?;
        lock.lock()?;
        fs::copy(crate::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self {
            folder,
            _lock: lock,
        })
    }
}

pub(crate) fn target_folder() -> PathBuf {
    let folder = std::env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| crate::root().join("target"), PathBuf::from);
    std::path::absolute(&folder).unwrap_or(folder)
}

pub(crate) fn cargo() -> std::ffi::OsString {
    std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into())
}

/// Leaves an unchanged file alone, so that cargo does not rebuild it.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    if fs::read(path).ok().as_deref() != Some(content.as_ref()) {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
