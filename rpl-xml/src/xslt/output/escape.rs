//! Escapes text for each place in the output.

use std::fmt::Write;

use super::entities;

/// The characters that the declared encoding can hold. The result is a string, so the encoding
/// decides only which characters are written as references.
#[derive(Clone, Copy)]
pub(super) enum Repertoire<'r> {
    Unicode,
    Latin1,
    Ascii,
    /// An encoding that the host knows.
    Other(&'r dyn Fn(char) -> bool),
}

/// How to write one character.
enum Escape {
    None,
    Entity(&'static str),
    Reference,
    /// As the percent-encoded bytes of UTF-8.
    Percent,
}

fn write_with(out: &mut String, text: &str, mut rule: impl FnMut(char, &str) -> Escape) {
    let mut written = 0;
    for (at, c) in text.char_indices() {
        if matches!(c, ' ' | '\''..=';' | '?'..='~') {
            continue;
        }
        let end = at + c.len_utf8();
        let escape = rule(c, &text[end..]);
        if !matches!(escape, Escape::None) {
            out.push_str(&text[written..at]);
            written = end;
        }
        // Writing to a string cannot fail.
        let _ = match escape {
            Escape::None => Ok(()),
            Escape::Entity(name) => write!(out, "&{name};"),
            Escape::Reference => write!(out, "&#{};", u32::from(c)),
            Escape::Percent => text[at..end]
                .bytes()
                .try_for_each(|byte| write!(out, "%{byte:02X}")),
        };
    }
    out.push_str(&text[written..]);
}

impl Repertoire<'_> {
    pub(super) fn of(encoding: &str) -> Option<Self> {
        Some(match &*encoding.to_ascii_uppercase() {
            name if name.starts_with("UTF") => Self::Unicode,
            "ISO-8859-1" | "ISO8859-1" | "ISO8859_1" | "LATIN1" => Self::Latin1,
            "US-ASCII" | "ASCII" => Self::Ascii,
            _ => return None,
        })
    }

    fn holds(self, c: char) -> bool {
        match self {
            Self::Unicode => true,
            Self::Latin1 => c <= '\u{FF}',
            Self::Ascii => c.is_ascii(),
            Self::Other(holds) => c.is_ascii() || holds(c),
        }
    }

    /// For the text method, comments and scripts, where a reference is a last resort.
    pub(super) fn write_plain(self, out: &mut String, text: &str) {
        match self {
            Self::Unicode => out.push_str(text),
            _ => write_with(out, text, |c, _| self.reference_unless_held(c)),
        }
    }

    fn reference_unless_held(self, c: char) -> Escape {
        if self.holds(c) {
            Escape::None
        } else {
            Escape::Reference
        }
    }

    fn in_text(self, c: char) -> Escape {
        match c {
            '<' => Escape::Entity("lt"),
            '>' => Escape::Entity("gt"),
            '&' => Escape::Entity("amp"),
            '\r' | '\u{7F}'..='\u{9F}' | '\u{10000}'.. => Escape::Reference,
            _ => self.reference_unless_held(c),
        }
    }

    pub(super) fn write_text(self, out: &mut String, text: &str, html: bool) {
        write_with(out, text, |c, _| {
            match html.then(|| entities::name_of(c)).flatten() {
                Some(name) => Escape::Entity(name),
                None => self.in_text(c),
            }
        });
    }

    pub(super) fn write_xml_attribute(self, out: &mut String, value: &str) {
        write_with(out, value, |c, _| match c {
            '"' => Escape::Entity("quot"),
            '\n' | '\t' => Escape::Reference,
            _ => self.in_text(c),
        });
    }

    pub(super) fn write_html_attribute(self, out: &mut String, value: &str, is_url: bool) {
        write_with(out, value, |c, rest| match c {
            '"' | '\0'..' ' | '\u{7F}'.. if is_url => Escape::Percent,
            '"' => Escape::Entity("quot"),
            '&' if is_url || !rest.starts_with('{') => Escape::Entity("amp"),
            _ => entities::name_of(c).map_or_else(|| self.reference_unless_held(c), Escape::Entity),
        });
    }

    pub(super) fn write_cdata(self, out: &mut String, mut text: &str) {
        while let Some(first) = text.chars().next() {
            let held = self.holds(first);
            let (run, rest) =
                text.split_at(text.find(|c| self.holds(c) != held).unwrap_or(text.len()));
            if held {
                out.extend(["<![CDATA[", &run.replace("]]>", "]]]]><![CDATA[>"), "]]>"]);
            } else {
                write_with(out, run, |_, _| Escape::Reference);
            }
            text = rest;
        }
    }
}
