//! The URL that a click is sent on to. A recipient's value cannot change what the rest of it means.

use super::LinkError;
use super::pattern::Part;
use super::token::Token;
use crate::error::quoted;
use crate::library::path::is_remote;
use crate::services::url::{escaped, push_component, push_url, scheme, split_origin};

/// A value that is a URL in itself. Only the link table may name another scheme than HTTP's.
pub(super) fn whole(value: &str) -> Result<String, String> {
    let url = with_scheme(escaped(value));
    if !is_remote(&url) || split_origin(&url).0.ends_with('/') {
        return Err(format!("{} is not an http or https URL", quoted(value)));
    }
    Ok(url)
}

/// A browser would take `www.example.com` for a path on the click server.
fn with_scheme(url: String) -> String {
    match scheme(&url) {
        Some(_) => url,
        None => format!("https://{}", url.strip_prefix("//").unwrap_or(&url)),
    }
}

pub(super) fn parameter<'t>(token: &'t Token<'_>, name: &str) -> Result<&'t str, LinkError> {
    token
        .parameter(name)
        .ok_or_else(|| LinkError::MissingParameter(name.to_owned()))
}

/// `url`, which may be empty, and then the parts with the token's values.
pub(super) fn filled(
    mut url: String,
    parts: &[Part],
    token: &Token<'_>,
) -> Result<String, LinkError> {
    for part in parts {
        match part {
            Part::Text(text) if url.is_empty() => url = with_scheme(escaped(text)),
            Part::Text(text) => push_url(&mut url, text),
            Part::Field(name) => {
                if !push_value(&mut url, parameter(token, name)?) {
                    return Err(LinkError::UnsafeParameter(name.clone()));
                }
            }
        }
    }
    Ok(url)
}

/// False if the value has no safe form where it stands.
fn push_value(url: &mut String, value: &str) -> bool {
    let is_in_host = url.contains("://") && split_origin(url).1.is_empty();
    if url.is_empty() {
        return whole(value).map(|whole| *url = whole).is_ok();
    } else if !is_in_host {
        push_component(url, value);
        // Browsers climb out of a folder for `..`, however it is escaped.
        return url.contains(['?', '#']) || !url.ends_with("/..");
    } else if url.ends_with(['/', '.', '-']) {
        url.push_str(value);
        return value
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-.".contains(&byte));
    }
    // Right after a host's name, only a path leaves that name as it is.
    push_url(url, value);
    value.is_empty() || value.starts_with('/')
}
