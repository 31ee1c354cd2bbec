//! Dates, time zones, and Java's `SimpleDateFormat`.
//!
//! The files in `data/` hold the JDK's answers; `cargo xtask locale-data` writes them. Only
//! `Zone::parse`, `DateStyle::new` and reading a zone's name reach them and the zone database, so a
//! program that writes dates in `en_US` and UTC links none of them.
//!
//! Known differences from Java:
//!
//! - `ja_JP_JP` is Julian before 1582 like every other locale, and counts weeks from January even
//!   in the first year of a reign.
//! - A zone that has changed its standard time since the JDK named it is written as `GMT-07:00`.
//! - `th_TH` reads a week year (`Y`) as it writes it. Java subtracts 543 twice.
//! - A week year before Christ can be one off in the days around the new year.
//! - Reading accepts a little more: any form of a month that stands alone, and a zero before a
//!   dash in Arabic. It does not accept an exponent in a number.

mod arithmetic;
mod calendar;
mod era;
mod fields;
mod format;
mod instant;
mod iso;
mod locales;
mod parse;
mod pattern;
mod recent;
mod regions;
mod scanner;
mod style;
mod symbols;
mod tzif;
mod zone;
mod zone_names;

#[cfg(test)]
mod tests;

pub use arithmetic::Unit;
pub use instant::{Date, DateKind};
pub use iso::{IsoPrecision, parse_iso, write_iso};
pub use pattern::{Piece, is_named_format, parse_pattern};
pub use style::DateStyle;
pub use zone::Zone;

/// Reads a cell of a generated table.
fn cell<T: std::str::FromStr>(cells: &mut impl Iterator<Item = &'static str>) -> T {
    let value = cells.next().and_then(|cell| cell.parse().ok());
    value.expect("the generated date tables are well formed")
}
