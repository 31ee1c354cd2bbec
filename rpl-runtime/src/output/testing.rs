//! What tests of code that writes into an [`Out`] share.

use super::{Bound, Out};
use crate::Result;

/// An empty output that takes `bytes` bytes.
pub(crate) fn bounded(bytes: usize) -> Out {
    let name = "output_bytes";
    Out::new(String::new(), Bound { name, bytes })
}

/// What `write` writes.
pub(crate) fn written(write: impl FnOnce(&mut Out) -> Result<()>) -> String {
    let mut out = bounded(usize::MAX);
    write(&mut out).unwrap();
    out.into_string()
}

/// Up to `longest` characters: letters, and a varying share of `special` ones.
pub(crate) fn random_text(random: &mut fastrand::Rng, special: &str, longest: usize) -> String {
    let special: Vec<char> = special.chars().collect();
    let rarity = 1 << random.u32(..7);
    let length = random.usize(..=longest) >> random.u32(..3);
    let character = |_| match random.u32(..rarity) {
        0 => special[random.usize(..special.len())],
        _ => random.alphabetic(),
    };
    (0..length).map(character).collect()
}
