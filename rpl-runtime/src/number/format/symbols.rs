//! What a locale contributes to a number's form.

use super::{NumberPattern, tables};
use crate::locale::Locale;

/// The symbols and named patterns that a group of locales shares. The other symbols are the same
/// everywhere.
#[derive(Debug, PartialEq)]
pub(super) struct Symbols {
    pub zero: char,
    pub point: char,
    pub grouping: char,
    pub number: &'static NumberPattern<'static>,
    pub currency: &'static NumberPattern<'static>,
    pub percent: &'static NumberPattern<'static>,
}

/// A locale's symbols and its country's currency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Conventions {
    pub symbols: &'static Symbols,
    pub currency_sign: &'static str,
    pub currency_code: &'static str,
    currency_digits: Option<u8>,
}

impl Conventions {
    pub const EN_US: Self = Self {
        symbols: tables::EN_US,
        currency_sign: "$",
        currency_code: "USD",
        currency_digits: Some(2),
    };

    pub fn of(locale: &Locale) -> Self {
        let country = locale.name().split('_').nth(1).unwrap_or_default();
        let currency = tables::CURRENCIES
            .binary_search_by(|(known, ..)| known[..].cmp(country.as_bytes()))
            .ok()
            .map(|index| &tables::CURRENCIES[index]);
        let code = currency.and_then(|(_, code, _)| str::from_utf8(code).ok());
        Self {
            symbols: nearest(tables::LOCALES, locale).unwrap_or(tables::ROOT),
            currency_sign: nearest(tables::CURRENCY_SIGNS, locale)
                .or(code)
                .unwrap_or("¤"),
            currency_code: code.unwrap_or("XXX"),
            currency_digits: currency.map(|&(.., digits)| digits),
        }
    }

    /// The locale's pattern for money, with as many fraction digits as its currency has.
    pub fn currency_pattern(&self) -> NumberPattern<'static> {
        let mut pattern = *self.symbols.currency;
        if let Some(digits) = self.currency_digits.map(u32::from) {
            if pattern.min_fraction == pattern.max_fraction || pattern.min_fraction > digits {
                pattern.min_fraction = digits;
            }
            pattern.max_fraction = digits;
        }
        pattern
    }
}

fn nearest<T: Copy>(table: &[(&str, T)], locale: &Locale) -> Option<T> {
    let find = |name: &str| table.binary_search_by(|(known, _)| (*known).cmp(name)).ok();
    locale
        .fallbacks()
        .find_map(find)
        .map(|index| table[index].1)
}
