//! What the generator keeps track of.

mod facts;
mod frame;
mod items;
mod names;

pub(super) use facts::{Assigned, Facts, Literal, Owner};
pub(super) use frame::{Binding, Exit, Frame};
pub(super) use items::{Entry, Items};
