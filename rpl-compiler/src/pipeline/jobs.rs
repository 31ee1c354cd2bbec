//! Checking and compiling the templates of one macro call or build script together, so that a file
//! which several include is parsed once and compiled once.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::{Input, Job, Outcome, emit, read_tables, shown};
use crate::check::{CheckOptions, check};
use crate::diagnostics::Diagnostic;
use crate::generate::{Main, Target, generate};
use crate::project::Project;
use crate::records::discovery::Found;
use crate::syntax::{Dialect, ParseOptions};

/// A job with its record, or with why that was not found.
pub(super) type Task = (Job, Result<Found, String>);

/// Everything that a file's code depends on.
#[derive(PartialEq, Eq, Hash)]
struct Kinship {
    library: Option<PathBuf>,
    options: ParseOptions,
    record_type: Option<String>,
    rpl_path: String,
}

impl Kinship {
    fn of((job, record): &Task) -> Self {
        let (Input::File(name) | Input::Content { name, .. }) = &job.input;
        Self {
            library: job.library.root().map(Path::to_owned),
            options: ParseOptions {
                dialect: (job.options.dialect).unwrap_or_else(|| Dialect::of_file(name)),
                escapes_html: job.options.escapes_html,
                tracks_links: job.options.tracks_links,
                ..ParseOptions::default()
            },
            record_type: record.as_ref().ok().map(|record| record.rust_type.clone()),
            rpl_path: job.rpl_path.clone(),
        }
    }
}

/// The outcome of each task. If there are several, their libraries are folders.
pub(super) fn run(tasks: Vec<Task>) -> Vec<Outcome> {
    let mut outcomes = Vec::from_iter(tasks.iter().map(|_| Outcome::default()));
    let mut families: IndexMap<Kinship, Vec<(Task, &mut Outcome)>> = IndexMap::new();
    for (task, outcome) in tasks.into_iter().zip(&mut outcomes) {
        (families.entry(Kinship::of(&task)).or_default()).push((task, outcome));
    }
    for (kinship, family) in families {
        run_family(&kinship, family);
    }
    outcomes
}

fn run_family(kinship: &Kinship, family: Vec<(Task, &mut Outcome)>) {
    let display_root = kinship.library.as_deref().map_or(Path::new(""), shown);
    let (mut project, mut warned) = (None, HashSet::new());
    let (mut mains, mut sound, mut common) = (Vec::new(), Vec::new(), None);
    for ((job, record), outcome) in family {
        let project =
            project.get_or_insert_with(|| Project::new(job.library, display_root, kinship.options));
        let record = outcome.note(record);
        let options = job.options;
        let tables = (options.tables.as_deref()).and_then(|path| outcome.note(read_tables(path)));
        outcome
            .files
            .extend(options.tables.filter(|file| file.is_file()));
        let Some(file) = outcome.note(job.input.load(project)) else {
            continue;
        };
        // Without its record, a template is still checked as far as it can be.
        let options = CheckOptions {
            schema: record.as_ref().map(|record| &record.schema),
            lenient: options.lenient,
            allow: options.allow,
            functions: options.functions,
            tables,
        };
        outcome.diagnostics = check(project, &file, &options);
        // A shared file's warning is given once.
        outcome.diagnostics.retain(|diagnostic| {
            let place = (diagnostic.place.source.name.clone(), diagnostic.place.span);
            diagnostic.is_error() || warned.insert((place, diagnostic.message.clone()))
        });
        if outcome.faults.is_empty() && !outcome.diagnostics.iter().any(Diagnostic::is_error) {
            mains.push(Main {
                name: job.name,
                file,
            });
            outcome.code = Some(String::new());
            sound.push(outcome);
            common = record.map(|record| (record, job.layout));
        }
    }
    let (Some(project), Some((record, layout)), Some(first)) =
        (&project, common, sound.first_mut())
    else {
        return;
    };
    let target = Target {
        project,
        schema: &record.schema,
        record_type: &record.rust_type,
        crate_path: &kinship.rpl_path,
    };
    let (mut code, mut names) = (String::new(), Vec::new());
    for generated in generate(&target, &mains) {
        names.extend_from_slice(&generated.embedded);
        code += &emit::code(generated, layout, &kinship.rpl_path);
    }
    names.extend(project.loaded());
    let files = (kinship.library.iter()).flat_map(|root| names.iter().map(|name| root.join(name)));
    first.files.extend(files.filter(|file| file.is_file()));
    first.code = Some(code);
}
