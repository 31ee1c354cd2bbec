//! Reading `DecimalFormat` patterns.

use super::affix::{self, Token, Tokens};
use crate::error::quoted;
use crate::{Error, Result};

/// A parsed `DecimalFormat` pattern.
///
/// The `Debug` form is a Rust expression, which generated code holds as a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberPattern<'p> {
    /// What stands before the digits, in pattern syntax.
    pub prefix: &'p str,
    /// What stands after the digits, in pattern syntax.
    pub suffix: &'p str,
    /// The prefix and suffix of negative numbers. Without them, a minus sign goes first.
    pub negative: Option<(&'p str, &'p str)>,
    /// The fewest digits before the point.
    pub min_integer: u32,
    /// The most digits before the point in the exponent form, and otherwise 0.
    pub max_integer: u32,
    /// The fewest digits after the point.
    pub min_fraction: u32,
    /// The most digits after the point.
    pub max_fraction: u32,
    /// The digits in a group, or 0 for no grouping.
    pub grouping: u32,
    /// The power of ten to multiply by: 2 for percent, 3 for per mille.
    pub shift: u32,
    /// The fewest digits in the exponent, or 0 for no exponent.
    pub min_exponent: u32,
    /// Whether the point shows even with no digit after it.
    pub always_point: bool,
}

type Fault = &'static str;

impl<'p> NumberPattern<'p> {
    /// `0.################`, the pattern of `?c`.
    pub const PLAIN: Self = Self {
        prefix: "",
        suffix: "",
        negative: None,
        min_integer: 1,
        max_integer: 0,
        min_fraction: 0,
        max_fraction: 16,
        grouping: 0,
        shift: 0,
        min_exponent: 0,
        always_point: false,
    };

    const EMPTY: Self = Self {
        min_integer: 0,
        max_fraction: i32::MAX as u32,
        grouping: 3,
        ..Self::PLAIN
    };

    /// Reads a pattern, refusing the same ones as Java.
    pub fn parse(text: &'p str) -> Result<Self> {
        Self::read(text)
            .map_err(|fault| Error::new(format!("the number format {} {fault}", quoted(text))))
    }

    fn read(text: &'p str) -> Result<Self, Fault> {
        if text.is_empty() {
            return Ok(Self::EMPTY);
        }
        let positive = Subpattern::read(text, false)?;
        let mut pattern = Self {
            prefix: positive.prefix,
            suffix: positive.suffix,
            shift: positive.shift,
            ..positive.layout.finish()?
        };
        // With no `;`, Java reads the same text again as the negative subpattern, which comes out
        // differently only when the suffix holds an `E`.
        let negative = positive
            .rest
            .or(positive.suffix.contains('E').then_some(text));
        if let Some(negative) = negative.filter(|negative| !negative.is_empty()) {
            let negative = Subpattern::read(negative, true)?;
            let same = |left, right| affix::printed(left, false).eq(affix::printed(right, true));
            if !same(positive.prefix, negative.prefix) || !same(positive.suffix, negative.suffix) {
                pattern.negative = Some((negative.prefix, negative.suffix));
            }
        }
        Ok(pattern)
    }

    pub(super) fn with_affixes<'a>(
        &self,
        prefix: &'a str,
        suffix: &'a str,
        negative: Option<(&'a str, &'a str)>,
    ) -> NumberPattern<'a> {
        NumberPattern {
            prefix,
            suffix,
            negative,
            min_integer: self.min_integer,
            max_integer: self.max_integer,
            min_fraction: self.min_fraction,
            max_fraction: self.max_fraction,
            grouping: self.grouping,
            shift: self.shift,
            min_exponent: self.min_exponent,
            always_point: self.always_point,
        }
    }

    /// Whether the digits take the everyday form that `quick` writes.
    #[inline]
    pub(super) const fn has_ordinary_digits(&self) -> bool {
        self.min_exponent == 0
            && !self.always_point
            && self.min_integer <= 1
            && matches!(self.grouping, 0 | 3)
    }

    /// Whether the pattern writes ordinary digits and at most a minus sign.
    #[inline]
    pub(super) const fn is_bare(&self) -> bool {
        self.has_ordinary_digits()
            && self.prefix.is_empty()
            && self.suffix.is_empty()
            && self.negative.is_none()
    }
}

/// One side of the `;`.
#[derive(Default)]
struct Subpattern<'p> {
    prefix: &'p str,
    suffix: &'p str,
    layout: Layout,
    shift: u32,
    /// What follows the `;`.
    rest: Option<&'p str>,
}

impl<'p> Subpattern<'p> {
    fn read(text: &'p str, negative: bool) -> Result<Self, Fault> {
        let mut read = Self::default();
        let mut tokens = Tokens::new(text, negative);
        let (mut suffix_start, mut end) = (None, text.len());
        while let Some(token) = tokens.next() {
            let position = text.len() - tokens.rest().len();
            match token {
                Token::Digits(digits) => {
                    if suffix_start.is_none() {
                        read.prefix = &text[..position - digits.len()];
                        suffix_start = Some(position);
                    }
                    if !negative {
                        read.layout.add(digits)?;
                    }
                }
                Token::Separator if negative => return Err("has more than one `;`"),
                Token::Separator if suffix_start.is_none() => {
                    return Err("has no digits before its `;`");
                }
                Token::Separator => {
                    (end, read.rest) = (position - 1, Some(tokens.rest()));
                    break;
                }
                Token::Percent | Token::PerMille if read.shift != 0 => {
                    return Err("has more than one percent or per mille sign");
                }
                Token::Percent => read.shift = 2,
                Token::PerMille => read.shift = 3,
                Token::CurrencySign | Token::CurrencyCode | Token::Literal(_) | Token::Minus => {}
            }
        }
        if tokens.in_quotes() {
            return Err("has a quote that is never closed");
        }
        match suffix_start {
            Some(start) => read.suffix = &text[start..end],
            None => read.prefix = text,
        }
        Ok(read)
    }
}

/// The digits of a pattern: optional ones, then zeros, then optional ones again.
#[derive(Default)]
struct Layout {
    leading: u32,
    zeros: u32,
    trailing: u32,
    /// How many digits stand before the point.
    point: Option<u32>,
    /// How many digits stand between the last comma and the point.
    group: Option<u32>,
    exponent_zeros: u32,
}

impl Layout {
    fn digits(&self) -> u32 {
        self.leading + self.zeros + self.trailing
    }

    fn add(&mut self, text: &str) -> Result<(), Fault> {
        let (digits, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
        for byte in digits.bytes() {
            match byte {
                b',' => self.group = Some(0),
                b'.' if self.point.is_some() => return Err("has more than one decimal point"),
                b'.' => self.point = Some(self.digits()),
                b'0' if self.trailing > 0 => return Err(MISPLACED_OPTIONAL_DIGIT),
                b'0' => self.zeros += 1,
                _ if self.zeros > 0 => self.trailing += 1,
                _ => self.leading += 1,
            }
            if matches!(byte, b'0' | b'#') && self.point.is_none() {
                self.group = self.group.map(|size| size + 1);
            }
        }
        match exponent.strip_prefix('E') {
            None => {}
            Some(_) if self.exponent_zeros > 0 => return Err("has more than one exponent"),
            Some(_) if self.digits() == 0 => return Err("has no digits before its exponent"),
            Some("") => return Err("has no `0` after its `E`; quote the `E` to print it"),
            Some(zeros) => self.exponent_zeros = zeros.len() as u32,
        }
        Ok(())
    }

    fn finish(&self) -> Result<NumberPattern<'static>, Fault> {
        let digits = self.digits();
        let (leading, zeros) = match self.point {
            // `##.##` means `#0.##`, and `.##` means `.0#`.
            Some(point) if self.zeros == 0 && self.leading > 0 => (point.max(1) - 1, 1),
            _ => (self.leading, self.zeros),
        };
        let point = self.point.unwrap_or(digits);
        if !(leading..=leading + zeros).contains(&point) {
            return Err(MISPLACED_OPTIONAL_DIGIT);
        }
        if self.group == Some(0) {
            return Err("has a `,` that no whole digit follows");
        }
        Ok(NumberPattern {
            min_integer: point - leading,
            max_integer: if self.exponent_zeros > 0 { point } else { 0 },
            min_fraction: leading + zeros - point,
            max_fraction: digits - point,
            grouping: self.group.unwrap_or(0),
            min_exponent: self.exponent_zeros,
            always_point: self
                .point
                .is_some_and(|point| point == 0 || point == digits),
            ..NumberPattern::PLAIN
        })
    }
}

const MISPLACED_OPTIONAL_DIGIT: Fault = "has a `#` nearer to the decimal point than a `0`";
