use super::*;

#[test]
fn the_default_style_is_the_tables_en_us() {
    assert_eq!(style("en_US", "UTC"), DateStyle::DEFAULT);
}

#[test]
fn each_kind_has_its_own_default_format() {
    let moment = date("2016-05-30T22:04:05Z");
    let all = |style: &DateStyle| {
        [DateKind::Date, DateKind::Time, DateKind::DateTime]
            .map(|kind| written(|out| style.write(out, moment.with_kind(kind))).ok())
            .map(Option::unwrap_or_default)
    };
    assert_eq!(
        all(&DateStyle::DEFAULT),
        ["May 30, 2016", "10:04:05 PM", "May 30, 2016 10:04:05 PM"]
    );
    let style = DateStyle::new(&Locale::new("de_DE"), Zone::GMT, ["long_short", "H z", "q"]);
    assert_eq!(all(&style), ["30. Mai 2016", "22 GMT", ""]);
}

#[test]
fn pieces_print_as_rust() {
    let pieces = parse_pattern("h 'o''clock\"'").unwrap();
    let expected =
        r#"[Field('h', 1), Literal(" "), Literal("o"), Literal("'"), Literal("clock\"")]"#;
    assert_eq!(format!("{pieces:?}"), expected);
}

#[test]
fn names_are_told_from_patterns() {
    assert!(
        ["", "short", "medium_long", "iso_m", "xs"]
            .into_iter()
            .all(is_named_format)
    );
    assert!(
        !["s", "Short", "yyyy_MM", "'long'"]
            .into_iter()
            .any(is_named_format)
    );
}

#[test]
fn errors_name_the_fault() {
    let fault = |pattern| parse_pattern(pattern).unwrap_err().message().to_owned();
    assert!(fault("d of MMM").contains("unknown letter `o`"));
    assert!(fault("MMM 'yy").contains("quote that is not closed"));
    assert!(fault("XXXX").contains("more than three `X`"));
    let error = DateStyle::DEFAULT
        .parse("soon", DateKind::Date, None)
        .unwrap_err();
    assert_eq!(
        error.message(),
        r#""soon" is not a date in the format "MMM d, yyyy""#
    );
}

#[test]
fn reading_a_date_drops_the_time() {
    let style = style("en_US", "Asia/Tokyo");
    let read = style.parse("2021-03-04 18:30", DateKind::Date, Some("yyyy-MM-dd HH:mm"));
    assert_eq!(
        read.unwrap(),
        date("2021-03-03T15:00Z").with_kind(DateKind::Date)
    );
}

#[test]
fn iso_text_decides_the_kind() {
    for (text, expected) in [
        ("2020-02-29", "2020-02-29"),
        ("07:08", "07:08:00Z"),
        ("07:08:09.1239+01", "06:08:09.123Z"),
        ("2020-02-29 07:08:09-0130", "2020-02-29T08:38:09Z"),
        ("2020-02-29t24:00z", "2020-03-01T00:00:00Z"),
    ] {
        assert_eq!(iso(date(text), &Zone::UTC), expected);
    }
    for text in [
        "",
        "12",
        "2020",
        "2021-02-29",
        "2020-13-01",
        "2020-01-00",
        "24:01",
        "07:08 PM",
    ] {
        assert_eq!(parse_iso(text, &Zone::UTC), None, "{text}");
    }
}

#[test]
fn the_ends_of_time_are_written() {
    let at = |millis| Date::new(millis, DateKind::DateTime);
    let (pattern, east, west) = ("G y-MM-dd HH:mm", style("en", "GMT+14"), style("en", "PST"));
    assert_eq!(
        formatted(&east, at(i64::MAX), pattern),
        "AD 292278994-08-17 21:12"
    );
    assert_eq!(
        formatted(&west, at(i64::MIN), pattern),
        "BC 292269055-12-02 08:47"
    );
}

#[test]
fn every_locale_reads_what_it_writes() {
    let moment = date("2021-09-08T17:06:00Z");
    for line in include_str!("../data/locales.txt").lines() {
        let locale = line.split('\t').next().unwrap();
        let style = style(locale, "Europe/Paris");
        let pattern = "G yyyy MMMM d EEEE a h:mm zzzz";
        let text = formatted(&style, moment, pattern);
        assert_eq!(
            style.parse(&text, DateKind::DateTime, Some(pattern)),
            Ok(moment),
            "{locale}"
        );
    }
}

#[test]
fn extreme_input_never_panics() {
    let mut random = fastrand::Rng::with_seed(2);
    let styles =
        ["en", "ar", "th_TH_TH", "ja_JP_JP"].map(|locale| style(locale, "Australia/Sydney"));
    let numbers = [
        "0",
        "07",
        "2147483647",
        "-2147483648",
        "99999999999999999999",
        "๓",
        "é",
    ];
    let (mut read, mut refused) = (0, 0);
    for _ in 0..3000 {
        let style = random.choice(&styles).unwrap();
        let letters = [(); 4].map(|()| random.choice(*b"yYMwWDdFuHkhmsS").unwrap() as char);
        let pattern = letters.map(String::from).join(" ");
        let text = [(); 4].map(|()| random.choice(numbers).unwrap()).join(" ");
        match style.parse(&text, DateKind::Date, Some(&pattern)) {
            Ok(_) => read += 1,
            Err(_) => refused += 1,
        }
        let any = random.i64(..);
        let date = Date::new(
            random.choice([i64::MIN, i64::MAX, any]).unwrap(),
            DateKind::DateTime,
        );
        assert!(!formatted(style, date.start_of_day(style.zone()), &pattern).is_empty());
        assert!(iso(date, style.zone()).contains('T'));
    }
    assert!(
        read > 500 && refused > 500,
        "{read} read, {refused} refused"
    );
}

#[test]
fn an_iso_format_chooses_each_option_once() {
    let write =
        |format| written(|out| DateStyle::DEFAULT.write_as(out, date("2031-04-09T10:00Z"), format));
    assert_eq!(write("iso_m_u_nz").unwrap(), "2031-04-09T10:00");
    for format in ["iso_nz_fz", "iso_m_ms", "xs_s_ms", "iso_u_fu", "iso_h_nz_h"] {
        assert!(
            write(format).unwrap_err().message().ends_with("keep one"),
            "{format}"
        );
    }
}
