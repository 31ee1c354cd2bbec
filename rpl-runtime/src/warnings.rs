//! What a rendering forgave: errors that `<#attempt>` recovered from, and names that nothing defines.
//!
//! Both are slow paths already, and only there is it asked whether anyone listens.

use std::cell::RefCell;
use std::fmt;

use crate::Error;
use crate::error::{Site, quoted};

/// Evaluated texts could otherwise name places without end.
const MOST_PLACES: usize = 1000;

thread_local! {
    /// Present during [`with_warnings`].
    static HEARD: RefCell<Option<Vec<Warning>>> = const { RefCell::new(None) };
}

/// Something that did not stop a message, but may have made it wrong. See [`with_warnings`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    cause: Error,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum WarningKind {
    /// `<#attempt>` dropped its content because of an error.
    RecoveredError,
    /// A name that nothing defines was read as `""`.
    UnknownName,
}

impl Warning {
    /// What happened.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The place and the cause.
    pub fn cause(&self) -> &Error {
        &self.cause
    }

    /// The file, line and column.
    pub fn place(&self) -> (&str, u32, u32) {
        let cause = &self.cause;
        let (line, column) = (cause.line().unwrap_or(1), cause.column().unwrap_or(1));
        (cause.file().unwrap_or_default(), line, column)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((file, line, column), cause) = (self.place(), self.cause.message());
        let lead = match self.kind {
            WarningKind::RecoveredError => "<#attempt> recovered from an error: ",
            WarningKind::UnknownName => "",
        };
        write!(f, "{file}:{line}:{column}: {lead}{cause}")
    }
}

/// Calls `render`, and also gives what the templates that it rendered on this thread forgave, once
/// for each place. A name that is only tested, as in `name!`, `name??` or `name?isnull`, is no warning.
///
/// ```
/// # use rpl_runtime::warnings::with_warnings;
/// # fn render_message() -> String { String::new() }
/// let (message, warnings) = with_warnings(render_message);
/// for warning in warnings {
///     eprintln!("warning: {warning}");
/// }
/// ```
pub fn with_warnings<T>(render: impl FnOnce() -> T) -> (T, Vec<Warning>) {
    /// Puts the outer listener back, also after a panic.
    struct Outer(Option<Vec<Warning>>);
    impl Drop for Outer {
        fn drop(&mut self) {
            HEARD.set(self.0.take());
        }
    }
    let _outer = Outer(HEARD.replace(Some(Vec::new())));
    (render(), HEARD.take().unwrap_or_default())
}

/// Notes that `name` was read as `""`. `site` is asked only if someone listens, and gives `None`
/// where that is deliberate.
#[cold]
pub fn unknown_name<'s>(name: &str, site: impl FnOnce() -> Option<Site<'s>>) {
    note(WarningKind::UnknownName, |heard| {
        let site = site()?;
        let place = (site.file, site.line, site.column);
        // A loop would otherwise build the same message in each round.
        (!has(heard, WarningKind::UnknownName, place)).then(|| {
            let message = format!("nothing defines {}, so it reads as empty", quoted(name));
            Error::new(message).at(&site)
        })
    });
}

pub(crate) fn recovered(error: impl FnOnce() -> Error) {
    note(WarningKind::RecoveredError, |_| Some(error()));
}

fn has(heard: &[Warning], kind: WarningKind, place: (&str, u32, u32)) -> bool {
    (heard.iter()).any(|warning| warning.kind == kind && warning.place() == place)
}

fn note(kind: WarningKind, cause: impl FnOnce(&[Warning]) -> Option<Error>) {
    HEARD.with_borrow_mut(|heard| {
        if let Some(heard) = heard
            && heard.len() < MOST_PLACES
            && let Some(warning) = cause(heard).map(|cause| Warning { kind, cause })
            && !has(heard, kind, warning.place())
        {
            heard.push(warning);
        }
    });
}
