//! The options that say where messages go.

use std::path::{Path, PathBuf, is_separator};

use clap::{Args, ValueEnum};
use rpl::launch::{Existing, Output};

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputOptions {
    /// A JSON Lines file, or a folder for one file each [default: standard output]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// [default: eml with --subject and --out, files if --out is a folder or ends in /, else jsonl]
    #[arg(long)]
    format: Option<Format>,
    /// Add this field to each file's name, after the row's number
    #[arg(long, value_name = "FIELD", requires = "out")]
    name_by: Option<String>,
    /// Go on with the launch in --out, as by default, and succeed if it is finished already
    #[arg(long, requires = "out")]
    resume: bool,
    /// Go on with it although a template, the context, a table or the rows still to do have changed
    #[arg(long, requires = "out")]
    allow_changes: bool,
    /// Start again, replacing what --out holds
    #[arg(long, requires = "out", conflicts_with_all = ["resume", "allow_changes"])]
    overwrite: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// One line of JSON for each recipient
    Jsonl,
    /// One file for each message
    Files,
    /// One whole e-mail for each message; needs --from and --subject
    Eml,
}

impl OutputOptions {
    fn path(&self) -> Option<&Path> {
        self.out.as_deref().filter(|path| *path != Path::new("-"))
    }

    pub(super) fn is_stdout(&self) -> bool {
        self.path().is_none()
    }

    fn format(&self, is_mail: bool) -> Format {
        self.format.unwrap_or_else(|| match self.path() {
            None => Format::Jsonl,
            Some(path) if path.is_dir() || path.to_string_lossy().ends_with(is_separator) => {
                Format::Files
            }
            Some(path)
                if path
                    .extension()
                    .is_some_and(|extension| extension == "jsonl") =>
            {
                Format::Jsonl
            }
            Some(_) if is_mail || self.name_by.is_some() => Format::Files,
            Some(_) => Format::Jsonl,
        })
    }

    /// Where each row's outcome is written.
    pub(super) fn report(&self, is_mail: bool) -> String {
        match self.path() {
            None => "the output".to_owned(),
            Some(path) if self.format(is_mail) == Format::Jsonl => path.display().to_string(),
            Some(path) => path.join(".rpl-launch/report.jsonl").display().to_string(),
        }
    }

    pub(super) fn choose(
        &self,
        template: &Path,
        is_mail: bool,
    ) -> Result<Output<'static>, Failure> {
        let mut output = match (self.format(is_mail), self.path()) {
            (Format::Eml, _) if !is_mail => {
                return Err(Failure::usage("--format eml needs --from and --subject"));
            }
            (Format::Jsonl, _) if self.name_by.is_some() => {
                return Err(Failure::usage(
                    "--name-by needs a folder as --out, not JSON Lines",
                ));
            }
            (Format::Jsonl, None) => Output::stdout(),
            (Format::Jsonl, Some(path)) => Output::file(path),
            (_, None) => {
                return Err(Failure::usage(
                    "one file for each message needs --out FOLDER",
                ));
            }
            (_, Some(path)) => Output::folder(path),
        };
        if let Some(field) = &self.name_by {
            output = output.named_by(field);
        }
        let is_kept =
            |extension: &&str| !is_mail && ["htm", "txt", "xml", "json"].contains(extension);
        if let Some(extension) = template
            .extension()
            .and_then(|extension| extension.to_str())
            .filter(is_kept)
        {
            output = output.extension(extension);
        }
        Ok(output.if_existing(match self {
            Self {
                overwrite: true, ..
            } => Existing::Overwrite,
            Self {
                allow_changes: true,
                ..
            } => Existing::ResumeChanged,
            Self { resume: true, .. } => Existing::Resume,
            _ => Existing::ResumeUnfinished,
        }))
    }
}
