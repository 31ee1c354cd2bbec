//! The `locale` and `number_format` settings, prepared for writing.

use std::cell::RefCell;
use std::sync::Arc;

use super::affix::{self, Token};
use super::symbols::Conventions;
use super::{NumberPattern, general, quick};
use crate::Result;
use crate::locale::Locale;
use crate::names::is_same;
use crate::number::Number;
use crate::output::{Digits, Out};

/// A locale's symbols, and the format that numbers take unless the template gives another.
#[derive(Clone, Debug, PartialEq)]
pub struct NumberStyle {
    conventions: Conventions,
    format: Format,
    /// 1,000 if the format writes whole numbers below that as bare digits, and otherwise 0. One
    /// comparison then checks both the number and the style.
    short_below: u64,
    /// The decimal point, if the locale suits `quick`.
    quick_point: Option<u8>,
    writes_markup: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Format {
    Named(Named),
    Pattern(Arc<OwnedPattern>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Named {
    Number,
    Currency,
    Percent,
    Computer,
}

impl Named {
    fn find(name: &str) -> Option<Self> {
        [Self::Number, Self::Currency, Self::Percent, Self::Computer]
            .into_iter()
            .find(|named| named.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Currency => "currency",
            Self::Percent => "percent",
            Self::Computer => "computer",
        }
    }

    fn resolve(self, locale: &Conventions) -> (NumberPattern<'static>, &Conventions) {
        match self {
            Self::Number => (*locale.symbols.number, locale),
            Self::Currency => (locale.currency_pattern(), locale),
            Self::Percent => (*locale.symbols.percent, locale),
            Self::Computer => (NumberPattern::PLAIN, &Conventions::EN_US),
        }
    }
}

/// Whether `format` names one of the predefined formats, rather than being a pattern.
pub fn is_named_format(format: &str) -> bool {
    Named::find(format).is_some()
}

#[derive(Debug, PartialEq)]
struct OwnedPattern {
    text: Box<str>,
    prefix: Box<str>,
    suffix: Box<str>,
    negative: Option<(Box<str>, Box<str>)>,
    without_affixes: NumberPattern<'static>,
}

impl OwnedPattern {
    fn parse(text: &str) -> Result<Self> {
        let pattern = NumberPattern::parse(text)?;
        Ok(Self {
            text: text.into(),
            prefix: pattern.prefix.into(),
            suffix: pattern.suffix.into(),
            negative: pattern
                .negative
                .map(|(prefix, suffix)| (prefix.into(), suffix.into())),
            without_affixes: pattern.with_affixes("", "", None),
        })
    }

    fn borrowed(&self) -> NumberPattern<'_> {
        let negative = self
            .negative
            .as_ref()
            .map(|(prefix, suffix)| (&**prefix, &**suffix));
        self.without_affixes
            .with_affixes(&self.prefix, &self.suffix, negative)
    }
}

/// Lends a pattern that is known only at run time. A template uses the same few again and again,
/// and parsing one takes longer than writing a number by it.
fn with_parsed(text: &str, write: impl FnOnce(&NumberPattern<'_>) -> Result<()>) -> Result<()> {
    const MOST_KEPT: usize = 8;
    const LONGEST_KEPT: usize = 64;
    thread_local! {
        static RECENT: RefCell<Vec<OwnedPattern>> = const { RefCell::new(Vec::new()) };
    }
    if text.len() > LONGEST_KEPT {
        return write(&NumberPattern::parse(text)?);
    }
    RECENT.with_borrow_mut(|recent| {
        let known = recent.iter().position(|known| is_same(&known.text, text));
        if known.is_none() {
            recent.insert(0, OwnedPattern::parse(text)?);
            recent.truncate(MOST_KEPT);
        }
        write(&recent[known.unwrap_or(0)].borrowed())
    })
}

impl NumberStyle {
    /// `en_US`, with the format `number`.
    pub const DEFAULT: Self = Self {
        conventions: Conventions::EN_US,
        format: Format::Named(Named::Number),
        short_below: 1000,
        quick_point: Some(b'.'),
        writes_markup: false,
    };

    /// Prepares `format`, which is a pattern or the name of a predefined format.
    pub fn new(locale: &Locale, format: &str) -> Result<Self> {
        let conventions = Conventions::of(locale);
        let symbols = conventions.symbols;
        let format = match Named::find(format) {
            Some(named) => Format::Named(named),
            None => Format::Pattern(Arc::new(OwnedPattern::parse(format)?)),
        };
        let (pattern, used) = format.resolve(&conventions);
        let is_short = pattern.is_bare() && pattern.min_fraction == 0 && used.symbols.zero == '0';
        Ok(Self {
            short_below: if is_short { 1000 } else { 0 },
            quick_point: quick::suits(symbols.zero, symbols.point).then_some(symbols.point as u8),
            writes_markup: writes_markup(&pattern, used),
            conventions,
            format,
        })
    }

    /// The text of the `number_format` setting.
    pub fn format_name(&self) -> &str {
        match &self.format {
            Format::Named(named) => named.name(),
            Format::Pattern(pattern) => &pattern.text,
        }
    }

    /// Whether [`write`](Self::write) could emit one of `< > & " '`.
    #[inline]
    pub fn writes_markup(&self) -> bool {
        self.writes_markup
    }

    /// The digits of a whole number below 1,000, if the format adds nothing to them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short_form(&self, natural: u64) -> Option<&'static Digits> {
        Digits::below(self.short_below, natural)
    }

    /// Writes `number` in the format of the `number_format` setting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(&self, out: &mut Out, number: &Number) -> Result<()> {
        if let Some((units, 0)) = number.small_parts()
            && units.cast_unsigned() < self.short_below
        {
            return quick::write_short(out, units.cast_unsigned());
        }
        // Slow paths take a clone, so that the caller's number can stay in registers.
        let number = number.clone();
        out.outlined(|out| self.write_long(out, number))
    }

    /// Writes `number` by `pattern`. A constant pattern leaves only its own path in the caller.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write_pattern(
        &self,
        out: &mut Out,
        number: &Number,
        pattern: &NumberPattern<'_>,
    ) -> Result<()> {
        if is_price(pattern)
            && let Some((units, scale)) = number.small_parts()
            && let Some(point) = self.quick_point
        {
            if let (0..100_000, 2) = (units, scale) {
                return quick::write_short_price(out, units as u32, point);
            }
            let separator = (pattern.grouping > 0).then_some(self.conventions.symbols.grouping);
            let words = quick::price_words(units, scale, point, separator);
            if words != 0 {
                return out.ascii_words(words, (words >> 120) as usize);
            }
        }
        let number = number.clone();
        if is_price(pattern) {
            out.outlined(|out| self.write_price(out, number, pattern))
        } else {
            out.outlined(|out| self.write_general(out, number, pattern))
        }
    }

    /// Writes `number` in `format`, which is a pattern or the name of a predefined format.
    pub fn write_as(&self, out: &mut Out, number: &Number, format: &str) -> Result<()> {
        let (pattern, conventions) = match Named::find(format) {
            Some(named) => named.resolve(&self.conventions),
            None => return with_parsed(format, |pattern| self.write_pattern(out, number, pattern)),
        };
        general::write(out, number, &pattern, conventions)
    }

    /// `#{number; m1M2}`: the locale's own format without grouping. With no `m` or `M` in the
    /// template, the bounds are 0 and 50.
    pub fn write_interpolation(
        &self,
        out: &mut Out,
        number: &Number,
        min_fraction: u32,
        max_fraction: u32,
    ) -> Result<()> {
        let pattern = NumberPattern {
            min_fraction: min_fraction.min(max_fraction),
            max_fraction,
            grouping: 0,
            ..*self.conventions.symbols.number
        };
        general::write(out, number, &pattern, &self.conventions)
    }

    #[inline(never)]
    fn write_long(&self, out: &mut Out, number: Number) -> Result<()> {
        let (pattern, conventions) = self.format.resolve(&self.conventions);
        if self.short_below > 0
            && let Some((units @ 0.., 0)) = number.small_parts()
        {
            let separator = (pattern.grouping > 0).then_some(conventions.symbols.grouping);
            return quick::write_whole(out, units.cast_unsigned(), separator, (0, 0));
        }
        general::write(out, &number, &pattern, conventions)
    }

    #[inline(never)]
    fn write_price(
        &self,
        out: &mut Out,
        number: Number,
        pattern: &NumberPattern<'_>,
    ) -> Result<()> {
        if let Some(point) = self.quick_point
            && let Some((units, scale)) = number.small_parts()
            && let Some(hundredths) = quick::hundredths(units, scale)
        {
            let separator = (pattern.grouping > 0).then_some(self.conventions.symbols.grouping);
            return quick::write_price(out, units < 0, hundredths, point, separator);
        }
        self.write_general(out, number, pattern)
    }

    #[inline(never)]
    fn write_general(
        &self,
        out: &mut Out,
        number: Number,
        pattern: &NumberPattern<'_>,
    ) -> Result<()> {
        general::write(out, &number, pattern, &self.conventions)
    }
}

impl Format {
    #[inline]
    fn resolve<'f>(&'f self, locale: &'f Conventions) -> (NumberPattern<'f>, &'f Conventions) {
        match self {
            Self::Named(named) => named.resolve(locale),
            Self::Pattern(pattern) => (pattern.borrowed(), locale),
        }
    }
}

/// `?c`: the form that programs read, whatever the locale.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_computer(out: &mut Out, number: &Number) -> Result<()> {
    if let Some((units @ 0..1_000_000, 0)) = number.small_parts() {
        return quick::write_ungrouped(out, units as u32);
    }
    let number = number.clone();
    out.outlined(|out| write_long_computer(out, number))
}

#[inline(never)]
fn write_long_computer(out: &mut Out, number: Number) -> Result<()> {
    match number.small_parts() {
        Some((units @ 0.., 0)) => quick::write_whole(out, units.cast_unsigned(), None, (0, 0)),
        _ => general::write(out, &number, &NumberPattern::PLAIN, &Conventions::EN_US),
    }
}

/// `0.00`, with or without grouping.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_price(pattern: &NumberPattern<'_>) -> bool {
    let digits = (
        pattern.min_integer,
        pattern.min_fraction,
        pattern.max_fraction,
    );
    pattern.is_bare() && digits == (1, 2, 2)
}

/// Swiss locales group digits with `'`, and the sign of the shekel holds a `"`.
fn writes_markup(pattern: &NumberPattern<'_>, conventions: &Conventions) -> bool {
    let is_markup = |character| matches!(character, '<' | '>' | '&' | '"' | '\'');
    let (negative_prefix, negative_suffix) = pattern.negative.unwrap_or_default();
    let mut tokens = [
        pattern.prefix,
        pattern.suffix,
        negative_prefix,
        negative_suffix,
    ]
    .into_iter()
    .flat_map(|affix| affix::printed(affix, false));
    pattern.grouping > 0 && is_markup(conventions.symbols.grouping)
        || tokens.any(|token| match token {
            Token::Literal(character) => is_markup(character),
            Token::CurrencySign => conventions.currency_sign.contains(is_markup),
            _ => false,
        })
}
