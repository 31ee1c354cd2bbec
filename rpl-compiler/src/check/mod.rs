//! Finds the mistakes in a template before it is rendered.
//!
//! The checker runs the template on types instead of values. It is optimistic: a use is a mistake
//! only if it fails for every type that the value may have.
//!
//! - `model` holds the types, and the variables' types at one point.
//! - `walk` goes through the statements, following calls and includes.
//! - `findings` decides what is an error, once everything has been seen.
//! - `lints` finds what shows in the text alone.
//! - `library` checks many files at once, and tells messages from their fragments.

mod context;
mod findings;
mod library;
mod lints;
mod literals;
mod model;
mod walk;

use std::rc::Rc;

pub use context::Tables;
pub use library::{Outcome, Target, check_all};

use crate::diagnostics::{Code, Diagnostic, Severity, tidy};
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
struct Report {
    /// In no order, and one for each place.
    diagnostics: Vec<Diagnostic>,
    /// The other files that were checked through it.
    reached: Vec<Rc<File>>,
}

/// Says of a name whether the templates that include a fragment may have set it.
type Inherited<'i> = &'i dyn Fn(&str) -> bool;

/// The mistakes in `main` and in the files that it reaches, sorted by place, each once.
pub fn check(project: &Project, main: &Rc<File>, options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    let report = walk::run(project, main, options, None);
    options.settle(report.diagnostics, &main.errors)
}

impl CheckOptions<'_> {
    /// Applies `lenient` and `allow`. The `syntax_errors` stay errors.
    fn settle<'d>(
        &self,
        mut found: Vec<Diagnostic>,
        syntax_errors: impl IntoIterator<Item = &'d Diagnostic>,
    ) -> Vec<Diagnostic> {
        found.extend(self.tables.iter().flat_map(|it| it.faults(self.schema)));
        if self.lenient {
            for diagnostic in &mut found {
                diagnostic.severity = Severity::Warning;
            }
        }
        found.extend(syntax_errors.into_iter().cloned());
        found.retain(|diagnostic| diagnostic.is_error() || !self.allow.contains(&diagnostic.code));
        tidy(&mut found);
        found
    }
}
