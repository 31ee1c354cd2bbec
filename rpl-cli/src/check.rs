//! `rpl check`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{Args, ValueEnum};
use rpl::{Dialect, Library, Limits};
use rpl_compiler::check::{self, CheckOptions, Tables};
use rpl_compiler::diagnostics::{self, Code, Diagnostic};
use rpl_compiler::project::{File, Project, has_template_extension};
use rpl_compiler::syntax::ParseOptions;
use rpl_runtime::library::Reading;

use crate::checking::Checking;
use crate::failure::{Failure, is_colourful, print};
use crate::inputs::{TemplateOptions, read, read_text};

/// Find the mistakes in templates, without rendering them
#[derive(Args)]
#[command(
    after_help = "Without a record, unknown top-level names are taken as fields.

Examples:
  rpl check emails
  rpl check welcome.htm --data ada.json
  rpl check receipt.htm --records src/model.rs --record Order --format json"
)]
pub(crate) struct Check {
    /// Template files, or folders whose .htm, .html, .txt, .rpl, .ftl and .tpl files are checked
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    checking: Checking,
    /// Excerpts on standard error, or one JSON object on standard output
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    options: TemplateOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Human,
    Json,
}

/// A file to check, in its library.
struct Target {
    project: Rc<Project>,
    file: Rc<File>,
}

impl Check {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (checking, record) = (&self.checking, self.checking.record()?);
        let options = CheckOptions {
            schema: record.as_ref().map(|record| &record.schema),
            lenient: checking.lenient,
            allow: checking.allow.clone(),
            functions: checking.functions.clone(),
            tables: checking.context.as_deref().map(tables).transpose()?,
        };
        let targets = self.targets()?;
        let found = check_all(&targets, &options);
        let errors = found
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let report = match self.format {
            Format::Json => {
                print(&(diagnostics::to_json(&found) + "\n")).map(|()| String::new())?
            }
            Format::Human => excerpts(&found, targets.len(), errors),
        };
        let is_unreadable =
            |diagnostic: &Diagnostic| diagnostic.is_error() && diagnostic.code == Code::Unreadable;
        match errors {
            0 => {
                crate::failure::note(&report);
                Ok(())
            }
            _ if found.iter().any(is_unreadable) => Err(Failure::unreadable(report)),
            _ => Err(Failure::template(report)),
        }
    }

    /// Each file that the paths name, once.
    fn targets(&self) -> Result<Vec<Target>, Failure> {
        let (mut projects, mut seen, mut targets) = (HashMap::new(), HashSet::new(), Vec::new());
        for path in &self.paths {
            let mut options = self.options.clone();
            let files = if path.is_dir() {
                options.library.get_or_insert_with(|| path.clone());
                templates_in(path)?
            } else {
                vec![path.clone()]
            };
            for file in files.iter().filter(|file| seen.insert(real(file))) {
                let place = options.locate(file)?;
                let dialect = options
                    .dialect()
                    .unwrap_or_else(|| Dialect::of_file(&place.name));
                let project = projects
                    .entry((real(&place.library), dialect))
                    .or_insert_with(|| self.project(&place.library, dialect));
                let content = read(file, Limits::DEFAULT.template_size as u64 + 1)?;
                let file = if real(&place.library.join(&place.name)) == real(file)
                    && file != Path::new("-")
                {
                    project.load(&place.name, Reading::TEMPLATE)
                } else {
                    Rc::new(project.parse(&place.name, file, &content, Reading::TEMPLATE))
                };
                targets.push(Target {
                    project: Rc::clone(project),
                    file,
                });
            }
        }
        Ok(targets)
    }

    fn project(&self, library: &Path, dialect: Dialect) -> Rc<Project> {
        let options = ParseOptions {
            dialect,
            escapes_html: self.options.escape.is_some(),
            ..ParseOptions::default()
        };
        let shown = library.strip_prefix(".").unwrap_or(library);
        Rc::new(Project::new(Library::folder(library), shown, options))
    }
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn tables(context: &Path) -> Result<Tables, Failure> {
    Tables::from_context(&read_text(context)?)
        .map_err(|cause| Failure::usage(format!("{}: {cause}", context.display())))
}

fn templates_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let names = Library::folder(folder).names();
    let files: Vec<PathBuf> = names
        .iter()
        .filter(|name| has_template_extension(name))
        .map(|name| folder.join(name))
        .collect();
    if files.is_empty() {
        return Err(Failure::usage(format!(
            "{} holds no templates",
            folder.display()
        )));
    }
    Ok(files)
}

/// The mistakes in all of `targets`, each once. A file that another of them includes is checked
/// through that one, since by itself it lacks the variables and macros that it is given there.
fn check_all(targets: &[Target], options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    let path = |file: &Rc<File>| file.source.display_path.clone();
    let mut reports: Vec<_> = targets
        .iter()
        .map(|target| {
            (
                path(&target.file),
                check::report(&target.project, &target.file, options),
            )
        })
        .collect();
    let named: HashSet<String> = reports.iter().map(|(path, _)| path.clone()).collect();
    let partials: HashSet<String> = reports
        .iter()
        .flat_map(|(_, report)| &report.reached)
        .map(path)
        .collect();
    // Files that only include each other are left uncovered, and the first stands for the rest.
    reports.sort_by_key(|(path, _)| partials.contains(path));
    let (mut covered, mut found) = (HashSet::new(), Vec::new());
    for (own, report) in reports {
        if covered.insert(own) {
            found.extend(report.diagnostics);
            for file in report
                .reached
                .iter()
                .filter(|file| named.contains(&file.source.display_path))
            {
                covered.insert(path(file));
                // A file that was asked for has its syntax errors, however it is reached.
                found.extend(file.errors.iter().cloned());
            }
        }
    }
    check::tidy(&mut found);
    found
}

fn excerpts(found: &[Diagnostic], files: usize, errors: usize) -> String {
    let count =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    if found.is_empty() {
        return String::new();
    }
    let (files, warnings) = (count(files, "file"), count(found.len() - errors, "warning"));
    format!(
        "{}\nchecked {files}: {}, {warnings}",
        diagnostics::render(found, is_colourful()),
        count(errors, "error")
    )
}
