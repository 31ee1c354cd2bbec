//! Evaluates template text that first exists at run time: `?eval`, `?exec`, `?interpret`, files
//! that were not compiled in, and previews.
//!
//! It walks the syntax tree and calls the same runtime functions as compiled code, on the same
//! variables. Applications use it through `rpl`'s `eval` feature.

mod cache;
mod dynamic;
mod tables;
mod unit;
mod walk;

#[doc(hidden)]
pub use cache::EVALUATOR;
pub use dynamic::{DynamicOptions, DynamicTemplate};
pub use rpl_compiler::syntax::Dialect;
