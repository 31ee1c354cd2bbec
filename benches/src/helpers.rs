//! The formats that RPL has built in, written for the peers as their users would.

use std::fmt::{self, Display, Write};

use chrono::DateTime;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rust_decimal::Decimal;

/// What `?url` escapes.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'!')
    .remove(b'~')
    .remove(b'*')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')');

pub fn url(text: &str) -> impl Display {
    utf8_percent_encode(text, RESERVED)
}

pub fn day(millis: i64) -> impl Display {
    DateTime::from_timestamp_millis(millis)
        .unwrap_or_default()
        .format("%a, %b %-d, %Y")
}

pub fn capitalize(text: &str) -> String {
    let mut capitalized = String::with_capacity(text.len());
    for word in text.split_inclusive(' ') {
        let mut letters = word.chars();
        capitalized.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        capitalized.extend(letters.flat_map(char::to_lowercase));
    }
    capitalized
}

/// An amount as `1,234.50`.
pub struct Money(pub Decimal);

impl Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn grouped(f: &mut fmt::Formatter<'_>, whole: u64) -> fmt::Result {
            if whole < 1_000 {
                return write!(f, "{whole}");
            }
            grouped(f, whole / 1_000)?;
            write!(f, ",{:03}", whole % 1_000)
        }
        let mut rounded = self.0.round_dp(2);
        rounded.rescale(2);
        let cents = rounded.mantissa().unsigned_abs() as u64;
        if rounded.is_sign_negative() {
            f.write_char('-')?;
        }
        grouped(f, cents / 100)?;
        write!(f, ".{:02}", cents % 100)
    }
}
