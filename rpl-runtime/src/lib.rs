//! What compiled templates and the evaluator call: values, numbers, text, dates and services.
//!
//! Applications use this crate through `rpl`. Its modules are public only so that generated code
//! can reach them, and change without notice.

pub mod date;

pub mod error;

pub mod locale;

pub mod number;

pub mod output;

pub mod text;

pub use error::{Error, Result};
