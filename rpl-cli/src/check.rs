//! `rpl check`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{Args, ValueEnum};
use rpl::{Dialect, Library, Limits};
use rpl_compiler::check::{CheckOptions, Tables, Target, check_all};
use rpl_compiler::diagnostics::{self, Code, Diagnostic};
use rpl_compiler::project::{Project, has_template_extension};
use rpl_compiler::syntax::ParseOptions;
use rpl_runtime::library::Reading;

use crate::checking::Checking;
use crate::failure::{Failure, is_colourful, print};
use crate::inputs::{TemplateOptions, read, read_text};
use crate::list::ListOptions;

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
    #[command(flatten)]
    list: ListOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Human,
    Json,
}

impl Check {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (checking, record) = (&self.checking, self.checking.record(&self.list)?);
        let options = CheckOptions {
            schema: record.as_ref().map(|record| &record.schema),
            lenient: checking.lenient,
            allow: checking.allow.clone(),
            functions: checking.functions.clone(),
            tables: checking.context.as_deref().map(tables).transpose()?,
        };
        let (targets, mut others) = self.targets()?;
        let outcome = check_all(&targets, &options);
        let (mut found, checked) = (outcome.diagnostics, outcome.files.len());
        checking.point_to_column_types(&mut found);
        // A style sheet that a template includes has been checked after all.
        let files = outcome.files.iter();
        let mut seen: HashSet<_> = files
            .map(|it| real(it.source.display_path.as_ref()))
            .collect();
        others.retain(|file| seen.insert(real(file)));
        let errors = found
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let report = match self.format {
            Format::Json => {
                let json = diagnostics::to_json_with_files(&found, checked, others.len());
                print(&(json + "\n")).map(|()| String::new())?
            }
            Format::Human => {
                let has_folder = self.paths.iter().any(|path| path.is_dir());
                let passed_over = has_folder.then_some(&others[..]);
                let summary = summary(checked, passed_over, errors, found.len() - errors);
                let excerpts = diagnostics::render(&found, is_colourful());
                format!("{excerpts}\n{summary}").trim_start().to_owned()
            }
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

    /// Each template that the paths name, once, and the other files in the folders among them.
    fn targets(&self) -> Result<(Vec<Target>, Vec<PathBuf>), Failure> {
        let mut others = Vec::new();
        let (mut projects, mut seen, mut targets) = (HashMap::new(), HashSet::new(), Vec::new());
        for path in &self.paths {
            let mut options = self.options.clone();
            let files = if path.is_dir() {
                options.library.get_or_insert_with(|| path.clone());
                let (templates, rest) = files_in(path)?;
                others.extend(rest);
                templates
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
                // The library would not give a dot file, but the command line may name one.
                let is_hidden = place.name.split('/').any(|step| step.starts_with('.'));
                let file = if !is_hidden
                    && real(&place.library.join(&place.name)) == real(file)
                    && file != Path::new("-")
                {
                    project.load(&place.name, Reading::TEMPLATE)
                } else {
                    Rc::new(project.parse(&place.name, file, &content, Reading::TEMPLATE))
                };
                targets.push(Target {
                    project: Rc::clone(project),
                    file,
                    is_found: path.is_dir(),
                    has_library: options.library.is_some(),
                });
            }
        }
        Ok((targets, others))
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
    Tables::from_launch_context(&read_text(context)?, context)
        .map_err(|cause| Failure::usage(format!("{}: {cause}", context.display())))
}

/// Every file below `folder`: the templates, and the others.
fn files_in(folder: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Failure> {
    let names = Library::folder(folder).names();
    let (templates, others): (Vec<_>, Vec<_>) = names
        .iter()
        .map(|name| folder.join(name))
        .partition(|file| has_template_extension(&file.to_string_lossy()));
    if templates.is_empty() {
        return Err(Failure::usage(format!(
            "{} holds no templates",
            folder.display()
        )));
    }
    Ok((templates, others))
}

/// The last line of a report. Only a folder has files to pass over.
fn summary(
    checked: usize,
    passed_over: Option<&[PathBuf]>,
    errors: usize,
    warnings: usize,
) -> String {
    let count =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut line = format!("checked {}", count(checked, "file"));
    if let Some(files) = passed_over {
        line += &format!(", passed over {}", files.len());
        let extensions = files.iter().filter_map(|file| file.extension());
        let extensions: BTreeSet<String> =
            extensions.map(|it| format!(".{}", it.display())).collect();
        if !extensions.is_empty() {
            line += &format!(" ({})", Vec::from_iter(extensions).join(", "));
        }
    }
    format!(
        "{line}: {}, {}",
        count(errors, "error"),
        count(warnings, "warning")
    )
}
