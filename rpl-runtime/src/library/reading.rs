//! Turning a file's bytes into template text, as the options of `<#include>` ask.

use super::path::shown;
use crate::error::quoted;
use crate::text::charset::decode_file;
use crate::{Error, Result};

/// The options of an `<#include>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reading<'e> {
    /// Whether the file is a template rather than plain text.
    pub parse: bool,
    /// Whether only the inside of its `<body>` counts.
    pub cleanup: Cleanup,
    /// Its charset, unless it says so itself.
    pub encoding: Option<&'e str>,
}

/// The `cleanup` and `cleanupmode` options together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cleanup {
    /// The whole file.
    Off,
    /// The body, or nothing if there is none.
    BodyOrEmpty,
    /// The body, or the whole file if there is none.
    BodyOrOriginal,
}

impl Cleanup {
    /// From the values of `cleanup` and `cleanupmode`.
    pub fn new(cleanup: bool, mode: &str) -> Result<Self> {
        let mode = match mode {
            "empty" => Self::BodyOrEmpty,
            "original" => Self::BodyOrOriginal,
            _ => {
                return Err(Error::new(format!(
                    "cleanupmode is \"empty\" or \"original\", not {}",
                    quoted(mode)
                )));
            }
        };
        Ok(if cleanup { mode } else { Self::Off })
    }
}

impl Reading<'_> {
    /// A template, read whole.
    pub const TEMPLATE: Self = Self {
        parse: true,
        cleanup: Cleanup::Off,
        encoding: None,
    };

    /// The file's text, and the byte range of it that counts. The rest is kept so that errors name
    /// the file's own lines.
    pub fn decode(&self, name: &str, content: &[u8]) -> Result<(String, std::ops::Range<usize>)> {
        let declared = self.parse.then(|| declared_encoding(content)).flatten();
        let text = decode_file(content, declared.or(self.encoding)).map_err(|cause| {
            let remedy = if self.parse {
                "start it with <#rpl encoding=\"...\">"
            } else {
                "give the `encoding` option"
            };
            Error::new(format!(
                "cannot read {}: {cause}; save the file as UTF-8, or {remedy}",
                shown(name)
            ))
        })?;
        let range = match self.cleanup {
            Cleanup::Off => 0..text.len(),
            Cleanup::BodyOrEmpty => body(&text).unwrap_or_default(),
            Cleanup::BodyOrOriginal => body(&text).unwrap_or(0..text.len()),
        };
        Ok((text, range))
    }
}

/// The charset in a leading `<#rpl encoding="...">`, which has to be found before decoding.
fn declared_encoding(content: &[u8]) -> Option<&str> {
    let header = content.trim_ascii_start().strip_prefix(b"<#rpl")?;
    let header = &header[..memchr::memchr(b'>', header)?];
    let value = &header[memchr::memmem::find(header, b"encoding")? + "encoding".len()..];
    let (quote, value) = value
        .trim_ascii_start()
        .strip_prefix(b"=")?
        .trim_ascii_start()
        .split_first()?;
    str::from_utf8(&value[..memchr::memchr(*quote, value)?]).ok()
}

/// What lies between `<body ...>` and the last `</body>`, in any letter case.
fn body(html: &str) -> Option<std::ops::Range<usize>> {
    let lower = html.to_ascii_lowercase();
    let is_tag = |at: &usize| {
        lower[at + "<body".len()..].starts_with(|c: char| c == '>' || c.is_ascii_whitespace())
    };
    let open = lower
        .match_indices("<body")
        .map(|(at, _)| at)
        .find(is_tag)?;
    let mut quote = None;
    let start = open
        + 1
        + lower[open..].find(|c| {
            match quote {
                None if c == '"' || c == '\'' => quote = Some(c),
                Some(open) if open == c => quote = None,
                _ => {}
            }
            quote.is_none() && c == '>'
        })?;
    Some(
        start
            ..lower[start..]
                .rfind("</body")
                .map_or(html.len(), |end| start + end),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(content: &[u8], cleanup: Cleanup) -> String {
        let (text, range) = Reading {
            cleanup,
            ..Reading::TEMPLATE
        }
        .decode("t.htm", content)
        .unwrap();
        text[range].to_owned()
    }

    #[test]
    fn cleanup_keeps_the_body() {
        assert_eq!(
            read(b"<bodyx><BODY a='>'>in</Body >out", Cleanup::BodyOrEmpty),
            "in"
        );
        assert_eq!(read(b"<p>bare", Cleanup::BodyOrEmpty), "");
        assert_eq!(read(b"<p>bare", Cleanup::BodyOrOriginal), "<p>bare");
    }

    #[test]
    fn the_header_names_the_charset() {
        assert!(read(b" <#rpl encoding = 'ISO-8859-1'>caf\xe9", Cleanup::Off).ends_with("café"));
        let error = Reading::TEMPLATE
            .decode("t.htm", b"a\ncaf\xe9")
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("t.htm") && error.contains("line 2") && error.contains("<#rpl encoding"),
            "{error}"
        );
    }
}
