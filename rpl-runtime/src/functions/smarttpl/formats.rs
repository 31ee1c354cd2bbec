//! Numbers as C's `printf` writes them, and dates as its `strftime` does.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Utc};

use super::Scalar;
use super::operators::unix_time;
use super::text::repeat;
use crate::output::Out;
use crate::value::Text;
use crate::{Env, Result};

declare! {
    /// The number with so many decimals, then optionally the decimal point and the separator of thousands.
    Modifier "number_format" => number_format(Loose, Loose, Optional<LooseText>, Optional<LooseText>) -> Written,
        example "{1234.5|number_format:2:',':'.'}" => "1.234,50";
    /// Unix seconds, an ISO 8601 date or a date with an English month name, as mail has, in a `strftime` format, by default `%b %e, %Y`, in English and UTC. Empty text is now, and other text is unchanged.
    Modifier "date_format" => date_format(LooseText, Optional<LooseText>) -> Written,
        example "{'2031-04-09'|date_format:'%A %d %B'}" => "Wednesday 09 April";
}

pub fn number_format(
    env: &Env<'_>,
    out: &mut Out,
    number: Scalar<'_>,
    decimals: Scalar<'_>,
    point: Option<Text<'_>>,
    thousands: Option<Text<'_>>,
) -> Result<()> {
    /// No `f64` has a digit other than 0 beyond this place.
    const MOST_PLACES: usize = 1074;
    let first = |text: Option<Text<'_>>| text?.chars().next();
    let (number, decimals) = (number.into_number(env)?.to_f64(), decimals.into_count(env)?);
    let places = decimals.min(MOST_PLACES);
    let digits = format!("{:.places$}", number.abs());
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    if number < 0.0 {
        out.text("-")?;
    }
    let separator = first(thousands);
    for (position, digit) in whole.char_indices() {
        if let Some(separator) = separator
            && position > 0
            && (whole.len() - position).is_multiple_of(3)
        {
            out.char(separator)?;
        }
        out.char(digit)?;
    }
    if decimals > 0 {
        out.char(first(point).unwrap_or('.'))?;
    }
    out.str(fraction)?;
    repeat(out, "0", decimals - places)
}

pub fn date_format(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    format: Option<Text<'_>>,
) -> Result<()> {
    let instant = match text.as_str() {
        "" => DateTime::from_timestamp(unix_time(env)?, 0),
        text => read_date(text),
    };
    let Some(instant) = instant else {
        return out.str(&text);
    };
    let mut rest = format.as_deref().unwrap_or("%b %e, %Y");
    env.steps(rest.len())?;
    while let Some((plain, directive)) = rest.split_once('%') {
        out.str(plain)?;
        let (field, after) = field(instant, directive).unwrap_or(("%".to_owned(), directive));
        out.str(&field)?;
        rest = after;
    }
    out.str(rest)
}

fn read_date(text: &str) -> Option<DateTime<Utc>> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return DateTime::from_timestamp(text.parse().ok()?, 0);
    }
    read_iso_date(text).or_else(|| read_english_date(text.trim()))
}

/// The dates of mail (RFC 5322) and HTTP (RFC 9110), and the like without a zone.
fn read_english_date(text: &str) -> Option<DateTime<Utc>> {
    const WITH_TIME: [&str; 2] = ["%A, %d-%b-%y %T GMT", "%a %b %e %T %Y"];
    const DAYS: [&str; 4] = ["%d %B %Y", "%B %d, %Y", "%A, %d %B %Y", "%A, %B %d, %Y"];
    if let Ok(instant) = DateTime::parse_from_rfc2822(text) {
        return Some(instant.to_utc());
    }
    let whole = |format: &str| NaiveDateTime::parse_from_str(text, format).ok();
    let by_day = |format: &str| {
        let (day, rest) = NaiveDate::parse_and_remainder(text, format).ok()?;
        let time = |format| NaiveTime::parse_from_str(rest, format).ok();
        let time = match rest {
            "" => NaiveTime::MIN,
            _ => [" %T", " %R", " %T UTC"].into_iter().find_map(time)?,
        };
        Some(day.and_time(time))
    };
    let clock = WITH_TIME
        .into_iter()
        .find_map(whole)
        .or_else(|| DAYS.into_iter().find_map(by_day))?;
    // chrono would read `9 May 31` as a day of the year 31.
    (clock.year() >= 1000).then(|| clock.and_utc())
}

fn read_iso_date(text: &str) -> Option<DateTime<Utc>> {
    // chrono would read `1-2-3` as a day of the year 1.
    text.get(..4)?.parse::<u16>().ok()?;
    let (day, rest) = NaiveDate::parse_and_remainder(text, "%Y-%m-%d").ok()?;
    if rest.is_empty() {
        return Some(day.and_time(NaiveTime::MIN).and_utc());
    }
    let separator = rest
        .chars()
        .next()
        .filter(|next| matches!(next, 'T' | ' '))?;
    ["%H:%M:%S%.f", "%H:%M"].iter().find_map(|time| {
        let format = format!("%Y-%m-%d{separator}{time}");
        let plain = NaiveDateTime::parse_from_str(text, &format).map(|clock| clock.and_utc());
        let zoned = |_| DateTime::parse_from_str(text, &(format + "%#z")).map(|it| it.to_utc());
        plain.or_else(zoned).ok()
    })
}

/// The field that the text after a `%` asks for, and what follows it.
fn field(instant: DateTime<Utc>, directive: &str) -> Option<(String, &str)> {
    const NUMBERS: &str = "CdeGgHIjklMmSsUuVWwYy";
    const OTHERS: &str = "AaBbcDFhnPpRrTtXxZz%";
    let is_flag = |next| matches!(next, '-' | '_' | '0' | '^');
    let (flag, rest) = directive.split_at(usize::from(directive.starts_with(is_flag)));
    // These two ask for a locale's other calendar and digits, and English has none.
    let rest = rest.strip_prefix(['E', 'O']).unwrap_or(rest);
    let (letter, after) = rest.split_at_checked(1)?;
    let padding = match flag {
        "-" | "_" | "0" if NUMBERS.contains(letter) => flag,
        _ if NUMBERS.contains(letter) || OTHERS.contains(letter) => "",
        _ => return None,
    };
    let mut field = String::new();
    let format = ["%", padding, letter].concat();
    instant.format(&format).write_to(&mut field).ok()?;
    if flag == "^" {
        field.make_ascii_uppercase();
    }
    Some((field, after))
}
