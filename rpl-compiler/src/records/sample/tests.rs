use super::*;

fn source(samples: &[&str]) -> String {
    let samples: Vec<Data> = samples
        .iter()
        .map(|json| Data::from_json(json).unwrap())
        .collect();
    structs(&infer("order", &samples))
}

/// The structs' names and fields, on one line.
fn outline(samples: &[&str]) -> String {
    let source = source(samples).replace("pub ", "");
    let lines = source
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.collect::<Vec<_>>().join(" ")
}

#[test]
fn absent_and_null_keys_are_optional() {
    assert_eq!(
        outline(&[
            r#"{"a": 1, "b": "x", "c": null}"#,
            r#"{"a": 2, "b": null, "d": true}"#
        ]),
        "struct Order { a: i64, b: Option<String>, c: Option<serde_json::Value>, d: Option<bool>, }"
    );
}

#[test]
fn numbers_widen_and_other_mixtures_are_unknown() {
    assert_eq!(
        outline(&[
            r#"{"a": 1, "b": 9223372036854775808, "c": 1, "d": []}"#,
            r#"{"a": 1.0, "b": 1, "c": "1", "d": {}}"#
        ]),
        "struct Order { a: rpl::Number, b: rpl::Number, c: serde_json::Value, d: serde_json::Value, }"
    );
}

#[test]
fn the_items_of_a_list_merge() {
    assert_eq!(
        outline(&[r#"{"categories": [{"id": 1}, null, {"order": {}}], "none": []}"#]),
        "struct Order { categories: Vec<Option<Category>>, none: Vec<serde_json::Value>, } \
         struct Category { id: Option<i64>, order: Option<Order2>, } struct Order2 {}"
    );
}

#[test]
fn any_key_gives_a_valid_member() {
    assert_eq!(
        outline(&[
            r#"{"FIRST_NAME": 1, "firstName": 1, "first_name_2": 1, "type": 1, "self": 1,
                      "2nd": 1, "": 1, "名": 1, "homeURLPath": 1, "string": {}}"#
        ]),
        "struct Order { first_name: i64, first_name_2: i64, first_name_2_2: i64, r#type: i64, \
         self_field: i64, field_2nd: i64, field: i64, field_2: i64, home_url_path: i64, \
         string: String2, } struct String2 {}"
    );
}

#[test]
fn a_key_stays_text_in_its_rename() {
    assert_eq!(
        source(&[r#"{"a\")]\nB": true, "type": 1}"#]),
        r#"#[derive(Clone, Debug, rpl::Record, serde::Deserialize)]
pub struct Order {
    #[rpl(rename = "a\")]\nB")]
    #[serde(rename = "a\")]\nB")]
    pub a_b: bool,
    pub r#type: i64,
}
"#
    );
}

#[test]
fn only_objects_make_a_record() {
    assert_eq!(infer("Order", &[Data::from(1)]), Schema::UNKNOWN);
    assert_eq!(infer("Order", &[]), Schema::UNKNOWN);
}
