use super::*;
use crate::number::Number;

fn added(start: &str, amount: &str, unit: Unit) -> Result<String> {
    let zone = zone("Europe/Berlin");
    let date = parse_iso(start, &zone)
        .unwrap()
        .add(unit, &Number::parse(amount)?, &zone)?;
    Ok(iso(date.with_kind(DateKind::DateTime), &zone))
}

#[test]
fn adds_each_unit() {
    for (start, amount, unit, expected) in [
        (
            "2021-01-01T10:00",
            "-1.25",
            Unit::Second,
            "2021-01-01T09:59:58.75+01:00",
        ),
        (
            "2021-01-01T10:00",
            "1.5",
            Unit::Minute,
            "2021-01-01T10:01:30+01:00",
        ),
        (
            "2021-03-27T10:00",
            "24",
            Unit::Hour,
            "2021-03-28T11:00:00+02:00",
        ),
        (
            "2021-03-27T10:00",
            "1",
            Unit::Day,
            "2021-03-28T10:00:00+02:00",
        ),
        (
            "2021-01-03T10:00",
            "-1.5",
            Unit::Day,
            "2021-01-01T22:00:00+01:00",
        ),
        (
            "2021-01-15T10:00",
            "-1.9",
            Unit::Week,
            "2021-01-08T10:00:00+01:00",
        ),
        (
            "2020-01-31T10:00",
            "1.5",
            Unit::Month,
            "2020-02-29T10:00:00+01:00",
        ),
        (
            "2020-01-31T10:00",
            "-14",
            Unit::Month,
            "2018-11-30T10:00:00+01:00",
        ),
        (
            "2020-02-29T10:00",
            "1",
            Unit::Year,
            "2021-02-28T10:00:00+01:00",
        ),
        (
            "2021-10-31T02:30+02:00",
            "0",
            Unit::Day,
            "2021-10-31T02:30:00+02:00",
        ),
        ("2021-01-02", "23", Unit::Hour, "2021-01-02T00:00:00+01:00"),
        (
            "2021-01-02",
            "-1",
            Unit::Second,
            "2021-01-01T00:00:00+01:00",
        ),
    ] {
        assert_eq!(
            added(start, amount, unit).unwrap(),
            expected,
            "{start} {amount} {unit:?}"
        );
    }
}

#[test]
fn an_amount_that_is_too_large_is_an_error() {
    for unit in [
        Unit::Second,
        Unit::Hour,
        Unit::Day,
        Unit::Week,
        Unit::Month,
        Unit::Year,
    ] {
        for amount in ["1E17", "-9223372036854775808", "1E30"] {
            let error = added("2021-01-01T10:00", amount, unit).unwrap_err();
            assert_eq!(error.message(), "the resulting date is out of range");
        }
    }
}

#[test]
fn converts_what_the_clock_reads() {
    let (shown_in, tokyo, london) = (zone("PST"), zone("Asia/Tokyo"), zone("Europe/London"));
    let converted = |date: Date| date.convert_zone(&tokyo, &london, &shown_in);
    let morning = parse_iso("2021-07-01 07:15", &shown_in).unwrap();
    assert_eq!(
        iso(converted(morning).unwrap(), &shown_in),
        "2021-06-30T23:15:00-07:00"
    );
    let day = morning.with_kind(DateKind::Date);
    assert_eq!(
        iso(converted(day).unwrap(), &shown_in),
        "2021-06-30T16:00:00-07:00"
    );
    assert!(converted(morning.with_kind(DateKind::Time)).is_err());
}
