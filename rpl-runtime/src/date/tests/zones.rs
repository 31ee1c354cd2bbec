use super::*;

#[test]
fn ids_are_those_that_java_accepts() {
    let winter = date("2021-01-15T12:00Z");
    for (id, offset) in [
        ("PST", "-0800"),
        ("US/Pacific-New", "-0800"),
        ("IST", "+0530"),
        ("Etc/GMT+5", "-0500"),
        ("EST", "-0500"),
        ("SystemV/YST9YDT", "-0900"),
        ("GMT+2", "+0200"),
        ("GMT+230", "+0230"),
        ("GMT-1:30", "-0130"),
        ("GMT+23:59", "+2359"),
    ] {
        assert_eq!(formatted(&style("en", id), winter, "Z"), offset, "{id}");
    }
    for id in [
        "",
        "pst",
        "europe/rome",
        "Factory",
        "UTC+2",
        "GMT+",
        "GMT+24",
        "GMT+1:5",
        "GMT+1:60",
        "GMT++1",
        "GMT+é1",
    ] {
        assert_eq!(Zone::parse(id), None, "{id}");
    }
}

#[test]
fn a_skipped_time_moves_ahead_and_a_repeated_one_is_the_later() {
    let zone = zone("America/New_York");
    let read = |text| iso(parse_iso(text, &zone).unwrap(), &zone);
    assert_eq!(read("2021-03-14 02:30"), "2021-03-14T03:30:00-04:00");
    assert_eq!(read("2021-11-07 01:30"), "2021-11-07T01:30:00-05:00");
    assert_eq!(read("2400-03-12 02:30"), "2400-03-12T03:30:00-04:00");
    assert_eq!(read("2400-11-05 00:59"), "2400-11-05T00:59:00-04:00");
    assert_eq!(read("2400-11-05 01:00"), "2400-11-05T01:00:00-05:00");
}

#[test]
fn zones_follow_the_rules_of_2026() {
    for (id, time, expected) in [
        ("America/Vancouver", "2025-12-15T12:00Z", "04:00 PST"),
        ("America/Vancouver", "2026-07-15T12:00Z", "05:00 PDT"),
        ("America/Vancouver", "2026-12-15T12:00Z", "05:00 GMT-07:00"),
        ("Canada/Mountain", "2026-12-15T12:00Z", "06:00 GMT-06:00"),
        ("America/Coyhaique", "2026-07-15T12:00Z", "09:00 GMT-03:00"),
        ("Europe/Dublin", "2026-07-15T12:00Z", "13:00 IST"),
    ] {
        assert_eq!(
            formatted(&style("en", id), date(time), "HH:mm z"),
            expected,
            "{id}"
        );
    }
}

#[test]
fn a_name_keeps_its_time_in_a_zone_that_has_left_it() {
    let style = style("en", "America/Vancouver");
    let read = style.parse("2026-12-15 4 PST", DateKind::DateTime, Some("y-M-d H z"));
    assert_eq!(read.unwrap(), date("2026-12-15T12:00Z"));
}

#[test]
fn the_null_date_has_no_local_mean_time() {
    let zone = zone("America/Los_Angeles");
    assert_eq!(
        iso(Date::null(DateKind::DateTime, &zone), &zone),
        "1800-01-01T00:00:00-08:00"
    );
}

#[test]
fn a_local_time_prints_as_written() {
    let style = style("en", "Asia/Kolkata");
    for text in [
        "2024-02-29T23:59:58.123",
        "1583-01-01T00:00:00.000",
        "1066-10-14T09:00:00.000",
    ] {
        let date = Date::from_local(text.parse().unwrap(), DateKind::DateTime, style.zone());
        assert_eq!(formatted(&style, date, "yyyy-MM-dd'T'HH:mm:ss.SSS"), text);
    }
}

#[test]
fn every_zone_reads_back_the_times_that_it_shows() {
    let mut random = fastrand::Rng::with_seed(1);
    for id in regions::Region::ids() {
        let zone = zone(id);
        // From 1901: the step from today's offset to the oldest one can be a whole day.
        let instant = random.i64(-2_170_000_000_000..9_000_000_000_000);
        let wall = |instant| instant + zone.offset(instant).total();
        assert_eq!(
            wall(zone.instant(wall(instant))),
            wall(instant),
            "{zone:?} {instant}"
        );
    }
}
