//! Writing dates.

use super::calendar::{Civil, weekday};
use super::pattern::Format;
use super::{Date, DateStyle, Piece, parse_pattern};
use crate::output::Out;
use crate::{Error, Result};

impl DateStyle {
    /// Writes `date` in the default format of its kind.
    pub fn write(&self, out: &mut Out, date: Date) -> Result<()> {
        self.write_as(out, date, self.formats()[date.kind() as usize])
    }

    /// Writes `date` in a named format or by a pattern.
    pub fn write_as(&self, out: &mut Out, date: Date, format: &str) -> Result<()> {
        let pattern = match Format::of(format, date.kind()) {
            Format::Standard(index) => self.symbols.patterns[index],
            Format::Iso(pattern) | Format::Pattern(pattern) => pattern,
        };
        self.write_pieces(out, date, &parse_pattern(pattern)?)
    }

    /// Writes `date` by a parsed pattern.
    pub fn write_pieces(&self, out: &mut Out, date: Date, pieces: &[Piece<'_>]) -> Result<()> {
        let (symbols, clock) = (self.symbols, date.clock(&self.zone));
        let civil = Civil::of(clock.day);
        pieces.iter().try_for_each(|&piece| {
            let (letter, count) = match piece {
                Piece::Literal(text) => return out.str(text),
                Piece::Field(letter, count) => (letter, count),
            };
            let long = usize::from(count > 3);
            let number = match letter {
                'M' if count > 2 => return out.str(symbols.months[long][civil.month as usize - 1]),
                'E' => return out.str(symbols.weekdays[long][weekday(clock.day) as usize]),
                'a' => return out.str(symbols.day_halves[usize::from(clock.hour() > 11)]),
                'y' if count == 2 => civil.year % 100,
                'y' => civil.year,
                'M' => civil.month.into(),
                'd' => civil.day.into(),
                'w' => symbols.weeks.year_and_week(civil.year, clock.day).1,
                'H' => clock.hour(),
                'h' => (clock.hour() + 11) % 12 + 1,
                'm' => clock.minute(),
                's' => clock.second(),
                'S' => clock.millisecond(),
                _ => return Err(Error::new(format!("the date field `{letter}` is not supported"))),
            };
            out.str(&format!("{number:0count$}"))
        })
    }
}
