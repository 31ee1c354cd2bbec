//! Mistakes found in templates, as data.

mod code;
#[cfg(feature = "check")]
mod fold;
#[cfg(feature = "check")]
mod json;
#[cfg(feature = "check")]
mod render;
pub mod suggest;

use std::sync::Arc;

pub use code::Code;
#[cfg(feature = "check")]
pub use {
    fold::tidy,
    json::{to_json, to_json_with_files},
    render::render,
};

use crate::source::{Source, Span};

/// A mistake, or something that looks like one.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Its stable name.
    pub code: Code,
    /// Whether it stops the build.
    pub severity: Severity,
    /// The fault, in lower case.
    pub message: String,
    /// Where it is.
    pub place: Label,
    /// Other places that explain it, such as the other end of a tag.
    pub related: Vec<Label>,
    /// The other places that have the same mistake.
    pub repeats: Vec<Label>,
    /// The calls and includes that lead there, innermost first.
    pub chain: Vec<Label>,
    /// What to do about it.
    pub hint: String,
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// It does not.
    Warning,
    /// It does.
    Error,
}

/// A place, with a few words about it.
#[derive(Clone, Debug)]
pub struct Label {
    /// The file.
    pub source: Arc<Source>,
    /// The part of it.
    pub span: Span,
    /// The words, which may be none.
    pub text: String,
}

impl Label {
    /// A label from its parts.
    pub fn new(source: &Arc<Source>, span: Span, text: impl Into<String>) -> Self {
        Self {
            source: Arc::clone(source),
            span,
            text: text.into(),
        }
    }
}

impl Diagnostic {
    /// An error. `message` states the fault, and `hint` what to do about it.
    pub fn error(
        code: Code,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        let place = Label::new(source, span, "");
        Self {
            code,
            severity: Severity::Error,
            message: message.into(),
            place,
            related: Vec::new(),
            repeats: Vec::new(),
            chain: Vec::new(),
            hint: hint.into(),
        }
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Makes it a warning if `condition` holds.
    #[must_use]
    pub fn warning_if(mut self, condition: bool) -> Self {
        if condition {
            self.severity = Severity::Warning;
        }
        self
    }

    /// Adds another place in the same file.
    #[must_use]
    pub fn with_related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related
            .push(Label::new(&self.place.source, span, text));
        self
    }

    /// The same mistake as a run-time error, for a file that is only reached while rendering.
    pub fn to_error(&self) -> rpl_runtime::Error {
        let error = rpl_runtime::Error::new(self.message.clone())
            .at(&self.place.source.site(self.place.span));
        if self.code == Code::TooComplex {
            error.unrecoverable()
        } else {
            error
        }
    }
}
