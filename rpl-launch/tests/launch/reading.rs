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
fn unusable_files_say_why() {
    for (content, columns, cause) in [
        ("\n", "", "the file is empty"),
        ("[\n{}]", "", "this is a JSON array"),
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
