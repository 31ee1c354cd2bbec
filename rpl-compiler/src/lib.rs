//! The RPL and SmartTpl compiler.

#[cfg(feature = "check")]
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod diagnostics;
#[cfg(feature = "generate")]
#[doc(hidden)]
pub mod generate;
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
