//! The macros that `rpl` re-exports.
