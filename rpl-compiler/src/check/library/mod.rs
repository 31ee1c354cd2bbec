//! Checking many files at once.
//!
//! By itself, an included file lacks the variables and macros that it is given where it is
//! included. So it is checked through the templates that include it, or else as a fragment.

mod fragments;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use self::fragments::{Survey, has_document_tag};
use super::{CheckOptions, Report, walk};
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::project::{File, Project};

/// A file to check.
#[derive(Debug)]
pub struct Target {
    /// Its library.
    pub project: Rc<Project>,
    /// The file.
    pub file: Rc<File>,
    /// Whether it was found in a folder, rather than named.
    pub is_found: bool,
    /// Whether the user named the library. If not, its subfolders may hold anything, and are not
    /// searched for templates that include the file.
    pub has_library: bool,
}

/// What [`check_all`] found.
#[derive(Debug)]
pub struct Outcome {
    /// The mistakes, sorted by place, each once.
    pub diagnostics: Vec<Diagnostic>,
    /// Each file that was checked: the targets, and what they include and import.
    pub files: Vec<Rc<File>>,
}

/// Checks all of `targets`.
pub fn check_all(targets: &[Target], options: &CheckOptions<'_>) -> Outcome {
    let named: HashSet<&str> = targets.iter().map(|target| path(&target.file)).collect();
    let (mut found, mut files, mut surveys) = (Vec::new(), Vec::new(), HashMap::default());
    for (target, mut report) in outermost(targets, options) {
        if report.diagnostics.iter().any(may_be_cured_by_includer) {
            let survey = surveys
                .entry((Rc::as_ptr(&target.project), target.has_library))
                .or_insert_with(|| Survey::of(target));
            report = as_fragment(target, &report, survey, options).unwrap_or(report);
        }
        found.extend(report.diagnostics);
        files.push(Rc::clone(&target.file));
        files.extend(report.reached);
    }
    // A file that was asked for has its syntax errors, however it is reached.
    let asked_for = files.iter().filter(|file| named.contains(path(file)));
    let diagnostics = options.settle(found, asked_for.flat_map(|file| &file.errors));
    files.sort_by(|a, b| path(a).cmp(path(b)));
    files.dedup_by(|a, b| path(a) == path(b));
    Outcome { diagnostics, files }
}

fn path(file: &File) -> &str {
    &file.source.display_path
}

/// The reports of the targets that no other target reaches. Of files that only include each other,
/// the first stands for the rest, since they are then not checked by themselves.
fn outermost<'t>(targets: &'t [Target], options: &CheckOptions<'_>) -> Vec<(&'t Target, Report)> {
    // Likely messages go first, which spares checking what they include by itself.
    let mut targets: Vec<&Target> = targets.iter().collect();
    targets.sort_by_cached_key(|target| {
        let depth = target.file.source.name.matches('/').count();
        (depth, !has_document_tag(&target.file))
    });
    let (mut reports, mut reached) = (Vec::new(), HashSet::default());
    for target in targets {
        if !reached.contains(path(&target.file)) {
            let report = walk::run(&target.project, &target.file, options, None);
            reached.extend(report.reached.iter().map(|file| path(file).to_owned()));
            reports.push((target, report));
        }
    }
    reports.retain(|(target, _)| !reached.contains(path(&target.file)));
    reports
}

fn may_be_cured_by_includer(diagnostic: &Diagnostic) -> bool {
    is_undefined(diagnostic)
        || matches!(
            diagnostic.code,
            Code::UnusedVariable
                | Code::ReadBeforeAssignment
                | Code::LoopVariableOutsideLoop
                | Code::BadConversion
        )
}

fn is_undefined(diagnostic: &Diagnostic) -> bool {
    matches!(
        diagnostic.code,
        Code::UnknownName | Code::UnknownMacro | Code::UnknownFunction
    )
}

/// Checks `target` again if it is only a part of a message. `alone` is its report as a whole one.
fn as_fragment(
    target: &Target,
    alone: &Report,
    survey: &Survey,
    options: &CheckOptions<'_>,
) -> Option<Report> {
    let is_included = survey.includes(target, true);
    if !is_included && !survey.suggests_fragment(target, &alone.reached) {
        return None;
    }
    let inherited = |name: &str| survey.is_set_outside(&target.file, name);
    let mut report = walk::run(&target.project, &target.file, options, Some(&inherited));
    // Whatever includes it is out of sight, and may define more than the library shows.
    let is_uncertain = !is_included && (target.is_found || survey.includes(target, false));
    for diagnostic in &mut report.diagnostics {
        if is_uncertain && is_undefined(diagnostic) {
            diagnostic.severity = Severity::Warning;
        }
    }
    Some(report)
}
