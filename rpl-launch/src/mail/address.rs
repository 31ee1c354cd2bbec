//! Reads addresses as people write them, and gives them as RFC 5322 has them.

use std::borrow::Cow;

use idna::AsciiDenyList;
use rpl_runtime::error::quoted;

/// The signs that RFC 5322 allows in an atom, besides letters and digits.
pub(super) const ATOM_SIGNS: &str = "!#$%&'*+-/=?^_`{|}~";

/// The longest address that SMTP carries.
const MOST_ADDRESS_BYTES: usize = 254;

/// An address with its display name, which may be empty.
#[derive(Clone, Debug)]
pub(super) struct Mailbox {
    pub(super) name: String,
    pub(super) address: String,
}

impl Mailbox {
    /// Reads `address`, `Name <address>` or `address (Name)`. Everything before the last `<` is
    /// the name, so a comma or a bracket in a name needs no quotes.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (text, comment) = text
            .strip_suffix(')')
            .and_then(|rest| rest.rsplit_once('('))
            .unwrap_or((text, ""));
        let (name, address) = split_name(text).unwrap_or((comment.to_owned(), text));
        Ok(Self {
            name,
            address: parse_address(address)?,
        })
    }

    /// Reads mailboxes with commas between them.
    pub(super) fn parse_list(text: &str) -> Result<Vec<Self>, String> {
        let (mut mailboxes, mut start) = (Vec::new(), 0);
        let (mut is_quoted, mut is_escaped) = (false, false);
        for (at, character) in text.char_indices() {
            match character {
                _ if is_escaped => is_escaped = false,
                '\\' => is_escaped = is_quoted,
                '"' => is_quoted = !is_quoted,
                // A comma that follows no address is part of a name, as in `King, Ada <...>`.
                ',' if !is_quoted && text[start..at].contains('@') => {
                    mailboxes.push(Self::parse(&text[start..at])?);
                    start = at + 1;
                }
                _ => {}
            }
        }
        if mailboxes.is_empty() || !text[start..].trim().is_empty() {
            mailboxes.push(Self::parse(&text[start..])?);
        }
        Ok(mailboxes)
    }

    pub(super) fn domain(&self) -> &str {
        self.address.rsplit('@').next().unwrap_or_default()
    }
}

/// Splits `Name <inside>`.
pub(super) fn split_name(text: &str) -> Option<(String, &str)> {
    let (name, inside) = text.trim().strip_suffix('>')?.rsplit_once('<')?;
    Some((unquote(name), inside))
}

/// Takes the quotes from around a name, and the backslashes from within them.
pub(super) fn unquote(name: &str) -> String {
    let name = name.trim();
    let Some(inside) = name
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    else {
        return name.to_owned();
    };
    let mut characters = inside.chars();
    std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next().or(Some('\\')),
        other => Some(other),
    })
    .collect()
}

/// Accepts `local@domain` with none of the characters that quote, group or separate addresses,
/// and gives it with an ASCII domain.
pub(super) fn parse_address(text: &str) -> Result<String, String> {
    let text = text.trim();
    let address = text.split_once('@').and_then(|(local, domain)| {
        let domain = ascii_domain(domain)?;
        (is_dotted(local, ATOM_SIGNS) && is_dotted(&domain, "-_"))
            .then(|| format!("{local}@{domain}"))
    });
    // Some mail programs decode `=?...?=` even in an address, and it could hold a comma.
    address
        .filter(|address| address.len() <= MOST_ADDRESS_BYTES && !address.contains("=?"))
        .ok_or_else(|| format!("is not one e-mail address: {}", quoted(text)))
}

/// The domain in punycode. One that is ASCII already keeps its letter case.
pub(super) fn ascii_domain(domain: &str) -> Option<Cow<'_, str>> {
    if domain.is_ascii() {
        return Some(domain.into());
    }
    idna::domain_to_ascii_cow(domain.as_bytes(), AsciiDenyList::URL).ok()
}

fn is_dotted(text: &str, signs: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || signs.contains(c);
    text.split('.')
        .all(|atom| !atom.is_empty() && atom.chars().all(is_allowed))
}
