//! `cargo xtask locale-data`: runs the Java programs that write the runtime's tables.

use std::process::Command;

use anyhow::{Context, Result, ensure};

pub(crate) fn run() -> Result<()> {
    for entry in std::fs::read_dir(crate::root().join("xtask/locale-data"))? {
        let program = entry?.path();
        // COMPAT selects Java 8's locale data, which is what Responsys prints.
        let java = Command::new("java")
            .arg("-Djava.locale.providers=COMPAT")
            .arg(&program)
            .arg(crate::root())
            .status();
        ensure!(
            java.context("cannot run java")?.success(),
            "{} failed",
            program.display()
        );
    }
    Ok(())
}
