//! Records laid out as in a larger application.

mod order;

pub use order::{Item as Line, Order};

pub fn order() -> Order<'static> {
    order::sample()
}
