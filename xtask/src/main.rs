//! Maintenance tasks: `cargo xtask --help`.

mod cases;
mod check_cases;
mod conformance;
mod locale_data;
mod random;
mod scratch;
mod workloads;

use std::path::Path;

use clap::Parser;

/// Maintenance tasks of the rpl workspace.
#[derive(Parser)]
enum Task {
    /// Check that lenient mode passes every conformance case that has an output
    CheckCases(check_cases::CheckCases),
    /// Run conformance cases through compiled code
    Conformance(conformance::Conformance),
    /// Write the locale, zone and Unicode tables again from the JDK's answers (needs Java 17)
    LocaleData,
    /// Print seeded random cases, for `conformance` to compare with the evaluator
    Random(random::Random),
    /// Compare compiled and evaluated messages of production size, and measure them (needs Python 3)
    Workloads(workloads::Workloads),
}

/// The workspace's folder.
fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::CheckCases(task) => task.run(),
        Task::Conformance(conformance) => conformance.run(),
        Task::Random(random) => random.run(),
        Task::Workloads(workloads) => workloads.run(),
        Task::LocaleData => locale_data::run(),
    }
}
