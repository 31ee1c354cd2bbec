//! Tracked links and links to forms: writing their URLs, and reading them when they are clicked.

#[cfg(feature = "crypto")]
mod cipher;
mod pattern;
#[cfg(feature = "crypto")]
mod resolve;
mod short;
#[cfg(feature = "crypto")]
mod target;
#[cfg(feature = "crypto")]
mod token;
#[cfg(feature = "crypto")]
pub(crate) mod write;

use std::sync::Arc;

#[cfg(feature = "crypto")]
pub(crate) use cipher::LinkCipher;
use pattern::Pattern;
#[cfg(feature = "crypto")]
pub use resolve::{Destination, LinkError, Visit, resolve};
pub use short::{ShortLinks, Shortener};

use crate::error::quoted;
use crate::{Context, ContextError, Error, Result};

/// A campaign's link table, and where its URLs lead.
#[derive(Clone, Default)]
pub(crate) struct Links {
    /// Without a slash at its end.
    pub base: Option<String>,
    /// The field that identifies a recipient.
    pub recipient_field: Option<String>,
    /// Only an SMS campaign has one.
    pub shortener: Option<Arc<dyn Shortener>>,
    /// Set once a personal link has been written without a recipient.
    pub lacked_recipient: std::sync::OnceLock<()>,
    table: Vec<Link>,
    by_name: foldhash::HashMap<String, usize>,
    by_url: foldhash::HashMap<String, usize>,
}

#[derive(Clone)]
#[cfg_attr(not(feature = "crypto"), expect(dead_code))]
pub(crate) struct Link {
    name: String,
    pattern: Pattern,
}

impl Links {
    #[inline]
    pub fn of(context: &Context) -> Option<&Self> {
        context.services().map(|services| &services.links)
    }

    pub fn add(&mut self, name: &str, url: &str) -> Result<(), ContextError> {
        let pattern = Pattern::parse(url.trim()).map_err(ContextError::new)?;
        if self.by_name.contains_key(name) {
            return Err(ContextError::new(format!(
                "there is already a link called {}",
                quoted(name)
            )));
        }
        self.by_name.insert(name.to_owned(), self.table.len());
        self.by_url
            .entry(url.trim().to_owned())
            .or_insert(self.table.len());
        self.table.push(Link {
            name: name.to_owned(),
            pattern,
        });
        Ok(())
    }

    #[cfg(feature = "crypto")]
    pub fn named(&self, name: &str) -> Option<&Link> {
        self.by_name.get(name).map(|index| &self.table[*index])
    }

    /// The first link whose URL is written as `source`.
    #[inline]
    pub fn written_as(&self, source: &str) -> Option<&Link> {
        self.by_url.get(source).map(|index| &self.table[*index])
    }

    /// `url`, shortened if this is an SMS campaign.
    pub fn shortened(&self, url: String) -> Result<String> {
        let Some(shortener) = &self.shortener else {
            return Ok(url);
        };
        shortener
            .shorten(&url)
            .map_err(|cause| Error::new(format!("cannot shorten the URL: {cause}")))
    }
}

/// Whether an anchor's `href`, as the template writes it, could be in a link table.
pub fn is_trackable(source: &str) -> bool {
    Pattern::parse(source).is_ok()
}
