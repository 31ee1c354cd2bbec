//! The crate's one error type.

use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad XML, a bad expression or stylesheet, or work that went past the [`Limits`](crate::Limits).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    limit: Option<Limit>,
    /// Where the fault is, in words: `line 2, column 7 of the XML`.
    place: Option<String>,
}

/// Which of the [`Limits`](crate::Limits) an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// `depth`.
    Depth,
    /// `size`.
    Size,
    /// `entity_expansion`.
    EntityExpansion,
    /// `recursion`.
    Recursion,
    /// `steps`.
    Steps,
    /// One that cannot be changed, such as the nesting of an expression.
    Fixed,
}

impl Error {
    #[cold]
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: message.into(),
            limit: None,
            place: None,
        }))
    }

    #[cold]
    pub(crate) fn over(limit: Limit, what: &str, most: impl fmt::Display) -> Self {
        let mut error = Self::new(format!("{what} is over the limit of {most}"));
        error.0.limit = Some(limit);
        error
    }

    /// Names the place, unless a more exact one is known.
    #[cold]
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the expression that the fault is in, or the start of a long one.
    #[cold]
    pub(crate) fn within(mut self, expression: &str) -> Self {
        let shown: String = expression.chars().take(120).collect();
        let cut = if shown.len() < expression.len() {
            "..."
        } else {
            ""
        };
        let place = format!(" in the XPath expression `{shown}{cut}`");
        // An error that was put off until the expression runs names it already.
        if !self.0.message.ends_with(&place) {
            self.0.message += &place;
        }
        self
    }

    /// The limit that was passed, if the input may be sound but is too large or too much work.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match &self.0.place {
            Some(place) => write!(f, ", at {place}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
