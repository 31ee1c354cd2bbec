//! The operations that modular code is made of. Generated code calls this module `op`.
//!
//! A large template has thousands of operations, and rustc's time goes into each `?`, each
//! destructor and each function that it inlines. So every operation here is one plain call. It
//! takes its operands as the `Result`s that earlier operations gave, and passes the first error on.
//!
//! `site` is the number of the operation's place in the template. The places of its operands
//! follow, in order.

mod calls;
mod expressions;
mod invariants;
mod literal;
mod statements;

pub use calls::*;
pub use expressions::*;
pub use invariants::Invariants;
pub use literal::Literal;
pub use statements::*;

use crate::error::Locate;
use crate::{Error, Result, Value};

/// The value of an expression, which may be missing, or the error that it ended in.
pub type Operand<'a> = Result<Value<'a>>;

/// The value, unless it is missing.
#[inline]
pub fn present(operand: Operand<'_>, site: u32) -> Operand<'_> {
    operand?.present().at(site)
}

/// Drops an operand that was lent.
#[cfg_attr(not(debug_assertions), inline(always))]
fn discard(operand: Operand<'_>) {
    if let Ok(value) = operand {
        value.discard();
    }
}

/// The same as [`present`], where the value lies. Moving a value that has only just been written stalls the processor.
#[cfg_attr(not(debug_assertions), inline(always))]
fn lent<'o, 'a>(operand: &'o Operand<'a>, site: u32) -> Result<&'o Value<'a>> {
    #[cold]
    fn failure(operand: &Operand<'_>, site: u32) -> Error {
        let error = operand.as_ref().err().cloned();
        error.unwrap_or_else(|| Error::missing().at_number(site))
    }
    match operand {
        Ok(Value::Missing) | Err(_) => Err(failure(operand, site)),
        Ok(value) => Ok(value),
    }
}
