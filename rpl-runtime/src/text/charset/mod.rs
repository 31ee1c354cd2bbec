//! Charsets by their Java names, and reading users' files.

mod codec;
mod lines;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use codec::{ByteOrder, Codec};
pub use lines::{Lines, ReadError};

use crate::error::quoted;
use crate::output::{Out, escape_url, is_unreserved, percent_encode};
use crate::{Error, Result};

/// A way to write text as bytes.
///
/// Only [`named`](Self::named) refers to the tables of legacy charsets, so a program that keeps
/// to [`UTF_8`](Self::UTF_8) does not link them.
#[derive(Clone)]
pub struct Charset(Option<Arc<Named>>);

struct Named {
    name: Box<str>,
    codec: Codec,
    encode: fn(Codec, &str) -> Cow<'_, [u8]>,
}

impl Charset {
    /// The default.
    pub const UTF_8: Self = Self(None);

    /// Looks up a name or alias, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        if name == Self::UTF_8.name() {
            return Some(Self::UTF_8);
        }
        Some(Self(Some(Arc::new(Named {
            name: name.into(),
            codec: Codec::named(name)?,
            encode: Codec::encode,
        }))))
    }

    /// Like [`named`](Self::named), with an error for an unknown name.
    pub fn require(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| Error::new(unknown(name)))
    }

    /// The name as it was given.
    pub fn name(&self) -> &str {
        self.0.as_ref().map_or("UTF-8", |named| &named.name)
    }

    /// The bytes of `text`, with `?` for what the charset lacks, as Java's `getBytes` gives them.
    pub fn encode<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        match &self.0 {
            None => Cow::Borrowed(text.as_bytes()),
            Some(named) => (named.encode)(named.codec, text),
        }
    }

    /// Writes `text` with `%XX` for the bytes of all but letters, digits and `_-.!~'()*`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn escape_url(&self, out: &mut Out, text: &str) -> Result<()> {
        match self.0 {
            None => escape_url(out, text),
            Some(_) => out.outlined(|out| self.escape_url_by_runs(out, text)),
        }
    }

    /// Each run of reserved characters is encoded alone, which shows in charsets with a state.
    #[inline(never)]
    fn escape_url_by_runs(&self, out: &mut Out, mut text: &str) -> Result<()> {
        while !text.is_empty() {
            let kept = text.bytes().take_while(|&byte| is_unreserved(byte)).count();
            let reserved = text[kept..]
                .bytes()
                .take_while(|&byte| !is_unreserved(byte));
            let end = kept + reserved.count();
            out.str(&text[..kept])?;
            for &byte in self.encode(&text[kept..end]).iter() {
                percent_encode(out, byte)?;
            }
            text = &text[end..];
        }
        Ok(())
    }

    fn codec(&self) -> Codec {
        self.0.as_ref().map_or(Codec::Utf8, |named| named.codec)
    }
}

impl Default for Charset {
    fn default() -> Self {
        Self::UTF_8
    }
}

/// Aliases of one charset are equal.
impl PartialEq for Charset {
    fn eq(&self, other: &Self) -> bool {
        self.codec() == other.codec()
    }
}

impl Eq for Charset {}

impl fmt::Debug for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Charset").field(&self.name()).finish()
    }
}

fn unknown(name: &str) -> String {
    format!("unknown charset {}", quoted(name))
}

/// The bytes of `text` in the named charset. See [`Charset::encode`].
pub fn encode<'t>(text: &'t str, charset: &str) -> Result<Cow<'t, [u8]>> {
    Ok(Charset::require(charset)?.encode(text))
}

/// The text that `bytes` stand for in the named charset. Invalid bytes are an error.
pub fn decode(bytes: &[u8], charset: &str) -> Result<String> {
    decode_named(bytes, charset).map_err(|fault| Error::new(fault.cause))
}

/// Why a file is not text, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecodable {
    line: u32,
    cause: String,
}

impl Undecodable {
    /// The line of the first invalid byte, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Undecodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for Undecodable {}

/// Reads a file as people save it: by its byte-order mark, which is dropped; as UTF-16 if it looks
/// like that; in the `declared` charset; or else as UTF-8. No invalid byte is passed over.
pub fn decode_file(bytes: &[u8], declared: Option<&str>) -> Result<String, Undecodable> {
    match (evident_charset(bytes), declared) {
        (Some((codec, name, rest)), _) => decode_as(rest, codec, name),
        (None, Some(name)) => decode_named(bytes, name),
        (None, None) => decode_as(bytes, Codec::Utf8, "UTF-8"),
    }
}

/// The charset that a file's first bytes show, its name, and what follows the byte-order mark.
fn evident_charset(bytes: &[u8]) -> Option<(Codec, &'static str, &[u8])> {
    use ByteOrder::{Big, Little};
    Some(match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => (Codec::Utf8, "UTF-8", rest),
        [0xff, 0xfe, 0, 0, rest @ ..] => (Codec::Utf32(Some(Little)), "UTF-32", rest),
        [0, 0, 0xfe, 0xff, rest @ ..] => (Codec::Utf32(Some(Big)), "UTF-32", rest),
        [0xff, 0xfe, rest @ ..] => (Codec::Utf16(Some(Little)), "UTF-16", rest),
        [0xfe, 0xff, rest @ ..] => (Codec::Utf16(Some(Big)), "UTF-16", rest),
        _ => (Codec::Utf16(Some(unmarked_utf16(bytes)?)), "UTF-16", bytes),
    })
}

/// Markup, digits and line breaks give UTF-16 zero bytes in every other place, whatever the
/// language. Other text has none, or a stray one.
fn unmarked_utf16(bytes: &[u8]) -> Option<ByteOrder> {
    const SAMPLE: usize = 4096;
    let pairs = bytes[..bytes.len().min(SAMPLE)].as_chunks().0;
    let little = pairs
        .iter()
        .filter(|pair| matches!(pair, [1..=255, 0]))
        .count();
    let big = pairs
        .iter()
        .filter(|pair| matches!(pair, [0, 1..=255]))
        .count();
    let (most, fewest) = (little.max(big), little.min(big));
    let is_utf16 =
        most > 4 * fewest && (2 * most > pairs.len() || (most >= 4 && 16 * most >= pairs.len()));
    let has_empty_pairs = 4 * pairs.iter().filter(|pair| **pair == [0, 0]).count() > most;
    let order = if little > big {
        ByteOrder::Little
    } else {
        ByteOrder::Big
    };
    (is_utf16 && !has_empty_pairs).then_some(order)
}

fn decode_named(bytes: &[u8], name: &str) -> Result<String, Undecodable> {
    let codec = Codec::named(name).ok_or_else(|| Undecodable {
        line: 1,
        cause: unknown(name),
    })?;
    decode_as(bytes, codec, name)
}

fn decode_as(bytes: &[u8], codec: Codec, name: &str) -> Result<String, Undecodable> {
    let mut text = String::with_capacity(bytes.len());
    let Err(offset) = codec.decode(bytes, &mut text) else {
        return Ok(text);
    };
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    Err(Undecodable {
        line: u32::try_from(breaks + 1).unwrap_or(u32::MAX),
        cause: match (codec, bytes.get(offset)) {
            (Codec::Utf16(_) | Codec::Utf32(_), _) | (_, None) => {
                format!("a character is not valid {name}")
            }
            (_, Some(byte)) => format!("the byte 0x{byte:02X} is not valid {name}"),
        },
    })
}
