//! What Responsys provides around a template: campaign facts, tables, links and remote files.

pub mod namespaces;
pub mod remote;
pub mod tables;

use crate::data::ColumnType;

/// The part of a context that only campaigns use.
#[derive(Clone, Default)]
pub(crate) struct Services {
    pub namespaces: namespaces::Namespaces,
    pub seed: Option<u64>,
    pub recipient_columns: Vec<(String, ColumnType)>,
}
