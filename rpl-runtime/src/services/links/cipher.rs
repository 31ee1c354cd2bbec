//! The cipher of link tokens: AES-256-GCM-SIV (RFC 8452) with a nonce of zeros.
//!
//! The mode derives its two working keys from the nonce, and the `aes-gcm-siv` crate does so for
//! each text, which costs more than encrypting a token. Here they are derived once. The crate still
//! opens every token, so nothing is accepted that it would not have written.

use aes_gcm_siv::aes::cipher::{BlockCipherEncrypt, Key, KeyInit};
use aes_gcm_siv::aes::{Aes256, Block};
use base64::Engine;
use base64::engine::general_purpose::NO_PAD;
use polyval::Polyval;
use polyval::universal_hash::UniversalHash;

use crate::services::secret::{Cipher, VERSION};

pub(crate) struct LinkCipher {
    opener: Cipher,
    aes: Aes256,
    /// Has read the associated data.
    mac: Polyval,
    base64: Base64,
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
type Base64 = base64::engine::Simd;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Base64 = base64::engine::GeneralPurpose;

impl LinkCipher {
    pub fn new(key: &Key<Aes256>) -> Self {
        let mut blocks = [0, 1, 2, 3, 4, 5].map(|counter| Block::from(u128::to_le_bytes(counter)));
        Aes256::new(key).encrypt_blocks(&mut blocks);
        // The keys are made of the first half of each block.
        let halves = |blocks: &[Block], at: usize| blocks[at / 8][at % 8];
        let mut mac = Polyval::new(&polyval::Key::from_fn(|at| halves(&blocks[..2], at)));
        mac.update_padded(VERSION.as_bytes());
        Self {
            opener: Cipher::new(key),
            aes: Aes256::new(&Key::<Aes256>::from_fn(|at| halves(&blocks[2..], at))),
            mac,
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            base64: Base64::url_safe(NO_PAD),
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            base64: Base64::new(&base64::alphabet::URL_SAFE, NO_PAD),
        }
    }

    /// Appends the version, and in URL-safe Base64 the ciphertext and its tag.
    pub fn seal(&self, mut bytes: Vec<u8>, sealed: &mut String) {
        let tag = self.tag(&bytes);
        self.apply_keystream(&tag, &mut bytes);
        bytes.extend_from_slice(&tag);
        sealed.push_str(VERSION);
        self.base64.encode_string(bytes, sealed);
    }

    /// What [`seal`](Self::seal) was given, unless any of its result has changed.
    pub fn open(&self, sealed: &str) -> Option<Vec<u8>> {
        self.opener.open::<0>(sealed)
    }

    fn tag(&self, plain: &[u8]) -> Block {
        let bits = |bytes: usize| 8 * bytes as u128;
        let lengths = bits(VERSION.len()) | bits(plain.len()) << 64;
        let mut mac = self.mac.clone();
        mac.update_padded(plain);
        mac.update(&[lengths.to_le_bytes().into()]);
        let mut tag = mac.finalize();
        tag[15] &= 0x7f;
        self.aes.encrypt_block(&mut tag);
        tag
    }

    /// Counter mode. The first counter is the tag with its top bit set, and its low 32 bits count.
    fn apply_keystream(&self, tag: &Block, bytes: &mut [u8]) {
        const BATCH: usize = 8;
        let first = u128::from_le_bytes(tag.0) | 1 << 127;
        let (fixed, mut count) = (first >> 32 << 32, first as u32);
        for batch in bytes.chunks_mut(BATCH * 16) {
            let mut stream = [Block::default(); BATCH];
            let needed = &mut stream[..batch.len().div_ceil(16)];
            for block in needed.iter_mut() {
                *block = Block::from((fixed | u128::from(count)).to_le_bytes());
                count = count.wrapping_add(1);
            }
            self.aes.encrypt_blocks(needed);
            for (byte, key) in batch.iter_mut().zip(Block::slice_as_flattened(&stream)) {
                *byte ^= key;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_writes_what_the_general_cipher_writes() {
        let mut random = fastrand::Rng::with_seed(5);
        for length in 0..600 {
            let cipher = LinkCipher::new(&Key::<Aes256>::from_fn(|_| random.u8(..)));
            let plain: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
            let (mut sealed, mut expected) = (String::new(), String::new());
            cipher.opener.seal(&plain, [], &mut expected);
            cipher.seal(plain, &mut sealed);
            assert_eq!(sealed, expected);
        }
    }
}
