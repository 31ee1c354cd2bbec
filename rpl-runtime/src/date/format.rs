//! Writing dates by a pattern.

use super::calendar::{Civil, day_number, weekday};
use super::era::{Eras, FIRST_YEAR_OF_REIGN};
use super::instant::Clock;
use super::iso::IsoFormat;
use super::pattern::{Format, Pieces};
use super::symbols::Symbols;
use super::{Date, DateStyle, Piece};
use crate::output::Out;
use crate::{Error, Result};

impl DateStyle {
    /// Writes `date` in the default format of its kind.
    #[inline]
    pub fn write(&self, out: &mut Out, date: Date) -> Result<()> {
        self.write_as(out, date, self.format_for(date.kind()))
    }

    /// Writes `date` in a named format or by a pattern.
    #[inline]
    pub fn write_as(&self, out: &mut Out, date: Date, format: &str) -> Result<()> {
        out.outlined(|out| self.write_format(out, date, format))
    }

    /// Writes `date` by a parsed pattern.
    #[inline]
    pub fn write_pieces(&self, out: &mut Out, date: Date, pieces: &[Piece<'_>]) -> Result<()> {
        out.outlined(|out| self.write_parsed(out, date, pieces))
    }

    fn write_parsed(&self, out: &mut Out, date: Date, pieces: &[Piece<'_>]) -> Result<()> {
        Moment::new(self, date).write_all(out, pieces.iter().copied().map(Ok))
    }

    fn write_format(&self, out: &mut Out, date: Date, format: &str) -> Result<()> {
        let pattern = match Format::of(format, date.kind()) {
            Format::Standard(index) => self.symbols.patterns[index],
            Format::Iso(name) => return IsoFormat::named(name)?.write(out, date, &self.zone),
            Format::Pattern(pattern) => pattern,
        };
        Moment::new(self, date).write_all(out, Pieces::new(pattern))
    }
}

/// A date that is being written.
struct Moment<'s> {
    style: &'s DateStyle,
    symbols: &'static Symbols,
    clock: Clock,
    civil: Civil,
}

impl<'s> Moment<'s> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(style: &'s DateStyle, date: Date) -> Self {
        let clock = date.clock(&style.zone);
        Self {
            style,
            symbols: style.symbols,
            clock,
            civil: Civil::of(clock.day),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, out: &mut Out, piece: Piece<'_>) -> Result<()> {
        let Self {
            symbols,
            clock,
            civil,
            ..
        } = self;
        let (letter, count) = match piece {
            Piece::Literal(text) => return out.str(text),
            Piece::Field(letter, count) => (letter, count),
        };
        let (long, month) = (usize::from(count > 3), civil.month as usize - 1);
        let number = match letter {
            'M' if count > 2 => return out.str(symbols.months[long][month]),
            'L' if count > 2 => return out.str(symbols.standalone_months[long][month]),
            'E' => return out.str(symbols.weekdays[long][weekday(clock.day) as usize]),
            'a' => return out.str(symbols.day_halves[usize::from(clock.hour() > 11)]),
            'y' if count != 2 && symbols.eras == Eras::Common && civil.year > 0 => civil.year,
            'M' | 'L' => civil.month.into(),
            'd' => civil.day.into(),
            'H' => clock.hour(),
            'h' => (clock.hour() + 11) % 12 + 1,
            'm' => clock.minute(),
            's' => clock.second(),
            _ => return out.outlined(|out| self.write_rare(out, letter, count)),
        };
        write_digits(out, number.unsigned_abs(), count, symbols.zero)
    }

    #[inline(never)]
    fn write_all<'p>(
        &self,
        out: &mut Out,
        mut pieces: impl Iterator<Item = Result<Piece<'p>>>,
    ) -> Result<()> {
        pieces.try_for_each(|piece| self.write(out, piece?))
    }

    /// The fields that are too rare or too long to inline.
    #[inline(never)]
    fn write_rare(&self, out: &mut Out, letter: char, count: usize) -> Result<()> {
        let Self {
            symbols,
            clock,
            civil,
            ..
        } = self;
        let (era, year) = symbols.eras.era_and_year(*civil);
        let first_of_month = || day_number(civil.year, civil.month.into(), 1);
        let week_in_year = || symbols.weeks.year_and_week(civil.year, clock.day);
        let number = match letter {
            'G' => return out.str(symbols.era_names[usize::from(count > 3)][era]),
            'z' | 'Z' | 'X' => return self.write_zone(out, letter, count),
            'y' | 'Y' if symbols.eras == Eras::Japanese => match (count, year) {
                (4.., 1) if era > 0 => return out.str(FIRST_YEAR_OF_REIGN),
                (4.., _) => return self.write_number(out, year, 1),
                _ => return self.write_number(out, year, count),
            },
            'y' => year,
            'Y' if civil.year > 0 => year + week_in_year().0 - civil.year,
            'Y' => 1 - year + week_in_year().0 - civil.year,
            'w' => week_in_year().1,
            'W' => symbols.weeks.week(first_of_month(), clock.day),
            'F' => (clock.day - first_of_month()) / 7 + 1,
            'D' => clock.day - symbols.eras.new_year(*civil) + 1,
            'u' => (weekday(clock.day) + 6) % 7 + 1,
            'k' => (clock.hour() + 23) % 24 + 1,
            'K' => clock.hour() % 12,
            'S' => clock.millisecond(),
            _ => {
                return Err(Error::new(format!(
                    "`{letter}` is not a date pattern letter"
                )));
            }
        };
        if matches!((letter, count), ('y' | 'Y', 2)) {
            return self.write_number(out, number % 100, 2);
        }
        self.write_number(out, number, count)
    }

    fn write_number(&self, out: &mut Out, number: i64, width: usize) -> Result<()> {
        let [before, after] = if number < 0 {
            self.symbols.negative
        } else {
            [""; 2]
        };
        out.str(before)?;
        write_digits(out, number.unsigned_abs(), width, self.symbols.zero)?;
        out.str(after)
    }

    fn write_zone(&self, out: &mut Out, letter: char, count: usize) -> Result<()> {
        let offset = self.clock.offset;
        let separator = match (letter, count, self.style.zone_names) {
            ('z', _, Some(names)) if self.style.zone.has_name_for(offset) => {
                return out.str(names[usize::from(count > 3)][usize::from(offset.saving != 0)]);
            }
            ('X', ..) if offset.total() == 0 => return out.str("Z"),
            ('X', 1, _) => None,
            ('z', ..) | ('X', 3, _) => Some(":"),
            _ => Some(""),
        };
        let (sign, hours, minutes, _) = offset.parts();
        out.str(if letter == 'z' { "GMT" } else { "" })?;
        out.char(if (hours, minutes) == (0, 0) {
            '+'
        } else {
            sign
        })?;
        write_two_digits(out, hours)?;
        separator.map_or(Ok(()), |separator| {
            out.str(separator)?;
            write_two_digits(out, minutes)
        })
    }
}

pub(super) fn write_two_digits(out: &mut Out, number: i64) -> Result<()> {
    write_digits(out, number.unsigned_abs(), 2, '0')
}

/// Writes at least `width` digits, from the ten that start at `zero`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_digits(out: &mut Out, number: u64, width: usize, zero: char) -> Result<()> {
    if zero != '0' || number > 9999 || width > 4 {
        return out.outlined(|out| write_any_digits(out, number, width, zero));
    }
    // All four digits at once, a byte each, with the first in the lowest.
    let pairs = (number / 100) | ((number % 100) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f;
    let digits = tens | ((pairs - 10 * tens) << 8);
    let length = width.max(4 - (digits | (1 << 24)).trailing_zeros() as usize / 8);
    out.ascii_word((digits | 0x3030_3030) >> (8 * (4 - length)), length)
}

#[cold]
fn write_any_digits(out: &mut Out, number: u64, width: usize, zero: char) -> Result<()> {
    let length = number.checked_ilog10().unwrap_or(0) + 1;
    (length as usize..width).try_for_each(|_| out.char(zero))?;
    (0..length).rev().try_for_each(|place| {
        let digit = (number / 10_u64.pow(place) % 10) as u32;
        out.char(char::from_u32(u32::from(zero) + digit).unwrap_or(zero))
    })
}
