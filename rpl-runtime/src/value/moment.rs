//! A date as a record holds it, before the template's time zone is known.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeZone};

use crate::date::{Date, DateKind, Zone};

/// A date, a time or both, made from any of chrono's types.
///
/// A value with a zone is an instant. One without prints as it was written, whatever the
/// template's time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment(Reading);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reading {
    Instant(Date),
    WallClock(NaiveDateTime, DateKind),
}

impl Moment {
    /// Milliseconds since 1970, reading a value without a zone as UTC.
    pub fn timestamp_millis(self) -> i64 {
        self.in_zone(&Zone::UTC).millis()
    }
}

#[doc(hidden)]
impl Moment {
    /// What a NULL date stands for.
    pub fn null(kind: DateKind) -> Self {
        let day = const { NaiveDate::from_ymd_opt(1800, 1, 1).unwrap() };
        Self(Reading::WallClock(day.and_time(NaiveTime::MIN), kind))
    }

    pub fn wall_clock(clock: NaiveDateTime, kind: DateKind) -> Self {
        Self(Reading::WallClock(clock, kind))
    }

    #[inline]
    pub fn in_zone(self, zone: &Zone) -> Date {
        match self.0 {
            Reading::Instant(date) => date,
            Reading::WallClock(clock, kind) => Date::from_local(clock, kind, zone),
        }
    }
}

#[doc(hidden)]
impl From<Date> for Moment {
    #[inline]
    fn from(date: Date) -> Self {
        Self(Reading::Instant(date))
    }
}

impl<Z: TimeZone> From<DateTime<Z>> for Moment {
    #[inline]
    fn from(instant: DateTime<Z>) -> Self {
        Date::new(instant.timestamp_millis(), DateKind::DateTime).into()
    }
}

impl From<NaiveDateTime> for Moment {
    fn from(clock: NaiveDateTime) -> Self {
        Self::wall_clock(clock, DateKind::DateTime)
    }
}

impl From<NaiveDate> for Moment {
    fn from(day: NaiveDate) -> Self {
        Self::wall_clock(day.and_time(NaiveTime::MIN), DateKind::Date)
    }
}

impl From<NaiveTime> for Moment {
    fn from(time: NaiveTime) -> Self {
        Self::wall_clock(NaiveDate::default().and_time(time), DateKind::Time)
    }
}
