//! Built-ins and methods for dates.

#![allow(missing_docs, reason = "the declarations document the functions")]

use super::Format;
use crate::date::{Date, DateKind, IsoPrecision, Piece, Unit, Zone, write_iso};
use crate::error::quoted;
use crate::number::Number;
use crate::output::Out;
use crate::value::Text;
use crate::{Env, Error, Result};

declare! {
    /// A date as `${...}` prints it, by the format setting for its kind.
    Builtin "string" => date_text(Instant) -> Written,
        example "${0?number_to_time?string}" => "12:00:00 AM";
    /// A date by a SimpleDateFormat pattern, or in a named style such as `short` or `long_medium`.
    Builtin "string" => format_date(Instant, DateFormat) -> Written,
        example "${0?number_to_date?string('d MMMM yyyy')}" => "1 January 1970";
    /// The same instant, with only its day in use. A time alone is an error.
    Builtin "date" => as_date(Instant) -> Instant,
        example "${0?number_to_datetime?date}" => "Jan 1, 1970";
    /// The same instant, with only its time of day in use. A date alone is an error.
    Builtin "time" => as_time(Instant) -> Instant,
        example "${0?number_to_datetime?time}" => "12:00:00 AM";
    /// The date-time itself. A date or a time alone is an error.
    Builtin "datetime" => as_datetime(Instant) -> Instant,
        example "${0?number_to_datetime?datetime}" => "Jan 1, 1970 12:00:00 AM";
    /// Reads a day by the format given, or else by `date_format`. Any time in the text is dropped.
    Builtin "date" => parse_date(Printable, Optional<DatePattern>) -> Instant,
        example "${'14.07.2024'?date('dd.MM.yyyy')}" => "Jul 14, 2024";
    /// Reads a time of day by the format given, or else by `time_format`.
    Builtin "time" => parse_time(Printable, Optional<DatePattern>) -> Instant,
        example "${'18.45'?time('HH.mm')}" => "6:45:00 PM";
    /// Reads a day and a time by the format given, or else by `datetime_format`.
    Builtin "datetime" => parse_datetime(Printable, Optional<DatePattern>) -> Instant,
        example "${'2024-07-14 18:45 +0200'?datetime('yyyy-MM-dd HH:mm Z')}"
            => "Jul 14, 2024 4:45:00 PM";
    /// The milliseconds from the start of 1970 in UTC to a date.
    Builtin "long" => epoch_millis(Instant) -> Int,
        example "${'1970-01-02'?date('yyyy-MM-dd')?long?c}" => "86400000";
    /// A number's whole part, wrapped to 64 bits.
    Builtin "long" => long(Num) -> Int,
        example "${(-7.9)?long}" => "-7";
    /// The day that many milliseconds after the start of 1970 in UTC.
    Builtin "number_to_date" => number_to_date(Num) -> Instant,
        example "${1700000000000?number_to_date}" => "Nov 14, 2023";
    /// The time of day that many milliseconds after the start of 1970 in UTC.
    Builtin "number_to_time" => number_to_time(Num) -> Instant,
        example "${1700000000000?number_to_time}" => "10:13:20 PM";
    /// The day and time that many milliseconds after the start of 1970 in UTC.
    Builtin "number_to_datetime" => number_to_datetime(Num) -> Instant,
        example "${1700000000000?number_to_datetime}" => "Nov 14, 2023 10:13:20 PM";
    /// ISO 8601 in UTC, to the second, with the offset.
    Builtin "iso_utc" => iso_utc(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc}" => "1970-01-01T00:00:01Z";
    /// ISO 8601 in UTC, to the second, without the offset.
    Builtin "iso_utc_nz" => iso_utc_nz(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_nz}" => "1970-01-01T00:00:01";
    /// ISO 8601 in UTC, to the hour, with the offset.
    Builtin "iso_utc_h" => iso_utc_h(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_h}" => "1970-01-01T00Z";
    /// ISO 8601 in UTC, to the hour, without the offset.
    Builtin "iso_utc_h_nz" => iso_utc_h_nz(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_h_nz}" => "1970-01-01T00";
    /// ISO 8601 in UTC, to the minute, with the offset.
    Builtin "iso_utc_m" => iso_utc_m(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_m}" => "1970-01-01T00:00Z";
    /// ISO 8601 in UTC, to the minute, without the offset.
    Builtin "iso_utc_m_nz" => iso_utc_m_nz(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_m_nz}" => "1970-01-01T00:00";
    /// ISO 8601 in UTC, to the millisecond, with the offset.
    Builtin "iso_utc_ms" => iso_utc_ms(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_ms}" => "1970-01-01T00:00:01.25Z";
    /// ISO 8601 in UTC, to the millisecond, without the offset.
    Builtin "iso_utc_ms_nz" => iso_utc_ms_nz(Instant) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_utc_ms_nz}" => "1970-01-01T00:00:01.25";
    /// ISO 8601 in the current time zone, to the second, with the offset.
    Builtin "iso_local" => iso_local(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local}"
            => "1970-01-01T09:00:01+09:00";
    /// ISO 8601 in the current time zone, to the second, without the offset.
    Builtin "iso_local_nz" => iso_local_nz(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_nz}"
            => "1970-01-01T09:00:01";
    /// ISO 8601 in the current time zone, to the hour, with the offset.
    Builtin "iso_local_h" => iso_local_h(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_h}"
            => "1970-01-01T09+09:00";
    /// ISO 8601 in the current time zone, to the hour, without the offset.
    Builtin "iso_local_h_nz" => iso_local_h_nz(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_h_nz}"
            => "1970-01-01T09";
    /// ISO 8601 in the current time zone, to the minute, with the offset.
    Builtin "iso_local_m" => iso_local_m(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_m}"
            => "1970-01-01T09:00+09:00";
    /// ISO 8601 in the current time zone, to the minute, without the offset.
    Builtin "iso_local_m_nz" => iso_local_m_nz(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_m_nz}"
            => "1970-01-01T09:00";
    /// ISO 8601 in the current time zone, to the millisecond, with the offset.
    Builtin "iso_local_ms" => iso_local_ms(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_ms}"
            => "1970-01-01T09:00:01.25+09:00";
    /// ISO 8601 in the current time zone, to the millisecond, without the offset.
    Builtin "iso_local_ms_nz" => iso_local_ms_nz(Instant) -> Written [HtmlSafe],
        example "<#setting time_zone='JST'>${1250?number_to_datetime?iso_local_ms_nz}"
            => "1970-01-01T09:00:01.25";
    /// ISO 8601 in the zone named, to the second, with the offset.
    Builtin "iso" => iso(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso('IST')}" => "1970-01-01T05:30:01+05:30";
    /// ISO 8601 in the zone named, to the second, without the offset.
    Builtin "iso_nz" => iso_nz(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_nz('IST')}" => "1970-01-01T05:30:01";
    /// ISO 8601 in the zone named, to the hour, with the offset.
    Builtin "iso_h" => iso_h(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_h('IST')}" => "1970-01-01T05+05:30";
    /// ISO 8601 in the zone named, to the hour, without the offset.
    Builtin "iso_h_nz" => iso_h_nz(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_h_nz('IST')}" => "1970-01-01T05";
    /// ISO 8601 in the zone named, to the minute, with the offset.
    Builtin "iso_m" => iso_m(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_m('IST')}" => "1970-01-01T05:30+05:30";
    /// ISO 8601 in the zone named, to the minute, without the offset.
    Builtin "iso_m_nz" => iso_m_nz(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_m_nz('IST')}" => "1970-01-01T05:30";
    /// ISO 8601 in the zone named, to the millisecond, with the offset.
    Builtin "iso_ms" => iso_ms(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_ms('IST')}" => "1970-01-01T05:30:01.25+05:30";
    /// ISO 8601 in the zone named, to the millisecond, without the offset.
    Builtin "iso_ms_nz" => iso_ms_nz(Instant, ZoneName) -> Written [HtmlSafe],
        example "${1250?number_to_datetime?iso_ms_nz('IST')}" => "1970-01-01T05:30:01.25";
    /// Moves a date by a number of seconds, to the millisecond. A date without a time stays at midnight.
    Method "secondadd" => secondadd(Instant, Num) -> Instant,
        example "${secondadd('2024-01-31 09:00'?datetime('y-M-d H:m'), -30)}"
            => "Jan 31, 2024 8:59:30 AM";
    /// Moves a date by a number of minutes, which may have a fraction.
    Method "minuteadd" => minuteadd(Instant, Num) -> Instant,
        example "${minuteadd('2024-01-31 09:00'?datetime('y-M-d H:m'), 2.5)}"
            => "Jan 31, 2024 9:02:30 AM";
    /// Moves a date by a number of elapsed hours, which may have a fraction.
    Method "houradd" => houradd(Instant, Num) -> Instant,
        example "${houradd('2024-01-31 09:00'?datetime('y-M-d H:m'), 0.25)}"
            => "Jan 31, 2024 9:15:00 AM";
    /// Moves a date by calendar days, keeping the time of day. A fraction is elapsed time.
    Method "dayadd" => dayadd(Instant, Num) -> Instant,
        example "${dayadd('2024-01-31 09:00'?datetime('y-M-d H:m'), 1.25)}"
            => "Feb 1, 2024 3:00:00 PM";
    /// Moves a date by whole weeks. A fraction is dropped.
    Method "weekadd" => weekadd(Instant, Num) -> Instant,
        example "${weekadd('2024-01-31 09:00'?datetime('y-M-d H:m'), -2)}"
            => "Jan 17, 2024 9:00:00 AM";
    /// Moves a date by whole months. A day that the month lacks becomes its last.
    Method "monthadd" => monthadd(Instant, Num) -> Instant,
        example "${monthadd('2024-01-31 09:00'?datetime('y-M-d H:m'), 1)}"
            => "Feb 29, 2024 9:00:00 AM";
    /// Moves a date by whole years. 29 February becomes the 28th where it has to.
    Method "yearadd" => yearadd(Instant, Num) -> Instant,
        example "${yearadd('2024-01-31 09:00'?datetime('y-M-d H:m'), 6)}"
            => "Jan 31, 2030 9:00:00 AM";
    /// Takes a date, as it prints, to be in the first zone, and gives the date-time that prints as clocks in the second show it.
    Method "converttimezone" => converttimezone(Instant, ZoneName, ZoneName) -> Instant,
        example "${converttimezone('2024-01-31 09:00'?datetime('y-M-d H:m'), 'CET', 'JST')}"
            => "Jan 31, 2024 5:00:00 PM";
    /// `converttimezone` from the current time zone to UTC.
    Method "localtoutc" => localtoutc(Instant) -> Instant,
        example "<#setting time_zone='JST'>${localtoutc(0?number_to_datetime)}"
            => "Jan 1, 1970 12:00:00 AM";
    /// `converttimezone` from UTC to the current time zone.
    Method "utctolocal" => utctolocal(Instant) -> Instant,
        example "<#setting time_zone='JST'>${utctolocal(0?number_to_datetime)}"
            => "Jan 1, 1970 6:00:00 PM";
}

#[inline]
pub fn date_text(env: &Env<'_>, out: &mut Out, date: Date) -> Result<()> {
    env.settings().dates.write(out, date)
}

// Inlined, so that a pattern parsed at compile time is a constant where it is written.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn format_date(
    env: &Env<'_>,
    out: &mut Out,
    date: Date,
    format: Format<'_, [Piece<'static>]>,
) -> Result<()> {
    match format {
        Format::Parsed(pieces) => env.settings().dates.write_pieces(out, date, pieces),
        Format::Text(format) => env.settings().dates.write_as(out, date, &format),
    }
}

#[inline]
pub fn epoch_millis(_: &Env<'_>, date: Date) -> Result<i64> {
    Ok(date.millis())
}

#[inline]
pub fn long(_: &Env<'_>, number: Number) -> Result<i64> {
    Ok(number.to_i64_wrapping())
}

/// The three ways to make each kind of date.
macro_rules! conversions {
    ($($kind:ident: $from_date:ident, $from_text:ident, $from_number:ident;)*) => {$(
        #[inline]
        pub fn $from_date(_: &Env<'_>, date: Date) -> Result<Date> {
            narrow(date, DateKind::$kind)
        }

        pub fn $from_text(env: &Env<'_>, text: Text<'_>, format: Option<Text<'_>>) -> Result<Date> {
            parse(env, &text, DateKind::$kind, format.as_deref())
        }

        #[inline]
        pub fn $from_number(_: &Env<'_>, millis: Number) -> Result<Date> {
            from_millis(&millis, DateKind::$kind)
        }
    )*};
}

conversions! {
    Date: as_date, parse_date, number_to_date;
    Time: as_time, parse_time, number_to_time;
    DateTime: as_datetime, parse_datetime, number_to_datetime;
}

#[inline]
fn narrow(date: Date, kind: DateKind) -> Result<Date> {
    if date.kind() == kind || date.kind() == DateKind::DateTime {
        return Ok(date.with_kind(kind));
    }
    let (from, to) = (date.kind().noun(), kind.noun());
    Err(Error::new(format!("a {from} alone cannot become a {to}")))
}

fn parse(env: &Env<'_>, text: &str, kind: DateKind, format: Option<&str>) -> Result<Date> {
    let now = || env.context().now().millis();
    env.settings().dates.parse_at(text, kind, format, &now)
}

#[inline]
fn from_millis(millis: &Number, kind: DateKind) -> Result<Date> {
    let millis = millis.round_half_up().to_i64_truncated();
    let date = millis.map(|millis| Date::new(millis, kind));
    date.ok_or_else(|| Error::new("the number is too large to be a date"))
}

/// For each precision, with the offset and without: in UTC, in the current zone, in a named zone.
macro_rules! iso_forms {
    ($($precision:ident, $offset:literal: $utc:ident, $local:ident, $named:ident;)*) => {$(
        pub fn $utc(_: &Env<'_>, out: &mut Out, date: Date) -> Result<()> {
            write_iso(out, date, &Zone::UTC, IsoPrecision::$precision, $offset)
        }

        pub fn $local(env: &Env<'_>, out: &mut Out, date: Date) -> Result<()> {
            write_iso(out, date, local_zone(env), IsoPrecision::$precision, $offset)
        }

        pub fn $named(_: &Env<'_>, out: &mut Out, date: Date, zone: Text<'_>) -> Result<()> {
            write_iso(out, date, &named_zone(&zone)?, IsoPrecision::$precision, $offset)
        }
    )*};
}

iso_forms! {
    Hours, true: iso_utc_h, iso_local_h, iso_h;
    Hours, false: iso_utc_h_nz, iso_local_h_nz, iso_h_nz;
    Minutes, true: iso_utc_m, iso_local_m, iso_m;
    Minutes, false: iso_utc_m_nz, iso_local_m_nz, iso_m_nz;
    Seconds, true: iso_utc, iso_local, iso;
    Seconds, false: iso_utc_nz, iso_local_nz, iso_nz;
    Milliseconds, true: iso_utc_ms, iso_local_ms, iso_ms;
    Milliseconds, false: iso_utc_ms_nz, iso_local_ms_nz, iso_ms_nz;
}

macro_rules! additions {
    ($($function:ident: $unit:ident),*) => {$(
        pub fn $function(env: &Env<'_>, date: Date, amount: Number) -> Result<Date> {
            date.add(Unit::$unit, &amount, local_zone(env))
        }
    )*};
}

additions! {
    secondadd: Second, minuteadd: Minute, houradd: Hour, dayadd: Day, weekadd: Week,
    monthadd: Month, yearadd: Year
}

pub fn converttimezone(env: &Env<'_>, date: Date, from: Text<'_>, to: Text<'_>) -> Result<Date> {
    date.convert_zone(&named_zone(&from)?, &named_zone(&to)?, local_zone(env))
}

pub fn localtoutc(env: &Env<'_>, date: Date) -> Result<Date> {
    date.convert_zone(local_zone(env), &Zone::UTC, local_zone(env))
}

pub fn utctolocal(env: &Env<'_>, date: Date) -> Result<Date> {
    date.convert_zone(&Zone::UTC, local_zone(env), local_zone(env))
}

fn local_zone<'a>(env: &Env<'a>) -> &'a Zone {
    env.settings().dates.zone()
}

/// The zone that a `ZoneName` argument means. Besides Java's ids, it may spell UTC in a few more
/// ways, such as `utc` or `UTC+00:00`.
pub fn named_zone(name: &str) -> Result<Zone> {
    let spells_utc = name.split_at_checked(3).is_some_and(|(base, offset)| {
        let is_zero = matches!(offset.strip_prefix(['+', '-']), Some("0" | "00" | "00:00"));
        let is_base = |known: &&str| base.eq_ignore_ascii_case(known);
        ["UTC", "GMT", "UT1"].iter().any(is_base) && (offset.is_empty() || is_zero)
    });
    let zone = Zone::parse(name).or(spells_utc.then_some(Zone::UTC));
    zone.ok_or_else(|| Error::new(format!("unknown time zone {}", quoted(name))))
}

#[cfg(test)]
mod tests;
