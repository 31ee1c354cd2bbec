//! Reading a URL that a recipient has clicked.

use std::fmt;

use super::pattern::{Part, Pattern};
use super::target::{filled, parameter};
use super::token::{Kind, Token};
use super::{LinkCipher, Links};
use crate::Context;
use crate::error::quoted;
use crate::services::secret::Secret;
use crate::services::url::{escaped, unescaped, without_query};

/// What a clicked URL says. The values are the recipient's data: escape them in a page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// What the server is asked to do.
    pub destination: Destination,
    /// `campaign.id` when the message was rendered, if it was set.
    pub campaign_id: Option<String>,
    /// `launch.id` when the message was rendered, if it was set.
    pub launch_id: Option<String>,
    /// Who got the message: see [`Context::with_recipient_id`]. A shared link has none.
    pub recipient: Option<String>,
    /// Each parameter's name, such as `profile.email` or `OFFER`, with its value.
    pub parameters: Vec<(String, String)>,
    /// Each `&NAME=value` that was appended to the URL, decoded. The signature does not cover
    /// these, so anyone may have added or changed them.
    pub unsigned_parameters: Vec<(String, String)>,
}

impl Visit {
    /// The value of the parameter called `name`.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        value_of(&self.parameters, name)
    }

    /// The value of the [unsigned parameter](Self::unsigned_parameters) called `name`.
    pub fn unsigned_parameter(&self, name: &str) -> Option<&str> {
        value_of(&self.unsigned_parameters, name)
    }
}

fn value_of<'p>(parameters: &'p [(String, String)], name: &str) -> Option<&'p str> {
    let (_, value) = parameters.iter().find(|(known, _)| known == name)?;
    Some(value)
}

/// What a clicked URL leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// Count a click, and redirect.
    #[non_exhaustive]
    Redirect {
        /// The link's name. A short URL has none.
        link: Option<String>,
        /// An absolute URL of printable ASCII, fit for a `Location` header.
        url: String,
    },
    /// Serve a form.
    #[non_exhaustive]
    Form {
        /// The form's or the campaign's name.
        name: String,
        /// Whether its text version is wanted rather than its HTML.
        is_text: bool,
        /// The `usedb` option: the form is to read the recipient's record.
        uses_database: bool,
    },
    /// Another site has passed on what `tracking` wrote.
    #[non_exhaustive]
    Tracking {
        /// The campaign's name.
        campaign: String,
    },
}

/// Why a URL cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkError {
    /// It was altered, was made with another secret, has expired, or is no link at all.
    Invalid,
    /// The link table no longer has the link with this name.
    UnknownLink(String),
    /// The link's URL needs this parameter, and the click did not bring it.
    MissingParameter(String),
    /// This parameter's value would lead to another scheme, host or folder than the link allows.
    UnsafeParameter(String),
    /// The fault is the server's: its context lacks something, or its shortener failed.
    Unavailable(String),
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid => f.write_str("the link is not valid"),
            Self::UnknownLink(name) => {
                write!(f, "the link table has no link called {}", quoted(name))
            }
            Self::MissingParameter(name) => {
                write!(f, "the link needs the parameter {}", quoted(name))
            }
            Self::UnsafeParameter(name) => write!(
                f,
                "the value of {} does not fit its place in the link's URL",
                quoted(name)
            ),
            Self::Unavailable(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for LinkError {}

/// Reads a URL that a template wrote, given whole or from its path on, or any URL or query that
/// holds the `_ri_` and `_ei_` of `tracking`.
///
/// `context` needs the launch's secret, link base and link table. A link leads to the URL that
/// this table has for it, so it can be corrected after the launch.
///
/// # Errors
///
/// If the URL was altered, or cannot be followed with this context.
pub fn resolve(context: &Context, url: &str) -> Result<Visit, LinkError> {
    let cipher = Secret::of(context)
        .map_err(|cause| LinkError::Unavailable(cause.to_owned()))?
        .for_links();
    let links = Links::of(context).ok_or(LinkError::Invalid)?;
    // Responsys's URLs end in a query, so authors append `&NAME=value` to them.
    let path = without_query(url);
    let (written, appended) = path.split_at(path.find('&').unwrap_or(path.len()));
    let found = in_path(cipher, written).map(|token| (token, appended));
    // An ampersand may also belong to the link base, or to the parameters of `tracking`.
    let in_whole = || Some((in_path(cipher, path).or_else(|| in_query(cipher, url))?, ""));
    // A form is reached through a redirect if its link is short or tracked.
    let passed_on =
        |url: String, appended| match in_path(cipher, url.split('&').next().unwrap_or(&url)) {
            Some(_) if !url.contains(['?', '#']) => url + &escaped(appended),
            _ => url,
        };
    let Some((token, appended)) = found.or_else(in_whole) else {
        let (long, appended) = match expanded(links, url) {
            Err(LinkError::Invalid) if !appended.is_empty() => {
                (expanded(links, written)?, appended)
            }
            long => (long?, ""),
        };
        let url = passed_on(long, appended);
        return Ok(visit(
            Destination::Redirect { link: None, url },
            Token::default(),
            appended,
        ));
    };
    let name = token.name.to_string();
    let destination = match token.kind {
        Kind::Click => Destination::Redirect {
            url: passed_on(target(links, cipher, &token)?, appended),
            link: Some(name),
        },
        Kind::Direct => Destination::Redirect {
            url: token.target.to_string(),
            link: Some(name),
        },
        Kind::Form => Destination::Form {
            name,
            is_text: token.is_text,
            uses_database: token.uses_database,
        },
        Kind::Tracking => Destination::Tracking { campaign: name },
    };
    Ok(visit(destination, token, appended))
}

fn visit(destination: Destination, token: Token<'_>, appended: &str) -> Visit {
    let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    Visit {
        destination,
        campaign_id: given(&token.campaign_id),
        launch_id: given(&token.launch_id),
        recipient: given(&token.recipient),
        parameters: token
            .parameters
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()))
            .collect(),
        unsigned_parameters: appended
            .split('&')
            .filter(|pair| !pair.is_empty())
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")))
            .map(|(name, value)| (unescaped(name), unescaped(value)))
            .collect(),
    }
}

/// Mail services add queries of their own to links, so any query is ignored.
fn in_path(cipher: &LinkCipher, url: &str) -> Option<Token<'static>> {
    let path = without_query(url);
    let (folder, sealed) = path.split_at(path.rfind('/')? + 1);
    Token::open(cipher, sealed)
        .filter(|token| token.kind != Kind::Tracking && folder.ends_with(token.kind.path()))
}

fn in_query(cipher: &LinkCipher, url: &str) -> Option<Token<'static>> {
    let value = |name| {
        url.split(['?', '&', '#'])
            .find_map(|pair| pair.strip_prefix(name))
    };
    Token::open(cipher, &[value("_ri_=")?, value("_ei_=")?].concat())
        .filter(|token| token.kind == Kind::Tracking)
}

fn expanded(links: &Links, url: &str) -> Result<String, LinkError> {
    let long = links
        .shortener
        .as_ref()
        .ok_or(LinkError::Invalid)?
        .expand(url);
    let long = long.map_err(|cause| LinkError::Unavailable(cause.to_string()))?;
    super::target::whole(&long.ok_or(LinkError::Invalid)?).map_err(|_| LinkError::Invalid)
}

fn target(links: &Links, cipher: &LinkCipher, click: &Token<'_>) -> Result<String, LinkError> {
    let link = links
        .named(&click.name)
        .ok_or_else(|| LinkError::UnknownLink(click.name.to_string()))?;
    let (name, options, parameters, appended) = match &link.pattern {
        Pattern::Url(parts) => return filled(String::new(), parts, click),
        Pattern::Form {
            name,
            options,
            parameters,
            appended,
        } => (name, options, parameters, appended),
    };
    let mut form = Token {
        kind: Kind::Form,
        parameters: Vec::new(),
        ..click.clone()
    };
    form.name = match name {
        Part::Text(name) => name,
        Part::Field(field) => parameter(click, field)?,
    }
    .into();
    options.apply(&mut form);
    for written in parameters {
        let (name, value) = match written.split_once('=') {
            Some(pair) => pair,
            None => (written.as_str(), parameter(click, written)?),
        };
        form.parameters.push((name.trim().into(), value.into()));
    }
    let base = links
        .base
        .as_deref()
        .ok_or_else(|| LinkError::Unavailable("the context has no `link_base`".to_owned()))?;
    filled(form.url(base, cipher), appended, click)
}
