use rpl::tables::{Column, ColumnType, Table};
use rpl::{Context, Data};

use crate::{assert_fails, context, render};

fn events() -> Context {
    context(
        r#"{"link_base": "https://click.example.com", "datasources": {"t": {
            "columns": {"id": {"type": "number", "column": "ID"}, "kind": "string", "at": "datetime", "day": "date", "image": "string"},
            "lookup": ["id", "kind", "at", "day"],
            "rows": [
              {"ID": 3, "kind": "b", "at": "2024-07-01T23:00:00", "day": "2024-07-01", "image": "/contentlibrary/a b.png"},
              {"ID": 1, "kind": "a", "at": "2024-07-01T23:00:00Z", "day": "2024-07-02"},
              {"ID": 2.0, "kind": "b"},
              {"kind": "c"}
            ]}}}"#,
    )
}

fn data(options: &str, filter: &str) -> String {
    format!("<#data t as r {options}><#filter {filter}><#fields id>${{r.id}}</#data>")
}

#[test]
fn rows_come_in_the_order_of_the_table() {
    for (options, filter, expected) in [
        ("", "kind='b'", "32"),
        ("", "kind=['b', 'a', 'b']", "312"),
        ("", "kind=[]", ""),
        ("", "kind='b' id=1..2", "2"),
        ("", "id=0", ""),
        ("limit=1.5", "kind=['a', 'b']", "31"),
        ("limit=-1", "kind='b'", ""),
        ("singlekey=true", "kind=['a', 'b', 'z']", "31"),
    ] {
        assert_eq!(
            render(&data(options, filter), &events()),
            expected,
            "{options} {filter}"
        );
    }
}

/// The first search builds an index, through which a later one for equal values goes directly.
#[test]
fn a_repeated_search_gives_the_same_answer() {
    let context = events();
    for _ in 0..3 {
        for (options, filter, expected) in [
            ("", "kind='b'", "32"),
            ("limit=1", "kind='b'", "3"),
            ("limit=0", "kind='b'", ""),
            ("", "kind='a'", "1"),
            ("", "kind='z'", ""),
            ("", "id=3", "3"),
            ("", "id=2.00", "2"),
            ("", "id=4", ""),
            ("", "kind='b' id=2", "2"),
            ("", "id=1 kind='b'", ""),
            ("limit=0", "id=3 kind='b'", ""),
        ] {
            assert_eq!(
                render(&data(options, filter), &context),
                expected,
                "{options} {filter}"
            );
        }
        let other_fields =
            "<#data t as r><#filter kind='a'><#fields kind>${r.kind}${r.id!'-'}</#data>";
        assert_eq!(render(other_fields, &context), "a-");
        assert_fails(&data("", "id='3'"), &context, "`id` is a number column");
        assert_fails(
            &data("limit='x'", "kind='b'"),
            &context,
            "expected a number",
        );
    }
}

#[test]
fn two_filters_give_the_rows_that_pass_both() {
    let columns = ["id", "a", "b"].map(|alias| Column::new(alias, ColumnType::NUMBER).lookup());
    let rows = (0..30).map(|id| [id, id % 2, id % 5].map(Data::from));
    let context = Context::default().with_table("t", Table::from_rows(columns, rows).unwrap());
    for _ in 0..2 {
        assert_eq!(render(&data("", "a=1 b=3"), &context), "31323");
        assert_eq!(render(&data("limit=2", "b=4 a=0"), &context), "414");
    }
}

#[test]
fn misuse_is_named() {
    for (text, cause) in [
        (
            data("", "image='x'"),
            "`image` is not a lookup column of `t`",
        ),
        (
            data("", "ID=1"),
            "`t` has no column `ID`; its columns are id, kind",
        ),
        (
            data("", "id='1'"),
            "`id` is a number column, but the filter's value is a string",
        ),
        (
            data("singlekey=(1 == 1) limit=1", "id=1"),
            "`limit` cannot be used with `singlekey`",
        ),
        (
            data("singlekey=(1 == 1)", "id=1 kind='a'"),
            "exactly one column",
        ),
        (
            "<#data t as r><#filter id=9><#fields price></#data>".into(),
            "no column `price`",
        ),
        (
            "<#data u as r><#fields id></#data>".into(),
            "no data source `u`; the context has t",
        ),
        (
            "<#content t as r limit=21><#filter id=1></#content>".into(),
            "at most 20 rows",
        ),
    ] {
        assert_fails(&text, &events(), cause);
    }
}

#[test]
fn a_row_has_its_fields_and_typed_nulls() {
    let text = "<#data t as r><#filter kind='c'><#fields day id image>\
        ${r?keys?join(' ')} ${r.day?string('yyyy')} ${r.id + 1} [${r.image}] ${r.id?isnull?string} ${r.kind!'unlisted'}</#data>";
    assert_eq!(
        render(text, &events()),
        "day id image 1800 1 [] true unlisted"
    );
}

#[test]
fn dates_without_an_offset_are_in_the_current_zone() {
    let text = "<#assign t0 = '2024-07-01 23:00'?datetime('yyyy-MM-dd HH:mm')>\
        <#content t as r><#filter at = t0>${r.id}</#content> <#content t as r><#filter day = t0?date>${r.id}</#content>";
    assert_eq!(render(text, &events()), "31 3");
    assert_eq!(
        render(
            text,
            &events()
                .with_setting("time_zone", "Pacific/Kiritimati")
                .unwrap()
        ),
        "3 3"
    );
}

#[test]
fn only_content_publishes_library_paths() {
    let text = "<#content t as r><#filter id=3>${r.image}</#content> <#data t as r><#filter id=3><#fields image>${r.image}</#data>";
    let context = events();
    assert_eq!(
        render(text, &context),
        "https://click.example.com/contentlibrary/a%20b.png /contentlibrary/a b.png"
    );
    let moved = context
        .with_content_base("https://cdn.example.com")
        .unwrap();
    assert!(render(text, &moved).starts_with("https://cdn.example.com/contentlibrary/"));
}

#[test]
fn any_number_of_field_lists_works() {
    let columns = (0..50).map(|n| Column::new(format!("c{n}"), ColumnType::NUMBER));
    let context = Context::default().with_table(
        "t",
        Table::from_rows(columns, [(0..50).map(Data::from)]).unwrap(),
    );
    for n in 0..50 {
        assert_eq!(
            render(
                &format!("<#data t as r><#fields c{n}>${{r.c{n}}}</#data>"),
                &context
            ),
            n.to_string()
        );
    }
}

#[test]
fn a_lookup_does_not_go_through_the_table() {
    let column = Column::new("id", ColumnType::NUMBER).lookup();
    let table = Table::from_rows([column], (0..5000).map(|n| [Data::from(n)])).unwrap();
    let context = context(r#"{"limits": {"steps": 50}}"#).with_table("t", table);
    assert_eq!(render(&data("", "id=[4999, 7]"), &context), "74,999");
    assert_eq!(
        render(
            "<#content t as r><#filter id gt 2500 && id lt 2502>${r.id}</#content>",
            &context
        ),
        "2,501"
    );
}
