//! What compiled templates and the evaluator call: values, numbers, text, dates and services.
//!
//! Applications use this crate through `rpl`. Its modules are public only so that generated code
//! can reach them, and change without notice.

pub mod cache;
pub mod compiled;
pub mod context;
pub mod data;
pub mod date;
pub mod env;
pub mod error;
pub mod functions;
pub mod library;
pub mod locale;
pub mod modular;
pub mod names;
pub mod number;
pub mod operators;
pub mod output;
pub mod record;
pub mod services;
pub mod settings;
pub mod sites;
pub mod template;
pub mod text;
pub mod value;
pub mod warnings;
#[cfg_attr(not(feature = "xml"), path = "xml/absent.rs")]
pub mod xml;

pub use context::{Context, ContextError, Limits};
pub use data::{Data, Fields};
pub use env::Env;
pub use error::{Error, Result};
pub use record::{Record, ToValue};
pub use template::Template;
pub use value::Value;
