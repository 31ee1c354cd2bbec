//! Encryption and digests.

#![allow(missing_docs, reason = "the declarations document the functions")]

#[cfg(feature = "crypto")]
pub use bodies::*;

declare! {
    /// URL-safe text that only `decrypt` can read, with the same secret and the same optional key.
    Method "encrypt" => encrypt(Printable, Optional<Printable>) -> Str [HtmlSafe] feature "crypto",
        example "${decrypt(encrypt('A-17', 'coupons'), 'coupons')}" => "A-17";
    /// The text that `encrypt` was given. A wrong key or an altered code is an error.
    Method "decrypt" => decrypt(Str, Optional<Printable>) -> Str feature "crypto",
        example "<#attempt>${decrypt('forged')}<#recover>No</#attempt>" => "No";
    /// A digest by `MD5`, `SHA` (the default), `SHA-256`, `SHA-384` or `SHA-512`, in `hex` (the default) or `base64`.
    Method "messagedigest" => messagedigest(Printable, Optional<Str>, Optional<Str>) -> Str [HtmlSafe] feature "crypto",
        example "${messagedigest('abc', 'MD5')}" => "900150983cd24fb0d6963f7d28e17f72";
    /// Bazaarvoice's user token for a key and a query: the MD5 of both, then the query, all in hex.
    Method "bazaarvoiceauthstring" => bazaarvoiceauthstring(Str, Str) -> Str [HtmlSafe] feature "crypto",
        example "${bazaarvoiceauthstring('a', 'bc')}" => "900150983cd24fb0d6963f7d28e17f726263";
}

#[cfg(feature = "crypto")]
mod bodies {
    use base64::Engine;
    use sha2::Digest;

    use crate::error::quoted;
    use crate::services::random;
    use crate::services::secret::{Cipher, NONCE_SIZE, Secret};
    use crate::value::Text;
    use crate::{Env, Error, Result};

    fn cipher(env: &Env<'_>, key: Option<Text<'_>>) -> Result<Cipher> {
        Ok(Secret::of(env.context())
            .map_err(Error::new)?
            .for_text(&key.unwrap_or_default()))
    }

    pub fn encrypt<'a>(env: &Env<'a>, text: Text<'a>, key: Option<Text<'a>>) -> Result<Text<'a>> {
        let nonce: [u8; NONCE_SIZE] = random::with(env, |generator| {
            std::array::from_fn(|_| generator.next() as u8)
        })?;
        let mut code = String::new();
        cipher(env, key)?.seal(text.as_bytes(), nonce, &mut code);
        env.admit_string(code)
    }

    pub fn decrypt<'a>(env: &Env<'a>, code: Text<'a>, key: Option<Text<'a>>) -> Result<Text<'a>> {
        let text = cipher(env, key)?
            .open::<NONCE_SIZE>(&code)
            .and_then(|bytes| String::from_utf8(bytes).ok());
        env.admit_string(text.ok_or_else(|| {
            Error::new(
                "cannot decrypt: the code was altered, or was made with another key or secret",
            )
        })?)
    }

    pub fn messagedigest<'a>(
        env: &Env<'a>,
        text: Text<'a>,
        algorithm: Option<Text<'a>>,
        form: Option<Text<'a>>,
    ) -> Result<Text<'a>> {
        let (bytes, algorithm) = (text.as_bytes(), algorithm.as_deref().unwrap_or("SHA"));
        let digest = match algorithm.to_ascii_uppercase().as_str() {
            "MD5" => md5::Md5::digest(bytes).to_vec(),
            "SHA" | "SHA1" | "SHA-1" => sha1::Sha1::digest(bytes).to_vec(),
            "SHA256" | "SHA-256" => sha2::Sha256::digest(bytes).to_vec(),
            "SHA384" | "SHA-384" => sha2::Sha384::digest(bytes).to_vec(),
            "SHA512" | "SHA-512" => sha2::Sha512::digest(bytes).to_vec(),
            _ => {
                return Err(Error::new(format!(
                    "unknown digest {}; the digests are MD5, SHA, SHA-256, SHA-384 and SHA-512",
                    quoted(algorithm)
                )));
            }
        };
        env.admit_string(match form.as_deref().unwrap_or("hex") {
            form if form.eq_ignore_ascii_case("hex") => hex(&digest).collect(),
            form if form.eq_ignore_ascii_case("base64") => {
                base64::engine::general_purpose::STANDARD.encode(digest)
            }
            form => {
                return Err(Error::new(format!(
                    "a digest is written as \"hex\" or \"base64\", not {}",
                    quoted(form)
                )));
            }
        })
    }

    pub fn bazaarvoiceauthstring<'a>(
        env: &Env<'a>,
        key: Text<'a>,
        query: Text<'a>,
    ) -> Result<Text<'a>> {
        let digest = md5::Md5::new()
            .chain_update(key.as_bytes())
            .chain_update(query.as_bytes())
            .finalize();
        env.admit_string(hex(&digest).chain(hex(query.as_bytes())).collect())
    }

    fn hex(bytes: &[u8]) -> impl Iterator<Item = char> {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]))
    }
}
