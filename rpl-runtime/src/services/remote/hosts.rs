//! The hosts that a context allows.

use ureq::http::Uri;
use ureq::http::uri::Authority;

use crate::ContextError;
use crate::error::quoted;

pub(super) struct Host {
    /// In lower case. With a dot first, it stands for every name that ends so.
    name: String,
    /// `None` is the scheme's own port.
    port: Option<u16>,
}

impl Host {
    pub fn parse(entry: &str) -> Result<Self, ContextError> {
        let (dot, rest) = entry
            .strip_prefix("*.")
            .map_or(("", entry), |rest| (".", rest));
        let authority = rest.parse::<Authority>().ok().filter(|authority| {
            is_plain(authority) && !rest.contains('*') && !rest.starts_with('.')
        });
        let authority = authority.ok_or_else(|| {
            ContextError::new(format!(
                "{} is not a host such as \"example.com\", \"*.example.com\" or \"example.com:8080\"",
                quoted(entry)
            ))
        })?;
        Ok(Self {
            name: format!("{dot}{}", authority.host().to_ascii_lowercase()),
            port: authority.port_u16(),
        })
    }

    pub fn allows(&self, uri: &Uri) -> bool {
        let Some(authority) = uri.authority().filter(|authority| is_plain(authority)) else {
            return false;
        };
        let usual_port = match uri.scheme_str() {
            Some("http") => 80,
            Some("https") => 443,
            _ => return false,
        };
        let name = authority.host().to_ascii_lowercase();
        let is_named = if self.name.starts_with('.') {
            name.ends_with(&self.name)
        } else {
            name == self.name
        };
        is_named && authority.port_u16().unwrap_or(usual_port) == self.port.unwrap_or(usual_port)
    }
}

/// A host and perhaps a valid port, with no user's name before them.
fn is_plain(authority: &Authority) -> bool {
    let rest = authority.as_str().strip_prefix(authority.host());
    !authority.as_str().contains('@')
        && !authority.host().is_empty()
        && (rest == Some("") || authority.port_u16().is_some())
}
