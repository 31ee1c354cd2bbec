use rpl::tables::ColumnType;
use rpl::{Data, Template};

use crate::{context, template};

/// The cell as a template prints it in Berlin.
fn read(name: &str, format: &str, cell: &str) -> Result<String, String> {
    let mut column = ColumnType::named(name).unwrap();
    if !format.is_empty() {
        column = column.with_format(format).unwrap();
    }
    let record = Data::Map([("x", column.parse(cell)?)].into_iter().collect());
    let settings = r#"{"settings": {"time_zone": "Europe/Berlin", "number_format": "0.###", "date_format": "yyyy-MM-dd",
        "time_format": "HH:mm:ss", "datetime_format": "yyyy-MM-dd HH:mm"}}"#;
    Ok(template("<#if x??>${x?string}<#else>NULL</#if>")
        .render(&record, &context(settings))
        .unwrap())
}

#[test]
fn cells_are_read_by_type_and_format() {
    for (name, format, cell, expected) in [
        ("string", "", " 00123", " 00123"),
        ("number", "", " -1234.50 ", "-1234.5"),
        ("number", "", " ", "NULL"),
        ("number", "1.234,5", "-1.234.567,8", "-1234567.8"),
        ("number", "1 234,5", "1\u{a0}234,5", "1234.5"),
        ("number", "1,234.5", "1234.5", "1234.5"),
        ("boolean", "", "Y", "true"),
        ("date", "", "2024-02-29", "2024-02-29"),
        ("Date", "", "2024/2/1", "2024-02-01"),
        ("date", "", "0001-01-01 00:00:00", "0001-01-01"),
        ("date", "dd/MM/yyyy", "1/2/2024", "2024-02-01"),
        ("date", "d MMM yyyy", "1 February 2024", "2024-02-01"),
        ("time", "", "09:30", "09:30:00"),
        ("time", "h:mm a", "9:30 PM", "21:30:00"),
        ("datetime", "", "2024-07-01 10:00:00.5", "2024-07-01 10:00"),
        ("datetime", "", "2024-07-01T10:00:00Z", "2024-07-01 12:00"),
        ("datetime", "", "2024-07-01", "2024-07-01 00:00"),
        (
            "datetime",
            "dd.MM.yyyy HH:mm Z",
            "01.07.2024 23:00 -0500",
            "2024-07-02 06:00",
        ),
    ] {
        assert_eq!(read(name, format, cell).as_deref(), Ok(expected), "{cell}");
    }
}

#[test]
fn a_day_or_a_time_hides_no_other_part() {
    let (day, time) = (ColumnType::DATE, ColumnType::TIME);
    for (column, format, cell, plain) in [
        (&day, "", "2019-03-04 17:00:00.0", "2019-03-04"),
        (&day, "", "2019-03-04T23:30:00-05:00", "2019-03-04"),
        (&day, "d.M.yyyy HH:mm", "4.3.2019 17:00", "2019-03-04"),
        (
            &day,
            "d.M.yyyy HH:mm Z",
            "4.3.2019 00:30 +0200",
            "2019-03-04",
        ),
        (&time, "d.M.yyyy HH:mm", "4.3.2019 17:00", "17:00"),
    ] {
        let formatted = match format {
            "" => column.clone(),
            _ => column.clone().with_format(format).unwrap(),
        };
        assert_eq!(formatted.parse(cell), column.parse(plain), "{cell}");
    }
}

#[test]
fn what_is_ambiguous_or_impossible_is_refused() {
    for (name, format, cell) in [
        ("number", "", "1.234,5"),
        ("number", "", "1,234"),
        ("number", "", "NaN"),
        ("number", "1.234,5", "1.5"),
        ("number", "1234,5", "1.234"),
        ("boolean", "", "maybe"),
        ("date", "", "01/02/2024"),
        ("date", "", "01-02-03"),
        ("date", "", "2023-02-29"),
        ("date", "dd/MM/yyyy", "02/13/2024"),
        ("date", "dd/MM/yyyy", "01/02/24"),
        ("datetime", "", "2023-02-30T00:00:00Z"),
        ("datetime", "dd/MM/yyyy HH:mm", "01/02/2024 3:00 PM"),
    ] {
        let message = read(name, format, cell).unwrap_err();
        assert!(
            message.starts_with(&format!("{cell:?} is not a {name}")),
            "{message}"
        );
    }
    assert!(
        read("date", "", "01/02/2024")
            .unwrap_err()
            .contains("dd/MM/yyyy")
    );
    assert!(ColumnType::NUMBER.parse_delimited("1.234", b';').is_err());
    assert_eq!(
        ColumnType::NUMBER.parse_delimited("1.23", b';'),
        ColumnType::NUMBER.parse("1.23")
    );
}
