//! The scratch workspace. Each way to compile a workload is a crate, so that it can be timed alone.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use rpl_compiler::records::sample;
use rpl_runtime::Data;

use crate::scratch::{self, Scratch, write};

/// The templates have debug information, as in an application. Their dependencies need none.
const MANIFEST: &str = r#"[workspace]
resolver = "3"
members = ["crates/*"]

[profile.dev]
incremental = false

[profile.dev.package."*"]
debug = false
"#;

pub(super) struct Workspace {
    scratch: Scratch,
    is_release: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Entry {
    Macro,
    Build,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Records {
    Data,
    Structs,
}

/// A crate whose `TEMPLATES` are a workload, compiled.
pub(super) struct Member<'m> {
    pub(super) workload: &'m str,
    pub(super) inputs: &'m Path,
    pub(super) entry: Entry,
    pub(super) records: Records,
    /// The first is the workload's own message. The others add a little to it.
    pub(super) campaigns: usize,
}

impl Workspace {
    /// Starts with the crate `engines`. All others depend on it, and so share one set of features.
    pub(super) fn create(
        scratch: Scratch,
        is_release: bool,
        baseline: Option<&Path>,
    ) -> Result<Self> {
        let crates = scratch.folder.join("crates");
        if crates.exists() {
            fs::remove_dir_all(crates)?;
        }
        write(&scratch.folder.join("Cargo.toml"), MANIFEST)?;
        let workspace = Self {
            scratch,
            is_release,
        };
        let mut manifest = "fastrand = \"2\"\nserde_json = \"1\"\n".to_owned();
        if let Some(baseline) = baseline {
            manifest += &format!("baseline = {{ package = \"rpl\", {} }}\n", rpl_at(baseline));
        }
        let default = baseline.map_or("", |_| "\"with-baseline\"");
        let source = crate::root().join("xtask/runner/workloads.rs");
        manifest += &format!(
            "[features]\nwith-baseline = []\ndefault = [{default}]\n[lib]\npath = {source:?}\n"
        );
        workspace.write_manifest("engines", &manifest)?;
        Ok(workspace)
    }

    /// Writes the crate, and gives its name.
    pub(super) fn add(&self, member: &Member<'_>) -> Result<String> {
        let Member {
            workload,
            entry,
            records,
            campaigns,
            ..
        } = member;
        let name = format!("{workload}_{entry:?}_{records:?}_{campaigns}").to_lowercase();
        let (folder, library) = (self.folder(&name), member.inputs.join("library"));
        let (record, mut source) = match records {
            Records::Data => ("rpl::Data", String::new()),
            Records::Structs => ("Recipient", structs(member.inputs)?),
        };
        let templates = write_campaigns(&library, *campaigns)?;
        let each = |write: &dyn Fn(&str, &str) -> String| -> String {
            templates
                .iter()
                .map(|(name, file)| write(name, file))
                .collect()
        };
        let mut manifest = dependency("engines");
        match entry {
            Entry::Macro => {
                let options = format!("library = {library:?}, lenient, track_links");
                let all =
                    each(&|name, file| format!("    {name}: {record} = {file:?}, {options};\n"));
                source += &format!("rpl::include_template! {{\n{all}}}\n");
            }
            Entry::Build => {
                let all = each(&|name, file| format!(".template({name:?}, {record:?}, {file:?})"));
                let (compiler, copy) = (
                    crate::root().join("rpl-compiler"),
                    self.generated_code(&name),
                );
                let script = format!(
                    r#"fn main() {{
    rpl_compiler::Build::new().library({library:?}).lenient(true).track_links(true){all}.compile("templates.rs").unwrap();
    std::fs::copy(std::env::var("OUT_DIR").unwrap() + "/templates.rs", {copy:?}).unwrap();
}}
"#
                );
                write(&folder.join("build.rs"), script)?;
                manifest += &format!(
                    "[build-dependencies]\nrpl-compiler = {{ path = {compiler:?}, default-features = false, features = [\"generate\"] }}\n"
                );
                source += "include!(concat!(env!(\"OUT_DIR\"), \"/templates.rs\"));\n";
            }
        }
        // A static makes rustc generate all the machine code here, and none in the runner.
        let all = each(&|name, _| format!("&{name}, "));
        source += &format!("pub static TEMPLATES: &[engines::Compiled<{record}>] = &[{all}];\n");
        write(
            &folder.join("src/lib.rs"),
            format!("#![allow(deprecated)]\n{source}"),
        )?;
        self.write_manifest(&name, &manifest)?;
        Ok(name)
    }

    /// Writes the program that compares the two members with the evaluator, and gives its name.
    pub(super) fn add_runner(
        &self,
        workload: &str,
        over_data: &str,
        typed: &str,
    ) -> Result<String> {
        let main = format!(
            "fn main() {{ engines::main({over_data}::TEMPLATES[0], {typed}::TEMPLATES[0]) }}\n"
        );
        write(&self.folder(workload).join("src/main.rs"), main)?;
        self.write_manifest(
            workload,
            &["engines", over_data, typed].map(dependency).concat(),
        )?;
        Ok(workload.to_owned())
    }

    /// Where a member with a build script leaves a copy of its code.
    pub(super) fn generated_code(&self, member: &str) -> PathBuf {
        self.scratch.folder.join(format!("{member}.rs"))
    }

    /// Makes Cargo build the member again, from its build script on.
    pub(super) fn touch(&self, member: &str) -> Result<()> {
        for file in ["src/lib.rs", "build.rs"].map(|file| self.folder(member).join(file)) {
            if file.exists() {
                fs::write(&file, fs::read(&file)?)?;
            }
        }
        Ok(())
    }

    /// A command of Cargo's for one member, run by `wrapper` unless that is empty.
    pub(super) fn cargo(&self, wrapper: &[&str], action: &str, member: &str) -> Command {
        let mut words: Vec<OsString> = wrapper.iter().map(OsString::from).collect();
        words.push(scratch::cargo());
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .args([action, "--color=never", "--package", member, "--target-dir"])
            .arg(scratch::target_folder())
            .args(self.is_release.then_some("--release"))
            .current_dir(&self.scratch.folder);
        command
    }

    fn folder(&self, member: &str) -> PathBuf {
        self.scratch.folder.join("crates").join(member)
    }

    /// `rest` continues the table of dependencies.
    fn write_manifest(&self, member: &str, rest: &str) -> Result<()> {
        let manifest = format!(
            r#"[package]
name = "{member}"
edition = "2024"

[dependencies]
rpl = {{ {} }}
serde = {{ version = "1", features = ["derive"] }}
{rest}"#,
            rpl_at(crate::root())
        );
        write(&self.folder(member).join("Cargo.toml"), manifest)
    }
}

fn rpl_at(checkout: &Path) -> String {
    format!(r#"path = {checkout:?}, features = ["crypto", "eval", "xml"]"#)
}

fn dependency(member: &str) -> String {
    format!("{member} = {{ path = \"../{member}\" }}\n")
}

/// The structs that `rpl records` would write for the recipients.
fn structs(inputs: &Path) -> Result<String> {
    let lines = fs::read_to_string(inputs.join("recipients.jsonl"))?;
    let records: Result<Vec<Data>, _> = lines.lines().map(Data::from_json).collect();
    Ok(sample::structs(&sample::infer("Recipient", &records?)))
}

/// Gives each campaign's struct and file. All include the files that `main.htm` does.
fn write_campaigns(library: &Path, count: usize) -> Result<Vec<(String, String)>> {
    let main = fs::read_to_string(library.join("main.htm"))?;
    let mut campaigns = vec![("Main".to_owned(), "main.htm".to_owned())];
    for number in 1..count {
        let file = format!("campaign{number}.htm");
        let own = format!(
            "<#global edition{number} = 'No. {number}'><p>${{edition{number}}} for ${{email}}</p>\n"
        );
        write(&library.join(&file), own + &main)?;
        campaigns.push((format!("Campaign{number}"), file));
    }
    Ok(campaigns)
}
