//! What Responsys provides around a template: campaign facts, tables, links and remote files.

pub mod namespaces;
pub mod remote;
pub mod tables;
