//! Records: deriving them, finding their definitions in Rust source, and inferring them from data.

#[cfg(feature = "generate")]
mod casing;
#[cfg(feature = "generate")]
mod definition;
#[cfg(feature = "generate")]
pub mod derive;
#[cfg(feature = "generate")]
pub mod discovery;
#[cfg(feature = "generate")]
pub(crate) mod manifest;
pub mod sample;
