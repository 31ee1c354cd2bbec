//! Operations on text, with Java's rules.

pub mod charset;
pub mod layout;
pub mod utf16;
pub mod words;
