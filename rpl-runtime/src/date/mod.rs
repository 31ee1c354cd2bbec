//! Dates, time zones, and Java's `SimpleDateFormat`.

mod calendar;
mod format;
mod instant;
mod pattern;
mod style;
mod symbols;
mod zone;

pub use instant::{Date, DateKind};
pub use pattern::{Piece, is_named_format, parse_pattern};
pub use style::DateStyle;
pub use zone::Zone;
