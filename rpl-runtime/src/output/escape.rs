//! Escaping for markup and URLs, straight into the output.

use super::replacements::{Replacements, percent_form};
use super::scan::{self, ByteSet, Pattern};
use super::{Mark, Out};
use crate::Result;

const ANGLE_BRACKETS: Pattern = Pattern::spanning(b'<', b'>');
const QUOTE_OR_AMPERSAND: Pattern = Pattern::spanning(b'"', b'&');

/// `<`, `>`, `&` and `"`.
pub(super) struct Html;

impl ByteSet for Html {
    const PATTERNS: &'static [Pattern] = &[ANGLE_BRACKETS, QUOTE_OR_AMPERSAND];
}

/// Those of [`Html`], and `'`.
pub(super) struct Xml;

impl ByteSet for Xml {
    const PATTERNS: &'static [Pattern] =
        &[ANGLE_BRACKETS, QUOTE_OR_AMPERSAND, Pattern::byte(b'\'')];
}

const fn entity(special: u8) -> &'static str {
    match special {
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'&' => "&amp;",
        b'\'' => "&#39;",
        _ => "&quot;",
    }
}

const fn entities() -> Replacements {
    let (mut table, mut specials) = (Replacements::none(), b"<>&\"".as_slice());
    while let [special, rest @ ..] = specials {
        (table, specials) = (table.with(*special, entity(*special)), rest);
    }
    table
}

static HTML: Replacements = entities();
static XHTML: Replacements = entities().with(b'\'', "&#39;");
static XML: Replacements = entities().with(b'\'', "&apos;");
static URL: Replacements = Replacements::percent_encoding();

/// Writes `text` with entities for `<`, `>`, `&` and `"`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_html(out: &mut Out, text: &str) -> Result<()> {
    escape::<Html>(out, text, &HTML)
}

/// As [`escape_html`], and with `&#39;` for `'`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_xhtml(out: &mut Out, text: &str) -> Result<()> {
    escape::<Xml>(out, text, &XHTML)
}

/// As [`escape_html`], and with `&apos;` for `'`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_xml(out: &mut Out, text: &str) -> Result<()> {
    escape::<Xml>(out, text, &XML)
}

/// A short text is one or two blocks. A long one is scanned.
#[cfg_attr(not(debug_assertions), inline(always))]
fn escape<S: ByteSet>(out: &mut Out, text: &str, entities: &Replacements) -> Result<()> {
    if text.len() <= scan::SHORT {
        if !scan::any_of_short::<S>(text.as_bytes()) {
            return out.str(text);
        }
        std::hint::cold_path();
        if out.buffer.push_replaced(text, entities) {
            return Ok(());
        }
    }
    out.outlined(|out| runs::<S>(out, text, entities))
}

#[inline(never)]
fn runs<S: ByteSet>(out: &mut Out, mut text: &str, entities: &Replacements) -> Result<()> {
    loop {
        let copied = out.buffer.push_until::<S>(text);
        let copied = out.within_limit(copied)?;
        let Some(&special) = text.as_bytes().get(copied) else {
            return Ok(());
        };
        write_ascii(out, entities.of(special))?;
        text = &text[copied + 1..];
    }
}

#[inline]
fn write_ascii(out: &mut Out, (word, length): (u64, usize)) -> Result<()> {
    out.ascii_word(word, length)
}

/// How printed text is escaped for a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    /// By `?html`, which leaves `'`.
    Html,
    /// By the `escape = html` option, which does not.
    Xhtml,
}

impl Escape {
    /// Writes `text` escaped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(self, out: &mut Out, text: &str) -> Result<()> {
        match self {
            Self::Html => escape_html(out, text),
            Self::Xhtml => escape_xhtml(out, text),
        }
    }
}

impl Out {
    /// Escapes in place what was written after `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn escape_since(&mut self, mark: Mark, escape: Escape) -> Result<()> {
        let written = self.since(mark).as_bytes();
        // A wide load across several fresh stores would stall; single bytes do not.
        if written.len() <= scan::BLOCK && !written.iter().any(|&byte| Xml::contains(byte)) {
            return Ok(());
        }
        self.outlined(|out| match escape {
            Escape::Html => escape_in_place::<Html>(out, mark),
            Escape::Xhtml => escape_in_place::<Xml>(out, mark),
        })
    }
}

#[inline(never)]
fn escape_in_place<S: ByteSet>(out: &mut Out, mark: Mark) -> Result<()> {
    let next_entity = |text: &str| {
        let position = scan::find::<S>(text.as_bytes());
        Some((position, entity(*text.as_bytes().get(position)?)))
    };
    let (mut rest, mut growth) = (out.since(mark), 0);
    while let Some((position, entity)) = next_entity(rest) {
        growth += entity.len() - 1;
        rest = &rest[position + 1..];
    }
    if growth > 0 {
        let mut text = out.rewrite(mark, growth)?;
        while let Some((position, entity)) = next_entity(text.unread()) {
            text.keep(position);
            text.skip(1);
            text.insert(entity);
        }
    }
    Ok(())
}

/// Writes `%XX`.
pub(crate) fn percent_encode(out: &mut Out, byte: u8) -> Result<()> {
    out.ascii_word(u64::from_le_bytes(percent_form(byte)), 3)
}

/// Writes `text` with `%XX` for the UTF-8 bytes of all but letters, digits and `_-.!~'()*`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_url(out: &mut Out, text: &str) -> Result<()> {
    #[inline(never)]
    fn growing(out: &mut Out, text: &str) -> Result<()> {
        text.bytes()
            .try_for_each(|byte| write_ascii(out, URL.of(byte)))
    }
    if out.buffer.push_replaced(text, &URL) {
        return Ok(());
    }
    out.outlined(|out| growing(out, text))
}
