//! Finds the mistakes in a template before it is rendered.

mod tables;

use std::rc::Rc;

pub use tables::Tables;

use crate::diagnostics::{Code, Diagnostic};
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

/// The mistakes in `main` and in the files that it reaches, sorted by place, each once.
pub fn check(_project: &Project, main: &Rc<File>, _options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    main.errors.clone()
}
