//! The workloads' records, which every typed engine renders.

use rpl::Record;
use rust_decimal::Decimal;
use serde::Deserialize;

#[derive(Deserialize, Record)]
pub struct BigTable {
    pub table: Vec<Vec<usize>>,
}

#[derive(Deserialize, Record)]
pub struct Teams {
    pub year: u16,
    pub teams: Vec<Team>,
}

#[derive(Deserialize, Record)]
pub struct Team {
    pub name: String,
    pub score: u8,
}

#[derive(Deserialize, Record)]
pub struct Receipt {
    pub customer: Customer,
    pub address: Address,
    pub order: Order,
}

#[derive(Deserialize, Record)]
pub struct Customer {
    pub first_name: Option<String>,
    pub email: String,
    pub tier: String,
    pub points: u32,
}

#[derive(Deserialize, Record)]
pub struct Address {
    pub name: String,
    pub street: String,
    pub postcode: String,
    pub city: String,
}

#[derive(Deserialize, Record)]
pub struct Order {
    pub number: String,
    pub placed: i64,
    pub tax_rate: Decimal,
    pub shipping: Decimal,
    pub note: Option<String>,
    pub items: Vec<Item>,
}

#[derive(Deserialize, Record)]
pub struct Item {
    pub sku: String,
    pub name: String,
    pub price: Decimal,
    pub quantity: u32,
    pub gift: bool,
}

impl Item {
    pub fn amount(&self) -> Decimal {
        self.price * Decimal::from(self.quantity)
    }
}

#[derive(Deserialize, Record)]
pub struct Newsletter {
    pub issue: Issue,
    pub reader: Reader,
    pub stories: Vec<Story>,
    pub products: Vec<Product>,
}

impl Newsletter {
    pub fn by_price(&self) -> Vec<&Product> {
        let mut products: Vec<&Product> = self.products.iter().collect();
        products.sort_by_key(|product| product.price);
        products
    }
}

#[derive(Deserialize, Record)]
pub struct Issue {
    pub number: u32,
    pub season: String,
    pub title: String,
    pub preheader: String,
}

#[derive(Deserialize, Record)]
pub struct Reader {
    pub first_name: Option<String>,
    pub store: String,
    pub email: String,
}

#[derive(Deserialize, Record)]
pub struct Story {
    pub title: String,
    pub description: String,
}

#[derive(Deserialize, Record)]
pub struct Product {
    pub sku: String,
    pub name: String,
    pub price: Decimal,
}
