//! Java's `DecimalFormat`, with Java 8's locale data.

mod affix;
mod general;
mod pattern;
mod quick;
mod style;
mod symbols;
#[rustfmt::skip]
mod tables;
#[cfg(test)]
mod tests;

pub use pattern::NumberPattern;
pub use style::{NumberStyle, is_named_format, write_computer};
