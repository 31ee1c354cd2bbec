//! The URLs of `List-Unsubscribe` and its relatives (RFC 2369).

use std::fmt::Write;

use rpl_runtime::error::quoted;

use super::address::ascii_domain;

/// Reads URLs with commas between them, and gives each in ASCII. The angle brackets may be left
/// out, and comments are dropped.
pub(super) fn parse_list(text: &str) -> Result<Vec<String>, String> {
    let refusal = || format!("is not a list of URLs: {}", quoted(text));
    let (mut urls, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start_matches([' ', ',']);
        let (url, after) = match rest.as_bytes() {
            [] if urls.is_empty() => return Err(refusal()),
            [] => return Ok(urls),
            [b'(', ..] => {
                rest = rest.split_once(')').ok_or_else(refusal)?.1;
                continue;
            }
            [b'<', ..] => rest[1..].split_once('>').ok_or_else(refusal)?,
            _ => rest.split_at(bare_length(rest)),
        };
        urls.push(to_ascii(url.trim()).ok_or_else(refusal)?);
        rest = after;
    }
}

/// A URL without brackets may hold commas, so it ends only at one that another URL follows.
fn bare_length(text: &str) -> usize {
    let starts_url = |rest: &str| {
        ["<", "http://", "https://", "mailto:"]
            .iter()
            .any(|start| rest.trim_start().starts_with(start))
    };
    text.match_indices(',')
        .map(|(at, _)| at)
        .find(|at| starts_url(&text[at + 1..]))
        .unwrap_or(text.len())
}

/// Writes the host in punycode, and percent-encodes what else a URI cannot hold.
fn to_ascii(url: &str) -> Option<String> {
    let (scheme, rest) = url.split_once(':')?;
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    if !is_scheme || rest.trim_start_matches('/').is_empty() {
        return None;
    }
    let host = host_range(scheme, rest);
    let (before, after) = (&rest[..host.start], &rest[host.end..]);
    let url = format!("{scheme}:{before}{}{after}", ascii_domain(&rest[host])?);
    // An encoded word needs four question marks, and only a URL's first has a meaning.
    let (has_encoded_word, query) = (url.contains("=?"), url.find('?'));
    let mut ascii = String::with_capacity(url.len());
    for (at, byte) in url.bytes().enumerate() {
        let is_plain = match byte {
            b'?' => !has_encoded_word || query == Some(at),
            _ => byte.is_ascii_graphic() && !b"<>\"\\".contains(&byte),
        };
        if is_plain {
            ascii.push(char::from(byte));
        } else {
            // Writing to a `String` cannot fail.
            _ = write!(ascii, "%{byte:02X}");
        }
    }
    Some(ascii)
}

/// Where the host stands in what follows the scheme's colon. Empty if there is none.
fn host_range(scheme: &str, rest: &str) -> std::ops::Range<usize> {
    let end_of =
        |start: usize, ends: &[char]| rest[start..].find(ends).map_or(rest.len(), |at| start + at);
    let start = if rest.starts_with("//") {
        let authority = &rest[..end_of(2, &['/', '?', '#'])];
        authority.rfind('@').map_or(2, |at| at + 1)
    } else if scheme.eq_ignore_ascii_case("mailto")
        && let Some(at) = rest[..end_of(0, &['?'])].find('@')
    {
        at + 1
    } else {
        return 0..0;
    };
    start..end_of(start, &[':', '/', '?', '#', ','])
}
