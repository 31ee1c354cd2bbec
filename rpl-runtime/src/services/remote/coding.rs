//! Undoing the compression of an answer.

use std::io::Read;

use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use ureq::http::{HeaderMap, header};

use super::freshness::list_of;
use crate::error::quoted;

/// The body without its codings. If that is longer than `most_bytes`, so is the result, which is
/// then incomplete.
pub(super) fn decode(
    headers: &HeaderMap,
    mut body: Vec<u8>,
    most_bytes: usize,
) -> Result<Vec<u8>, String> {
    let codings =
        [header::CONTENT_ENCODING, header::TRANSFER_ENCODING].map(|name| list_of(headers, name));
    for coding in codings.iter().flatten().rev() {
        if body.is_empty() || body.len() > most_bytes {
            break;
        }
        let decoder: Box<dyn Read> = match coding.as_str() {
            "identity" | "chunked" => continue,
            "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(&body[..])),
            "deflate" if has_zlib_header(&body) => Box::new(ZlibDecoder::new(&body[..])),
            "deflate" => Box::new(DeflateDecoder::new(&body[..])),
            // Misconfigured servers put the charset here, and the body is as it should be.
            label if encoding_rs::Encoding::for_label(label.as_bytes()).is_some() => continue,
            "none" | "binary" | "8bit" | "7bit" => continue,
            _ => {
                return Err(format!(
                    "it is encoded as {}; only gzip and deflate can be read",
                    quoted(coding)
                ));
            }
        };
        let mut decoded = Vec::new();
        decoder
            .take((most_bytes as u64).saturating_add(1))
            .read_to_end(&mut decoded)
            .map_err(|cause| format!("its {coding} encoding is damaged: {cause}"))?;
        body = decoded;
    }
    Ok(body)
}

/// Some servers send `deflate` without the wrapper that it should have (RFC 9110, section 8.4.1.2).
fn has_zlib_header(body: &[u8]) -> bool {
    matches!(*body, [method, flags, ..] if method & 0x0f == 8 && u16::from_be_bytes([method, flags]) % 31 == 0)
}
