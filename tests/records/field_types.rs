use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use chrono::prelude::*;
use rpl::{Number, Record, ToValue, Value, include_template};
use serde_json::json;

use crate::render;

#[test]
fn strings() {
    #[derive(Record)]
    struct Strings<'a, 'b> {
        owned: String,
        borrowed: &'a str,
        either: Cow<'b, str>,
        shared: Arc<str>,
        letter: char,
    }
    include_template!(All: Strings = source "${owned}${borrowed}${either}${shared?upper_case}${letter}");
    let record = Strings {
        owned: "a".into(),
        borrowed: "b",
        either: "c".into(),
        shared: "d".into(),
        letter: 'é',
    };
    assert_eq!(render(&All, &record), "abcDé");
}

#[test]
fn numbers_are_exact() {
    #[derive(Record)]
    struct Numbers {
        small: i8,
        large: u128,
        tenth: f64,
        fifth: Box<f32>,
        broken: f64,
        price: Number,
    }
    include_template!(All: Numbers = source "${small} ${large} ${(tenth + fifth == 0.3)?string} ${broken!'-'} ${price * 3}");
    let record = Numbers {
        small: -1,
        large: 1 << 70,
        tenth: 0.1,
        fifth: Box::new(0.2),
        broken: f64::NAN,
        price: Number::new(1999, 2),
    };
    assert_eq!(
        render(&All, &record),
        "-1 1,180,591,620,717,411,303,424 true - 59.97"
    );
}

#[cfg(feature = "rust_decimal")]
#[test]
fn decimals() {
    #[derive(Record)]
    struct Prices {
        all: Vec<rust_decimal::Decimal>,
    }
    include_template!(All: Prices = source "<#list all as price>${price * 2}</#list>");
    assert_eq!(
        render(
            &All,
            &Prices {
                all: vec![rust_decimal::Decimal::new(105, 2)]
            }
        ),
        "2.1"
    );
}

#[test]
fn dates() {
    #[derive(Record)]
    struct Dates {
        days: Vec<NaiveDate>,
        time: NaiveTime,
        local: NaiveDateTime,
        instant: DateTime<FixedOffset>,
    }
    include_template!(All: Dates = source
        "<#list days as day>${day?string('d MMM')}</#list> ${time?string('HH:mm')} ${local?string('d HH')} ${instant?string('d HH')}");
    let instant = DateTime::parse_from_rfc3339("2024-03-01T01:30:00+02:00").unwrap();
    let record = Dates {
        days: vec![instant.date_naive()],
        time: instant.time(),
        local: instant.naive_local(),
        instant,
    };
    assert_eq!(render(&All, &record), "1 Mar 01:30 1 01 29 23");
}

#[test]
fn a_date_in_a_named_zone_is_an_instant() {
    #[derive(Record)]
    struct Flight {
        leaves: DateTime<chrono_tz::Tz>,
        lands: Option<DateTime<chrono_tz::Tz>>,
        stops: Vec<DateTime<chrono_tz::Tz>>,
    }
    include_template!(Times: Flight = source
        "<#macro hours all><#list all as one> ${one?string('HH')}</#list></#macro>${leaves?string('HH')} ${lands?string('HH')}<@hours all=stops/>");
    let instant = DateTime::parse_from_rfc3339("2024-03-01T07:30:00Z").unwrap();
    let leaves = instant.with_timezone(&chrono_tz::Asia::Tokyo);
    let record = Flight {
        leaves,
        lands: Some(leaves),
        stops: vec![leaves],
    };
    assert_eq!(render(&Times, &record), "07 07 07");
}

#[test]
fn none_is_a_null_field() {
    #[derive(Record, Default)]
    struct Nulls {
        text: Option<String>,
        number: Option<u8>,
        truth: Option<bool>,
        list: Option<Vec<u8>>,
    }
    include_template!(All: Nulls = source "[${text}] ${number} ${text!'-'} ${(truth??)?string} ${(list![])?size}");
    assert_eq!(render(&All, &Nulls::default()), "[] 0 - false 0");
}

#[test]
fn lists_and_maps() {
    #[derive(Record)]
    struct Collections<'a> {
        slice: &'a [&'a str],
        grid: [[u8; 2]; 1],
        shared: Rc<[u8]>,
        queue: VecDeque<u8>,
        hashed: HashMap<String, u8>,
        sorted: BTreeMap<&'static str, Vec<u8>>,
    }
    include_template!(All: Collections = source
        "<#list slice as s>${s}</#list> ${grid[0][1]} ${shared?size} ${queue?first} \
         <#list hashed?keys as key>${key}${hashed[key]}</#list> ${sorted.k[0]}");
    let record = Collections {
        slice: &["a", "b"],
        grid: [[1, 2]],
        shared: [0; 3].into(),
        queue: [4].into(),
        hashed: [("y".into(), 6), ("x".into(), 5)].into(),
        sorted: [("k", vec![7])].into(),
    };
    assert_eq!(render(&All, &record), "ab 2 3 4 x5y6 7");
}

#[test]
fn recursive_and_generic_records() {
    #[derive(Record)]
    struct Tree<T> {
        label: T,
        children: Vec<Self>,
    }
    include_template!(Outline: Tree<&str> = source
        "<#macro show trees><#list trees as tree>(${tree.label}<@show tree.children/>)</#list></#macro>${label}<@show children/>");
    let tree = |label, children| Tree { label, children };
    assert_eq!(
        render(
            &Outline,
            &tree("a", vec![tree("b", vec![tree("c", vec![])])])
        ),
        "a(b(c))"
    );
}

#[test]
fn a_type_of_the_application_is_read_at_run_time() {
    struct Masked(&'static str);
    impl ToValue for Masked {
        fn to_value(&self) -> Value<'_> {
            format!("*{}", &self.0[4..]).into()
        }
    }
    #[derive(Record)]
    struct Payment {
        cards: Vec<Masked>,
        extra: serde_json::Value,
    }
    include_template!(All: Payment = source "<#list cards as card>${card}</#list> ${extra.a[0] + 1}");
    assert_eq!(
        render(
            &All,
            &Payment {
                cards: vec![Masked("12345678")],
                extra: json!({"a": [1.5]})
            }
        ),
        "*5678 2.5"
    );
}

#[test]
fn other_whole_records() {
    include_template! {
        Json: serde_json::Value = source "${a}";
        Parsed: rpl::Data = source "${a}";
        Map: HashMap<&str, u8> = source "${a}";
        Any: dyn Record = source "${a}";
        Fixed: () = source "${1}";
    }
    assert_eq!(render(&Json, &json!({"a": 1})), "1");
    assert_eq!(
        render(&Parsed, &rpl::Data::from_json(r#"{"a": 1}"#).unwrap()),
        "1"
    );
    assert_eq!(render(&Map, &[("a", 1)].into()), "1");
    assert_eq!(render(&Any, &json!({"a": 1}) as &dyn Record), "1");
    assert_eq!(render(&Fixed, &()), "1");
}
