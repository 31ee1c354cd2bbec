//! Why a launch did not start, or stopped.

use std::fmt;
use std::path::Path;

use crate::Summary;

/// Why a launch did not start, or stopped. Every row before [`row`](Self::row) was written.
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    row: Option<u64>,
    /// Where the row stands in its file.
    line: Option<u64>,
    template_error: Option<rpl_runtime::Error>,
    summary: Option<Summary>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A template could not be rendered for a recipient.
    Template,
    /// `<#fail>` stopped the launch.
    Fail,
    /// The recipients cannot be read, or the launch's settings do not suit them.
    Input,
    /// The output cannot be written.
    Output,
    /// The output holds a finished launch or something else, and was left as it was.
    Occupied,
    /// The output holds part of a launch whose inputs were different, and was left as it was.
    /// [`Existing::ResumeChanged`](crate::Existing::ResumeChanged) would go on with it.
    Changed,
}

impl Error {
    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The recipient at which the launch stopped, from 1.
    pub fn row(&self) -> Option<u64> {
        self.0.row
    }

    /// The template's own error, with its file and line.
    pub fn template_error(&self) -> Option<&rpl_runtime::Error> {
        self.0.template_error.as_ref()
    }

    /// What was done before the launch stopped, if it started.
    pub fn summary(&self) -> Option<&Summary> {
        self.0.summary.as_ref()
    }

    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.to_string(),
            row: None,
            line: None,
            template_error: None,
            summary: None,
        }))
    }

    pub(crate) fn input(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn unwritable(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(
            ErrorKind::Output,
            format_args!("cannot write {}: {cause}", path.display()),
        )
    }

    pub(crate) fn from_template(error: rpl_runtime::Error) -> Self {
        let kind = match error.kind() {
            rpl_runtime::error::ErrorKind::Fail => ErrorKind::Fail,
            _ => ErrorKind::Template,
        };
        let mut wrapped = Self::new(kind, &error);
        wrapped.0.template_error = Some(error);
        wrapped
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.cause = format!("cannot read {}: {}", path.display(), self.0.cause);
        self
    }

    pub(crate) fn at(mut self, row: u64, line: Option<u64>) -> Self {
        (self.0.row, self.0.line) = (Some(row), line);
        self
    }

    pub(crate) fn after(mut self, summary: Summary) -> Self {
        self.0.summary = Some(summary);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.row, self.0.line) {
            (Some(row), Some(line)) => write!(f, "row {row} (line {line}): ")?,
            (Some(row), None) => write!(f, "row {row}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.0.cause)
    }
}

/// The message, since that is what `main` and `unwrap` show. `{:#?}` gives the parts.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            fmt::Debug::fmt(&self.0, f)
        } else {
            fmt::Display::fmt(self, f)
        }
    }
}

impl std::error::Error for Error {}
