//! The receipt workload, with a different record for each row.

use rpl::{Number, Record, include_template};

include_template!(pub Receipt: Purchase = "template.htm", library = "benches/workloads/receipt");

#[derive(Record)]
pub struct Purchase {
    customer: Customer,
    address: Address,
    order: Order,
}

#[derive(Record)]
struct Customer {
    first_name: Option<&'static str>,
    email: &'static str,
    tier: &'static str,
    points: u64,
}

#[derive(Record)]
struct Address {
    name: &'static str,
    street: &'static str,
    postcode: &'static str,
    city: &'static str,
}

#[derive(Record)]
struct Order {
    number: String,
    placed: u64,
    tax_rate: Number,
    shipping: Number,
    items: Vec<Item>,
    note: Option<String>,
}

#[derive(Record)]
struct Item {
    sku: &'static str,
    name: &'static str,
    price: Number,
    quantity: u64,
    gift: bool,
}

const ITEMS: [(&str, &str, &str, u64, bool); 8] = [
    (
        "TB-2041 OAK",
        "Extending oak table, seats 6 to 10",
        "1249.00",
        1,
        false,
    ),
    ("CH-0310", "Café chair, beech & cane", "89.90", 6, false),
    ("LN-7752", "Linen napkin <set of 4>", "19.99", 3, true),
    ("GL-0098", "Crème brûlée dish", "6.35", 12, false),
    ("SP-1100&1", "Salt & pepper mills", "34.50", 1, true),
    ("CN-0007", "Beeswax candle", "0.70", 24, false),
    ("TE-5520", "煎茶 sencha teapot, 600 ml", "42.10", 2, false),
    (
        "RG-9034",
        "Handwoven wool rug, 200 × 300 cm, natural undyed fleece",
        "415.75",
        1,
        false,
    ),
];

impl Purchase {
    /// Number 0 is the workload's own record.
    pub fn numbered(row: u64) -> Self {
        let decimal = |text: &str| text.parse().unwrap();
        let item = |(sku, name, price, quantity, gift)| Item {
            sku,
            name,
            price: decimal(price),
            quantity: quantity + row % 5,
            gift,
        };
        Self {
            customer: Customer {
                first_name: Some("zoë maRIE"),
                email: "zoe.marie+orders@example.com",
                tier: "gold",
                points: 840 + row % 1000,
            },
            address: Address {
                name: "Zoë Marie Müller",
                street: "Große Bleiche 12 <Hof & Tor B>",
                postcode: "50667",
                city: "Köln",
            },
            order: Order {
                number: format!("LL-2016-{:06}", 48_213 + row),
                placed: 1_464_609_600_000 + row * 1000,
                tax_rate: decimal("0.19"),
                shipping: decimal("4.95"),
                items: ITEMS.map(item).into(),
                note: None,
            },
        }
    }
}
