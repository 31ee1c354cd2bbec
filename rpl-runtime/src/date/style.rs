//! The settings that decide how dates are written and read.

use super::symbols::{EN_US, Symbols};
use super::zone_names::{Table, ZoneNames};
use super::{DateKind, Zone, locales};
use crate::locale::Locale;
use std::borrow::Cow;

/// A locale's symbols, a time zone, and the default formats for dates, times and date-times.
#[derive(Clone, Debug, PartialEq)]
pub struct DateStyle {
    pub(super) symbols: &'static Symbols,
    pub(super) zone: Zone,
    /// `None` for a zone that goes by its offset.
    pub(super) zone_names: Option<&'static ZoneNames>,
    formats: [Cow<'static, str>; 3],
}

impl DateStyle {
    /// `en_US`, UTC and the medium formats.
    pub const DEFAULT: Self = Self {
        symbols: &EN_US,
        zone: Zone::UTC,
        zone_names: Some(&[["UTC"; 2], ["Coordinated Universal Time"; 2]]),
        formats: [Cow::Borrowed(""), Cow::Borrowed(""), Cow::Borrowed("")],
    };

    /// `formats` are for dates, times and date-times. A bad one fails when it is used.
    pub fn new(locale: &Locale, zone: Zone, formats: [&str; 3]) -> Self {
        let symbols = locales::symbols(locale);
        let names_of = |region| Table::numbered(symbols.zone_names).names(region);
        Self {
            symbols,
            zone,
            zone_names: zone.region().and_then(names_of),
            formats: formats.map(|format| format.to_owned().into()),
        }
    }

    /// The time zone.
    #[inline]
    pub fn zone(&self) -> &Zone {
        &self.zone
    }

    /// The formats for dates, times and date-times.
    pub fn formats(&self) -> [&str; 3] {
        self.formats.each_ref().map(|format| &**format)
    }

    pub(super) fn format_for(&self, kind: DateKind) -> &str {
        &self.formats[kind as usize]
    }
}
