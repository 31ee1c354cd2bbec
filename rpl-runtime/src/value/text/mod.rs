//! Text that is cheap to copy: borrowed from the record or the template, or shared.

mod joining;
mod positions;

use std::borrow::{Borrow, Cow};
use std::cell::Cell;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use positions::Survey;
pub(crate) use positions::Surveys;

/// A template's string.
#[derive(Clone)]
pub struct Text<'a>(Storage<'a>);

#[derive(Clone)]
enum Storage<'a> {
    Borrowed(&'a str),
    Shared(Rc<Owned>),
}

struct Owned {
    /// The text, after `room` spaces which a head can replace.
    string: String,
    room: usize,
    is_markup: bool,
    survey: Cell<Survey>,
}

impl Owned {
    #[inline]
    fn shared(string: String, is_markup: bool) -> Rc<Self> {
        Rc::new(Self {
            string,
            room: 0,
            is_markup,
            survey: Cell::default(),
        })
    }

    #[inline]
    fn as_str(&self) -> &str {
        if self.room == 0 {
            return &self.string;
        }
        std::hint::cold_path();
        self.string.get(self.room..).unwrap_or_default()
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
            Storage::Shared(owned) => owned.as_str(),
        }
    }

    /// The part in a byte range, which must lie on character boundaries. It is not copied if it is
    /// borrowed or is the whole text.
    #[inline]
    #[must_use]
    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        match &self.0 {
            Storage::Borrowed(text) => Self::new(&text[range]),
            Storage::Shared(owned) if range.len() == owned.as_str().len() => self.clone(),
            Storage::Shared(owned) => owned.as_str()[range].to_owned().into(),
        }
    }

    /// `piece` as a text: a [`part`](Self::part) if it lies inside this one, or else a copy.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn piece(&self, piece: &str) -> Self {
        let start = piece.as_ptr().addr().wrapping_sub(self.as_ptr().addr());
        if start < self.len() && (1..=self.len() - start).contains(&piece.len()) {
            self.part(start..start + piece.len())
        } else {
            piece.to_owned().into()
        }
    }

    /// The characters, taken over without a copy if nothing else holds them.
    pub fn into_string(self) -> String {
        match self.0 {
            Storage::Borrowed(text) => text.to_owned(),
            Storage::Shared(mut owned) => match Rc::get_mut(&mut owned) {
                Some(owned) if owned.room == 0 => std::mem::take(&mut owned.string),
                _ => owned.as_str().to_owned(),
            },
        }
    }

    /// The same characters, as markup or not.
    #[must_use]
    pub(crate) fn marked(mut self, is_markup: bool) -> Self {
        let was_markup = self.is_markup();
        match self.unshared() {
            Some(owned) => owned.is_markup = is_markup,
            None if was_markup == is_markup => {}
            None => self.0 = Storage::Shared(Owned::shared(self.as_str().to_owned(), is_markup)),
        }
        self
    }

    /// What can be changed in place, because nothing else holds it.
    fn unshared(&mut self) -> Option<&mut Owned> {
        match &mut self.0 {
            Storage::Shared(owned) => Rc::get_mut(owned),
            Storage::Borrowed(_) => None,
        }
    }

    #[inline]
    pub(crate) fn is_borrowed(&self) -> bool {
        matches!(self.0, Storage::Borrowed(_))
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
