//! Compiles RPL and SmartTpl templates into specialised Rust.

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "eval")]
pub use rpl_eval::{Dialect, DynamicOptions, DynamicTemplate};
/// Rendering a whole recipient list.
#[cfg(feature = "launch")]
pub use rpl_launch as launch;
pub use rpl_macros::{Record, include_template};
pub use rpl_runtime::data::JsonError;
pub use rpl_runtime::error::ErrorKind;
pub use rpl_runtime::library::Library;
pub use rpl_runtime::number::{Number, ParseNumberError};
pub use rpl_runtime::value::Moment;
pub use rpl_runtime::{
    Context, ContextError, Data, Error, Fields, Limits, Record, Template, ToValue, Value,
};

/// The tables that `<#data>` and `<#content>` read.
pub mod tables {
    pub use rpl_runtime::data::ColumnType;
    pub use rpl_runtime::services::tables::{
        Column, Comparison, Condition, DataSource, Query, Rows, Table,
    };
}

/// The server's half of links: reading a clicked URL, and short URLs.
pub mod links {
    #[cfg(feature = "crypto")]
    pub use rpl_runtime::services::links::{Destination, LinkError, Visit, resolve};
    pub use rpl_runtime::services::links::{ShortLinks, Shortener};
}
