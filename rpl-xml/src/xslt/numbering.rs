//! Writes the numbers of `xsl:number`: `1.2`, `(c)`, `IV`.

use super::decimal::write_grouped;

pub(super) struct Style<'a> {
    pub(super) format: &'a str,
    /// Whether `i` starts an alphabet and is not a Roman numeral.
    pub(super) alphabetic: bool,
    pub(super) grouping: Option<(usize, char)>,
}

/// The zeros of the decimal digits that a format may use.
const ZEROS: [char; 8] = ['0', '٠', '۰', '०', '০', '๐', '༠', '０'];

impl Style<'_> {
    pub(super) fn format(&self, numbers: &[i128]) -> String {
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
            self.write(&mut out, number, token);
        }
        if numbers.is_empty() { out } else { out + rest }
    }

    fn write(&self, out: &mut String, signed: i128, token: &str) {
        let number = u64::try_from(signed).unwrap_or(0);
        let first = token.chars().next().unwrap_or('1');
        match (token, number) {
            ("i", 1..4000) if !self.alphabetic => *out += &roman(number).to_lowercase(),
            ("I", 1..4000) if !self.alphabetic => *out += &roman(number),
            ("i" | "I", _) if !self.alphabetic => *out += &signed.to_string(),
            (_, 0) if first.is_alphabetic() => *out += &signed.to_string(),
            _ if first.is_alphabetic() => *out += &letters(number, first),
            _ => {
                let is_zero = |zero: &char| u32::from(first).wrapping_sub(u32::from(*zero)) < 10;
                let zero = ZEROS.into_iter().find(is_zero).unwrap_or('0');
                let digits = number.to_string();
                let padding = "0".repeat(token.chars().count().saturating_sub(digits.len()));
                write_grouped(out, &(padding + &digits), zero, self.grouping);
            }
        }
    }
}

/// `a` to `z`, then `aa`. As in Java, an alphabet is the run of letters that `first` starts.
fn letters(mut number: u64, first: char) -> String {
    const LONGEST: usize = 256;
    let last = if first == 'α' { 'ω' } else { char::MAX };
    let run = (first..=last).take_while(|letter| letter.is_alphabetic());
    let alphabet: Vec<char> = run.take(LONGEST).collect();
    let size = alphabet.len() as u64;
    // With one letter, a number would be as long as it is large.
    if size == 1 {
        return number.to_string();
    }
    let mut backwards = Vec::new();
    while number > 0 {
        backwards.push(alphabet[((number - 1) % size) as usize]);
        number = (number - 1) / size;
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
