use rpl::Record;

type Cents = u32;

#[derive(Record)]
pub struct Order<'a> {
    pub items: Vec<Item<'a>>,
    /// Its type has no name outside this module.
    pub parcels: Vec<Parcel>,
    reference: &'a str,
    pub(super) carrier: Carrier,
}

#[derive(Record)]
pub struct Item<'a> {
    pub name: &'a str,
    pub price: Cents,
}

#[derive(Record)]
pub struct Parcel {
    pub grams: u32,
}

#[derive(Record)]
pub(super) struct Carrier {
    name: String,
}

pub fn sample() -> Order<'static> {
    Order {
        items: vec![Item {
            name: "tea",
            price: 450,
        }],
        parcels: vec![Parcel { grams: 125 }],
        reference: "R7",
        carrier: Carrier {
            name: "post".into(),
        },
    }
}
