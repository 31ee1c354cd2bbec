//! The types of columns, and reading a cell's text as one of them.

use std::fmt;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use super::{Data, date_format};
use crate::ContextError;
use crate::date::{Date, DateKind, DateStyle, Piece, Zone, parse_iso, parse_pattern};
use crate::error::quoted;
use crate::number::Number;
use crate::output::{Bound, Out};
use crate::value::{Moment, Null};

/// The type of a column in a table or a recipient file, and how its cells are written.
///
/// Without a format, numbers are written as `-1234.5` and dates as in ISO 8601. Anything else is
/// an error rather than a guess.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnType {
    kind: Null,
    format: Format,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Format {
    Plain,
    Digits { group: Option<char>, point: char },
    Pattern(String),
}

impl ColumnType {
    /// Text, kept as it is.
    pub const STRING: Self = Self::plain(Null::Text);
    /// Exact decimals.
    pub const NUMBER: Self = Self::plain(Null::Number);
    /// `true` and `false`, also written as `yes`/`no`, `y`/`n`, `t`/`f` or `1`/`0`.
    pub const BOOLEAN: Self = Self::plain(Null::Other);
    /// Days. A time or an offset in a cell is dropped.
    pub const DATE: Self = Self::plain(Null::Date(DateKind::Date));
    /// Times of day.
    pub const TIME: Self = Self::plain(Null::Date(DateKind::Time));
    /// Days with a time. One without an offset is read in the template's time zone.
    pub const DATETIME: Self = Self::plain(Null::Date(DateKind::DateTime));

    const fn plain(kind: Null) -> Self {
        Self {
            kind,
            format: Format::Plain,
        }
    }

    /// Says how cells are written: for numbers a sample such as `1.234,5`, for dates a pattern
    /// such as `dd/MM/yyyy`.
    ///
    /// # Errors
    ///
    /// If the format does not suit the type, or cannot be meant: `dd/mm/yyyy` has minutes for its
    /// month. The message gives the right spelling.
    pub fn with_format(mut self, format: &str) -> Result<Self, ContextError> {
        self.format = match self.kind {
            Null::Number => match format.chars().collect::<Vec<_>>()[..] {
                ['1', '2', '3', '4', point @ ('.' | ','), '5'] => {
                    Format::Digits { group: None, point }
                }
                ['1', group, '2', '3', '4', point @ ('.' | ','), '5']
                    if group != point && !group.is_alphanumeric() =>
                {
                    Format::Digits {
                        group: Some(group),
                        point,
                    }
                }
                _ => {
                    return Err(ContextError::new(format!(
                        "a number's format is a sample such as \"1,234.5\", \"1.234,5\" or \"1234,5\", not {}",
                        quoted(format)
                    )));
                }
            },
            Null::Date(kind) => {
                date_format::check(format, kind).map_err(ContextError::new)?;
                Format::Pattern(format.to_owned())
            }
            _ => {
                return Err(ContextError::new(format!(
                    "a {self} column takes no format"
                )));
            }
        };
        Ok(self)
    }
}

#[doc(hidden)]
impl ColumnType {
    /// The type that a context file calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            Self::STRING,
            Self::NUMBER,
            Self::BOOLEAN,
            Self::DATE,
            Self::TIME,
            Self::DATETIME,
        ];
        all.into_iter()
            .find(|known| known.name().eq_ignore_ascii_case(name))
    }

    pub fn name(&self) -> &'static str {
        match self.kind {
            Null::Text | Null::Untyped => "string",
            Null::Number => "number",
            Null::Other => "boolean",
            Null::Date(DateKind::Date) => "date",
            Null::Date(DateKind::Time) => "time",
            Null::Date(DateKind::DateTime) => "datetime",
        }
    }

    /// The same type, for cells in the standard form.
    pub fn without_format(&self) -> Self {
        Self::plain(self.kind)
    }

    /// What `Value::Null` holds for an empty cell, which also tells the types apart.
    #[inline]
    pub fn null(&self) -> Null {
        self.kind
    }

    /// Reads a cell. An empty one is `Data::Null`. The error names the text and the fix.
    pub fn parse(&self, cell: &str) -> Result<Data, String> {
        let text = if self.kind == Null::Text {
            cell
        } else {
            cell.trim()
        };
        if text.is_empty() {
            return Ok(Data::Null);
        }
        let data = match (self.kind, &self.format) {
            (Null::Text | Null::Untyped, _) => Some(text.into()),
            (Null::Other, _) => boolean(text).map(Data::from),
            (Null::Number, &Format::Digits { group, point }) => {
                grouped_number(text, group, point).map(Data::from)
            }
            (Null::Number, _) => text.parse::<Number>().ok().map(Data::from),
            (Null::Date(kind), Format::Pattern(pattern)) => {
                patterned_date(text, kind, pattern).map(Data::from)
            }
            (Null::Date(kind), _) => iso_date(text, kind).map(Data::from),
        };
        data.ok_or_else(|| self.refusal(text))
    }

    /// Reads a cell of a file with this delimiter. Spreadsheets write semicolons where the comma
    /// is the decimal sign, so there `1.234` is ambiguous too.
    pub fn parse_delimited(&self, cell: &str, delimiter: u8) -> Result<Data, String> {
        let text = cell.trim();
        if delimiter == b';'
            && *self == Self::NUMBER
            && text.contains('.')
            && grouped_number(text, Some('.'), ',').is_some()
        {
            return Err(self.refusal(text));
        }
        self.parse(cell)
    }

    /// Makes a value from JSON or a database fit the column. Text is read as by `parse`, except
    /// that an empty string stays one.
    pub fn convert(&self, data: Data) -> Result<Data, String> {
        match (self.kind, data) {
            (_, data @ Data::Null)
            | (Null::Text, data @ Data::Text(_))
            | (Null::Number, data @ Data::Number(_))
            | (Null::Other, data @ Data::Bool(_))
            | (Null::Date(_), data @ Data::Date(_)) => Ok(data),
            (_, Data::Text(text)) => self.parse(&text),
            (_, Data::Number(number)) => self.parse(&number.to_string()),
            (_, other) => Err(format!("expected a {self}, but found {}", other.describe())),
        }
    }

    fn refusal(&self, text: &str) -> String {
        format!("{} is not a {self}{}", quoted(text), self.advice())
    }

    fn advice(&self) -> String {
        let (plain, format) = match (self.kind, &self.format) {
            (_, Format::Pattern(pattern)) => return format!(" in the format {}", quoted(pattern)),
            (_, Format::Digits { group, point }) => {
                let group = group.map(String::from).unwrap_or_default();
                return format!(" in the format \"1{group}234{point}5\"");
            }
            (Null::Number, _) => ("1234.5", "\"1.234,5\" or \"1,234.5\""),
            (Null::Date(DateKind::Date), _) => ("2024-12-31", "\"dd/MM/yyyy\" or \"MM/dd/yyyy\""),
            (Null::Date(DateKind::Time), _) => ("23:59:00", "\"h:mm a\""),
            (Null::Date(_), _) => (
                "2024-12-31T23:59:00",
                "\"dd/MM/yyyy HH:mm\" or \"MM/dd/yyyy h:mm a\"",
            ),
            _ => return "; write true or false".to_owned(),
        };
        format!(
            " in the standard form; write it like {plain}, or give the column a \"format\" such as {format}"
        )
    }
}

/// The type's name in a context file.
impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

fn boolean(text: &str) -> Option<bool> {
    let is_in = |words: [&str; 5]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_true = is_in(["true", "yes", "y", "t", "1"]);
    (is_true || is_in(["false", "no", "n", "f", "0"])).then_some(is_true)
}

/// Groups must be whole, so that `1.5` in a German column is an error and not 15.
fn grouped_number(text: &str, group: Option<char>, point: char) -> Option<Number> {
    let is_separator = |c: char| {
        group.is_some_and(|group| c == group || group.is_whitespace() && c.is_whitespace())
    };
    let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
    let mut groups = whole.split(is_separator);
    let mut plain = groups.next()?.to_owned();
    let leading = plain.trim_start_matches(['-', '+']);
    if whole.contains(is_separator)
        && (leading.starts_with('0') || !(1..=3).contains(&leading.len()))
    {
        return None;
    }
    for digits in groups {
        plain.push_str(Some(digits).filter(|digits| digits.len() == 3)?);
    }
    if plain.contains('.') {
        return None;
    }
    if !fraction.is_empty() {
        plain.extend([".", fraction]);
    }
    plain.parse().ok()
}

fn iso_date(text: &str, kind: DateKind) -> Option<Moment> {
    let (day, time) = match kind {
        DateKind::Time => (NaiveDate::default(), text),
        _ => {
            let (day, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
            (year_first(day)?, time)
        }
    };
    if time.contains(['Z', '+', '-']) {
        let instant = parse_iso(text, &Zone::UTC)?;
        return Some(match kind {
            DateKind::Date => day.into(),
            _ => instant.with_kind(kind).into(),
        });
    }
    Some(part_of(day.and_time(time.parse::<NaiveTime>().ok()?), kind))
}

/// Keeps only what the column's type shows, since a hidden rest would still count in comparisons.
fn part_of(clock: NaiveDateTime, kind: DateKind) -> Moment {
    match kind {
        DateKind::Date => clock.date().into(),
        DateKind::Time => clock.time().into(),
        DateKind::DateTime => clock.into(),
    }
}

/// After a year of four digits, nobody writes the day before the month.
fn year_first(day: &str) -> Option<NaiveDate> {
    let mut numbers = day.split(['-', '/', '.']);
    let year = numbers
        .next()
        .filter(|year| year.len() == 4)?
        .parse()
        .ok()?;
    let day = NaiveDate::from_ymd_opt(
        year,
        numbers.next()?.parse().ok()?,
        numbers.next()?.parse().ok()?,
    );
    day.filter(|_| numbers.next().is_none())
}

/// Java reads 31/02 as a day in March and ignores what follows a date, so the date is written
/// back and compared with the text.
fn patterned_date(text: &str, kind: DateKind, pattern: &str) -> Option<Moment> {
    let style = DateStyle::DEFAULT;
    let date = style.parse(text, DateKind::DateTime, Some(pattern)).ok()?;
    let pieces = parse_pattern(pattern).ok()?;
    let has_zone = pieces
        .iter()
        .any(|piece| matches!(piece, Piece::Field('z' | 'Z' | 'X', _)));
    let writes_back = |date: Date| {
        let mut out = Out::new(
            String::new(),
            Bound {
                name: "string_size",
                bytes: 1 << 16,
            },
        );
        style.write_as(&mut out, date, pattern).is_ok() && {
            let written = out.into_string();
            let shown = runs(&written);
            if has_zone {
                shown.take(3).eq(runs(text).take(3))
            } else {
                shown.eq(runs(text))
            }
        }
    };
    if has_zone {
        // The text's own day is at most one from the day in UTC.
        const DAY: i64 = 86_400_000;
        let near = [0, -DAY, DAY].map(|shift| Date::new(date.millis().saturating_add(shift), kind));
        let own_day = near.into_iter().find(|date| writes_back(*date));
        return match kind {
            DateKind::Date => Some(part_of(clock_of(own_day?)?, kind)),
            DateKind::Time => Some(date.with_kind(kind).into()),
            DateKind::DateTime => own_day.map(|_| date.into()),
        };
    }
    let clock = clock_of(date)?;
    (clock.year() > 1582 && writes_back(date)).then(|| part_of(clock, kind))
}

fn clock_of(date: Date) -> Option<NaiveDateTime> {
    DateTime::from_timestamp_millis(date.millis()).map(|instant| instant.naive_utc())
}

/// The numbers in `text` without leading zeros, and `None` for each word.
fn runs(text: &str) -> impl Iterator<Item = Option<&[u8]>> {
    let class = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
    text.as_bytes()
        .chunk_by(move |left, right| class(left) == class(right))
        .filter(|run| run[0].is_ascii_alphanumeric())
        .map(|run| {
            let zeros = run.iter().take_while(|digit| **digit == b'0').count();
            run[0].is_ascii_digit().then(|| &run[zeros..])
        })
}
