//! ISO 8601: the `?iso` built-ins, the `iso` and `xs` formats, and dates in data files.

use super::calendar::{Civil, DAY, HOUR, MINUTE, SECOND, day_number, gregorian_day};
use super::format::{write_digits, write_two_digits};
use super::instant::Clock;
use super::scanner::Scanner;
use super::zone::Offset;
use super::{Date, DateKind, Zone};
use crate::error::quoted;
use crate::output::Out;
use crate::{Error, Result};

/// The smallest unit of time to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IsoPrecision {
    /// `12`
    Hours,
    /// `12:30`
    Minutes,
    /// `12:30:18`
    Seconds,
    /// `12:30:18.25`, without trailing zeros.
    Milliseconds,
}

/// Writes the parts of `date` that are in use. A date without a time never shows an offset.
pub fn write_iso(
    out: &mut Out,
    date: Date,
    zone: &Zone,
    precision: IsoPrecision,
    show_offset: bool,
) -> Result<()> {
    let format = IsoFormat {
        precision,
        show_offset,
        ..IsoFormat::PLAIN
    };
    out.outlined(|out| format.write(out, date, zone))
}

/// Reads a date, a time, or both with `T` or a space between. Without an offset it is in `zone`.
pub fn parse_iso(text: &str, zone: &Zone) -> Option<Date> {
    // The calendar that patterns use, so that an early date prints as it was written.
    let reader = Reader {
        text: Scanner { rest: text },
        calendar: day_number,
        compact: false,
    };
    let read = |kind| Some(Date::new(reader.read(kind, zone)?, kind));
    [DateKind::DateTime, DateKind::Date, DateKind::Time]
        .into_iter()
        .find_map(read)
}

/// A format such as `iso_m_nz` or `xs`. Its calendar is Gregorian throughout.
pub(super) struct IsoFormat {
    precision: IsoPrecision,
    show_offset: bool,
    /// Whether a fraction always has three digits.
    whole_fraction: bool,
    in_utc: bool,
    /// XML Schema has no year 0, and gives dates an offset too.
    xml_schema: bool,
}

impl IsoFormat {
    const PLAIN: Self = Self {
        precision: IsoPrecision::Milliseconds,
        show_offset: true,
        whole_fraction: false,
        in_utc: false,
        xml_schema: false,
    };

    pub fn named(name: &str) -> Result<Self> {
        let mut words = name.split(['_', ' ']).filter(|word| !word.is_empty());
        let unknown = |word| {
            Error::new(format!(
                "{} has no meaning in the date format {}",
                quoted(word),
                quoted(name)
            ))
        };
        let mut format = match words.next().unwrap_or_default() {
            "iso" => Self::PLAIN,
            "xs" => Self {
                xml_schema: true,
                ..Self::PLAIN
            },
            word => return Err(unknown(word)),
        };
        // Of precision, offset and zone, what has been chosen.
        let mut chosen = [None; 3];
        for word in words {
            let topic = match word {
                "nz" | "fz" => 1,
                "u" | "fu" => 2,
                _ => 0,
            };
            match word {
                "h" if !format.xml_schema => format.precision = IsoPrecision::Hours,
                "m" if !format.xml_schema => format.precision = IsoPrecision::Minutes,
                "s" => format.precision = IsoPrecision::Seconds,
                "ms" => format.whole_fraction = true,
                "nz" | "fz" => format.show_offset = word == "fz",
                "u" | "fu" => format.in_utc = true,
                _ => return Err(unknown(word)),
            }
            if let Some(earlier) = chosen[topic].replace(word) {
                return Err(Error::new(format!(
                    "the date format {} has both `{earlier}` and `{word}`; keep one",
                    quoted(name)
                )));
            }
        }
        Ok(format)
    }

    pub fn parse(&self, text: &str, kind: DateKind, zone: &Zone) -> Option<i64> {
        let zone = if self.in_utc { &Zone::UTC } else { zone };
        let read = |compact| {
            Reader {
                text: Scanner { rest: text },
                calendar: gregorian_day,
                compact,
            }
            .read(kind, zone)
        };
        read(false).or_else(|| read(!self.xml_schema))
    }

    pub fn write(&self, out: &mut Out, date: Date, zone: &Zone) -> Result<()> {
        let (kind, clock) = (
            date.kind(),
            date.clock(if self.in_utc { &Zone::UTC } else { zone }),
        );
        if kind != DateKind::Time {
            self.write_date(out, Civil::gregorian(clock.day))?;
        }
        if kind != DateKind::Date {
            out.str(if kind == DateKind::DateTime { "T" } else { "" })?;
            self.write_time(out, &clock)?;
        }
        if self.show_offset && (kind != DateKind::Date || self.xml_schema) {
            write_offset(out, clock.offset)?;
        }
        Ok(())
    }

    fn write_date(&self, out: &mut Out, Civil { year, month, day }: Civil) -> Result<()> {
        let year = year - i64::from(self.xml_schema && year <= 0);
        let (sign, width) = if year < 0 { ("-", 1) } else { ("", 4) };
        out.str(sign)?;
        write_digits(out, year.unsigned_abs(), width, '0')?;
        write_part(out, '-', month.into())?;
        write_part(out, '-', day.into())
    }

    fn write_time(&self, out: &mut Out, clock: &Clock) -> Result<()> {
        write_two_digits(out, clock.hour())?;
        if self.precision >= IsoPrecision::Minutes {
            write_part(out, ':', clock.minute())?;
        }
        if self.precision >= IsoPrecision::Seconds {
            write_part(out, ':', clock.second())?;
        }
        let (mut fraction, mut width) = (clock.millisecond().unsigned_abs(), 3);
        while !self.whole_fraction && width > 0 && fraction % 10 == 0 {
            (fraction, width) = (fraction / 10, width - 1);
        }
        if self.precision == IsoPrecision::Milliseconds && width > 0 {
            out.char('.')?;
            write_digits(out, fraction, width, '0')?;
        }
        Ok(())
    }
}

fn write_part(out: &mut Out, separator: char, number: i64) -> Result<()> {
    out.char(separator)?;
    write_two_digits(out, number)
}

fn write_offset(out: &mut Out, offset: Offset) -> Result<()> {
    if offset.total() == 0 {
        return out.char('Z');
    }
    let (sign, hours, minutes, seconds) = offset.parts();
    write_part(out, sign, hours)?;
    write_part(out, ':', minutes)?;
    if seconds != 0 {
        write_part(out, ':', seconds)?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Reader<'t> {
    text: Scanner<'t>,
    calendar: fn(i64, i64, i64) -> i64,
    /// Whether the dashes and colons are left out, as in `20160530T2204`.
    compact: bool,
}

impl Reader<'_> {
    fn read(mut self, kind: DateKind, zone: &Zone) -> Option<i64> {
        let day = if kind == DateKind::Time {
            0
        } else {
            self.date()?
        };
        if kind == DateKind::DateTime {
            (self.text.eat_name("T") || self.text.eat(" ")).then_some(())?;
        }
        let time = if kind == DateKind::Date {
            0
        } else {
            self.time(kind)?
        };
        let zone = if self.text.rest.is_empty() {
            *zone
        } else {
            Zone::fixed(self.offset()?)
        };
        self.text
            .rest
            .is_empty()
            .then(|| zone.instant(day * DAY + time))
    }

    /// Whether another part follows, taking the separator before it.
    fn continues(&mut self, separator: &str) -> bool {
        if self.compact {
            return self
                .text
                .rest
                .starts_with(|next: char| next.is_ascii_digit());
        }
        self.text.eat(separator)
    }

    fn date(&mut self) -> Option<i64> {
        let sign = self.text.sign().unwrap_or(1);
        let digits = self.text.digits(if self.compact { 4 } else { 8 });
        let year = sign * digits.parse::<i64>().ok().filter(|_| digits.len() >= 4)?;
        let mut part = |largest| {
            self.continues("-").then_some(())?;
            self.text.two_digits(largest).filter(|&number| number > 0)
        };
        let (month, day) = (part(12)?, part(31)?);
        let number = (self.calendar)(year, month, day);
        (number < (self.calendar)(year, month + 1, 1)).then_some(number)
    }

    fn time(&mut self, kind: DateKind) -> Option<i64> {
        let mut time = self.text.two_digits(24)? * HOUR;
        if !self.continues(":") {
            // Two digits alone are a time only after a date, or where a time was asked for.
            return (kind == DateKind::DateTime || self.compact).then_some(time);
        }
        time += self.text.two_digits(59)? * MINUTE;
        if self.continues(":") {
            // 60 is a leap second.
            time += self.text.two_digits(60)? * SECOND;
            if self.text.eat(".") || self.text.eat(",") {
                let digits = self.text.digits(3);
                time += digits.parse::<i64>().ok()? * 10_i64.pow(3 - digits.len() as u32);
                self.text.digits(usize::MAX);
            }
        }
        (time <= DAY).then_some(time)
    }

    fn offset(&mut self) -> Option<i64> {
        if self.text.eat_name("Z") {
            return Some(0);
        }
        let (sign, mut offset) = (self.text.sign()?, self.text.offset_hours()?);
        if self.text.eat(":") || !self.text.rest.is_empty() {
            offset += self.text.offset_minutes("")?;
        }
        if self.text.eat(":") {
            offset += self.text.two_digits(59)? * SECOND;
        }
        Some(sign * offset)
    }
}
