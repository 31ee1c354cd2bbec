//! The random numbers of one rendering.

use std::hash::{BuildHasher, RandomState};

use crate::value::Hash;
use crate::{Env, Result, Value};

/// Where a rendering's random numbers come from.
pub(crate) enum Generator {
    /// SplitMix64, written out so that a seed gives the same messages in every release.
    Seeded(u64),
    /// The standard library's keyed hash of a counter. Its key comes from the operating system.
    Secret(RandomState, u64),
}

impl Generator {
    pub fn secret() -> Self {
        Self::Secret(RandomState::new(), 0)
    }

    pub fn next(&mut self) -> u64 {
        match self {
            Self::Seeded(state) => {
                *state = state.wrapping_add(GOLDEN_RATIO);
                mixed(*state)
            }
            Self::Secret(key, counter) => {
                *counter += 1;
                key.hash_one(*counter)
            }
        }
    }

    /// A number below `bound`, each as likely as the others.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.next()) * u128::from(bound);
            if product as u64 >= bound.wrapping_neg().checked_rem(bound).unwrap_or(0) {
                return (product >> 64) as u64;
            }
        }
    }

    pub fn alphanumeric(&mut self, length: usize) -> String {
        const ALPHABET: &[u8; 62] =
            b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
        (0..length)
            .map(|_| char::from(ALPHABET[self.below(62) as usize]))
            .collect()
    }
}

/// Lends the rendering's generator to `draw`.
pub(crate) fn with<T>(env: &Env<'_>, draw: impl FnOnce(&mut Generator) -> T) -> Result<T> {
    let seed = env.context().services().and_then(|services| services.seed);
    let mut generator = match (env.generator().take(), seed) {
        (Some(generator), _) => generator,
        (None, None) => Generator::secret(),
        (None, Some(seed)) => Generator::Seeded(fingerprint(
            env,
            mixed(seed),
            Hash::Borrowed(env.record()).into(),
        )?),
    };
    let drawn = draw(&mut generator);
    env.generator().set(Some(generator));
    Ok(drawn)
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

fn mixed(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

fn absorb(state: u64, word: u64) -> u64 {
    mixed(state.wrapping_add(GOLDEN_RATIO) ^ word)
}

fn absorb_text(state: u64, text: &str) -> u64 {
    let words = text.as_bytes().chunks(8).map(|bytes| {
        bytes
            .iter()
            .fold(0, |word, byte| word << 8 | u64::from(*byte))
    });
    words.fold(absorb(state, text.len() as u64), absorb)
}

/// Depends on a value's content alone: not on the order of a hash's keys, which for a `HashMap`
/// changes from run to run, nor on a number's trailing zeros.
fn fingerprint<'a>(env: &Env<'a>, state: u64, value: Value<'a>) -> Result<u64> {
    let _level = env.descend()?;
    Ok(match value {
        Value::Text(text) => absorb_text(state, &text),
        Value::Number(number) => absorb(
            absorb(state, number.to_i64_wrapping() as u64),
            number.to_f64().to_bits(),
        ),
        Value::Bool(truth) => absorb(state, 1 + u64::from(truth)),
        Value::Date(moment) => absorb(state, moment.timestamp_millis() as u64),
        Value::Seq(items) => items
            .iter()
            .try_fold(state, |state, item| fingerprint(env, state, item))?,
        Value::Hash(hash) => {
            let mut sum = 0_u64;
            for key in hash.keys(env)? {
                sum = sum.wrapping_add(fingerprint(
                    env,
                    absorb_text(state, &key),
                    hash.get(env, &key),
                )?);
            }
            absorb(state, sum)
        }
        _ => absorb(state, 0),
    })
}
