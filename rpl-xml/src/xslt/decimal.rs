//! `format-number()`, with the patterns and the half-even rounding of Java's `DecimalFormat`.

use crate::error::{Error, Result};

/// What `xsl:decimal-format` sets.
#[derive(Clone, PartialEq)]
pub(super) struct Symbols {
    pub(super) decimal_separator: char,
    pub(super) grouping_separator: char,
    pub(super) minus_sign: char,
    pub(super) percent: char,
    pub(super) per_mille: char,
    pub(super) zero_digit: char,
    pub(super) digit: char,
    pub(super) pattern_separator: char,
    pub(super) infinity: String,
    pub(super) not_a_number: String,
}

impl Default for Symbols {
    fn default() -> Self {
        Self {
            decimal_separator: '.',
            grouping_separator: ',',
            minus_sign: '-',
            percent: '%',
            per_mille: '‰',
            zero_digit: '0',
            digit: '#',
            pattern_separator: ';',
            infinity: "Infinity".into(),
            not_a_number: "NaN".into(),
        }
    }
}

/// The positive or the negative half of a pattern.
#[derive(Default)]
struct Picture {
    prefix: String,
    suffix: String,
    /// 100 for a percentage, 1000 for per mille.
    multiplier: Option<f64>,
    has_digits: bool,
    whole_zeros: usize,
    /// The digits since the last grouping separator.
    grouping: Option<usize>,
    has_point: bool,
    starts_with_point: bool,
    fraction_zeros: usize,
    fraction_digits: usize,
}

impl Picture {
    /// Reads up to the pattern separator. The error is the fault, in words.
    fn read(pattern: &mut std::str::Chars<'_>, symbols: &Symbols) -> Result<Self, &'static str> {
        let mut picture = Self::default();
        let (mut quoted, mut in_suffix) = (false, false);
        while let Some(c) = pattern.next() {
            if c == '\'' && pattern.as_str().starts_with('\'') {
                pattern.next();
            } else if c == '\'' {
                quoted = !quoted;
                continue;
            } else if quoted {
                // Quoted text has no special characters.
            } else if c == symbols.pattern_separator {
                break;
            } else if picture.numeric(c, symbols)? {
                if in_suffix {
                    return Err("it has digits after its suffix");
                }
                continue;
            } else if c == symbols.percent || c == symbols.per_mille {
                let multiplier = if c == symbols.percent { 100.0 } else { 1000.0 };
                if picture.multiplier.replace(multiplier).is_some() {
                    return Err("it has two percent signs");
                }
            } else if c == '¤' {
                return Err("the currency sign is not supported");
            } else if c == 'E'
                && picture.has_digits
                && pattern.as_str().starts_with(symbols.zero_digit)
            {
                return Err("exponents are not supported");
            }
            in_suffix = picture.has_digits || picture.has_point;
            if in_suffix {
                &mut picture.suffix
            } else {
                &mut picture.prefix
            }
            .push(c);
        }
        match picture.grouping {
            Some(0) => Err("no digit follows its grouping separator"),
            _ if quoted => Err("a quote is never closed"),
            _ => Ok(picture),
        }
    }

    /// Takes in `c` if it belongs to the number itself.
    fn numeric(&mut self, c: char, symbols: &Symbols) -> Result<bool, &'static str> {
        let zero = c == symbols.zero_digit;
        if zero || c == symbols.digit {
            self.has_digits = true;
            if self.has_point {
                if zero && self.fraction_digits > self.fraction_zeros {
                    return Err("a required digit follows an optional one in its fraction");
                }
                self.fraction_digits += 1;
                self.fraction_zeros += usize::from(zero);
            } else {
                if !zero && self.whole_zeros > 0 {
                    return Err("an optional digit follows a required one");
                }
                self.whole_zeros += usize::from(zero);
                self.grouping = self.grouping.map(|size| size + 1);
            }
        } else if c != symbols.decimal_separator && c != symbols.grouping_separator {
            return Ok(false);
        } else if self.has_point {
            return Err("it has a separator in its fraction");
        } else if c == symbols.grouping_separator {
            self.grouping = Some(0);
        } else {
            self.has_point = true;
            self.starts_with_point = !self.has_digits;
        }
        Ok(true)
    }
}

pub(super) fn format(number: f64, pattern: &str, symbols: &Symbols) -> Result<String> {
    let bad = |fault| Error::new(format!("bad number pattern `{pattern}`: {fault}"));
    let mut rest = pattern.chars();
    let positive = Picture::read(&mut rest, symbols).map_err(bad)?;
    let negative = Picture::read(&mut rest, symbols).map_err(bad)?;
    if number.is_nan() {
        return Ok(symbols.not_a_number.clone());
    }
    let differs = (&negative.prefix, &negative.suffix) != (&positive.prefix, &positive.suffix);
    let mut out = String::new();
    let affixes = match number.is_sign_negative() {
        true if negative.has_digits && differs => &negative,
        true => {
            out.push(symbols.minus_sign);
            &positive
        }
        false => &positive,
    };
    out += &affixes.prefix;
    match number.abs() * positive.multiplier.unwrap_or(1.0) {
        f64::INFINITY => out += &symbols.infinity,
        magnitude => write_digits(&mut out, magnitude, &positive, symbols),
    }
    out += &affixes.suffix;
    Ok(out)
}

fn write_digits(out: &mut String, magnitude: f64, picture: &Picture, symbols: &Symbols) {
    let mut digits = magnitude.to_string();
    if digits
        .split_once('.')
        .is_some_and(|(_, fraction)| fraction.len() > picture.fraction_digits)
    {
        digits = format!("{magnitude:.*}", picture.fraction_digits);
    }
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let (whole, fraction) = (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    );
    let (mut whole_zeros, mut fraction_zeros) = (picture.whole_zeros, picture.fraction_zeros);
    // With no required digit, Java reads `#.##` as `0.##` and `.##` as `.0#`.
    if whole_zeros + fraction_zeros == 0 {
        match picture.starts_with_point {
            true if picture.fraction_digits > 0 => fraction_zeros = 1,
            _ => whole_zeros = 1,
        }
    }
    let whole = "0".repeat(whole_zeros.saturating_sub(whole.len())) + whole;
    let grouping = picture
        .grouping
        .map(|size| (size, symbols.grouping_separator));
    write_grouped(out, &whole, symbols.zero_digit, grouping);

    let fraction = fraction.to_owned() + &"0".repeat(fraction_zeros.saturating_sub(fraction.len()));
    if !fraction.is_empty() || (picture.has_point && picture.fraction_digits == 0) {
        out.push(symbols.decimal_separator);
        write_grouped(out, &fraction, symbols.zero_digit, None);
    }
}

/// Writes ASCII digits as those that start at `zero`, with a separator between groups of a size.
pub(super) fn write_grouped(
    out: &mut String,
    digits: &str,
    zero: char,
    grouping: Option<(usize, char)>,
) {
    for (index, digit) in digits.bytes().enumerate() {
        if let Some((size, separator)) = grouping
            && index > 0
            && (digits.len() - index).is_multiple_of(size)
        {
            out.push(separator);
        }
        out.push(char::from_u32(u32::from(zero) + u32::from(digit - b'0')).unwrap_or(zero));
    }
}
