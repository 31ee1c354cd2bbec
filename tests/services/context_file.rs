use rpl::Context;
use rpl::tables::ColumnType;

use crate::{context, render};

#[test]
fn a_version_1_file_is_read() {
    let context = context(
        r#"{"version": 1, "now": "2024-07-01T10:00:00", "limits": {"steps": 1e3},
            "settings": {"locale": "de_DE", "time_zone": "Asia/Tokyo"},
            "recipients": {"columns": {"AGE": "number", "BORN": {"type": "date", "format": "dd.MM.yyyy"}}}}"#,
    );
    assert_eq!(
        render("${.now?iso_utc} ${1234.5}", &context),
        "2024-07-01T01:00:00Z 1.234,5"
    );
    assert_eq!(context.limits().steps, 1000);
    let born = ColumnType::DATE.with_format("dd.MM.yyyy").unwrap();
    assert_eq!(
        context.recipient_columns(),
        [("AGE".into(), ColumnType::NUMBER), ("BORN".into(), born)]
    );
}

#[test]
fn errors_name_the_key() {
    let table = |rest: &str| {
        format!(r#"{{"datasources": {{"t": {{"columns": {{"n": "number"}}{rest}}}}}}}"#)
    };
    for (json, expected) in [
        (
            r#"{"version": 2, "new": 1}"#,
            "version: this release of rpl reads version 1, not 2",
        ),
        ("[]", "expected an object, but found an array"),
        ("{", "invalid JSON at line 1"),
        (r#"{"setting": {}}"#, r#"unknown key "setting""#),
        (
            r#"{"settings": {"time_zone": "Mars"}}"#,
            "settings: unknown time zone",
        ),
        (r#"{"now": "today"}"#, r#"now: "today" is not a date"#),
        (r#"{"seed": -1}"#, "seed: expected a whole number from 0 up"),
        (
            r#"{"limits": {"step": 1}}"#,
            r#"limits: unknown key "step""#,
        ),
        (
            r#"{"campaign": {"nmae": "x"}}"#,
            r#"campaign has no field "nmae""#,
        ),
        (r#"{"launch": {"type": "test"}}"#, "launch.type must be"),
        (
            r#"{"secret": 12345}"#,
            "secret: expected a string, but found a number",
        ),
        (r#"{"secret": ""}"#, "secret: the secret is empty"),
        (
            r#"{"secret": {"env": "RPL_NEVER_SET"}}"#,
            "secret: the environment variable",
        ),
        (r#"{"link_base": "click.example.com"}"#, "link_base: "),
        (
            r#"{"links": {"a": "x${1 + 1}"}}"#,
            "links.a: a link's URL can hold",
        ),
        (
            r#"{"links": {"a": "${form('f', {'usedb': true}, 'x')}"}}"#,
            "links.a: a form with `usedb`",
        ),
        (
            r#"{"sms": {"short_links": "f"}}"#,
            "sms: short links need a `link_base`",
        ),
        (
            r#"{"allowed_hosts": ["https://example.com"]}"#,
            "allowed_hosts: ",
        ),
        (r#"{"allowed_hosts": ["*"]}"#, "allowed_hosts: "),
        (
            r#"{"recipients": {"columns": {"A": "int"}}}"#,
            "recipients.columns.A: unknown type",
        ),
        (&table(""), "datasources.t: a table needs"),
        (
            &table(r#", "rows": [], "lookup": ["m"]"#),
            "datasources.t.lookup[0]: ",
        ),
        (
            &table(r#", "rows": [{}, {"n": "x"}]"#),
            r#"datasources.t.rows[1].n: "x" is not a number"#,
        ),
        (
            &table(r#", "rows": [{"m": 1}]"#),
            r#"datasources.t.rows[0]: unknown key "m""#,
        ),
        (
            &table(r#", "csv": "none.csv""#),
            "datasources.t: none.csv: cannot read the file",
        ),
        (
            &table(r#", "sqlite": "none.db", "table": "t""#),
            "datasources.t: none.db: cannot read the file",
        ),
    ] {
        let message = Context::from_json(json, "".as_ref())
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{json}: {message}");
    }
}

#[test]
fn a_file_may_be_utf_16_and_name_files_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let json = r#"{"datasources": {"t": {"columns": {"n": "string"}, "csv": "t.csv"}}}"#;
    let bytes: Vec<u8> = format!("\u{feff}{json}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    std::fs::write(folder.path().join("context.json"), bytes).unwrap();
    std::fs::write(folder.path().join("t.csv"), "n\n007\n").unwrap();
    let context = Context::from_file(folder.path().join("context.json")).unwrap();
    assert_eq!(
        render("<#data t as r><#fields n>${r.n}</#data>", &context),
        "007"
    );
}

#[test]
fn the_secret_is_never_shown() {
    let context = context(r#"{"secret": "swordfish"}"#);
    let shown = format!("{context:#?}");
    assert!(
        !shown.contains("swordfish") && !shown.contains("115,"),
        "{shown}"
    );
}

#[test]
fn a_mistake_near_the_secret_does_not_show_it() {
    for json in [
        r#"{"secret": swordfish}"#,
        r#"{"secret": "swordfish}"#,
        r#"{"secret": "a"swordfish"}"#,
        r#"{"secret": "\swordfish"}"#,
        r#"{"secret" "swordfish"}"#,
        r#"{"secret": “swordfish”}"#,
        r#"{"secret": ["swordfish"]}"#,
        r#"{"secret": {"value": "swordfish"}}"#,
        r#"{"Secret": "swordfish"}"#,
        r#"{"link_base": "https://me:swordfish@example.com/?key=swordfish"}"#,
    ] {
        let shown = format!(
            "{:?}",
            rpl::Context::from_json(json, ".".as_ref()).unwrap_err()
        );
        assert!(!shown.contains("wordfis"), "{shown}");
    }
}

#[test]
fn a_key_that_fails_is_not_shown() {
    let context = context(r#"{"secret": "swordfish"}"#);
    let record = rpl::Fields::from_iter([("key", "swordfish")]);
    let template = crate::template("${decrypt(encrypt('x'), key)}");
    let error = rpl::Template::render(&template, &record, &context).unwrap_err();
    assert!(
        !format!("{error} {error:?}").contains("swordfish"),
        "{error}"
    );
}
