use crate::data::Fields;
use crate::date::{Date, DateKind};
use crate::env::{Arena, Program};
use crate::functions::{self, Form};
use crate::number::Number;
use crate::{Context, Env, Result, Value};

/// 2024-07-14 20:45:10.5 in UTC.
const EVENING: Date = Date::new(1_720_989_910_500, DateKind::DateTime);

/// Calls `name` in Rome on that evening, and prints the result.
fn printed(name: &str, first: impl Into<Value<'static>>, rest: &[&'static str]) -> Result<String> {
    let context = Context::default().with_now(EVENING);
    let context = context.with_setting("time_zone", "Europe/Rome").unwrap();
    let (record, program, arena) = (Fields::default(), Program::new(""), Arena::default());
    let env = Env::new(&context, &record, &program, &arena);
    let overloads = functions::find(Form::Builtin, name).or(functions::find(Form::Method, name));
    let argument = |&text: &&'static str| Number::parse(text).map_or(text.into(), Value::from);
    let mut arguments = vec![first.into()];
    arguments.extend(rest.iter().map(argument));
    let text =
        env.collect(|out| functions::write(&env, out, overloads.unwrap(), &mut arguments))?;
    Ok(text.to_string())
}

#[test]
fn each_iso_name_says_what_it_writes() {
    let zones = [
        ("_utc", 20, "Z"),
        ("_local", 22, "+02:00"),
        ("", 17, "-03:00"),
    ];
    let precisions = [
        ("_h", ""),
        ("_m", ":45"),
        ("", ":45:10"),
        ("_ms", ":45:10.5"),
    ];
    for (zone, hour, offset) in zones {
        for (precision, time) in precisions {
            for (suffix, offset) in [("", offset), ("_nz", "")] {
                let name = format!("iso{zone}{precision}{suffix}");
                let arguments: &[_] = if zone.is_empty() { &["GMT-3"] } else { &[] };
                let expected = format!("2024-07-14T{hour}{time}{offset}");
                assert_eq!(printed(&name, EVENING, arguments), Ok(expected), "{name}");
            }
        }
    }
}

#[test]
fn methods_work_on_the_local_clock() {
    for (name, arguments, expected) in [
        ("secondadd", &["1"][..], "Jul 14, 2024 10:45:11 PM"),
        ("minuteadd", &["1"], "Jul 14, 2024 10:46:10 PM"),
        ("houradd", &["1"], "Jul 14, 2024 11:45:10 PM"),
        ("dayadd", &["1"], "Jul 15, 2024 10:45:10 PM"),
        ("weekadd", &["1"], "Jul 21, 2024 10:45:10 PM"),
        ("monthadd", &["5"], "Dec 14, 2024 10:45:10 PM"),
        ("yearadd", &["1"], "Jul 14, 2025 10:45:10 PM"),
        ("localtoutc", &[], "Jul 14, 2024 8:45:10 PM"),
        ("utctolocal", &[], "Jul 15, 2024 12:45:10 AM"),
        (
            "converttimezone",
            &["JST", "utc+00"],
            "Jul 14, 2024 1:45:10 PM",
        ),
    ] {
        assert_eq!(
            printed(name, EVENING, arguments).unwrap(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn two_digit_years_follow_the_launchs_clock() {
    let read = |text| printed("date", text, &["d.M.yy"]).unwrap();
    assert_eq!(read("13.7.44"), "Jul 13, 2044");
    assert_eq!(read("15.7.44"), "Jul 15, 1944");
}

#[test]
fn a_date_keeps_or_loses_parts_but_gains_none() {
    assert_eq!(printed("time", EVENING, &[]).unwrap(), "10:45:10 PM");
    let error = printed("datetime", EVENING.with_kind(DateKind::Date), &[]).unwrap_err();
    assert_eq!(error.message(), "a date alone cannot become a date-time");
}

#[test]
fn bad_arguments_are_named() {
    let error = printed("iso", EVENING, &["UTC+2"]).unwrap_err();
    assert_eq!(error.message(), r#"unknown time zone "UTC+2""#);
    let error = printed("number_to_date", Number::parse("1E19").unwrap(), &[]).unwrap_err();
    assert_eq!(error.message(), "the number is too large to be a date");
}
