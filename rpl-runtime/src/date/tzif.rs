//! Reads a zone's rules from the TZif format of the IANA database (RFC 9636).

use super::calendar::{DAY, HOUR, MINUTE, SECOND, gregorian_day, month_length, weekday};
use super::scanner::Scanner;
use super::zone::Offset;

/// All that the database knows of a zone.
pub(super) struct History {
    /// The offset from each instant on, in order. The first has been in force for ever.
    pub changes: Vec<(i64, Offset)>,
    /// What applies after the last change.
    pub rule: Rule,
}

/// A clock setting as the file has it, which does not say how large a saving is.
#[derive(Clone, Copy)]
struct Setting {
    total: i64,
    is_saving: bool,
}

impl History {
    /// Reads a file of version 2 or later.
    pub fn read(mut bytes: &[u8]) -> Option<Self> {
        // The data comes twice, first with times of 32 bits.
        take_block(&mut bytes, 4)?;
        let [times, types, settings] = take_block(&mut bytes, 8)?;
        let rule = Rule::read(str::from_utf8(bytes).ok()?.trim())?;

        let setting = |&index: &u8| {
            let [a, b, c, d, is_saving, _] = *settings.as_chunks().0.get(usize::from(index))?;
            Some(Setting {
                total: i64::from(i32::from_be_bytes([a, b, c, d])) * SECOND,
                is_saving: is_saving != 0,
            })
        };
        let settings = [0].iter().chain(types).map(setting);
        let settings = settings.collect::<Option<Vec<_>>>()?;
        let seconds = times.as_chunks().0.iter().copied().map(i64::from_be_bytes);
        let starts = [i64::MIN].into_iter().chain(seconds);
        let changes = starts
            .enumerate()
            .map(|(index, start)| (start.saturating_mul(SECOND), split(&settings, index)))
            .collect();
        Some(Self { changes, rule })
    }

    /// A zone that has always had one rule.
    pub fn of_rule(text: &str) -> Option<Self> {
        let rule = Rule::read(text)?;
        let changes = vec![(i64::MIN, Offset::fixed(rule.standard))];
        Some(Self { changes, rule })
    }
}

/// Takes a header and its data, and gives the times of changes, their types, and the settings.
fn take_block<'b>(bytes: &mut &'b [u8], time_size: usize) -> Option<[&'b [u8]; 3]> {
    let counts = bytes.split_off(..44)?.strip_prefix(b"TZif")?[16..]
        .as_chunks()
        .0;
    let [universal, standard, leaps, changes, settings, letters] =
        std::array::from_fn(|index| u32::from_be_bytes(counts[index]) as usize);
    let parts = [
        bytes.split_off(..changes * time_size)?,
        bytes.split_off(..changes)?,
        bytes.split_off(..settings * 6)?,
    ];
    bytes.split_off(..letters + leaps * (time_size + 4) + standard + universal)?;
    Some(parts)
}

/// Tells the saving from the standard offset, by the standard times before and after.
fn split(settings: &[Setting], index: usize) -> Offset {
    let Setting { total, is_saving } = settings[index];
    if !is_saving {
        return Offset::fixed(total);
    }
    let is_standard = |setting: &&Setting| !setting.is_saving;
    let neighbours = [
        settings[..index].iter().rfind(is_standard),
        settings[index..].iter().find(is_standard),
    ];
    let savings = neighbours
        .into_iter()
        .flatten()
        .map(|near| total - near.total);
    let saving = savings
        .filter(|saving| (1..=2 * HOUR).contains(saving))
        .min_by_key(|&saving| saving != HOUR)
        .unwrap_or(HOUR);
    Offset {
        standard: total - saving,
        saving,
    }
}

/// A POSIX rule such as `CET-1CEST,M3.5.0,M10.5.0/3`. Amounts are in milliseconds.
pub(super) struct Rule {
    pub standard: i64,
    pub saving: i64,
    /// When saving starts and ends: a day, and what clocks show just before.
    season: Option<[(Day, i64); 2]>,
}

#[derive(Clone, Copy)]
enum Day {
    /// A month, a week of it (5 is the last) and a weekday.
    InMonth([i64; 3]),
    /// From 1, never counting 29 February.
    OfCommonYear(i64),
    /// From 0.
    OfYear(i64),
}

impl Rule {
    fn read(text: &str) -> Option<Self> {
        let text = &mut Scanner { rest: text };
        skip_name(text);
        // POSIX counts westwards.
        let standard = -duration(text)?;
        let (mut saving, mut season) = (0, None);
        if !text.rest.is_empty() {
            skip_name(text);
            saving = duration(text).map_or(HOUR, |west| -west - standard);
            season = Some([change(text)?, change(text)?]);
        }
        Some(Self {
            standard,
            saving,
            season,
        })
    }

    pub fn has_seasons(&self) -> bool {
        self.season.is_some()
    }

    /// The instants in `year` at which clocks change, in order, with their new offsets.
    pub fn changes_in(&self, year: i64) -> Option<[(i64, Offset); 2]> {
        let Self {
            standard, saving, ..
        } = *self;
        let [start, end] = self
            .season?
            .map(|(day, time)| day.of(year) * DAY + time - standard);
        let mut changes = [
            (start, Offset { standard, saving }),
            (end - saving, Offset::fixed(standard)),
        ];
        changes.sort_by_key(|&(instant, _)| instant);
        Some(changes)
    }
}

impl Day {
    /// Days since 1970.
    fn of(self, year: i64) -> i64 {
        match self {
            Self::InMonth([month, week, wanted]) => {
                let last_of_week =
                    gregorian_day(year, month, month_length(year, month).min(7 * week));
                last_of_week - (weekday(last_of_week) - wanted).rem_euclid(7)
            }
            Self::OfCommonYear(day @ ..60) => gregorian_day(year, 1, day),
            Self::OfCommonYear(day) => gregorian_day(year, 3, day - 59),
            Self::OfYear(day) => gregorian_day(year, 1, day + 1),
        }
    }
}

/// Takes `CET` or `<+01>`.
fn skip_name(text: &mut Scanner<'_>) {
    text.rest = match text
        .rest
        .strip_prefix('<')
        .and_then(|rest| rest.split_once('>'))
    {
        Some((_, rest)) => rest,
        None => text.rest.trim_start_matches(char::is_alphabetic),
    };
}

fn number(text: &mut Scanner<'_>) -> Option<i64> {
    text.digits(3).parse().ok()
}

/// Takes a sign and hours, and any minutes and seconds.
fn duration(text: &mut Scanner<'_>) -> Option<i64> {
    let sign = text.sign().unwrap_or(1);
    let mut size = number(text)? * HOUR;
    for unit in [MINUTE, SECOND] {
        if text.eat(":") {
            size += number(text)? * unit;
        }
    }
    Some(sign * size)
}

/// Takes a comma, a day, and a time unless that is 2:00.
fn change(text: &mut Scanner<'_>) -> Option<(Day, i64)> {
    let mut after = |mark| text.eat(mark).then(|| number(text))?;
    let day = match after(",M") {
        Some(month) => Day::InMonth([month, after(".")?, after(".")?]),
        None => after(",J")
            .map(Day::OfCommonYear)
            .or_else(|| after(",").map(Day::OfYear))?,
    };
    let time = if text.eat("/") {
        duration(text)?
    } else {
        2 * HOUR
    };
    Some((day, time))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::date::{Zone, parse_iso};

    #[test]
    fn every_form_of_rule_gives_its_changes() {
        for (rule, expected) in [
            ("CET-1CEST,M3.5.0,M10.5.0/3", ["03-26T01:00", "10-29T01:00"]),
            (
                "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
                ["03-26T01:00", "10-29T01:00"],
            ),
            (
                "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
                ["04-01T15:00", "09-30T15:30"],
            ),
            (
                "EET-2EEST,M3.4.4/50,M10.4.4/50",
                ["03-25T00:00", "10-27T23:00"],
            ),
            ("A0B,J59/0,J60/1:00:00", ["02-28T00:00", "03-01T00:00"]),
            ("A0B,0/0,59/1", ["01-01T00:00", "02-29T00:00"]),
        ] {
            let changes = Rule::read(rule).unwrap().changes_in(2028).unwrap();
            let instant = |time| {
                parse_iso(&format!("2028-{time}"), &Zone::UTC)
                    .unwrap()
                    .millis()
            };
            assert_eq!(
                changes.map(|(start, _)| start),
                expected.map(instant),
                "{rule}"
            );
        }
    }
}
