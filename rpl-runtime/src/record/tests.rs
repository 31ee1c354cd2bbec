use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveTime};
use serde_json::json;

use super::{Record, ToValue, fields};
use crate::date::DateKind;
use crate::value::{Null, Value};

fn shown(field: &impl ToValue) -> String {
    match field.to_value() {
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text.into_string(),
        Value::Date(moment) => moment.timestamp_millis().to_string(),
        Value::Seq(items) => format!("{:?}", items.iter().collect::<Vec<_>>()),
        other => format!("{other:?}"),
    }
}

#[test]
fn numbers_keep_every_digit() {
    assert_eq!(shown(&u128::MAX), u128::MAX.to_string());
    assert_eq!(shown(&0.1_f64), "0.1");
    assert_eq!(shown(&0.123_f32), "0.123");
    assert_eq!(shown(&json!(u64::MAX)), u64::MAX.to_string());
    assert_eq!(shown(&json!(1.005)), "1.005");
}

#[test]
fn a_float_that_is_no_number_is_missing() {
    assert_eq!(shown(&f64::NAN), "Missing");
    assert_eq!(shown(&Some(f32::INFINITY)), "Missing");
}

#[test]
fn none_is_the_null_of_its_type() {
    fn null<T: ToValue>() -> Null {
        match None::<T>.to_value() {
            Value::Null(null) => null,
            other => panic!("{other:?} is not NULL"),
        }
    }
    assert_eq!(null::<Arc<str>>(), Null::Text);
    assert_eq!(null::<Option<&f32>>(), Null::Number);
    assert_eq!(null::<NaiveTime>(), Null::Date(DateKind::Time));
    assert_eq!(null::<bool>(), Null::Other);
    assert_eq!(null::<&[u8]>(), Null::Other);
    assert_eq!(null::<serde_json::Value>(), Null::Untyped);
}

#[test]
fn dates_keep_their_instant() {
    let instant = DateTime::parse_from_rfc3339("1970-01-01T01:00:01+01:00").unwrap();
    assert_eq!(shown(&instant), "1000");
    assert_eq!(shown(&NaiveDate::from_ymd_opt(1970, 1, 2)), "86400000");
}

#[test]
fn every_kind_of_list_reads_alike() {
    let items = [Some(1), None];
    for list in [
        shown(&items),
        shown(&items.as_slice()),
        shown(&VecDeque::from(items)),
        shown(&Rc::<[_]>::from(items)),
        shown(&Cow::Borrowed(items.as_slice())),
        shown(&json!(items)),
    ] {
        assert_eq!(list, "[Number(1), Missing]");
    }
}

#[test]
fn maps_list_their_keys_in_order() {
    let entries = [("d", 1), ("b", 2), ("a", 3), ("c", 4)];
    let (hashed, sorted) = (HashMap::from(entries), Box::new(BTreeMap::from(entries)));
    for map in [&hashed as &dyn Record, &sorted] {
        assert_eq!(map.field_names(), ["a", "b", "c", "d"]);
        assert_eq!(format!("{:?}", map.field("b")), "Some(Number(2))");
        assert!(map.field("e").is_none());
    }
}

#[test]
fn readers_see_through_pointers() {
    let field = Arc::new(Some(Box::new(vec![Cow::Borrowed("a")])));
    let first = fields::optional(&field).map(|list| fields::text(&fields::items(list)[0]));
    assert_eq!(first.as_deref(), Some("a"));
}

#[test]
fn a_number_deserializes_from_a_number_or_a_string() {
    let read = |json| serde_json::from_str::<crate::number::Number>(json).map(|n| n.to_string());
    assert_eq!(read("19.99").unwrap(), "19.99");
    assert_eq!(
        read(r#""123456789012345678901.5""#).unwrap(),
        "123456789012345678901.5"
    );
    assert!(read("true").is_err());
}
