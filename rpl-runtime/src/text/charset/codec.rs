//! Encoding and decoding as Java does, on top of the web's charsets in `encoding_rs`.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use encoding_rs::{DecoderResult, EncoderResult, Encoding};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Big,
    Little,
}

impl ByteOrder {
    /// Turns a big-endian unit into one of this order, or back.
    fn arrange<const N: usize>(self, mut unit: [u8; N]) -> [u8; N] {
        if self == Self::Little {
            unit.reverse();
        }
        unit
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    Utf8,
    /// With no order given, a byte-order mark is written, and followed if there is one.
    Utf16(Option<ByteOrder>),
    /// With no order given, a byte-order mark is followed if there is one.
    Utf32(Option<ByteOrder>),
    Ascii,
    /// An ISO 8859 part that the web replaces by a Windows code page. It has controls where that
    /// page has extra characters.
    Iso(&'static Encoding),
    /// An EUC charset that the web replaces by a Windows code page, which adds lower byte pairs.
    Euc(&'static Encoding),
    Web(&'static Encoding),
}

const C1_CONTROLS: RangeInclusive<u8> = 0x80..=0x9f;

fn c1_control(character: char) -> Option<u8> {
    u8::try_from(character)
        .ok()
        .filter(|byte| C1_CONTROLS.contains(byte))
}

impl Codec {
    pub(super) fn named(name: &str) -> Option<Self> {
        use ByteOrder::{Big, Little};
        let label = name.to_ascii_lowercase();
        let bare = label.replace(['-', '_'], "");
        Some(match bare.as_str() {
            "utf8" => Self::Utf8,
            "utf16" | "unicode" | "unicodebig" => Self::Utf16(None),
            "utf16be" | "unicodebigunmarked" | "iso10646ucs2" => Self::Utf16(Some(Big)),
            "utf16le" | "unicodelittleunmarked" => Self::Utf16(Some(Little)),
            "utf32" => Self::Utf32(None),
            "utf32be" => Self::Utf32(Some(Big)),
            "utf32le" => Self::Utf32(Some(Little)),
            "usascii" | "ascii" | "ascii7" | "us" | "646" | "iso646us" | "ansix3.41968" => {
                Self::Ascii
            }
            "gb2312" | "euccn" => Self::Euc(encoding_rs::GBK),
            "euckr" | "ksc5601" | "ksc56011987" => Self::Euc(encoding_rs::EUC_KR),
            "ms949" | "xwindows949" => Self::Web(encoding_rs::EUC_KR),
            "ms936" | "cp936" | "windows936" => Self::Web(encoding_rs::GBK),
            "ms950" | "windows950" | "xwindows950" => Self::Web(encoding_rs::BIG5),
            "ms874" | "xwindows874" => Self::Web(encoding_rs::WINDOWS_874),
            "macroman" | "xmacroman" => Self::Web(encoding_rs::MACINTOSH),
            "iso2022jp" => Self::Web(encoding_rs::ISO_2022_JP),
            "latin9" => Self::Web(encoding_rs::ISO_8859_15),
            _ => Self::from_web_label(&label, &bare)?,
        })
    }

    fn from_web_label(label: &str, bare: &str) -> Option<Self> {
        let spellings = [label, &label.replace('_', "-"), bare, &format!("iso{bare}")];
        let look_up = |label: &&str| Encoding::for_label_no_replacement(label.as_bytes());
        let encoding = spellings.iter().find_map(look_up)?;
        let is_code_page = bare.contains("125") || bare.contains("874");
        match encoding.name() {
            "UTF-8" => Some(Self::Utf8),
            "UTF-16LE" | "UTF-16BE" | "x-user-defined" => None,
            name if name.starts_with("windows-") && !is_code_page => Some(Self::Iso(encoding)),
            _ => Some(Self::Web(encoding)),
        }
    }

    pub(super) fn encode(self, text: &str) -> Cow<'_, [u8]> {
        Cow::Owned(match self {
            Self::Utf16(order) => {
                let mark = (order.is_none() && !text.is_empty()).then_some(0xfeff);
                let order = order.unwrap_or(ByteOrder::Big);
                let units = mark.into_iter().chain(text.encode_utf16());
                units
                    .flat_map(|unit| order.arrange(unit.to_be_bytes()))
                    .collect()
            }
            Self::Utf32(order) => {
                let order = order.unwrap_or(ByteOrder::Big);
                let units = text.chars().map(u32::from);
                units
                    .flat_map(|unit| order.arrange(unit.to_be_bytes()))
                    .collect()
            }
            Self::Web(encoding) if !encoding.is_ascii_compatible() => {
                encode_iso_2022(encoding, text)
            }
            Self::Utf8 => return Cow::Borrowed(text.as_bytes()),
            _ if text.is_ascii() => return Cow::Borrowed(text.as_bytes()),
            _ => {
                let mut bytes = Vec::with_capacity(text.len());
                for character in text.chars() {
                    bytes.extend(
                        self.encode_character(character, &mut [0; 8])
                            .unwrap_or(b"?"),
                    );
                }
                bytes
            }
        })
    }

    fn encode_character(self, character: char, buffer: &mut [u8; 8]) -> Option<&[u8]> {
        if let (Self::Iso(_), Some(control)) = (self, c1_control(character)) {
            buffer[0] = control;
            return Some(&buffer[..1]);
        }
        let (Self::Iso(encoding) | Self::Euc(encoding) | Self::Web(encoding)) = self else {
            return character
                .is_ascii()
                .then(|| character.encode_utf8(buffer).as_bytes());
        };
        let (result, _, length) = encoding.new_encoder().encode_from_utf8_without_replacement(
            character.encode_utf8(&mut [0; 4]),
            buffer,
            true,
        );
        let bytes = &buffer[..length];
        let is_web_addition = match self {
            Self::Iso(_) => bytes.iter().any(|byte| C1_CONTROLS.contains(byte)),
            Self::Euc(_) => !character.is_ascii() && bytes.iter().any(|&byte| byte < 0xa1),
            _ => {
                c1_control(character).is_some()
                    && !encoding.name().starts_with("ISO")
                    && length == 1
            }
        };
        (result == EncoderResult::InputEmpty && !is_web_addition).then_some(bytes)
    }

    /// Appends to `text`, and stops with the offset of the first invalid byte.
    pub(super) fn decode(self, bytes: &[u8], text: &mut String) -> Result<(), usize> {
        match self {
            Self::Utf8 => {
                let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                text.push_str(valid);
                ends_at(valid.len(), bytes)
            }
            Self::Ascii => {
                let valid = bytes.iter().take_while(|byte| byte.is_ascii());
                text.extend(valid.map(|&byte| char::from(byte)));
                ends_at(text.len(), bytes)
            }
            Self::Utf16(order) => {
                let units = units(bytes, order, [0xfe, 0xff]).map(u16::from_be_bytes);
                for character in char::decode_utf16(units) {
                    text.push(character.map_err(|_| bytes.len())?);
                }
                ends_at(bytes.len() / 2 * 2, bytes)
            }
            Self::Utf32(order) => {
                for unit in units(bytes, order, [0, 0, 0xfe, 0xff]).map(u32::from_be_bytes) {
                    text.push(char::from_u32(unit).ok_or(bytes.len())?);
                }
                ends_at(bytes.len() / 4 * 4, bytes)
            }
            Self::Iso(encoding) => {
                let mut offset = 0;
                for run in bytes.split(|byte| C1_CONTROLS.contains(byte)) {
                    decode_web(encoding, run, text).map_err(|at| offset + at)?;
                    text.extend(bytes.get(offset + run.len()).copied().map(char::from));
                    offset += run.len() + 1;
                }
                Ok(())
            }
            Self::Euc(encoding) | Self::Web(encoding) => decode_web(encoding, bytes, text),
        }
    }
}

fn ends_at(offset: usize, bytes: &[u8]) -> Result<(), usize> {
    if offset == bytes.len() {
        Ok(())
    } else {
        Err(offset)
    }
}

/// The units of UTF-16 or UTF-32, made big-endian.
fn units<const N: usize>(
    bytes: &[u8],
    order: Option<ByteOrder>,
    mark: [u8; N],
) -> impl Iterator<Item = [u8; N]> {
    let (order, units) = match (order, bytes.as_chunks().0) {
        (None, [first, rest @ ..]) if *first == mark => (ByteOrder::Big, rest),
        (None, [first, rest @ ..]) if *first == ByteOrder::Little.arrange(mark) => {
            (ByteOrder::Little, rest)
        }
        (order, units) => (order.unwrap_or(ByteOrder::Big), units),
    };
    units.iter().map(move |&unit| order.arrange(unit))
}

fn decode_web(encoding: &'static Encoding, bytes: &[u8], text: &mut String) -> Result<(), usize> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    // Decoding into the `String` itself would touch all its spare capacity on every call.
    let (mut chunk, mut offset) = ([0; 256], 0);
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&bytes[offset..], &mut chunk, true);
        text.push_str(&String::from_utf8_lossy(&chunk[..written]));
        offset += read;
        match result {
            DecoderResult::InputEmpty => return Ok(()),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                return Err(offset.saturating_sub(usize::from(length + after)));
            }
        }
    }
}

/// ISO-2022-JP shifts between character sets, so it takes the text whole. Java writes what it
/// lacks as a full-width question mark.
fn encode_iso_2022(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let is_unmappable = |character: char| encoding.encode(character.encode_utf8(&mut [0; 4])).2;
    let mappable = text.replace(is_unmappable, "\u{ff1f}");
    encoding.encode(&mappable).0.into_owned()
}
