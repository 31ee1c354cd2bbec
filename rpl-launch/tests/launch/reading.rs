use std::io::Write;
use std::path::Path;

use rpl_launch::{Launch, Output, ReadOptions, Recipients};
use rpl_runtime::value::Hash;
use rpl_runtime::{Context, Value};

use crate::template;

fn show(value: Value<'_>) -> String {
    match value {
        Value::Text(text) => format!("'{text}'"),
        Value::Number(number) => number.to_string(),
        Value::Null(null) => format!("{null:?}"),
        Value::Hash(Hash::Borrowed(record)) => {
            let field = |name: &str| format!("{name}={}", show(record.field(name).unwrap()));
            let fields: Vec<_> = record
                .field_names()
                .iter()
                .map(|name| field(name))
                .collect();
            format!("({})", fields.join(" "))
        }
        other => other.describe().to_owned(),
    }
}

/// Each row as `show` writes it, or its error; then the notes.
fn read_path(path: &Path, options: &ReadOptions, columns: &str) -> Result<Vec<String>, String> {
    let context = Context::from_json(
        &format!(r#"{{"recipients": {{"columns": {{{columns}}}}}}}"#),
        path,
    )
    .unwrap();
    let list = Recipients::open(path, options, &context).map_err(|error| error.to_string())?;
    let dump = template(|record| {
        record.field("first_name");
        Ok(show(Hash::Borrowed(record).into()))
    });
    let mut lines = Vec::new();
    let summary = Launch::new(&dump, &context)
        .keep_going(true)
        .run(list, Output::writer(&mut lines))
        .map_err(|error| error.to_string())?;
    let lines = serde_json::Deserializer::from_slice(&lines)
        .into_iter::<serde_json::Value>()
        .map(Result::unwrap);
    let rows = lines.map(|line| {
        line["output"]
            .as_str()
            .or(line["reason"].as_str())
            .unwrap()
            .to_owned()
    });
    Ok(rows.chain(summary.notes).collect())
}

fn read(content: impl AsRef<[u8]>, columns: &str) -> Result<Vec<String>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    read_path(file.path(), &ReadOptions::default(), columns)
}

#[test]
fn csv_cells_are_text_unless_the_context_types_them() {
    let rows = read(
        "id,profile.age,profile.city\n00123,041,Ulm\n,,\n7,,\n8,old,\n9\n",
        r#""profile.age": "number""#,
    )
    .unwrap();
    assert_eq!(
        rows[..2],
        [
            "(id='00123' profile=(age=41 city='Ulm'))",
            "(id='7' profile=(age=Number city=Text))"
        ]
    );
    assert!(
        rows[2].starts_with("line 5: column \"age\": \"old\" is not a number"),
        "{rows:?}"
    );
    assert!(rows[3].starts_with("line 6: the row has 1 cell"));
}

#[test]
fn json_lines_keep_their_types_and_take_the_contexts() {
    let text = "\u{feff}// list\r\n{\"n\": 1.5, \"a\": {\"day\": \"2024-05-01\"}, \"id\": null}\r\n\r\n{\"n\": }\r\n[1]";
    let rows = read(text, r#""a.day": "date", "id": "number""#).unwrap();
    assert_eq!(rows[0], "(n=1.5 a=(day=a date) id=Number)");
    assert!(
        rows[1].starts_with("line 4: invalid JSON at column 7"),
        "{rows:?}"
    );
    assert!(rows[2].starts_with("line 5: a recipient is one JSON object"));
}

#[test]
fn assumptions_and_near_misses_are_noted() {
    let rows = read(b"Customers\nFirst Name;id\nZo\xeb;1\n", "").unwrap();
    assert_eq!(rows[0], "(First Name='Zoë' id='1')");
    for note in [
        "line 2 is read as the header",
        "line 3 is not UTF-8",
        "the field \"first_name\" was asked for",
    ] {
        assert_eq!(
            rows.iter().filter(|row| row.starts_with(note)).count(),
            1,
            "{rows:?}"
        );
    }
}

#[test]
fn a_column_declared_in_another_case_is_noted() {
    let rows = read(r#"{"AGE": 1}"#, r#""age": "number""#).unwrap();
    assert!(rows[1].contains(r#"declares "age", but the field is named "AGE""#));
}

#[test]
fn unusable_files_say_why() {
    for (content, columns, cause) in [
        ("\n", "", "the file is empty"),
        ("[{},\n{}", "", "row 3: the text ends before the `]`"),
        (
            "a,b\n",
            r#""c": "date""#,
            "the column \"c\", but the columns are a, b",
        ),
        (
            "a,b\n1,2\n\"3,4\n",
            "",
            "row 2: line 3: the quote that opens cell 1 is never closed",
        ),
    ] {
        let error = read(content, columns).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn json_may_have_any_layout() {
    let expected = ["(a='],{\"' b=(c=1))", "(a='2')"];
    for text in [
        r#"[{"a":"],{\"","b":{"c":1}},{"a":"2"}]"#,
        "\u{feff}[\r\n {\r\n \"a\": '],{\"',\r\n \"b\": {\"c\": 1}\r\n },\r\n {\"a\": \"2\"}\r\n]\r\n",
        "{\n\"a\": '],{\"', \"b\":\n{\"c\": 1}}\n{\n\"a\": \"2\"\n}",
    ] {
        assert_eq!(read(text, "").unwrap(), expected, "{text}");
    }
    let rows = read("[{\"a\": 1}, null,\n{\n\"a\": }, {}]", "").unwrap();
    assert_eq!(rows[1], "line 1: a recipient is one JSON object, {...}");
    assert!(rows[2].starts_with("line 2: invalid JSON at line 3, column 6"));
    assert_eq!(rows[3], "()");
    let rows = read("{\"a\": 1\n{\"a\": 2}", "").unwrap();
    assert!(rows[0].starts_with("line 1: invalid JSON") && rows[1] == "(a=2)");
}

#[test]
fn an_array_on_one_line_is_read_in_pieces() {
    let text = "é, ".repeat(1000);
    let rows = read(
        format!("[{}1]", format!(r#"{{"a":"{text}"}},"#).repeat(100)),
        "",
    )
    .unwrap();
    assert!(
        rows[..100]
            .iter()
            .all(|row| *row == format!("(a='{text}')"))
    );
    assert!(rows[100].starts_with("line 1: "));
}

#[test]
fn a_declared_column_that_json_leaves_out_is_null() {
    let context = r#"{"recipients": {"columns": {"n": "number", "a.b.day": "date"}}}"#;
    let context = Context::from_json(context, ".".as_ref()).unwrap();
    let text = "{}\n{\"a\": null}\n{\"a\": {\"b\": {\"day\": null}}}".as_bytes();
    let mut list = Recipients::from_reader(text, &ReadOptions::default(), &context).unwrap();
    let rows: Vec<_> = list.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 3);
    for row in rows {
        let at = |path: &str| {
            let start = Value::from(Hash::Borrowed(&row));
            show(path.split('.').fold(start, |value, name| match value {
                Value::Hash(Hash::Borrowed(record)) => record.field(name).unwrap(),
                other => panic!("{other:?}"),
            }))
        };
        assert_eq!([at("n"), at("a.b.day")], ["Number", "Date(Date)"]);
        assert_eq!(row.get("a.b.day"), Some(&rpl_runtime::Data::Null));
    }
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_and_must_be_whole() {
    let joined = [gzip("a,b\n1,2\n"), gzip("3,4\n")].concat();
    assert_eq!(
        read(&joined, "").unwrap(),
        ["(a='1' b='2')", "(a='3' b='4')"]
    );
    assert_eq!(read(gzip("[{\"a\": 1}]"), "").unwrap(), ["(a=1)"]);
    let error = read(&joined[..joined.len() - 6], "").unwrap_err();
    assert!(error.contains("the gzip archive is cut off"), "{error}");
}

#[cfg(feature = "xlsx")]
#[test]
fn a_sheet_is_read_like_a_csv_file() {
    let workbook = include_bytes!("members.xlsx");
    let rows = read(workbook, "").unwrap();
    assert_eq!(
        rows[0],
        "(id='12345678901' profile=(zip='01234') total='0.3' joined='2019-04-05' at='09:30:00')"
    );
    assert_eq!(
        rows[2],
        "line 7: column \"total\": the cell's formula gave #DIV/0!"
    );
    assert!(rows[3].starts_with("only the first sheet, \"Members\""));
    assert!(rows[4].starts_with("line 3 is read as the header"));

    let columns = r#""total": {"type": "number", "format": "1.234,5"}, "at": "time",
        "joined": {"type": "date", "format": "dd/MM/yyyy"}"#;
    let rows = read(gzip(workbook), columns).unwrap();
    assert!(rows[0].contains("total=0.3 joined=a date"), "{rows:?}");
    assert_eq!(
        rows[1],
        "(id='007' profile=(zip=Text) total=1234.5 joined=a date at=Date(Time))"
    );

    let error = read(workbook, r#""name": "string""#).unwrap_err();
    assert!(error.contains("set the `sheet` option"), "{error}");

    let (path, mut options) = (
        Path::new("tests/launch/members.xlsx"),
        ReadOptions::default(),
    );
    options.sheet = Some("staff".to_owned());
    assert_eq!(read_path(path, &options, "").unwrap(), ["(name='Zoë')"]);
    options.sheet = Some("Guests".to_owned());
    let error = read_path(path, &options, "").unwrap_err();
    assert!(error.ends_with("one of [Members, Staff]"), "{error}");
    assert!(
        read(&workbook[..900], "")
            .unwrap_err()
            .contains("no .xlsx workbook")
    );
}

#[cfg(feature = "sqlite")]
#[test]
fn sqlite_gives_a_table_or_a_query() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.db");
    let database = rusqlite::Connection::open(&path).unwrap();
    let create = r#"CREATE TABLE "my ""list""" (id, price, day); INSERT INTO "my ""list""" VALUES ('007', 0.1, '2024-05-01'), (8, NULL, NULL)"#;
    database.execute_batch(create).unwrap();
    let mut options = ReadOptions::default();
    let rows = read_path(&path, &options, r#""day": "date""#).unwrap();
    assert_eq!(
        rows,
        [
            "(id='007' price=0.1 day=a date)",
            "(id=8 price=Untyped day=Date(Date))"
        ]
    );

    database.execute_batch("CREATE TABLE other (x)").unwrap();
    assert!(
        read_path(&path, &options, "")
            .unwrap_err()
            .ends_with(r#"one of [my "list", other]"#)
    );
    options.query = Some("SELECT 1 AS n".to_owned());
    assert_eq!(read_path(&path, &options, "").unwrap(), ["(n=1)"]);
    options.query = Some("DELETE FROM other RETURNING x".to_owned());
    assert!(
        read_path(&path, &options, "")
            .unwrap_err()
            .ends_with("the query must be a SELECT")
    );
}
