//! What generated code names. None of it is public API.

pub use rpl_runtime::compiled::*;
pub use rpl_runtime::date::{DateKind, Piece};
pub use rpl_runtime::env::{
    Arena, Arguments, Code, CompiledFile, Filter, Flow, Nested, Program, Scope, Signature, Slot,
    Special,
};
pub use rpl_runtime::error::{Locate, Site};
pub use rpl_runtime::functions::Format;
pub use rpl_runtime::functions::smarttpl::{self, Scalar};
pub use rpl_runtime::library::{Cleanup, Reading};
pub use rpl_runtime::names::Names;
pub use rpl_runtime::number::{Number, NumberPattern};
pub use rpl_runtime::output::Out;
pub use rpl_runtime::record::fields;
pub use rpl_runtime::sites::Sites;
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

#[doc(hidden)]
#[macro_export]
macro_rules! __rpl_first {
    ($first:tt else $second:tt) => {
        $first
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __rpl_second {
    ($first:tt else $second:tt) => {
        $second
    };
}

/// `with_feature::xml!({ ... } else { ... })` is the first block if this crate has that feature.
pub mod with_feature {
    macro_rules! choosers {
        ($($name:ident = $feature:literal),*) => {$(
            #[cfg(feature = $feature)]
            pub use crate::__rpl_first as $name;
            #[cfg(not(feature = $feature))]
            pub use crate::__rpl_second as $name;
        )*};
    }

    choosers!(
        eval = "eval",
        xml = "xml",
        xslt = "xslt",
        crypto = "crypto",
        http = "http",
        sqlite = "sqlite"
    );
}
