//! A copy of another checkout that can be linked beside this one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::scratch::{target_folder, write};

/// Copies the checkout and gives the copy's folder. The copy has the version 0.0.0, since Cargo
/// refuses two path packages of one name and version.
pub(super) fn copy(checkout: &Path) -> Result<PathBuf> {
    let not_rpl = || format!("{} is not a checkout of rpl", checkout.display());
    let manifest = fs::read_to_string(checkout.join("Cargo.toml")).with_context(not_rpl)?;
    let version = manifest
        .lines()
        .find_map(|line| line.strip_prefix("version = \"")?.strip_suffix('"'))
        .with_context(not_rpl)?;
    let renumbered = manifest
        .replace(
            &format!("\nversion = \"{version}\""),
            "\nversion = \"0.0.0\"",
        )
        .replace(&format!("\"={version}\""), "\"=0.0.0\"");
    let copy = target_folder().join("baseline");
    write(&copy.join("Cargo.toml"), renumbered)?;
    copy_folder(checkout, &copy, "Cargo.toml")?;
    Ok(copy)
}

/// Copies all but what was built, Git's files and the entry called `except`.
fn copy_folder(from: &Path, to: &Path, except: &str) -> Result<()> {
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if ["target", ".git", except].iter().any(|left| name == *left) {
            continue;
        }
        let (from, to) = (from.join(&name), to.join(&name));
        if from.is_dir() {
            copy_folder(&from, &to, "")?;
        } else {
            write(&to, fs::read(from)?)?;
        }
    }
    Ok(())
}
