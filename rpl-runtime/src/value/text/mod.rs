//! Text that is cheap to copy: borrowed from the record or the template, or shared.

use std::borrow::{Borrow, Cow};
use std::cell::Cell;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use crate::text::utf16::Cursor;
use crate::{Env, Result};

/// A template's string.
#[derive(Clone)]
pub struct Text<'a>(Storage<'a>);

#[derive(Clone)]
enum Storage<'a> {
    Borrowed(&'a str),
    Shared(Rc<Owned>),
}

struct Owned {
    string: String,
    is_markup: bool,
    /// Where the last index led. The string only ever grows at its end, so this stays true.
    cursor: Cell<Cursor>,
}

impl Owned {
    #[inline]
    fn shared(string: String, is_markup: bool) -> Rc<Self> {
        Rc::new(Self {
            string,
            is_markup,
            cursor: Cell::default(),
        })
    }
}

impl<'a> Text<'a> {
    /// `""`.
    pub const EMPTY: Self = Self::new("");

    /// Borrows `text`.
    #[inline]
    pub const fn new(text: &'a str) -> Self {
        Self(Storage::Borrowed(text))
    }

    /// Text that is HTML already, which the `escape = html` option therefore leaves alone.
    pub fn markup(string: String) -> Self {
        Self(Storage::Shared(Owned::shared(string, true)))
    }

    /// Whether this came from [`markup`](Self::markup).
    #[inline]
    pub fn is_markup(&self) -> bool {
        matches!(&self.0, Storage::Shared(owned) if owned.is_markup)
    }

    /// The characters.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Storage::Borrowed(text) => text,
            Storage::Shared(owned) => &owned.string,
        }
    }

    /// The part in a byte range, which must lie on character boundaries. It is not copied if it is
    /// borrowed or is the whole text.
    #[inline]
    #[must_use]
    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        match &self.0 {
            Storage::Borrowed(text) => Self::new(&text[range]),
            Storage::Shared(owned) if range.len() == owned.string.len() => self.clone(),
            Storage::Shared(owned) => owned.string[range].to_owned().into(),
        }
    }

    /// The characters, taken over without a copy if nothing else holds them.
    pub fn into_string(self) -> String {
        match self.0 {
            Storage::Borrowed(text) => text.to_owned(),
            Storage::Shared(owned) => Rc::try_unwrap(owned)
                .map_or_else(|shared| shared.string.clone(), |owned| owned.string),
        }
    }

    #[inline]
    pub(crate) fn is_borrowed(&self) -> bool {
        matches!(self.0, Storage::Borrowed(_))
    }

    /// Finds `position` from where the last search ended, which keeps `s[i]` in a loop linear.
    pub(crate) fn seek(&self, env: &Env<'a>, position: usize) -> Result<Cursor> {
        let mut cursor = match &self.0 {
            Storage::Shared(owned) => owned.cursor.get(),
            Storage::Borrowed(text) => match env.cursor().get() {
                (last, cursor) if std::ptr::eq(last, *text) => cursor,
                _ => Cursor::default(),
            },
        };
        env.steps_for_text(cursor.seek(self, position))?;
        match &self.0 {
            Storage::Shared(owned) => owned.cursor.set(cursor),
            Storage::Borrowed(text) => env.cursor().set((text, cursor)),
        }
        Ok(cursor)
    }

    pub(crate) fn is_unshared(&self) -> bool {
        matches!(&self.0, Storage::Shared(owned) if Rc::strong_count(owned) == 1)
    }

    /// Appends in place if nothing else holds the text, which keeps `s = s + x` linear.
    #[must_use]
    pub(crate) fn followed_by(mut self, tail: &Self) -> Self {
        if self.is_empty() {
            return tail.clone();
        }
        if tail.is_empty() {
            return self;
        }
        let is_markup = self.is_markup() && tail.is_markup();
        if let Storage::Shared(owned) = &mut self.0
            && let Some(owned) = Rc::get_mut(owned)
        {
            owned.string.push_str(tail);
            owned.is_markup = is_markup;
            return self;
        }
        let string = [self.as_str(), tail.as_str()].concat();
        Self(Storage::Shared(Owned::shared(string, is_markup)))
    }
}

impl Default for Text<'_> {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<'a> From<&'a str> for Text<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Text<'_> {
    fn from(string: String) -> Self {
        if string.is_empty() {
            return Self::EMPTY;
        }
        Self(Storage::Shared(Owned::shared(string, false)))
    }
}

impl<'a> From<Cow<'a, str>> for Text<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        match text {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(string) => string.into(),
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Borrow<str> for Text<'_> {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Text<'_> {}

impl std::hash::Hash for Text<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}
