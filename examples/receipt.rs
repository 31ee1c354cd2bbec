//! Renders an order's receipt from typed records: `cargo run --example receipt`.
//!
//! The template is compiled into this program. Misspell a field in it, and the build fails at
//! that line of the template.

use rpl::{Context, Number, Record, Template, include_template};
use serde::Deserialize;

#[derive(Deserialize, Record)]
struct Purchase {
    customer: Customer,
    address: Address,
    order: Order,
}

#[derive(Deserialize, Record)]
struct Customer {
    first_name: Option<String>,
    email: String,
    tier: String,
    points: u32,
}

#[derive(Deserialize, Record)]
struct Address {
    name: String,
    street: String,
    postcode: String,
    city: String,
}

#[derive(Deserialize, Record)]
struct Order {
    number: String,
    /// Milliseconds since 1970.
    placed: i64,
    tax_rate: Number,
    shipping: Number,
    note: Option<String>,
    items: Vec<Item>,
}

#[derive(Deserialize, Record)]
struct Item {
    sku: String,
    name: String,
    price: Number,
    quantity: u32,
    gift: bool,
}

include_template!(Receipt: Purchase = "template.htm", library = "benches/workloads/receipt");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let purchase: Purchase =
        serde_json::from_str(include_str!("../benches/workloads/receipt/data.json"))?;
    print!("{}", Receipt.render(&purchase, &Context::default())?);
    Ok(())
}
