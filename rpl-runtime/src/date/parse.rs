//! Reading dates by a pattern, as leniently as Java does: text after the date is ignored.

use super::calendar::{Civil, HOUR};
use super::era::{Eras, FIRST_YEAR_OF_REIGN};
use super::fields::{Field, Fields};
use super::iso::IsoFormat;
use super::pattern::{Format, Pieces};
use super::recent::Request;
use super::regions::Region;
use super::scanner::Scanner;
use super::zone_names::Table;
use super::{Date, DateKind, DateStyle, Piece, Unit, Zone, parse_pattern};
use crate::error::quoted;
use crate::{Error, Result};
use std::cell::Cell;
use std::time::SystemTime;

impl DateStyle {
    /// Reads `text` in `format`, or else in the default format of `kind`. A date without a time
    /// is midnight, whatever time the text gives.
    pub fn parse(&self, text: &str, kind: DateKind, format: Option<&str>) -> Result<Date> {
        self.parse_at(text, kind, format, &system_time)
    }

    /// `now` is asked only for a two-digit year, which lies in the century from 80 years ago.
    pub(crate) fn parse_at(
        &self,
        text: &str,
        kind: DateKind,
        format: Option<&str>,
        now: &dyn Fn() -> i64,
    ) -> Result<Date> {
        let format = format.unwrap_or(self.format_for(kind));
        let request = Request::new(self, text, kind, format);
        if let Some(date) = request.as_ref().and_then(Request::recall) {
            return Ok(date);
        }
        let asked_time = Cell::new(false);
        let date = self.read(text, kind, format, &|| {
            asked_time.set(true);
            now()
        })?;
        if let Some(request) = request.filter(|_| !asked_time.get()) {
            request.remember(date);
        }
        Ok(date)
    }

    #[inline(never)]
    fn read(
        &self,
        text: &str,
        kind: DateKind,
        format: &str,
        now: &dyn Fn() -> i64,
    ) -> Result<Date> {
        let by_pattern = |pattern| match Reader::new(self, text, now).read(Pieces::new(pattern)) {
            // A fault in the pattern comes before one in the text.
            None => parse_pattern(pattern).map(|_| (pattern, None)),
            millis => Ok((pattern, millis)),
        };
        let (format, millis) = match Format::of(format, kind) {
            Format::Standard(index) => by_pattern(self.symbols.patterns[index])?,
            Format::Iso(name) => (name, IsoFormat::named(name)?.parse(text, kind, &self.zone)),
            Format::Pattern(pattern) => by_pattern(pattern)?,
        };
        let date = millis
            .map(|millis| Date::new(millis, kind))
            .ok_or_else(|| {
                let (text, noun, format) = (quoted(text), kind.noun(), quoted(format));
                Error::new(format!("{text} is not a {noun} in the format {format}"))
            })?;
        Ok(date.without_unused_time(&self.zone))
    }
}

fn system_time() -> i64 {
    SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_millis() as i64)
}

struct Reader<'r> {
    style: &'r DateStyle,
    text: Scanner<'r>,
    fields: Fields,
    now: &'r dyn Fn() -> i64,
    /// Set by a two-digit year that could be at either end of its century: where that starts.
    earliest: Option<i64>,
}

impl<'r> Reader<'r> {
    fn new(style: &'r DateStyle, text: &'r str, now: &'r dyn Fn() -> i64) -> Self {
        let (text, fields) = (Scanner { rest: text }, Fields::new(style.zone));
        Self {
            style,
            text,
            fields,
            now,
            earliest: None,
        }
    }

    fn read(mut self, mut pieces: Pieces<'_>) -> Option<i64> {
        let mut next = pieces.next().transpose().ok()?;
        while let Some(piece) = next {
            next = pieces.next().transpose().ok()?;
            match piece {
                Piece::Literal(literal) => self.text.eat(literal).then_some(())?,
                Piece::Field(letter, count) if is_number(piece) => {
                    self.numeric_field(letter, count, next)?;
                }
                Piece::Field(letter @ ('z' | 'Z' | 'X'), count) => self.zone(letter, count)?,
                Piece::Field(letter, _) => self.named_field(letter)?,
            }
        }
        let instant = self.fields.instant(self.style.symbols)?;
        if self.earliest.is_none_or(|earliest| instant >= earliest) {
            return Some(instant);
        }
        self.fields.add_century();
        self.fields.instant(self.style.symbols)
    }

    fn named_field(&mut self, letter: char) -> Option<()> {
        let (symbols, text) = (self.style.symbols, &mut self.text);
        let (field, value) = match letter {
            'G' => (Field::Era, text.longest_name(&symbols.era_names)?),
            'M' => (Field::Month, text.longest_name(&symbols.months)? + 1),
            'L' => {
                let forms = [symbols.months, symbols.standalone_months];
                (Field::Month, text.longest_name(forms.as_flattened())? + 1)
            }
            'E' => {
                let [short, long] = symbols.weekdays;
                let day = text
                    .longest_name(&[long])
                    .or_else(|| text.longest_name(&[short]))?;
                (Field::Weekday, if day == 0 { 7 } else { day })
            }
            _ => (Field::DayHalf, text.longest_name(&[symbols.day_halves])?),
        };
        self.fields.set(field, value as i64);
        Some(())
    }

    fn numeric_field(&mut self, letter: char, count: usize, next: Option<Piece<'_>>) -> Option<()> {
        let counts_reigns = self.style.symbols.eras == Eras::Japanese;
        let letter = if counts_reigns && letter == 'Y' {
            'y'
        } else {
            letter
        };
        if counts_reigns && letter == 'y' && count > 3 && self.text.eat(FIRST_YEAR_OF_REIGN) {
            self.fields.set(Field::Year, 1);
            return Some(());
        }
        let (number, is_two_digits) = self.number(count, next)?;
        let value = match (letter, number) {
            ('y' | 'Y', _) if count <= 2 && is_two_digits && !counts_reigns => {
                self.full_year(number)?
            }
            ('k', 24) | ('h', 12) => 0,
            _ => number,
        };
        let field = match letter {
            'y' => Field::Year,
            'Y' => Field::WeekYear,
            'M' | 'L' => Field::Month,
            'd' => Field::DayOfMonth,
            'D' => Field::DayOfYear,
            'W' => Field::WeekOfMonth,
            'w' => Field::WeekOfYear,
            'F' => Field::WeekdayInMonth,
            'u' => Field::Weekday,
            'H' | 'k' => Field::HourOfDay,
            'h' | 'K' => Field::HourOfHalf,
            'm' => Field::Minute,
            's' => Field::Second,
            _ => Field::Millisecond,
        };
        self.fields.set(field, value);
        Some(())
    }

    /// Reads a number, and tells whether it was two digits and nothing else. It is `count`
    /// characters wide if another number is next, and otherwise as wide as it likes.
    fn number(&mut self, count: usize, next: Option<Piece<'_>>) -> Option<(i64, bool)> {
        let mut window = self.text.rest;
        if next.is_some_and(is_number) {
            let (start, last) = window.char_indices().nth(count - 1)?;
            window = &window[..start + last.len_utf8()];
        }
        let mut text = Scanner {
            rest: without_blanks(window),
        };
        let [before, after] = self.style.symbols.negative;
        let opened = !before.is_empty() && text.eat(before);
        let (mut size, mut digits) = (Some(text.any_digit()?), 1);
        while let Some(digit) = text.any_digit() {
            size = size.and_then(|size| size.checked_mul(10)?.checked_add(digit));
            digits += 1;
        }
        let dash_is_next = matches!(next, Some(Piece::Literal(text)) if text.starts_with('-'));
        let negative = if opened {
            text.eat(after).then_some(true)?
        } else {
            // Where the minus sign follows its number, a dash in the pattern has the first claim.
            before.is_empty() && (!dash_is_next || text.rest.starts_with("--")) && text.eat(after)
        };
        self.text.rest = &self.text.rest[window.len() - text.rest.len()..];
        // Java keeps the low 32 bits of what fits in 64, and clamps the rest.
        let number = match size {
            Some(size) => (if negative { -size } else { size }) as i32,
            None if negative => i32::MIN,
            None => i32::MAX,
        };
        Some((number.into(), digits == 2 && !negative))
    }

    fn full_year(&mut self, two_digits: i64) -> Option<i64> {
        let (zone, now) = (
            &self.style.zone,
            Date::new((self.now)(), DateKind::DateTime),
        );
        let start = now.add(Unit::Year, &(-80).into(), zone).ok()?;
        let (_, first_year) = self
            .style
            .symbols
            .eras
            .era_and_year(Civil::of(start.clock(zone).day));
        let years_later = (two_digits - first_year).rem_euclid(100);
        self.earliest = (years_later == 0).then_some(start.millis());
        Some(first_year + years_later)
    }

    fn zone(&mut self, letter: char, count: usize) -> Option<()> {
        let text = &mut self.text;
        let after_gmt = letter != 'X' && text.eat_name("GMT");
        if !after_gmt {
            text.rest = without_blanks(text.rest);
        }
        let offset = match (text.sign(), letter) {
            (None, _) if after_gmt => 0,
            (None, 'X') => text.eat("Z").then_some(0)?,
            (None, _) => return self.zone_name(),
            (Some(sign), _) if after_gmt => {
                let hours = text
                    .digits(2)
                    .parse()
                    .ok()
                    .filter(|&hours: &i64| hours < 24)?;
                sign * (hours * HOUR + text.offset_minutes(":")?)
            }
            (Some(sign), 'X') if count == 1 => sign * text.offset_hours()?,
            (Some(sign), _) => {
                let separator = if (letter, count) == ('X', 3) { ":" } else { "" };
                sign * (text.offset_hours()? + text.offset_minutes(separator)?)
            }
        };
        (self.fields.standard, self.fields.saving) = (Some(offset), Some(0));
        Some(())
    }

    /// The current zone has the first claim to a name that several share.
    fn zone_name(&mut self) -> Option<()> {
        let table = Table::numbered(self.style.symbols.zone_names);
        let preferred = [self.fields.zone, Zone::UTC]
            .into_iter()
            .filter_map(|zone| {
                let region = zone.region().filter(|region| region.moved_to.is_none())?;
                Some((*table.names(region)?, region.number?))
            });
        for (names, number) in preferred.chain(table.rows.iter().copied()) {
            let mut forms = [(1, 0), (0, 0), (1, 1), (0, 1)].into_iter();
            let found = forms.find(|&(long, summer)| self.text.eat_name(names[long][summer]));
            let Some((long, summer)) = found else {
                continue;
            };
            let region = Region::numbered(number)?;
            self.fields.zone = Zone::of(region);
            // A name settles whether daylight saving applies, if it tells the seasons apart.
            let saving = match summer {
                0 => (names[long][0] != names[long][1]).then_some(0),
                _ => (region.saving != 0).then_some(region.saving),
            };
            if saving.is_some() {
                (self.fields.standard, self.fields.saving) = (None, saving);
            }
            return Some(());
        }
        None
    }
}

fn is_number(piece: Piece<'_>) -> bool {
    !matches!(
        piece,
        Piece::Literal(_)
            | Piece::Field('M' | 'L', 3..)
            | Piece::Field('G' | 'E' | 'a' | 'z' | 'Z' | 'X', _)
    )
}

fn without_blanks(text: &str) -> &str {
    text.trim_start_matches([' ', '\t'])
}
