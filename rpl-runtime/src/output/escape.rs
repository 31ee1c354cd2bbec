//! Escaping for markup and URLs, straight into the output.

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

/// Writes `text` with `<`, `>`, `&` and `"` as entities.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_html(out: &mut Out, text: &str) -> Result<()> {
    escape::<Html>(out, text, html_runs)
}

/// Like [`escape_html`], and writes `'` as `&#39;`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_xhtml(out: &mut Out, text: &str) -> Result<()> {
    escape::<Xml>(out, text, |out, text| xml_runs(out, text, "&#39;"))
}

/// Like [`escape_html`], and writes `'` as `&apos;`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_xml(out: &mut Out, text: &str) -> Result<()> {
    escape::<Xml>(out, text, |out, text| xml_runs(out, text, "&apos;"))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn escape<S: ByteSet>(
    out: &mut Out,
    text: &str,
    general: impl FnOnce(&mut Out, &str) -> Result<()>,
) -> Result<()> {
    let written = out.buffer.push_short_without::<S>(text);
    if out.within_limit(written)? {
        return Ok(());
    }
    out.outlined(|out| general(out, text))
}

#[inline(never)]
fn html_runs(out: &mut Out, text: &str) -> Result<()> {
    runs::<Html>(out, text, "'")
}

#[inline(never)]
fn xml_runs(out: &mut Out, text: &str, apostrophe: &'static str) -> Result<()> {
    runs::<Xml>(out, text, apostrophe)
}

#[inline(always)]
fn runs<S: ByteSet>(out: &mut Out, mut text: &str, apostrophe: &'static str) -> Result<()> {
    loop {
        let copied = out.buffer.push_until::<S>(text);
        let copied = out.within_limit(copied)?;
        let Some(&special) = text.as_bytes().get(copied) else {
            return Ok(());
        };
        out.str(entity(special, apostrophe))?;
        text = &text[copied + 1..];
    }
}

#[inline(always)]
fn entity(special: u8, apostrophe: &'static str) -> &'static str {
    match special {
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'&' => "&amp;",
        b'"' => "&quot;",
        _ => apostrophe,
    }
}

impl Out {
    /// Escapes in place, as [`escape_html`] does, what was written after `mark`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn escape_html_since(&mut self, mark: Mark) -> Result<()> {
        let written = self.since(mark).as_bytes();
        // A wide load across several fresh stores would stall; single bytes do not.
        if written.len() <= scan::BLOCK && !written.iter().any(|&byte| Html::contains(byte)) {
            return Ok(());
        }
        self.outlined(|out| escape_html_in_place(out, mark))
    }
}

#[inline(never)]
fn escape_html_in_place(out: &mut Out, mark: Mark) -> Result<()> {
    let next_entity = |text: &str| {
        let position = scan::find::<Html>(text.as_bytes());
        Some((position, entity(*text.as_bytes().get(position)?, "'")))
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

/// Whether URL escaping leaves the byte alone.
pub(crate) const fn is_unreserved(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b'!' | b'~' | b'\''..=b'*')
}

/// `%XX` and, in the top byte, its length.
const fn percent_form(byte: u8) -> u32 {
    let digits = b"0123456789ABCDEF";
    u32::from_le_bytes([
        b'%',
        digits[byte as usize >> 4],
        digits[byte as usize & 15],
        3,
    ])
}

/// What each byte becomes in a URL, with the length in the top byte: no branch on the text.
static URL_FORMS: [u32; 256] = {
    let mut forms = [0; 256];
    let mut index = 0;
    while index < forms.len() {
        let byte = index as u8;
        forms[index] = if is_unreserved(byte) {
            u32::from_le_bytes([byte, 0, 0, 1])
        } else {
            percent_form(byte)
        };
        index += 1;
    }
    forms
};

/// Writes a byte as `%XX`.
pub(crate) fn percent_encode(out: &mut Out, byte: u8) -> Result<()> {
    out.ascii_word(percent_form(byte).into(), 3)
}

/// Writes `text` as UTF-8 with `%XX` for all but letters, digits and `_-.!~'()*`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn escape_url(out: &mut Out, text: &str) -> Result<()> {
    #[inline(never)]
    fn write(out: &mut Out, text: &str) -> Result<()> {
        let form = |byte: u8| {
            let form = URL_FORMS[usize::from(byte)];
            (u64::from(form & 0x7f_7f7f), (form >> 24 & 3) as usize)
        };
        text.bytes().try_for_each(|byte| {
            let (word, length) = form(byte);
            out.ascii_word(word, length)
        })
    }
    out.outlined(|out| write(out, text))
}
