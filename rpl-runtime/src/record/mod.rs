//! How templates read Rust data.

mod collections;
pub mod fields;
mod json;
mod pointers;
mod scalars;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::value::{Null, Value};

/// Something with named fields: a recipient, or a part of one.
///
/// Derive it. Compiled templates read the fields directly; these methods serve what looks a field
/// up by a name that is known only at run time.
#[diagnostic::on_unimplemented(note = "add `#[derive(rpl::Record)]` to `{Self}`")]
pub trait Record {
    /// The field that templates call `name`.
    fn field(&self, name: &str) -> Option<Value<'_>>;

    /// The names of all fields, in order.
    fn field_names(&self) -> Vec<Cow<'_, str>>;
}

/// A type that can be a record's field.
///
/// Implement it for a type that rpl does not know. Templates then read that field at run time.
#[diagnostic::on_unimplemented(
    message = "templates cannot read a field of type `{Self}`",
    note = "derive `rpl::Record` for it, implement `rpl::ToValue`, or mark the field `#[rpl(skip)]`"
)]
pub trait ToValue {
    /// What `None` of this type stands for.
    #[doc(hidden)]
    const NULL: Null = Null::Untyped;

    /// The value that templates see.
    fn to_value(&self) -> Value<'_>;
}
