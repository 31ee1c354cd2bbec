//! Operations on text, with Java's rules.
//!
//! Those that build a new text write it into an [`Out`](crate::output::Out), which holds them to a
//! size limit and spares an allocation where the result is printed at once.

pub mod case;
pub mod charset;
pub mod layout;
pub mod literal;
pub mod pad;
pub mod regex;
pub mod search;
pub mod utf16;
pub mod words;
