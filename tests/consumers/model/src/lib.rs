//! Records whose templates are in another crate.

mod order;

pub use order::{Item, Order, Tier};
