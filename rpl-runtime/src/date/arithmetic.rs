//! Moving dates along the calendar and between zones.

use super::calendar::{Civil, DAY, HOUR, MINUTE, SECOND, day_number, month_length};
use super::{Date, DateKind, Zone};
use crate::number::Number;
use crate::{Error, Result};

/// A unit that can be added to a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Elapsed time. A fraction counts to the millisecond.
    Second,
    /// Elapsed time, with any fraction.
    Minute,
    /// Elapsed time, with any fraction.
    Hour,
    /// Whole days keep the time of day, and a fraction is elapsed time.
    Day,
    /// Seven days. A fraction is dropped.
    Week,
    /// A day that the month lacks becomes its last. A fraction is dropped.
    Month,
    /// Twelve months. A fraction is dropped.
    Year,
}

impl Date {
    /// Moves the date on the calendar of `zone`. One without a time starts and ends at midnight.
    pub fn add(self, unit: Unit, amount: &Number, zone: &Zone) -> Result<Self> {
        let start = self.without_unused_time(zone);
        let millis = start
            .millis_after(unit, amount, zone)
            .ok_or_else(out_of_range)?;
        Ok(Self::new(millis, self.kind()).without_unused_time(zone))
    }

    /// Takes what a clock in `shown_in` reads as a time in `from`, and gives the date-time at
    /// which that clock reads what one in `to` does at that time.
    pub fn convert_zone(self, from: &Zone, to: &Zone, shown_in: &Zone) -> Result<Self> {
        if self.kind() == DateKind::Time {
            return Err(Error::new(
                "a time without a date cannot be converted to another zone",
            ));
        }
        let same_reading = |millis: i64, old: &Zone, new: &Zone| {
            // The hour that comes twice in autumn would not survive the round trip.
            if old == new {
                return Ok(millis);
            }
            let wall = millis.checked_add(old.offset(millis).total());
            wall.map(|wall| new.instant(wall)).ok_or_else(out_of_range)
        };
        let instant = same_reading(self.without_unused_time(shown_in).millis(), shown_in, from)?;
        Ok(Self::new(
            same_reading(instant, to, shown_in)?,
            DateKind::DateTime,
        ))
    }

    pub(super) fn without_unused_time(self, zone: &Zone) -> Self {
        if self.kind() == DateKind::Date {
            self.start_of_day(zone)
        } else {
            self
        }
    }

    fn millis_after(self, unit: Unit, amount: &Number, zone: &Zone) -> Option<i64> {
        let whole = amount.to_i64_truncated()?;
        let millis_of = |length: i64| {
            amount
                .times(&length.into(), &crate::Limits::DEFAULT)
                .ok()?
                .round_half_up()
                .to_i64_truncated()
        };
        let clock = self.clock(zone);
        let (day, elapsed) = match unit {
            Unit::Second => (clock.day, millis_of(SECOND)?),
            Unit::Minute => (clock.day, millis_of(MINUTE)?),
            Unit::Hour => (clock.day, millis_of(HOUR)?),
            Unit::Day => (
                clock.day.checked_add(whole)?,
                millis_of(DAY)? - whole.checked_mul(DAY)?,
            ),
            Unit::Week => (clock.day.checked_add(whole.checked_mul(7)?)?, 0),
            Unit::Month => (months_after(clock.day, whole)?, 0),
            Unit::Year => (months_after(clock.day, whole.checked_mul(12)?)?, 0),
        };
        let millis = if day == clock.day {
            self.millis()
        } else {
            zone.instant(day.checked_mul(DAY)?.checked_add(clock.time)?)
        };
        millis.checked_add(elapsed)
    }
}

fn months_after(day: i64, months: i64) -> Option<i64> {
    let Civil { year, month, day } = Civil::of(day);
    let month = i64::from(month) + i64::from(i32::try_from(months).ok()?);
    Some(day_number(
        year,
        month,
        month_length(year, month).min(day.into()),
    ))
}

fn out_of_range() -> Error {
    Error::new("the resulting date is out of range")
}
