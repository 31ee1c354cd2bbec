//! A campaign's tables, links, secret and hosts.

use std::sync::Arc;

use super::{Context, ContextError};
use crate::error::quoted;
use crate::library::path::{is_remote, quoted_path};
use crate::services::Services;
use crate::services::links::Shortener;
use crate::services::secret::Secret;
use crate::services::tables::Table;
use crate::services::url;

impl Context {
    /// Adds a data source that `<#data>` and `<#content>` call `alias`.
    #[must_use]
    pub fn with_table(mut self, alias: impl Into<String>, table: Table) -> Self {
        self.services_mut().tables.insert(alias.into(), table);
        self
    }

    /// Sets the URL that goes before `/contentlibrary/...` in the results of `<#content>`. The
    /// default is the link base.
    ///
    /// # Errors
    ///
    /// If it is not an http or https URL without a query.
    pub fn with_content_base(mut self, url: &str) -> Result<Self, ContextError> {
        self.services_mut().content_base = Some(base(url)?);
        Ok(self)
    }

    /// Sets the secret from which the keys for links and for `encrypt` are derived. It should be
    /// 32 or more random characters: it is not stretched as a password would be.
    ///
    /// # Errors
    ///
    /// If it is empty.
    pub fn with_secret(mut self, secret: impl AsRef<[u8]>) -> Result<Self, ContextError> {
        if secret.as_ref().trim_ascii().is_empty() {
            return Err(ContextError::new("the secret is empty"));
        }
        self.services_mut().secret = Some(Secret::new(secret.as_ref()));
        Ok(self)
    }

    /// What is unsafe about this context's links: a short secret, or a personal link that a message
    /// rendered so far has written without a recipient. Ask after rendering, and log each sentence.
    pub fn link_warnings(&self) -> Vec<String> {
        let Some(Services { secret, links, .. }) = self.services() else {
            return Vec::new();
        };
        let short_secret = secret.as_ref().is_some_and(Secret::is_short).then(|| {
            "the context's `secret` has fewer than 32 characters; whoever guesses it can read and \
             forge links, so make one with `openssl rand -hex 32`"
                .to_owned()
        });
        let no_recipient = links.lacked_recipient.get().map(|()| {
            let cause = match &links.recipient_field {
                Some(field) => format!(
                    "a record's {}, which `recipient_id` names, is empty",
                    quoted(field)
                ),
                None => "a record has no `RIID_`, `CUSTOMER_ID_` or `EMAIL_ADDRESS_`; name its \
                         identifying field as `recipient_id` in the context"
                    .to_owned(),
            };
            format!("a personal link identifies nobody, because {cause}")
        });
        short_secret.into_iter().chain(no_recipient).collect()
    }

    /// Sets the URL of the server that takes clicks and serves forms.
    ///
    /// # Errors
    ///
    /// If it is not an http or https URL without a query.
    pub fn with_link_base(mut self, url: &str) -> Result<Self, ContextError> {
        self.services_mut().links.base = Some(base(url)?);
        Ok(self)
    }

    /// Adds a link to the link table. Its URL may hold fields, as in `${profile.id}`, or be one
    /// `${form(...)}` with any `&NAME=value` after it.
    ///
    /// # Errors
    ///
    /// If the URL holds any other expression, or the name is taken.
    pub fn with_link(mut self, name: &str, url: &str) -> Result<Self, ContextError> {
        self.services_mut().links.add(name, url)?;
        Ok(self)
    }

    /// Names the field, such as `profile.id`, by which links identify their recipient. The default
    /// is the first that the record has of `RIID_`, `CUSTOMER_ID_` and `EMAIL_ADDRESS_`.
    #[must_use]
    pub fn with_recipient_id(mut self, field: impl Into<String>) -> Self {
        self.services_mut().links.lacked_recipient.take();
        self.services_mut().links.recipient_field = Some(field.into());
        self
    }

    /// Makes this an SMS campaign, in which `shorturl`, `clickthrough` and `form` give short URLs.
    #[must_use]
    pub fn with_shortener(mut self, shortener: impl Shortener + 'static) -> Self {
        self.services_mut().links.shortener = Some(Arc::new(shortener));
        self
    }

    /// Lets `load`, `<#include>` and `<#import>` fetch from these hosts and no others. Each is
    /// written as `example.com`, `*.example.com` or `example.com:8080`.
    ///
    /// # Errors
    ///
    /// If one is written in any other way.
    #[cfg(feature = "http")]
    pub fn with_allowed_hosts(
        mut self,
        hosts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, ContextError> {
        self.services_mut().web = Some(Arc::new(crate::services::remote::Client::new(hosts)?));
        Ok(self)
    }

    /// The data sources, with their aliases. Show their [notes](Table::notes) to whoever launches.
    pub fn tables(&self) -> impl Iterator<Item = (&str, &Table)> {
        let tables = self
            .services()
            .into_iter()
            .flat_map(|services| &services.tables);
        tables.map(|(alias, table)| (alias.as_str(), table))
    }

    pub(crate) fn content_base(&self) -> Option<&str> {
        let services = self.services()?;
        services
            .content_base
            .as_deref()
            .or(services.links.base.as_deref())
    }
}

/// Links are written into HTML unescaped, so a base holds nothing that HTML would read.
fn base(text: &str) -> Result<String, ContextError> {
    let base = text.trim().trim_end_matches('/');
    if !is_remote(base) || base.contains(['?', '#', '&']) || url::escaped(base) != base {
        return Err(ContextError::new(format!(
            "{} is not a URL such as https://click.example.com, without a query",
            quoted_path(text)
        )));
    }
    Ok(base.to_owned())
}
