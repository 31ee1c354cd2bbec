//! Bad templates end quickly with an error that names a limit, and good ones cost what they should.
//! Each runs compiled and evaluated, on a small stack.

#![allow(
    deprecated,
    reason = "many of these templates earn the checker's warnings on purpose"
)]

use rpl::{Context, DynamicOptions, DynamicTemplate, Library, Limits, Template};
use serde_json::Value;

/// A template's text and its compiled form, as [`Both`].
macro_rules! both {
    ($source:tt) => {{
        rpl::include_template! {
            Compiled: serde_json::Value = source $source, lenient, library = "tests/limits/library";
        }
        crate::Both($source, Compiled)
    }};
}

mod growth;
mod page;
mod stack;
mod stops;

struct Both<T>(&'static str, T);

impl<T: Template<Value> + Sync> Both<T> {
    /// What compiled code and then the evaluator give: the output, or the error's message.
    fn outcomes(&self, record: &Value, context: &Context) -> [String; 2] {
        on_small_stack(|| {
            let compiled = outcome(self.1.render(record, context));
            [compiled, evaluated(self.0, record, context)]
        })
    }
}

fn outcome(result: Result<String, rpl::Error>) -> String {
    result.unwrap_or_else(|error| error.message().to_owned())
}

fn evaluated(source: &str, record: &Value, context: &Context) -> String {
    let template = DynamicTemplate::parse("main.htm", source, &DynamicOptions::default());
    outcome(template.and_then(|template| template.render(record, context)))
}

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(2 << 20);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// The default limits but for time, which a busy machine must not use up, and those adjusted.
fn limited(adjust: impl FnOnce(&mut Limits)) -> Context {
    let mut limits = Limits::default();
    limits.milliseconds = u64::MAX;
    adjust(&mut limits);
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/limits/library");
    Context::default()
        .with_limits(limits)
        .with_library(Library::folder(library))
}

#[track_caller]
fn assert_names(limits: &str, outcome: &str) {
    let is_named = |name| outcome.starts_with(&format!("the limit `{name}` ("));
    assert!(limits.split(" or ").any(is_named), "{outcome:.200}");
}
