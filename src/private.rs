//! What generated code names. None of it is public API.

pub use rpl_runtime::compiled::*;
pub use rpl_runtime::date::{DateKind, Piece};
pub use rpl_runtime::env::{
    Arena, Arguments, Code, CompiledFile, Filter, Namespace, Nested, Program, Signature, Slot,
    Special,
};
pub use rpl_runtime::error::{Locate, Site};
pub use rpl_runtime::functions::Format;
pub use rpl_runtime::library::{Cleanup, Reading};
pub use rpl_runtime::number::{Number, NumberPattern};
pub use rpl_runtime::output::Out;
pub use rpl_runtime::record::fields;
pub use rpl_runtime::template::SizeHint;
pub use rpl_runtime::value::{Callable, Hash, Moment, Null, Range, Seq, Text};
pub use rpl_runtime::*;

/// Imported by generated code, so that the application's own `Ok` or `Option` does not matter.
pub mod prelude {
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::{Err, Ok};
    pub use std::string::String;
    pub use std::vec::Vec;

    pub use rpl_runtime::error::Locate as _;
}

/// The evaluator, for templates that can meet text which is not compiled in.
#[cfg(feature = "eval")]
pub const EVALUATOR: Option<&dyn env::Evaluator> = Some(rpl_eval::EVALUATOR);
/// Without the `eval` feature, such text is a run-time error.
#[cfg(not(feature = "eval"))]
pub const EVALUATOR: Option<&dyn env::Evaluator> = None;
