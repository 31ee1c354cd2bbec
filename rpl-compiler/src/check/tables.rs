//! What the checker knows of a launch's data sources.

/// The columns and lookup keys of each data source.
#[derive(Clone, Debug, Default)]
pub struct Tables {}
