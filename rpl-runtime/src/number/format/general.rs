//! Writing any number by any pattern.

use super::NumberPattern;
use super::affix::{self, Token};
use super::quick::{self, Rounded};
use super::symbols::Conventions;
use crate::Result;
use crate::number::{Digits, Number};
use crate::output::Out;

pub(super) fn write(
    out: &mut Out,
    number: &Number,
    pattern: &NumberPattern<'_>,
    conventions: &Conventions,
) -> Result<()> {
    // As in Java, a negative number keeps its sign even when it rounds to zero.
    let own_affixes = pattern.negative.filter(|_| number.is_negative());
    let (prefix, suffix) = own_affixes.unwrap_or((pattern.prefix, pattern.suffix));
    if number.is_negative() && own_affixes.is_none() {
        out.text("-")?;
    }
    write_affix(out, prefix, own_affixes.is_some(), conventions)?;

    let symbols = conventions.symbols;
    let point = symbols.point;
    if pattern.has_ordinary_digits()
        && quick::suits(symbols.zero, point)
        && let Some((units, scale)) = number.small_parts()
        && let Some(rounded) = Rounded::new(units, scale, pattern)
    {
        rounded.write(out, pattern, point, symbols.grouping)?;
    } else {
        let mut digits = Digits::of(number);
        digits.shift(pattern.shift);
        let mut writer = DigitWriter {
            out,
            pattern,
            zero: symbols.zero,
            point,
        };
        match pattern.min_exponent {
            0 => writer.positional(digits, symbols.grouping)?,
            _ => writer.exponential(digits)?,
        }
    }
    write_affix(out, suffix, own_affixes.is_some(), conventions)
}

#[inline]
fn write_affix(out: &mut Out, affix: &str, negative: bool, locale: &Conventions) -> Result<()> {
    if affix.is_empty() {
        return Ok(());
    }
    affix::printed(affix, negative).try_for_each(|token| match token {
        Token::Literal(character) => out.char(character),
        Token::Minus => out.text("-"),
        Token::Percent => out.text("%"),
        Token::PerMille => out.text("‰"),
        Token::CurrencySign => out.str(locale.currency_sign),
        Token::CurrencyCode => out.str(locale.currency_code),
        Token::Digits(_) | Token::Separator => Ok(()),
    })
}

struct DigitWriter<'w> {
    out: &'w mut Out,
    pattern: &'w NumberPattern<'w>,
    zero: char,
    point: char,
}

impl DigitWriter<'_> {
    fn positional(&mut self, mut digits: Digits, separator: char) -> Result<()> {
        let pattern = self.pattern;
        digits.round_half_even(digits.point() + i64::from(pattern.max_fraction));
        let fraction = (digits.count() - digits.point()).max(pattern.min_fraction.into());
        let whole = digits.point().max(pattern.min_integer.into());
        for place in (0..whole.max((fraction == 0).into())).rev() {
            self.digit(digits.at(digits.point() - 1 - place))?;
            if place > 0 && place.checked_rem(pattern.grouping.into()) == Some(0) {
                self.out.char(separator)?;
            }
        }
        self.fraction(&digits, digits.point(), fraction)
    }

    fn exponential(&mut self, mut digits: Digits) -> Result<()> {
        let min_integer = i64::from(self.pattern.min_integer);
        let max_integer = i64::from(self.pattern.max_integer);
        digits.round_half_even(max_integer + i64::from(self.pattern.max_fraction));
        let whole = if max_integer > min_integer.max(1) {
            // Engineering notation: the exponent is a multiple of `max_integer`.
            match digits.count() {
                0 => 1,
                _ => (digits.point() - 1).rem_euclid(max_integer) + 1,
            }
        } else {
            min_integer
        };
        let total = digits
            .count()
            .max(min_integer + i64::from(self.pattern.min_fraction));
        (0..whole).try_for_each(|index| self.digit(digits.at(index)))?;
        self.fraction(&digits, whole, total - whole)?;

        self.out.text("E")?;
        let exponent = if digits.count() == 0 {
            0
        } else {
            digits.point() - whole
        };
        if exponent < 0 {
            self.out.text("-")?;
        }
        let exponent = Digits::of(&exponent.into());
        let width = exponent.point().max(self.pattern.min_exponent.into());
        (exponent.point() - width..exponent.point())
            .try_for_each(|index| self.digit(exponent.at(index)))
    }

    fn fraction(&mut self, digits: &Digits, start: i64, length: i64) -> Result<()> {
        if length > 0 || self.pattern.always_point {
            self.out.char(self.point)?;
        }
        (start..start + length).try_for_each(|index| self.digit(digits.at(index)))
    }

    fn digit(&mut self, value: u8) -> Result<()> {
        let digit = char::from_u32(u32::from(self.zero) + u32::from(value));
        self.out.char(digit.unwrap_or(self.zero))
    }
}
