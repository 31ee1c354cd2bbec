//! How templates read Rust data.

mod collections;
pub mod fields;
mod json;
mod pointers;
mod scalars;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::value::{Hash, Null, Value};

/// The field types that generated code may have to name. The application's crate need not depend
/// on the crates that they come from, or may know those by other names.
pub mod types {
    pub use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
    #[cfg(feature = "rust_decimal")]
    pub use rust_decimal::Decimal;
    pub use serde_json::{Map, Value};

    pub use crate::number::Number;
    pub use crate::value::Moment;
    pub use crate::{Data, Fields};
}

/// Something with named fields: a recipient, or a part of one.
///
/// Derive it. Compiled templates read the fields directly; these methods serve what looks a field
/// up by a name that is known only at run time.
#[diagnostic::on_unimplemented(note = "add `#[derive(rpl::Record)]` to `{Self}`")]
pub trait Record {
    /// The field that templates call `name`.
    fn field(&self, name: &str) -> Option<Value<'_>>;

    /// Behind `dyn`, this writes its result in place, where unwrapping `field`'s would copy it.
    #[doc(hidden)]
    fn field_or_missing(&self, name: &str) -> Value<'_> {
        self.field(name).unwrap_or_default()
    }

    /// The same as the result of `target.name`, which never fails here. Wrapping it would copy it too.
    #[doc(hidden)]
    fn field_as_result(&self, name: &str) -> crate::Result<Value<'_>> {
        Ok(self.field_or_missing(name))
    }

    /// The names of all fields, in order.
    fn field_names(&self) -> Vec<Cow<'_, str>>;
}

/// The record of a template that reads no fields.
impl Record for () {
    fn field(&self, _: &str) -> Option<Value<'_>> {
        None
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        Vec::new()
    }
}

impl ToValue for () {
    const NULL: Null = Null::Other;

    fn to_value(&self) -> Value<'_> {
        Value::Hash(Hash::Borrowed(self))
    }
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
