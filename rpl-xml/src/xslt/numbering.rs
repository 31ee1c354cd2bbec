//! Writes the numbers of `xsl:number`: `1.2`, `(c)`, `IV`.

use super::decimal::write_grouped;
use crate::error::{Error, Result};

pub(super) struct Style<'a> {
    pub(super) format: &'a str,
    /// Whether `i` starts an alphabet and is not a Roman numeral.
    pub(super) alphabetic: bool,
    pub(super) grouping: Option<(usize, char)>,
}

/// The zeros of the decimal digits that a format may use.
const ZEROS: [char; 8] = ['0', '٠', '۰', '०', '০', '๐', '༠', '０'];

impl Style<'_> {
    pub(super) fn format(&self, numbers: &[u64]) -> Result<String> {
        // Each token, with the punctuation before it.
        let mut tokens = Vec::new();
        let mut rest = self.format;
        while let Some(start) = rest.find(char::is_alphanumeric) {
            let (before, from) = rest.split_at(start);
            let (token, after) = from.split_at(
                from.find(|c: char| !c.is_alphanumeric())
                    .unwrap_or(from.len()),
            );
            tokens.push((before, token));
            rest = after;
        }
        if tokens.is_empty() {
            tokens.push((std::mem::take(&mut rest), "1"));
        }
        let mut out = String::new();
        for (index, &number) in numbers.iter().enumerate() {
            let (before, token) = tokens[index.min(tokens.len() - 1)];
            out += if index > 0 && tokens.len() == 1 {
                "."
            } else {
                before
            };
            self.write(&mut out, number, token)?;
        }
        Ok(if numbers.is_empty() { out } else { out + rest })
    }

    fn write(&self, out: &mut String, number: u64, token: &str) -> Result<()> {
        match (token, number) {
            ("i", 1..4000) if !self.alphabetic => *out += &roman(number).to_lowercase(),
            ("I", 1..4000) if !self.alphabetic => *out += &roman(number),
            ("a", 1..) => *out += &letters(number, 'a'),
            ("A", 1..) => *out += &letters(number, 'A'),
            ("a" | "A", 0) => out.push('0'),
            ("i" | "I", _) if !self.alphabetic => *out += &number.to_string(),
            _ => {
                let is_zero = |zero: &char| {
                    let one = char::from_u32(u32::from(*zero) + 1);
                    token.trim_start_matches(*zero).chars().eq(one)
                        || token.chars().all(|c| c == *zero)
                };
                let zero = ZEROS.into_iter().find(is_zero).ok_or_else(|| {
                    Error::new(format!(
                        "the numbering that starts with `{token}` is not supported"
                    ))
                })?;
                let digits = number.to_string();
                let padding = "0".repeat(token.chars().count().saturating_sub(digits.len()));
                write_grouped(out, &(padding + &digits), zero, self.grouping);
            }
        }
        Ok(())
    }
}

/// `a` to `z`, then `aa`.
fn letters(mut number: u64, first: char) -> String {
    let mut backwards = Vec::new();
    while number > 0 {
        backwards.push(char::from(first as u8 + ((number - 1) % 26) as u8));
        number = (number - 1) / 26;
    }
    backwards.iter().rev().collect()
}

fn roman(mut number: u64) -> String {
    let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let numerals = [
        "M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I",
    ];
    let mut out = String::new();
    for (value, numeral) in values.into_iter().zip(numerals) {
        out += &numeral.repeat((number / value) as usize);
        number %= value;
    }
    out
}
