//! SmartTpl's value rules, operators, output modes and modifiers.
//!
//! Nothing here fails on a missing value or on a value of the wrong type. A NULL of any type is
//! missing, and a missing value cannot be told from empty text.

#![allow(missing_docs, reason = "the declarations document the functions")]

pub mod collections;
pub mod digests;
pub mod encodings;
pub mod formats;
pub mod operators;
pub mod patterns;
mod scalar;
pub mod text;

pub use collections::{Members, is_true, member, position};
pub use scalar::Scalar;
