//! Reads the commonest kind of XML in one pass, for texts that differ with each recipient.
//!
//! It knows elements and attributes with ASCII names, text, CDATA and references to characters.
//! It gives up on anything else, and on every fault, so all errors come from the general parser.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use super::builder::Builder;
use super::guard::MAX_ATTRIBUTES;
use super::{Document, NodeKind};
use crate::Limits;
use crate::names::ascii_name_length;

/// A document is less than this many times the size of its text, so it cannot outgrow the limit.
const MOST_GROWTH: usize = 32;

const DECLARATIONS: [&str; 3] = [
    r#"<?xml version="1.0"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8"?>"#,
    r#"<?xml version="1.0" encoding="utf-8"?>"#,
];

/// The same document as the general parser builds, or `None` to leave the text to it.
pub(super) fn parse(text: &str, limits: &Limits) -> Option<Document> {
    if text.len() > limits.size.min(u32::MAX as usize) / MOST_GROWTH || !is_plain(text) {
        return None;
    }
    let declared = DECLARATIONS.iter().find_map(|line| text.strip_prefix(line));
    let mut reader = Reader {
        rest: declared.unwrap_or(text),
        line: 1,
        most_depth: limits.depth,
        builder: Builder::new(limits),
        open: Vec::with_capacity(16),
        attributes: Vec::with_capacity(16),
    };
    reader.builder.reserve(text.len() / 12, text.len());
    reader.document()?;
    Some(reader.builder.finish())
}

/// Whether the text is free of namespaces, carriage returns and the characters that XML forbids.
fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    // A fold has no early exit, so it is vectorised.
    let has_control = bytes.iter().fold(false, |found, &byte| {
        found | (byte < b' ') & (byte != b'\n') & (byte != b'\t')
    });
    let has_noncharacter = memchr(0xef, bytes).is_some() && text.contains(['\u{fffe}', '\u{ffff}']);
    !has_control && !has_noncharacter && memmem::find(bytes, b"xmlns").is_none()
}

struct Reader<'t> {
    rest: &'t str,
    line: u32,
    most_depth: usize,
    builder: Builder,
    /// The names of the open elements.
    open: Vec<&'t str>,
    /// The name, value and position of each attribute of the tag at hand.
    attributes: Vec<(&'t str, Cow<'t, str>, u32)>,
}

impl<'t> Reader<'t> {
    fn document(&mut self) -> Option<()> {
        self.skip_space();
        self.start_tag()?;
        while let Some(&name) = self.open.last() {
            match self.rest.as_bytes() {
                [b'<', b'/', ..] => {
                    self.rest = self.rest[2..].strip_prefix(name)?;
                    self.skip_space();
                    self.eat(b'>')?;
                    self.open.pop();
                    self.builder.close();
                }
                [b'<', next, ..] if *next != b'!' => self.start_tag()?,
                _ => self.text()?,
            }
        }
        self.skip_space();
        self.rest.is_empty().then_some(())
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes an ASCII byte, which must come next.
    #[inline]
    fn eat(&mut self, byte: u8) -> Option<&'t str> {
        (self.rest.as_bytes().first() == Some(&byte)).then(|| self.take(1))
    }

    /// Takes the text before the first byte that `stops`, which the text must have.
    #[inline]
    fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> Option<&'t str> {
        let length = self.rest.bytes().position(stops)?;
        Some(self.take(length))
    }

    /// Whether there was any space.
    #[inline]
    fn skip_space(&mut self) -> bool {
        let before = self.rest.len();
        while let [space @ (b' ' | b'\t' | b'\n'), ..] = self.rest.as_bytes() {
            self.line += u32::from(*space == b'\n');
            self.take(1);
        }
        self.rest.len() < before
    }

    #[inline]
    fn name(&mut self) -> Option<&'t str> {
        let length = ascii_name_length(self.rest.as_bytes());
        (length > 0).then(|| self.take(length))
    }

    fn start_tag(&mut self) -> Option<()> {
        self.eat(b'<')?;
        let name = self.name()?;
        if self.open.len() >= self.most_depth {
            return None;
        }
        self.builder
            .push_plain(NodeKind::Element, name, "", self.line);
        while self.skip_space() && !matches!(self.rest.as_bytes(), [b'>' | b'/', ..]) {
            self.attribute()?;
        }
        self.add_attributes()?;
        if self.eat(b'>').is_some() {
            self.open.push(name);
        } else {
            self.rest = self.rest.strip_prefix("/>")?;
            self.builder.close();
        }
        Some(())
    }

    fn attribute(&mut self) -> Option<()> {
        let name = self.name()?;
        let [b'=', quote @ (b'"' | b'\''), ..] = *self.rest.as_bytes() else {
            return None;
        };
        self.take(2);
        let stops = |byte| byte == quote || matches!(byte, b'&' | b'<' | b'\t' | b'\n');
        let mut value = Cow::Borrowed(self.take_until(stops)?);
        while self.rest.starts_with('&') {
            value.to_mut().push(self.reference()?);
            value += self.take_until(stops)?;
        }
        self.eat(quote)?;
        let position = self.attributes.len() as u32;
        self.attributes.push((name, value, position));
        (self.attributes.len() < MAX_ATTRIBUTES).then_some(())
    }

    fn add_attributes(&mut self) -> Option<()> {
        // Comparing bytes in line beats a call of `memcmp`, since most names differ in the first.
        self.attributes
            .sort_unstable_by(|a, b| a.0.bytes().cmp(b.0.bytes()));
        let mut previous = "";
        for (name, value, position) in &self.attributes {
            if std::mem::replace(&mut previous, name) == *name {
                return None;
            }
            self.builder
                .push_plain(NodeKind::Attribute, name, value, *position);
        }
        self.attributes.clear();
        Some(())
    }

    /// Reads everything up to the next tag as one text node.
    fn text(&mut self) -> Option<()> {
        let stops = |byte| matches!(byte, b'<' | b'&' | b']' | b'\n');
        let (start, mut merged) = (self.rest, String::new());
        // What lies between `unmerged` and `rest` stands for itself.
        let mut unmerged = start;
        let literal = loop {
            self.take_until(stops)?;
            let literal = &unmerged[..unmerged.len() - self.rest.len()];
            match self.rest.as_bytes() {
                [b'&', ..] => {
                    merged.push_str(literal);
                    merged.push(self.reference()?);
                    unmerged = self.rest;
                }
                [b'<', b'!', ..] => {
                    let (data, rest) = self.rest.strip_prefix("<![CDATA[")?.split_once("]]>")?;
                    self.line += data.matches('\n').count() as u32;
                    merged.extend([literal, data]);
                    (unmerged, self.rest) = (rest, rest);
                }
                [b']', b']', b'>', ..] | [b'<'] => return None,
                [b'<', ..] => break literal,
                _ => self.line += u32::from(self.take(1) == "\n"),
            }
        };
        let text = if merged.is_empty() {
            literal
        } else {
            merged.push_str(literal);
            &merged
        };
        self.builder.push_plain(NodeKind::Text, "", text, 0);
        Some(())
    }

    /// Reads from an ampersand to its semicolon.
    fn reference(&mut self) -> Option<char> {
        let name = self.take_until(|byte| byte == b';')?;
        self.take(1);
        let (digits, radix) = match name {
            "&amp" => return Some('&'),
            "&lt" => return Some('<'),
            "&gt" => return Some('>'),
            "&quot" => return Some('"'),
            "&apos" => return Some('\''),
            _ => match name.strip_prefix("&#x") {
                Some(digits) => (digits, 16),
                None => (name.strip_prefix("&#")?, 10),
            },
        };
        let code = u32::from_str_radix(digits, radix).ok()?;
        let is_plain = !digits.starts_with('+') && !matches!(code, ..0x20 | 0xfffe | 0xffff);
        char::from_u32(code).filter(|_| is_plain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ATTRIBUTES: [&str; 6] = [
        " b='1'",
        " a=\"x&amp;'>\"",
        "\n\tZ=''",
        " a.b-1='&#233;é&#x41;'",
        " _='&lt;&gt;'",
        " ",
    ];
    const TEXTS: [&str; 9] = [
        "tea",
        "\n ",
        "]",
        "]]",
        ">",
        "&quot;&apos;",
        "😀\u{fe0f}",
        "<![CDATA[]]>",
        "<![CDATA[<&\n]]]>",
    ];
    const DAMAGE: [&str; 24] = [
        "",
        "<",
        ">",
        "&",
        ";",
        "/",
        "=",
        "'",
        "\"",
        " ",
        "\n",
        "\t",
        "\r",
        ":",
        "é",
        "\0",
        "\u{ffff}",
        "&#0;",
        "&#+65;",
        "&#xD800;",
        "&#10;",
        "<!--c-->",
        " xmlns='u'",
        "<a/>",
    ];

    fn push_element(xml: &mut String, random: &mut fastrand::Rng, depth: usize) {
        let name = ["a", "ab", "B-2"][random.usize(..3)];
        xml.extend(["<", name]);
        xml.extend((0..random.usize(..3)).map(|_| ATTRIBUTES[random.usize(..6)]));
        if random.usize(..5) == 0 {
            return xml.push_str("/>");
        }
        xml.push('>');
        for _ in 0..random.usize(..5) {
            if depth > 0 && random.bool() {
                push_element(xml, random, depth - 1);
            } else {
                xml.push_str(TEXTS[random.usize(..9)]);
            }
        }
        xml.extend(["</", name, ">"]);
    }

    fn contents(document: &Document) -> impl PartialEq + std::fmt::Debug {
        (&document.records, &document.text, document.bindings.len())
    }

    #[test]
    fn what_it_reads_is_what_the_general_parser_reads() {
        let (mut random, mut read) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..20_000 {
            let mut xml = ["", "\n", DECLARATIONS[1]][random.usize(..3)].to_owned();
            push_element(&mut xml, &mut random, 2);
            if random.bool() {
                let start = xml.floor_char_boundary(random.usize(..=xml.len()));
                let end = xml.floor_char_boundary(start + random.usize(..3));
                xml.replace_range(start..end, DAMAGE[random.usize(..24)]);
            }
            let limits = Limits {
                depth: random.usize(2..8),
                size: random.usize(..30_000),
                ..Limits::default()
            };
            if let Some(document) = parse(&xml, &limits) {
                let expected = super::super::parse::parse(&xml, &limits).expect(&xml);
                assert_eq!(contents(&document), contents(&expected), "{xml}");
                read += 1;
            }
        }
        assert!(read > 5_000, "{read}");
    }
}
