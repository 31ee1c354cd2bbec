//! The `rpl` command.

fn main() {}
