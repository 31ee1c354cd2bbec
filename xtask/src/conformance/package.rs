//! The scratch package that the compiled cases are built in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::cases::Case;
use crate::scratch::{Scratch, cargo, target_folder, write};

/// Several programs build in parallel, and one that rustc rejects is built again alone.
const CASES_PER_PROGRAM: usize = 120;

pub(super) struct Package {
    scratch: Scratch,
    cases_file: PathBuf,
}

/// A built program, and the cases in it.
pub(super) struct Program {
    pub(super) executable: PathBuf,
    pub(super) cases: Vec<usize>,
}

impl Package {
    pub(super) fn create(cases: &[Case]) -> Result<Self> {
        let scratch = Scratch::create("conformance")?;
        let cases_file = scratch.folder.join("cases.json");
        write(&cases_file, serde_json::to_string(cases)?)?;
        Ok(Self {
            scratch,
            cases_file,
        })
    }

    pub(super) fn cases_file(&self) -> &Path {
        &self.cases_file
    }

    /// Builds the modules. One that rustc rejects becomes a failure of its case, and is left out.
    pub(super) fn build(
        &self,
        modules: BTreeMap<usize, String>,
        failures: &mut BTreeMap<usize, String>,
    ) -> Result<Vec<Program>> {
        for (number, module) in &modules {
            write(
                &self.scratch.folder.join(format!("cases/{number}.rs")),
                module,
            )?;
        }
        let numbers: Vec<usize> = modules.into_keys().collect();
        let mut groups: Vec<Vec<usize>> = numbers
            .chunks(CASES_PER_PROGRAM)
            .map(<[usize]>::to_vec)
            .collect();
        loop {
            self.write_programs(&groups)?;
            let (rejected, mut executables) = self.cargo_build()?;
            if rejected.is_empty() {
                let program = |(index, cases)| {
                    Ok(Program {
                        executable: executables
                            .remove(&format!("cases_{index}"))
                            .context("a program was not built")?,
                        cases,
                    })
                };
                return groups.into_iter().enumerate().map(program).collect();
            }
            groups
                .iter_mut()
                .for_each(|group| group.retain(|number| !rejected.contains_key(number)));
            failures.extend(rejected);
        }
    }

    fn write_programs(&self, groups: &[Vec<usize>]) -> Result<()> {
        let (root, runner) = (crate::root(), crate::root().join("xtask/runner/lib.rs"));
        let mut manifest = format!(
            r#"[package]
name = "runner"
edition = "2024"

[lib]
path = {runner:?}

[dependencies]
rpl = {{ path = {root:?}, features = ["full"] }}
serde_json = {{ version = "1", features = ["arbitrary_precision", "preserve_order"] }}

[profile.dev]
debug = false

[profile.dev.package.runner]
incremental = false

[workspace]
"#
        );
        for (index, group) in groups.iter().enumerate() {
            manifest +=
                &format!("\n[[bin]]\nname = \"cases_{index}\"\npath = \"cases_{index}.rs\"\n");
            let modules: String = group
                .iter()
                .map(|number| format!("#[path = \"cases/{number}.rs\"] mod case_{number};\n"))
                .collect();
            let table: String = group
                .iter()
                .map(|number| format!("({number}, case_{number}::run),"))
                .collect();
            let main = format!(
                "#![forbid(unsafe_code)]\n#![allow(dead_code)]\n{modules}fn main() {{ runner::main(&[{table}]); }}\n"
            );
            write(
                &self.scratch.folder.join(format!("cases_{index}.rs")),
                &main,
            )?;
        }
        write(&self.scratch.folder.join("Cargo.toml"), &manifest)
    }

    /// The first error in each rejected case, and each program's executable.
    fn cargo_build(&self) -> Result<(BTreeMap<usize, String>, BTreeMap<String, PathBuf>)> {
        let mut command = Command::new(cargo());
        command
            .args([
                "build",
                "--keep-going",
                "--message-format=json",
                "--target-dir",
            ])
            .arg(target_folder())
            .current_dir(&self.scratch.folder);
        let output = command.output().context("cannot run cargo")?;
        let (mut rejected, mut executables, mut other_errors) =
            (BTreeMap::new(), BTreeMap::new(), String::new());
        for event in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>() {
            let event = event?;
            if let (Some(name), Some(path)) = (
                event["target"]["name"].as_str(),
                event["executable"].as_str(),
            ) {
                executables.insert(name.to_owned(), PathBuf::from(path));
            }
            let message = &event["message"];
            match case_of(message) {
                _ if message["level"] != "error" => {}
                Some(number) => {
                    _ = rejected.entry(number).or_insert_with(|| {
                        format!("rustc rejects cases/{number}.rs: {}", message["message"])
                    })
                }
                None => other_errors += message["rendered"].as_str().unwrap_or_default(),
            }
        }
        if !output.status.success() && rejected.is_empty() {
            bail!(
                "the cases do not build:\n{other_errors}{}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
        Ok((rejected, executables))
    }
}

/// The case in whose module a message of rustc's lies.
fn case_of(message: &Value) -> Option<usize> {
    let spans = message["spans"].as_array()?.iter();
    let mut with_expansions = spans
        .flat_map(|span| std::iter::successors(Some(span), |span| span["expansion"].get("span")));
    with_expansions.find_map(|span| {
        span["file_name"]
            .as_str()?
            .strip_prefix("cases/")?
            .strip_suffix(".rs")?
            .parse()
            .ok()
    })
}
