//! Operations on text, with Java's rules.
