//! The record that the cases render.

use rpl::{Context, Data, DynamicOptions, DynamicTemplate, Library, Number, Record, Template};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize, Record)]
pub struct Shop {
    pub owner: String,
    pub open: bool,
    pub stock: Vec<Product>,
    pub sizes: Vec<u8>,
    pub gaps: Vec<Option<String>>,
    pub motto: Option<String>,
    pub branch: Option<Box<Branch>>,
    pub main: Branch,
    pub script: String,
}

#[derive(Deserialize, Record)]
pub struct Product {
    pub name: String,
    pub price: Number,
    pub note: Option<String>,
}

#[derive(Deserialize, Record)]
pub struct Branch {
    pub town: String,
    pub annex: Option<Box<Branch>>,
}

fn data() -> Value {
    json!({
        "owner": "Ida",
        "open": true,
        "stock": [
            {"name": "rye & seed", "price": 3.2, "note": null},
            {"name": "Bun", "price": 0.85, "note": "warm"},
            {"name": "tart", "price": 1250, "note": null},
        ],
        "sizes": [1, 2, 3],
        "gaps": ["a", null, "c"],
        "motto": null,
        "branch": null,
        "main": {"town": "Ely", "annex": {"town": "Rye", "annex": null}},
        "script": "<#assign seen = owner + (item.name)!''><#global owner = 7>",
    })
}

fn outcome(result: Result<String, rpl::Error>) -> String {
    // The three templates differ only in the names of their main files.
    result
        .unwrap_or_else(|error| format!("error: {error}"))
        .replace("Typed", "main")
        .replace("Json", "main")
}

#[track_caller]
pub fn assert_all_give(
    expected: &str,
    source: &str,
    typed: &impl Template<Shop>,
    over_json: &impl Template<Value>,
) {
    let shout = |arguments: &[Data]| match arguments {
        [Data::Text(text)] => Ok(text.to_uppercase().into()),
        _ => Err("it takes one string".into()),
    };
    // Compiled templates get no library: what they include has to be in the binary.
    let context = Context::default().with_function("shout", shout);
    let (json, shop) = (data(), serde_json::from_value(data()).unwrap());
    assert_eq!(
        outcome(typed.render(&shop, &context)),
        expected,
        "compiled over structs"
    );
    assert_eq!(
        outcome(over_json.render(&json, &context)),
        expected,
        "compiled over JSON"
    );
    let context = context.with_library(Library::folder(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/language/templates"
    )));
    let evaluated = DynamicTemplate::parse("main", source, &DynamicOptions::default());
    assert_eq!(
        outcome(evaluated.and_then(|template| template.render(&shop, &context))),
        expected,
        "evaluated"
    );
}
