//! Days since 1970 as years, months and days. Like Java's, the calendar is Julian before
//! 15 October 1582. Years are astronomical: 0 is 1 BC.

pub(super) const SECOND: i64 = 1000;
pub(super) const MINUTE: i64 = 60 * SECOND;
pub(super) const HOUR: i64 = 60 * MINUTE;
pub(super) const DAY: i64 = 24 * HOUR;

const FIRST_GREGORIAN_DAY: i64 = -141_427;
pub(super) const REFORM_YEAR: i64 = 1582;

// The arithmetic starts each year in March, which puts the leap day last.
const GREGORIAN_MARCH_OF_YEAR_0: i64 = -719_468;
const JULIAN_MARCH_OF_YEAR_0: i64 = -719_470;
const DAYS_IN_4_YEARS: i64 = 1461;
const DAYS_IN_400_YEARS: i64 = 146_097;

/// A day as a calendar shows it. Months and days count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Civil {
    pub year: i64,
    pub month: u32,
    pub day: u32,
}

impl Civil {
    /// The day in the calendar that was in force on it.
    #[inline]
    pub fn of(day: i64) -> Self {
        if day >= FIRST_GREGORIAN_DAY {
            return Self::gregorian(day);
        }
        let quarters = 4 * (day - JULIAN_MARCH_OF_YEAR_0) + 3;
        let since_march = quarters.rem_euclid(DAYS_IN_4_YEARS) / 4;
        Self::from_march(quarters.div_euclid(DAYS_IN_4_YEARS), since_march as u32)
    }

    /// The day in the Gregorian calendar, however early it is.
    #[inline]
    pub fn gregorian(day: i64) -> Self {
        // Unsigned division is quicker, so start from before the earliest date.
        const CYCLES: i64 = 1 << 20;
        let days = day - GREGORIAN_MARCH_OF_YEAR_0 + CYCLES * DAYS_IN_400_YEARS;
        let quarters = 4 * days as u64 + 3;
        let century = (quarters / DAYS_IN_400_YEARS as u64) as i64 - 4 * CYCLES;
        let quarters = (quarters % DAYS_IN_400_YEARS as u64) as u32 | 3;
        let year = 100 * century + i64::from(quarters / DAYS_IN_4_YEARS as u32);
        Self::from_march(year, quarters % DAYS_IN_4_YEARS as u32 / 4)
    }

    #[inline]
    fn from_march(year: i64, since_march: u32) -> Self {
        let months = (5 * since_march + 2) / 153;
        let day = since_march - (153 * months + 2) / 5 + 1;
        let (year, month) = if months < 10 {
            (year, months + 3)
        } else {
            (year + 1, months - 9)
        };
        Self { year, month, day }
    }
}

/// The year that starts in March, and the days since then. Months past 12 carry into the year.
fn since_march(year: i64, month: i64, day: i64) -> (i64, i64) {
    let months = month - 3;
    (
        year + months.div_euclid(12),
        (153 * months.rem_euclid(12) + 2) / 5 + day - 1,
    )
}

/// The number of a day of the Gregorian calendar.
pub(super) fn gregorian_day(year: i64, month: i64, day: i64) -> i64 {
    let (year, days) = since_march(year, month, day);
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    GREGORIAN_MARCH_OF_YEAR_0 + 365 * year + leap_days + days
}

/// The number of a day of the Julian calendar.
pub(super) fn julian_day(year: i64, month: i64, day: i64) -> i64 {
    let (year, days) = since_march(year, month, day);
    JULIAN_MARCH_OF_YEAR_0 + 365 * year + year.div_euclid(4) + days
}

/// Of a day's numbers by the two calendars, the one that applies. A day that the reform dropped
/// is read as Julian.
pub(super) fn in_force(gregorian: i64, julian: i64) -> i64 {
    if gregorian >= FIRST_GREGORIAN_DAY {
        gregorian
    } else {
        julian
    }
}

/// The number of a day in the calendar that was in force on it.
pub(super) fn day_number(year: i64, month: i64, day: i64) -> i64 {
    in_force(
        gregorian_day(year, month, day),
        julian_day(year, month, day),
    )
}

/// The day of the month on which a month ends.
pub(super) fn month_length(year: i64, month: i64) -> i64 {
    Civil::of(day_number(year, month + 1, 1) - 1).day.into()
}

/// From 0 for Sunday to 6 for Saturday.
#[inline]
pub(super) fn weekday(day: i64) -> i64 {
    (day + 4).rem_euclid(7)
}

/// How a locale numbers weeks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WeekRule {
    /// The weekday on which a week starts.
    pub first_day: i64,
    /// How many days of a year or month its first week must have.
    pub minimal_days: i64,
}

impl WeekRule {
    /// The first day of week 1 of the year or month that starts on `period`.
    pub fn first_week(self, period: i64) -> i64 {
        let inside = period + self.minimal_days - 1;
        inside - self.days_into_week(weekday(inside))
    }

    pub fn days_into_week(self, weekday: i64) -> i64 {
        (weekday - self.first_day).rem_euclid(7)
    }

    /// The week of `day` in the period that starts on `period`: 0 before its first week.
    pub fn week(self, period: i64, day: i64) -> i64 {
        (day - self.first_week(period)).div_euclid(7) + 1
    }

    /// The year to which the week of `day` belongs, and its number there.
    pub fn year_and_week(self, year: i64, day: i64) -> (i64, i64) {
        let week_in = |year| (year, self.week(day_number(year, 1, 1), day));
        let mut candidates = [year + 1, year].into_iter().map(week_in);
        candidates
            .find(|&(_, week)| week > 0)
            .unwrap_or_else(|| week_in(year - 1))
    }
}
