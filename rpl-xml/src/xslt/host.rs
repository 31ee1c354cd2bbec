//! What a stylesheet needs from the application.

use std::sync::Arc;

use crate::Document;

/// What a stylesheet needs from the application.
pub trait Host {
    /// The location that `href` means in the document at `base`.
    ///
    /// By default, that is `href` in the folder of `base`.
    fn resolve(&self, href: &str, base: &str) -> String {
        let folder = base.rfind('/').map_or("", |slash| &base[..=slash]);
        format!("{folder}{href}")
    }

    /// The location of the main stylesheet, where its relative paths start.
    fn stylesheet_location(&self) -> &str {
        ""
    }

    /// The location of the source document, where the relative paths in its nodes start.
    fn source_location(&self) -> &str {
        ""
    }

    /// The document at a location that [`resolve`](Self::resolve) gave for an `xsl:include`, an
    /// `xsl:import` or `document()`.
    ///
    /// # Errors
    ///
    /// The reason why there is none. By default there never is one.
    fn load(&self, _location: &str) -> Result<Arc<Document>, String> {
        Err("no other documents are available".into())
    }

    /// For each text, a key that sorts as the text does in `language`, which is empty if
    /// `xsl:sort` names none. Where only letter case differs, lower case must come first.
    ///
    /// The default is the order of code points, ignoring case until all else is equal.
    fn sort_keys(&self, texts: &[&str], _language: &str) -> Vec<Vec<u32>> {
        let key = |text: &&str| {
            let letters = text.chars().flat_map(char::to_lowercase).map(u32::from);
            let cases = text.chars().map(|c| u32::from(c.is_uppercase()));
            let mut key = Vec::with_capacity(2 * text.len() + 1);
            key.extend(letters.chain([0]).chain(cases));
            key
        };
        texts.iter().map(key).collect()
    }

    /// Which characters an output encoding has, if it is none of Unicode's, Latin-1 and ASCII. An encoding
    /// that the host does not know is replaced by UTF-8.
    fn repertoire(&self, _encoding: &str) -> Option<Box<dyn Fn(char) -> bool>> {
        None
    }

    /// A number from 0 to below 1, for EXSLT's `random`.
    ///
    /// # Errors
    ///
    /// The reason why there is none. By default there never is one.
    fn random(&self) -> Result<f64, String> {
        Err("no random numbers are available".into())
    }
}

/// The host that has no documents, and sorts by code point.
impl Host for () {}
