//! A quick look at the text before parsing, to refuse what would cost the parser too much.
//!
//! roxmltree's work is quadratic in one element's attributes and in the namespaces in scope, and
//! it bounds how entities nest but not how large they grow. Malformed text is left for it to report.

use foldhash::HashMap;
use memchr::{memchr, memchr_iter, memchr3, memmem};

use super::dtd::Dtd;
use crate::Limits;
use crate::error::{Error, Limit};
use crate::names::continues_name;

pub(super) const MAX_ATTRIBUTES: usize = 1_000;
pub(super) const MAX_NAMESPACES: usize = 250;
const MAX_ENTITIES: usize = 5_000;
/// As deep as roxmltree follows entities before it reports a loop.
const MAX_ENTITY_NESTING: usize = 10;

/// An error, and the offset in the text that it is about.
type Refusal = (Error, usize);

pub(super) fn check(text: &str, dtd: &Dtd<'_>, limits: &Limits) -> Result<(), Refusal> {
    let body = dtd.range.end;
    let from_body = |(error, offset)| (error, body + offset);
    if text.len() > limits.size {
        return Err((
            Error::over(Limit::Size, "the size of XML text in bytes", limits.size),
            0,
        ));
    }
    if dtd.entities.len() > MAX_ENTITIES {
        return Err((
            Error::over(Limit::Fixed, "the number of entities", MAX_ENTITIES),
            dtd.range.start,
        ));
    }
    for value in dtd.entities.values() {
        check_tags(value.as_bytes(), limits).map_err(|(error, _)| (error, dtd.range.start))?;
    }
    check_expansion(&text[body..], dtd, limits).map_err(from_body)?;
    check_tags(&text.as_bytes()[body..], limits).map_err(from_body)
}

fn check_tags(text: &[u8], limits: &Limits) -> Result<(), Refusal> {
    // For each open element, how many namespace declarations are in scope.
    let mut open: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(found) = memchr(b'<', &text[at..]) {
        let start = at + found;
        let rest = &text[start..];
        let past = |end: &[u8]| memmem::find(rest, end).unwrap_or(rest.len());
        at = start
            + match rest {
                [_, b'/', ..] => {
                    open.pop();
                    2
                }
                [_, b'!', b'-', b'-', tail @ ..] => {
                    4 + memmem::find(tail, b"-->").unwrap_or(tail.len())
                }
                [_, b'!', ..] => past(b"]]>"),
                [_, b'?', ..] => past(b"?>"),
                _ => {
                    let tag = StartTag::read(rest);
                    let namespaces = open.last().unwrap_or(&0) + tag.namespaces;
                    for (count, most, limit, what) in [
                        (
                            open.len() + 1,
                            limits.depth,
                            Limit::Depth,
                            "the depth of XML elements",
                        ),
                        (
                            tag.attributes,
                            MAX_ATTRIBUTES,
                            Limit::Fixed,
                            "the number of an element's attributes",
                        ),
                        (
                            namespaces,
                            MAX_NAMESPACES,
                            Limit::Fixed,
                            "the number of namespaces in scope",
                        ),
                    ] {
                        if count > most {
                            return Err((Error::over(limit, what, most), start));
                        }
                    }
                    if rest[tag.length - 1] != b'/' {
                        open.push(namespaces);
                    }
                    tag.length
                }
            };
    }
    Ok(())
}

#[derive(Default)]
struct StartTag {
    /// The bytes before the closing `>`.
    length: usize,
    attributes: usize,
    namespaces: usize,
}

impl StartTag {
    fn read(text: &[u8]) -> Self {
        let mut tag = Self::default();
        while let Some(found) = memchr3(b'>', b'"', b'\'', &text[tag.length..]) {
            let before = &text[tag.length..tag.length + found];
            tag.length += found;
            let quote = text[tag.length];
            if quote == b'>' {
                return tag;
            }
            tag.attributes += 1;
            tag.namespaces += usize::from(before.windows(5).any(|name| name == b"xmlns"));
            let Some(value) = memchr(quote, &text[tag.length + 1..]) else {
                break;
            };
            tag.length += value + 2;
        }
        Self {
            length: text.len(),
            ..tag
        }
    }
}

fn check_expansion(body: &str, dtd: &Dtd<'_>, limits: &Limits) -> Result<(), Refusal> {
    if dtd.entities.is_empty() {
        return Ok(());
    }
    // After round n, each cost counts the entities n levels down.
    let mut costs = HashMap::default();
    for _ in 0..MAX_ENTITY_NESTING {
        let cost = |value: &str| {
            // The parser finds each entity by searching the list of them all.
            let own = value.len() + 1 + dtd.entities.len() / 16;
            let inner = references(value).filter_map(|(_, name)| costs.get(name).copied());
            inner.fold(own, usize::saturating_add)
        };
        costs = dtd
            .entities
            .iter()
            .map(|(&name, value)| (name, cost(value)))
            .collect();
    }
    let mut total = 0_usize;
    for (offset, name) in references(body) {
        total = total.saturating_add(costs.get(name).copied().unwrap_or(0));
        if total > limits.entity_expansion {
            let what = "the expansion of entities in bytes";
            return Err((
                Error::over(Limit::EntityExpansion, what, limits.entity_expansion),
                offset,
            ));
        }
    }
    Ok(())
}

/// The offset and name of each `&name` in `text`.
fn references(text: &str) -> impl Iterator<Item = (usize, &str)> {
    memchr_iter(b'&', text.as_bytes()).map(|offset| {
        let rest = &text[offset + 1..];
        let end = rest.find(|c| c != ':' && !continues_name(c));
        (offset, &rest[..end.unwrap_or(rest.len())])
    })
}
