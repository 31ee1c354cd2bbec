//! The date value, and how a wall clock shows it.

use super::Zone;
use super::calendar::{DAY, HOUR, MINUTE, REFORM_YEAR, SECOND, day_number};
use super::zone::Offset;
use chrono::{Datelike, NaiveDateTime, Timelike};

/// Which parts of a [`Date`] are in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DateKind {
    /// The year, month and day.
    Date,
    /// The time of day.
    Time,
    /// Both.
    DateTime,
}

impl DateKind {
    /// The kind as error messages name it.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::Time => "time",
            Self::DateTime => "date-time",
        }
    }
}

/// An instant, and which of its parts are in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Date {
    millis: i64,
    kind: DateKind,
}

impl Date {
    /// The instant `millis` milliseconds after the start of 1970 in UTC.
    #[inline]
    pub const fn new(millis: i64, kind: DateKind) -> Self {
        Self { millis, kind }
    }

    /// What a NULL field stands for: the start of 1800 in `zone`.
    pub fn null(kind: DateKind, zone: &Zone) -> Self {
        Self::new(zone.instant(day_number(1800, 1, 1) * DAY), kind)
    }

    /// The instant at which clocks in `zone` show `local`.
    #[inline]
    pub fn from_local(local: NaiveDateTime, kind: DateKind, zone: &Zone) -> Self {
        const FIRST_DAY_OF_ERA: i64 = -719_163;
        let day = if i64::from(local.year()) > REFORM_YEAR {
            i64::from(local.num_days_from_ce()) + FIRST_DAY_OF_ERA
        } else {
            day_number(
                local.year().into(),
                local.month().into(),
                local.day().into(),
            )
        };
        // chrono writes a leap second as a second too many in the fraction.
        let fraction = i64::from(local.nanosecond() / 1_000_000).min(SECOND - 1);
        let time = i64::from(local.num_seconds_from_midnight()) * SECOND + fraction;
        Self::new(zone.instant(day * DAY + time), kind)
    }

    /// Milliseconds since the start of 1970 in UTC.
    #[inline]
    pub const fn millis(self) -> i64 {
        self.millis
    }

    /// Which parts are in use.
    #[inline]
    pub const fn kind(self) -> DateKind {
        self.kind
    }

    /// The same instant with other parts in use.
    #[inline]
    #[must_use]
    pub const fn with_kind(self, kind: DateKind) -> Self {
        Self::new(self.millis, kind)
    }

    /// Midnight of the same day in `zone`.
    #[must_use]
    pub fn start_of_day(self, zone: &Zone) -> Self {
        Self::new(
            zone.instant(self.clock(zone).day.saturating_mul(DAY)),
            self.kind,
        )
    }

    /// What clocks in `zone` show, as milliseconds since they showed the start of 1970.
    pub(crate) fn wall_millis(self, zone: &Zone) -> i64 {
        self.millis.saturating_add(zone.offset(self.millis).total())
    }

    #[inline]
    pub(super) fn clock(self, zone: &Zone) -> Clock {
        let offset = zone.offset(self.millis);
        // The earliest and latest instants have no wall time that fits, so split them first.
        let (days, rest) = match self.millis.checked_add(offset.total()) {
            Some(wall) => (0, wall),
            None => (self.millis / DAY, self.millis % DAY + offset.total()),
        };
        Clock {
            day: days + rest.div_euclid(DAY),
            time: rest.rem_euclid(DAY),
            offset,
        }
    }
}

/// An instant as a wall clock shows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    /// Days since 1970.
    pub day: i64,
    /// Milliseconds since midnight.
    pub time: i64,
    pub offset: Offset,
}

impl Clock {
    #[inline]
    pub fn hour(&self) -> i64 {
        self.time / HOUR
    }

    #[inline]
    pub fn minute(&self) -> i64 {
        self.time % HOUR / MINUTE
    }

    #[inline]
    pub fn second(&self) -> i64 {
        self.time % MINUTE / SECOND
    }

    #[inline]
    pub fn millisecond(&self) -> i64 {
        self.time % SECOND
    }
}
