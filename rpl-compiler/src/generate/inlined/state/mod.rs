//! What the generator keeps track of.

mod facts;
mod frame;
mod pass;

pub(super) use facts::{Assigned, Facts, Owner};
pub(super) use frame::{Binding, Exit, Frame};
pub(super) use pass::Pass;
