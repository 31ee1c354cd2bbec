//! The context's secret, and the cipher that is derived from it.

#[cfg(feature = "crypto")]
pub(crate) use cipher::{Cipher, NONCE_SIZE, VERSION};

/// It has neither `Debug` nor `Display`, so that no message can show it.
#[derive(Clone)]
pub(crate) struct Secret {
    bytes: Box<[u8]>,
    #[cfg(feature = "crypto")]
    for_links: std::sync::OnceLock<std::sync::Arc<super::links::LinkCipher>>,
}

impl Secret {
    pub fn new(bytes: &[u8]) -> Self {
        Self {
            bytes: bytes.into(),
            #[cfg(feature = "crypto")]
            for_links: std::sync::OnceLock::new(),
        }
    }

    /// Whether it has fewer bytes than the keys that are derived from it.
    pub fn is_short(&self) -> bool {
        self.bytes.trim_ascii().len() < 32
    }
}

#[cfg(feature = "crypto")]
mod cipher {
    use std::sync::Arc;

    use aes_gcm_siv::aead::{Aead, Payload};
    use aes_gcm_siv::{Aes256GcmSiv, Key, KeyInit};
    use base64::Engine;
    use base64::engine::general_purpose::URL_SAFE_NO_PAD;
    use hmac::{Hmac, Mac};
    use sha2::Sha256;

    use super::Secret;
    use crate::Context;
    use crate::services::links::LinkCipher;

    /// The first character of all that a cipher writes.
    pub(crate) const VERSION: &str = "1";

    pub(crate) const NONCE_SIZE: usize = 12;

    impl Secret {
        pub fn of(context: &Context) -> Result<&Self, &'static str> {
            let secret = context
                .services()
                .and_then(|services| services.secret.as_ref());
            secret.ok_or("the context has no `secret`, which links and encryption need")
        }

        pub fn for_links(&self) -> &LinkCipher {
            self.for_links
                .get_or_init(|| Arc::new(LinkCipher::new(&self.derive("rpl 1 links", ""))))
        }

        pub fn for_text(&self, key: &str) -> Cipher {
            Cipher::new(&self.derive("rpl 1 text ", key))
        }

        fn derive(&self, purpose: &str, key: &str) -> Key<Aes256GcmSiv> {
            let mac = Hmac::<Sha256>::new_from_slice(&self.bytes)
                .expect("HMAC takes a key of any length");
            mac.chain_update(purpose)
                .chain_update(key)
                .finalize()
                .into_bytes()
        }
    }

    /// AES-256-GCM-SIV, for which a repeated nonce shows only whether two texts are the same.
    pub(crate) struct Cipher(Aes256GcmSiv);

    impl Cipher {
        pub fn new(key: &Key<Aes256GcmSiv>) -> Self {
            Self(Aes256GcmSiv::new(key))
        }

        /// Appends the version, and in URL-safe Base64 the nonce and the ciphertext. `N` is
        /// [`NONCE_SIZE`], or 0 for a nonce of zeros that is not written.
        pub fn seal<const N: usize>(&self, plain: &[u8], nonce: [u8; N], sealed: &mut String) {
            let payload = Payload {
                msg: plain,
                aad: VERSION.as_bytes(),
            };
            let hidden = self
                .0
                .encrypt(&padded(&nonce).into(), payload)
                .expect("the text is shorter than 64 GiB");
            sealed.push_str(VERSION);
            // Twelve bytes are a whole number of Base64's groups.
            URL_SAFE_NO_PAD.encode_string(nonce, sealed);
            URL_SAFE_NO_PAD.encode_string(hidden, sealed);
        }

        /// What [`seal`](Self::seal) was given, unless any of its result has changed.
        pub fn open<const N: usize>(&self, sealed: &str) -> Option<Vec<u8>> {
            let bytes = URL_SAFE_NO_PAD.decode(sealed.strip_prefix(VERSION)?).ok()?;
            let (nonce, hidden) = bytes.split_at_checked(N)?;
            self.0
                .decrypt(
                    &padded(nonce).into(),
                    Payload {
                        msg: hidden,
                        aad: VERSION.as_bytes(),
                    },
                )
                .ok()
        }
    }

    fn padded(nonce: &[u8]) -> [u8; NONCE_SIZE] {
        std::array::from_fn(|at| nonce.get(at).copied().unwrap_or(0))
    }
}
