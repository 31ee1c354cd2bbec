//! Finds the mistakes in a template before it is rendered.
//!
//! The checker runs the template on types instead of values. It is optimistic: a use is a mistake
//! only if it fails for every type that the value may have.
//!
//! - `model` holds the types, and the variables' types at one point.
//! - `walk` goes through the statements, following calls and includes.
//! - `findings` decides what is an error, once everything has been seen.
//! - `lints` finds what shows in RPL's text alone.

mod findings;
mod lints;
mod literals;
mod model;
mod tables;
mod walk;

use std::rc::Rc;

pub use tables::Tables;

use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::project::{File, Project};
use crate::schema::Schema;

/// What a template is checked against, and how strictly.
#[derive(Clone, Debug, Default)]
pub struct CheckOptions<'s> {
    /// The record. Without one, unknown top-level names are taken as fields.
    pub schema: Option<&'s Schema>,
    /// Whether all but the syntax errors of the main file are warnings.
    pub lenient: bool,
    /// The codes that are not reported as warnings.
    pub allow: Vec<Code>,
    /// The functions that the application adds.
    pub functions: Vec<String>,
    /// The data sources, if they are known.
    pub tables: Option<Tables>,
}

/// The outcome of checking one template.
#[derive(Debug)]
pub struct Report {
    /// What [`check`] returns.
    pub diagnostics: Vec<Diagnostic>,
    /// The other files that were checked through it.
    pub reached: Vec<Rc<File>>,
}

/// The mistakes in `main` and in the files that it reaches, sorted by place, each once.
pub fn check(project: &Project, main: &Rc<File>, options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    report(project, main, options).diagnostics
}

/// As [`check`], and says which files were reached.
pub fn report(project: &Project, main: &Rc<File>, options: &CheckOptions<'_>) -> Report {
    let mut report = walk::run(project, main, options);
    let diagnostics = &mut report.diagnostics;
    if options.lenient {
        diagnostics
            .iter_mut()
            .for_each(|diagnostic| diagnostic.severity = Severity::Warning);
    }
    diagnostics.extend(main.errors.iter().cloned());
    tidy(diagnostics);
    diagnostics
        .retain(|diagnostic| diagnostic.is_error() || !options.allow.contains(&diagnostic.code));
    report
}

/// Sorts diagnostics by place. Of several that say the same, the first of the gravest stays.
pub fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    fn identity(diagnostic: &Diagnostic) -> impl Ord {
        let place = &diagnostic.place;
        (
            &place.source.display_path,
            place.span,
            diagnostic.code,
            &diagnostic.message,
        )
    }
    diagnostics.sort_by(|a, b| {
        identity(a)
            .cmp(&identity(b))
            .then(b.severity.cmp(&a.severity))
    });
    diagnostics.dedup_by(|a, b| identity(a) == identity(b));
}
