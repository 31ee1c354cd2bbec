//! The settings that decide how dates are written and read.

use super::symbols::{EN_US, Symbols};
use super::Zone;
use crate::locale::Locale;
use std::borrow::Cow;

/// A locale's symbols, a time zone, and the default formats for dates, times and date-times.
#[derive(Clone, Debug, PartialEq)]
pub struct DateStyle {
    pub(super) symbols: &'static Symbols,
    pub(super) zone: Zone,
    pub(super) formats: [Cow<'static, str>; 3],
}

impl DateStyle {
    /// `en_US`, UTC and the medium formats.
    pub const DEFAULT: Self = Self {
        symbols: &EN_US,
        zone: Zone::UTC,
        formats: [Cow::Borrowed(""), Cow::Borrowed(""), Cow::Borrowed("")],
    };

    /// `formats` are for dates, times and date-times. A bad one fails when it is used.
    pub fn new(_locale: &Locale, zone: Zone, formats: [&str; 3]) -> Self {
        Self { symbols: &EN_US, zone, formats: formats.map(|format| format.to_owned().into()) }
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
}
