//! Locale names, and the data that Java 8 keeps for them.

mod collation;

use std::borrow::Cow;

pub use collation::{Collator, SortKey};

/// A locale name such as `de_CH`. Any name is valid: data comes from its nearest known parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Locale(Cow<'static, str>);

impl Locale {
    /// The default locale.
    pub const EN_US: Self = Self(Cow::Borrowed("en_US"));

    /// Reads `language_COUNTRY_variant`, correcting the letter case of the first two parts.
    pub fn new(name: &str) -> Self {
        let mut parts = name
            .trim_matches('"')
            .split(['_', '-', ',', ' '])
            .filter(|p| !p.is_empty());
        let language = parts.next().map(str::to_ascii_lowercase);
        let country = parts.next().map(str::to_ascii_uppercase);
        let variant = parts.next().map(str::to_owned);
        let parts: Vec<String> = [language, country, variant].into_iter().flatten().collect();
        Self(Cow::Owned(parts.join("_")))
    }

    /// The whole name.
    pub fn name(&self) -> &str {
        &self.0
    }

    /// The language part.
    pub fn language(&self) -> &str {
        self.0.split('_').next().unwrap_or_default()
    }

    /// The name and then each parent: `de_CH`, `de`.
    pub fn fallbacks(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(Some(self.name()), |name| Some(name.rsplit_once('_')?.0))
    }
}
