//! The RPL and SmartTpl compiler behind the `rpl` crate.
//!
//! An application needs it only to compile templates from a build script, with [`Build`].

#[cfg(feature = "check")]
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod diagnostics;
#[cfg(feature = "generate")]
#[doc(hidden)]
pub mod generate;
#[cfg(feature = "generate")]
#[doc(hidden)]
pub mod pipeline;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod project;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod records;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;

#[cfg(feature = "generate")]
pub use pipeline::build::{Build, BuildError};
pub use syntax::Dialect;
