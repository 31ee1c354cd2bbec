//! The dates that a thread has lately read. A template that searches a list of literal dates reads
//! the same ones for every recipient.
//!
//! An entry's key is everything that the result depends on, so a hit is what reading would give.

use std::cell::RefCell;

use super::symbols::Symbols;
use super::{Date, DateKind, DateStyle, Zone};
use crate::names::is_same;
use crate::output::scan::{BLOCK, padded_block};

const MOST_READINGS: usize = 8;
const MOST_DATES: usize = 3_500;
const LONGEST_FORMAT: usize = 64;

thread_local! {
    static RECENT: RefCell<Vec<Reading>> = const { RefCell::new(Vec::new()) };
}

/// One way to read dates, and the instants that it gave.
struct Reading {
    symbols: &'static Symbols,
    zone: Zone,
    kind: DateKind,
    format: Box<str>,
    instants: foldhash::HashMap<Packed, i64>,
}

/// A text of up to 31 bytes, then zeros, and its length in the last byte.
type Packed = (u128, u128);

/// A text, and how it is to be read.
pub(super) struct Request<'r> {
    style: &'r DateStyle,
    kind: DateKind,
    format: &'r str,
    text: Packed,
}

impl<'r> Request<'r> {
    /// `None` if the text or the format is too long to keep.
    #[inline]
    pub fn new(style: &'r DateStyle, text: &str, kind: DateKind, format: &'r str) -> Option<Self> {
        if text.len() >= 2 * BLOCK || format.len() > LONGEST_FORMAT {
            return None;
        }
        let word = |bytes| u128::from_le_bytes(padded_block(bytes));
        let (head, tail) = text.as_bytes().split_at(text.len().min(BLOCK));
        Some(Self {
            style,
            kind,
            format,
            text: (word(head), word(tail) | (text.len() as u128) << 120),
        })
    }

    #[inline]
    fn is_read_by(&self, reading: &Reading) -> bool {
        std::ptr::eq(reading.symbols, self.style.symbols)
            && (reading.kind, reading.zone) == (self.kind, self.style.zone)
            && is_same(&reading.format, self.format)
    }

    #[inline]
    pub fn recall(&self) -> Option<Date> {
        RECENT.with_borrow(|recent| {
            let reading = recent.iter().find(|reading| self.is_read_by(reading))?;
            Some(Date::new(*reading.instants.get(&self.text)?, self.kind))
        })
    }

    pub fn remember(&self, date: Date) {
        RECENT.with_borrow_mut(|recent| {
            let known = recent.iter().position(|reading| self.is_read_by(reading));
            let position = known.unwrap_or_else(|| {
                // The last place takes turns, so that many zones or formats do not evict each other.
                recent.truncate(MOST_READINGS - 1);
                recent.push(Reading {
                    symbols: self.style.symbols,
                    zone: self.style.zone,
                    kind: self.kind,
                    format: self.format.into(),
                    instants: Default::default(),
                });
                recent.len() - 1
            });
            let instants = &mut recent[position].instants;
            if instants.len() == MOST_DATES {
                instants.clear();
            }
            instants.insert(self.text, date.millis());
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::locale::Locale;

    #[test]
    fn a_thread_that_remembers_reads_what_a_new_one_does() {
        let mut random = fastrand::Rng::with_seed(2);
        let cases = (0..2_000).map(|_| {
            let locale = Locale::new(["en_US", "th_TH"][random.usize(..2)]);
            let zone = Zone::parse(["UTC", "Asia/Tokyo"][random.usize(..2)]).unwrap();
            let format = ["d.M.y H", "M.d.y H"][random.usize(..2)];
            let text = ["1.2.2031 5", "1.2.2031 5\0", "1.2.31 5", "1.2"][random.usize(..4)];
            let kind = [DateKind::Date, DateKind::DateTime][random.usize(..2)];
            let now = [0, 4_000_000_000_000][random.usize(..2)];
            (DateStyle::new(&locale, zone, [format; 3]), text, kind, now)
        });
        for (style, text, kind, now) in cases {
            let read = || style.parse_at(text, kind, None, &|| now).ok();
            let remembered = read();
            let kept = RECENT.take();
            assert_eq!(remembered, read(), "{text:?}");
            RECENT.set(kept);
        }
        assert_eq!(RECENT.with_borrow(Vec::len), MOST_READINGS);
    }

    #[test]
    fn the_dates_of_one_reading_are_bounded() {
        for day in 0..2 * MOST_DATES {
            let date = DateStyle::DEFAULT.parse(&day.to_string(), DateKind::Date, Some("D"));
            assert_eq!(date.unwrap().millis(), (day as i64 - 1) * 86_400_000);
        }
        assert!(RECENT.with_borrow(|recent| recent[0].instants.len()) <= MOST_DATES);
    }
}
