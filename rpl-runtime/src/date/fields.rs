//! Turns the fields that were read from a text into an instant, as a lenient Java calendar does:
//! values that are too large carry over, and of fields that contradict each other the last wins.

use super::Zone;
use super::calendar::{
    DAY, HOUR, MINUTE, REFORM_YEAR, SECOND, day_number, gregorian_day, in_force, julian_day,
    month_length, weekday,
};
use super::symbols::Symbols;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Era,
    Year,
    WeekYear,
    /// From 1.
    Month,
    DayOfMonth,
    DayOfYear,
    WeekOfMonth,
    WeekOfYear,
    /// 2 for the second Tuesday, -1 for the last.
    WeekdayInMonth,
    /// From 1 for Monday to 7 for Sunday.
    Weekday,
    DayHalf,
    HourOfHalf,
    HourOfDay,
    Minute,
    Second,
    Millisecond,
}

const FIELDS: usize = Field::Millisecond as usize + 1;

pub(super) struct Fields {
    /// For each field that was read, its turn and its value.
    read: [Option<(usize, i64)>; FIELDS],
    turns: usize,
    pub zone: Zone,
    /// Parts of the offset that the text gave, which override the zone's.
    pub standard: Option<i64>,
    pub saving: Option<i64>,
}

impl Fields {
    pub fn new(zone: Zone) -> Self {
        Self {
            read: [None; FIELDS],
            turns: 0,
            zone,
            standard: None,
            saving: None,
        }
    }

    pub fn set(&mut self, field: Field, value: i64) {
        self.turns += 1;
        self.read[field as usize] = Some((self.turns, value));
    }

    pub fn add_century(&mut self) {
        for field in [Field::Year, Field::WeekYear] {
            if let Some((_, year)) = &mut self.read[field as usize] {
                *year += 100;
            }
        }
    }

    /// The instant, unless it is out of range.
    pub fn instant(&self, symbols: &Symbols) -> Option<i64> {
        let time = self.time();
        let day = self.day(symbols, time.div_euclid(DAY));
        let wall = day.checked_mul(DAY)?.checked_add(time.rem_euclid(DAY))?;
        let offset = self.zone.offset_at_wall(wall);
        let standard = self.standard.unwrap_or(offset.standard);
        wall.checked_sub(standard + self.saving.unwrap_or(offset.saving))
    }

    fn get(&self, field: Field) -> Option<i64> {
        self.read[field as usize].map(|(_, value)| value)
    }

    fn turn(&self, field: Field) -> Option<usize> {
        self.read[field as usize].map(|(turn, _)| turn)
    }

    /// The turn at which two fields that only count together were both known.
    fn turn_of_pair(&self, first: Field, second: Field) -> Option<usize> {
        Some(self.turn(first)?.max(self.turn(second)?))
    }

    fn time(&self) -> i64 {
        let value = |field| self.get(field).unwrap_or(0);
        let by_half = self.turn_of_pair(Field::HourOfHalf, Field::DayHalf);
        let hours = if self.turn(Field::HourOfDay) > by_half {
            value(Field::HourOfDay)
        } else {
            12 * value(Field::DayHalf) + value(Field::HourOfHalf)
        };
        let seconds = value(Field::Minute) * MINUTE + value(Field::Second) * SECOND;
        hours * HOUR + seconds + value(Field::Millisecond)
    }

    /// The field that picks the day.
    fn deciding_field(&self) -> Field {
        use Field::{DayOfMonth, DayOfYear, WeekOfMonth, WeekOfYear, Weekday, WeekdayInMonth};
        let weeks = [WeekOfMonth, WeekdayInMonth, WeekOfYear];
        let is_unread = |field| self.get(field).is_none();
        if weeks.into_iter().chain([DayOfYear, Weekday]).all(is_unread) {
            return DayOfMonth;
        }
        let complete = [DayOfMonth, DayOfYear].map(|field| (self.turn(field), field));
        let paired = weeks.map(|field| (self.turn_of_pair(field, Weekday), field));
        let candidates = complete
            .into_iter()
            .chain(paired)
            .chain(weeks.map(|week| (None, week)));
        match candidates
            .map(|(turn, field)| (turn, self.turn(field), field))
            .max()
        {
            Some((_, Some(_), field)) => field,
            _ if self.get(Weekday).is_some() => WeekdayInMonth,
            _ => DayOfMonth,
        }
    }

    /// The number of the day, after `carried` days from the time are added.
    fn day(&self, symbols: &Symbols, carried: i64) -> i64 {
        let (eras, era) = (symbols.eras, self.get(Field::Era).map(|era| era as usize));
        let year_in = |field| {
            self.get(field)
                .map_or(eras.default_year(era), |n| eras.year(era, n))
        };
        if self.turn(Field::WeekYear) > self.turn(Field::Year) {
            return self.day_of_week_year(symbols, year_in(Field::WeekYear)) + carried;
        }
        let (year, field) = (year_in(Field::Year), self.deciding_field());
        let julian = self.day_by(field, year, symbols, julian_day) + carried;
        let counts_from_new_year = matches!(field, Field::DayOfYear | Field::WeekOfYear);
        if year < REFORM_YEAR || (year == REFORM_YEAR && counts_from_new_year) {
            return julian;
        }
        in_force(
            self.day_by(field, year, symbols, gregorian_day) + carried,
            julian,
        )
    }

    fn day_by(
        &self,
        field: Field,
        year: i64,
        Symbols { weeks, .. }: &Symbols,
        calendar: fn(i64, i64, i64) -> i64,
    ) -> i64 {
        let month = match field {
            Field::DayOfYear | Field::WeekOfYear => 1,
            _ => self.get(Field::Month).unwrap_or(1),
        };
        let (start, number) = (calendar(year, month, 1), self.get(field).unwrap_or(1));
        let wanted = match self.get(Field::Weekday) {
            None => weeks.first_day,
            Some(day @ 1..=7) => day,
            // Java leaves a number that is out of range in its own count, which starts on Sunday.
            Some(day) => day - 1,
        };
        let on_or_before = |day: i64| day - (weekday(day) - wanted).rem_euclid(7);
        match field {
            Field::WeekOfMonth | Field::WeekOfYear => {
                weeks.first_week(start) + 7 * (number - 1) + weeks.days_into_week(wanted)
            }
            Field::WeekdayInMonth if number < 0 => {
                on_or_before(start + month_length(year, month) + 7 * (number + 1) - 1)
            }
            Field::WeekdayInMonth => on_or_before(start + 7 * number - 1),
            _ => start + number - 1,
        }
    }

    fn day_of_week_year(&self, Symbols { weeks, .. }: &Symbols, year: i64) -> i64 {
        let into_week = |day: i64| 7 * (day - 1).div_euclid(7) + weeks.days_into_week(day);
        let week = self.get(Field::WeekOfYear).unwrap_or(1);
        let days = 7 * (week - 1) + self.get(Field::Weekday).map_or(0, into_week);
        weeks.first_week(day_number(year, 1, 1)) + days
    }
}
