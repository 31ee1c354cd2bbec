//! What stands in for values and variables while a template is checked.

mod store;
mod types;
mod variables;

pub(super) use store::Store;
pub(super) use types::{Callee, Content, Keys, Symbol, Traits, Type, UnitId};
pub(super) use variables::{Effects, Key, Namespace, Place, Variables};
