//! Why a message was not rendered, and where in the template that happened.

use std::borrow::Cow;
use std::fmt;

use crate::library::path::shown;
use crate::sites::Sites;

/// The result of rendering, or of one step of it.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a message was not rendered.
///
/// [`kind`](Self::kind) tells a skipped recipient, a failed launch and a template error apart.
/// `Display` gives the place, the cause, the failing expression and the chain of calls.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// What an [`Error`] means for the launch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The template could not be rendered for this record.
    Template,
    /// `<#skip>` or `?skip` left this recipient out. The launch goes on.
    Skip,
    /// `<#fail>` asked to stop the launch.
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    cause: Cause,
    message: Cow<'static, str>,
    place: Option<Place>,
    callers: Vec<Place>,
    omitted_callers: usize,
}

impl Details {
    fn add_caller(&mut self, place: impl FnOnce() -> Place) {
        if self.place.is_none() {
            self.place = Some(place());
        } else if self.callers.len() < MOST_CALLERS_SHOWN {
            self.callers.push(place());
        } else {
            self.omitted_callers += 1;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Invalid,
    Missing,
    Limit,
    Skip,
    Fail,
    Jump,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Place {
    /// Compiled code gives only a number. [`Error::spelt_out`] fills in the rest.
    number: Option<u32>,
    file: String,
    line: u32,
    column: u32,
    excerpt: String,
}

impl Place {
    fn numbered(number: u32) -> Self {
        Self {
            number: Some(number),
            ..Self::default()
        }
    }
}

/// A place in a template, as compiled code and the evaluator both report it.
#[derive(Clone, Copy, Debug)]
pub struct Site<'s> {
    /// The template's path in its library.
    pub file: &'s str,
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    /// The start of the expression or tag that stands there.
    pub excerpt: &'s str,
}

impl<'s> Site<'s> {
    /// A site from its parts.
    pub const fn new(file: &'s str, line: u32, column: u32, excerpt: &'s str) -> Self {
        Self {
            file,
            line,
            column,
            excerpt,
        }
    }

    fn to_place(self) -> Place {
        let (file, excerpt) = (shown(self.file), self.excerpt.to_owned());
        Place {
            number: None,
            file,
            line: self.line,
            column: self.column,
            excerpt,
        }
    }
}

/// Endless recursion would otherwise bury the cause under its callers.
const MOST_CALLERS_SHOWN: usize = 12;

impl Error {
    /// Whether this is a template error, a skipped recipient or a failed launch.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Skip => ErrorKind::Skip,
            Cause::Fail => ErrorKind::Fail,
            Cause::Invalid | Cause::Missing | Cause::Limit | Cause::Jump => ErrorKind::Template,
        }
    }

    /// The cause without its place. For a skip or a failure, the reason that the template gave.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The template file in which the error arose.
    pub fn file(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line in [`file`](Self::file), from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The column in that line, in characters from 1.
    pub fn column(&self) -> Option<u32> {
        self.0.place.as_ref().map(|place| place.column)
    }
}

#[doc(hidden)]
impl Error {
    #[cold]
    fn with_cause(cause: Cause, message: Cow<'static, str>) -> Self {
        Self(Box::new(Details {
            cause,
            message,
            place: None,
            callers: Vec::new(),
            omitted_callers: 0,
        }))
    }

    /// An error that `<#attempt>` recovers from. Messages are lower case and state the fault.
    #[cold]
    pub fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self::with_cause(Cause::Invalid, message.into())
    }

    /// A missing value, which `(...)!` and `(...)??` also absorb.
    #[cold]
    pub fn missing() -> Self {
        Self::with_cause(Cause::Missing, Cow::Borrowed("the value is missing"))
    }

    /// A limit was passed. Nothing recovers from it, so `<#attempt>` cannot retry for ever.
    #[cold]
    pub fn limit(name: &str, limit: impl fmt::Display) -> Self {
        let message = format!("the limit `{name}` ({limit}) was exceeded");
        Self::with_cause(Cause::Limit, message.into())
    }

    /// Turns an error that a parser raised at one of its limits into a [`limit`](Self::limit).
    #[must_use]
    pub fn unrecoverable(mut self) -> Self {
        self.0.cause = Cause::Limit;
        self
    }

    /// Leaves the recipient out.
    #[cold]
    pub fn skip(reason: &str) -> Self {
        Self::with_cause(Cause::Skip, reason.to_owned().into())
    }

    /// Stops the launch.
    #[cold]
    pub fn fail(reason: &str) -> Self {
        Self::with_cause(Cause::Fail, reason.to_owned().into())
    }

    /// Unwinds a macro whose nested content met `<#break>` or `<#return>`. The caller that owns
    /// the content always takes it back.
    #[cold]
    pub fn jump() -> Self {
        Self::with_cause(Cause::Jump, Cow::Borrowed("nested content left its macro"))
    }

    pub fn is_missing(&self) -> bool {
        self.0.cause == Cause::Missing
    }

    pub fn is_recoverable(&self) -> bool {
        matches!(self.0.cause, Cause::Invalid | Cause::Missing)
    }

    /// Says where the error arose, unless a step nearer to the cause already did.
    #[cold]
    #[must_use]
    pub fn at(mut self, site: &Site<'_>) -> Self {
        self.0.place.get_or_insert_with(|| site.to_place());
        self
    }

    /// Records the call or include that the error passed through, or was raised by.
    #[cold]
    #[must_use]
    pub fn via(mut self, site: &Site<'_>) -> Self {
        self.0.add_caller(|| site.to_place());
        self
    }

    /// [`at`](Self::at), for a place of compiled code.
    #[cold]
    #[must_use]
    pub fn at_number(mut self, site: u32) -> Self {
        self.0.place.get_or_insert_with(|| Place::numbered(site));
        self
    }

    /// [`via`](Self::via), for a place of compiled code.
    #[cold]
    #[must_use]
    pub fn via_number(mut self, site: u32) -> Self {
        self.0.add_caller(|| Place::numbered(site));
        self
    }

    /// Looks up the places that compiled code gave by number.
    #[cold]
    #[must_use]
    pub(crate) fn spelt_out(mut self, sites: &Sites) -> Self {
        for place in self.0.place.iter_mut().chain(&mut self.0.callers) {
            if let Some(number) = place.number {
                *place = sites.get(number).to_place();
            }
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            message,
            place,
            callers,
            omitted_callers,
            ..
        } = &*self.0;
        if let Some(place) = place {
            write!(f, "{place}: ")?;
        }
        let separator = if message.is_empty() { "" } else { ": " };
        match self.kind() {
            ErrorKind::Template => f.write_str(message)?,
            ErrorKind::Skip => write!(f, "recipient skipped{separator}{message}")?,
            ErrorKind::Fail => write!(f, "launch failed{separator}{message}")?,
        }
        if let Some(place) = place.as_ref().filter(|place| !place.excerpt.is_empty()) {
            write!(f, "\n  in: {}", place.excerpt)?;
        }
        for caller in callers {
            write!(f, "\n  from {caller}: {}", caller.excerpt)?;
        }
        if *omitted_callers > 0 {
            write!(f, "\n  and {omitted_callers} more calls")?;
        }
        Ok(())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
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

/// Attaches a place of compiled code, by its number, to the error of a result.
pub trait Locate<T> {
    /// See `Error::at`.
    fn at(self, site: u32) -> Result<T>;
    /// See `Error::via`.
    fn via(self, site: u32) -> Result<T>;
}

impl<T> Locate<T> for Result<T> {
    #[inline]
    fn at(self, site: u32) -> Self {
        self.map_err(|error| error.at_number(site))
    }

    #[inline]
    fn via(self, site: u32) -> Self {
        self.map_err(|error| error.via_number(site))
    }
}

/// Quotes users' text for a message: on one line, and cut short.
pub fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
