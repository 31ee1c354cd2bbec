//! SmartTpl, compiled for a typed record, compiled for one that is known only at run time, and evaluated.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rpl::{Context, Record, Template};

/// A test whose templates each give an output, or with `Err` the message of an error, in all three ways.
macro_rules! cases {
    ($name:ident: $($source:literal => $wanted:expr,)*) => {
        #[test]
        fn $name() {$({
            rpl::include_template! {
                #[allow(deprecated)] Typed: crate::Shop = source $source, dialect = smarttpl, lenient;
                #[allow(deprecated)] Untyped: rpl::Data = source $source, dialect = smarttpl, lenient;
            }
            crate::agree($source, &Typed, &Untyped, crate::Wanted::outcome($wanted));
        })*}
    };
}

mod language;
mod modifiers;
mod options;

#[derive(Record)]
struct Shop {
    name: &'static str,
    nickname: Option<String>,
    age: Option<u32>,
    ratio: f64,
    is_member: bool,
    since: NaiveDate,
    lines: &'static str,
    tags: Vec<&'static str>,
    gaps: Vec<Option<i64>>,
    wishes: Option<Vec<Item>>,
    items: Vec<Item>,
    gift: Option<Item>,
    stock: BTreeMap<&'static str, i64>,
}

#[derive(Record)]
struct Item {
    title: &'static str,
    price: f64,
}

fn shop() -> Shop {
    let item = |title, price| Item { title, price };
    Shop {
        name: "Zoë <&'>",
        nickname: None,
        age: None,
        ratio: 2.5,
        is_member: true,
        since: NaiveDate::from_ymd_opt(2031, 4, 9).unwrap(),
        lines: "a b\r\nc\n",
        tags: vec!["x", "y", "z"],
        gaps: vec![Some(1), None],
        wishes: None,
        items: vec![item("tea", 0.1), item("jam", 4.2), item("rye", 0.2)],
        gift: None,
        stock: [("2", 20), ("jam", 0), ("tea-bag", 7)].into(),
    }
}

const SHOP: &str = r#"{
    "name": "Zoë <&'>", "nickname": null, "age": null, "ratio": 2.5, "is_member": true, "since": "2031-04-09",
    "lines": "a b\r\nc\n", "tags": ["x", "y", "z"], "gaps": [1, null],
    "items": [{"title": "tea", "price": 0.1}, {"title": "jam", "price": 4.2}, {"title": "rye", "price": 0.2}],
    "stock": {"2": 20, "jam": 0, "tea-bag": 7}
}"#;

type Outcome<'t> = Result<&'t str, &'t str>;

trait Wanted {
    fn outcome(self) -> Outcome<'static>;
}

impl Wanted for &'static str {
    fn outcome(self) -> Outcome<'static> {
        Ok(self)
    }
}

impl Wanted for Outcome<'static> {
    fn outcome(self) -> Self {
        self
    }
}

fn agree(
    source: &str,
    typed: &impl Template<Shop>,
    untyped: &impl Template<rpl::Data>,
    wanted: Outcome<'_>,
) {
    let (context, data) = (Context::default(), rpl::Data::from_json(SHOP).unwrap());
    let check = |way: &str, found: Result<String, rpl::Error>| {
        assert_eq!(
            found.as_deref().map_err(rpl::Error::message),
            wanted,
            "{way}: {source}"
        );
    };
    check("typed", typed.render(&shop(), &context));
    check("untyped", untyped.render(&data, &context));
    #[cfg(feature = "eval")]
    {
        check(
            "evaluated, typed",
            evaluated(source).render(&shop(), &context),
        );
        check("evaluated", evaluated(source).render(&data, &context));
    }
}

#[cfg(feature = "eval")]
fn evaluated(source: &str) -> rpl::DynamicTemplate {
    rpl::DynamicTemplate::parse("test.tpl", source, &rpl::DynamicOptions::default()).unwrap()
}
