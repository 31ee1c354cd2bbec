use records::{Number, Record};

/// One recipient's order.
#[derive(Record)]
pub struct Order<'a> {
    /// The customer's name.
    pub name: &'a str,
    /// The customer's standing.
    pub tier: Tier,
    /// A discount code.
    pub coupon: Option<String>,
    /// What was bought.
    pub items: Vec<Item>,
}

/// A line of an order.
#[derive(Record)]
pub struct Item {
    /// The product.
    pub title: String,
    /// The price of one.
    pub price: Number,
    /// How many.
    pub quantity: u32,
}

/// A customer's standing.
#[derive(Record)]
#[rpl(rename_all = "lowercase")]
pub enum Tier {
    /// Anyone.
    Basic,
    /// A member.
    Gold,
}
