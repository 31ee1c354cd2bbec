//! `cargo xtask conformance`: runs cases through compiled code.
//!
//! Each case is compiled twice, over structs inferred from its data and over `serde_json::Value`,
//! into a scratch package that rustc builds.

mod package;
mod records;
mod run;
mod verdict;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cases::{self, Case};
use package::Package;

/// The most failures shown without `--verbose`.
const MOST_SHOWN: usize = 20;

#[derive(Args)]
pub(crate) struct Conformance {
    /// Files of cases, as JSON Lines
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Run only the cases whose id contains this; may be repeated
    #[arg(long, visible_alias = "id", value_name = "TEXT")]
    filter: Vec<String>,
    /// Also require each error to read as the evaluator's does
    #[arg(long)]
    same_errors: bool,
    /// Show every failure
    #[arg(short, long)]
    verbose: bool,
}

impl Conformance {
    pub(crate) fn run(self) -> Result<()> {
        let mut cases = cases::read(&self.files)?;
        cases.retain(|case| {
            self.filter.is_empty() || self.filter.iter().any(|part| case.id.contains(part))
        });
        ensure!(!cases.is_empty(), "there are no such cases");
        report(&cases, &failures(&cases, self.same_errors)?, self.verbose)
    }
}

/// What is wrong with each case that fails, by its position.
pub(crate) fn failures(cases: &[Case], same_errors: bool) -> Result<BTreeMap<usize, String>> {
    let (mut failures, mut modules) = (BTreeMap::new(), BTreeMap::new());
    for (number, case) in cases.iter().enumerate() {
        match records::module(case)? {
            Ok(module) => _ = modules.insert(number, module),
            Err(_) if case.error => {}
            Err(diagnostic) => {
                _ = failures.insert(
                    number,
                    format!("does not compile: {}", diagnostic.to_error()),
                )
            }
        }
    }
    let package = Package::create(cases)?;
    for program in package.build(modules, &mut failures)? {
        for (number, outcomes) in run::outcomes(&program, package.cases_file())? {
            let fault = outcomes.map_or_else(Some, |outcomes| {
                verdict::fault(&cases[number], &outcomes, same_errors)
            });
            failures.extend(fault.map(|fault| (number, fault)));
        }
    }
    Ok(failures)
}

/// Prints the failures and the count, and exits with 1 if there are any.
pub(crate) fn report(
    cases: &[Case],
    failures: &BTreeMap<usize, String>,
    verbose: bool,
) -> Result<()> {
    for (number, fault) in failures
        .iter()
        .take(if verbose { usize::MAX } else { MOST_SHOWN })
    {
        println!(
            "{}: {}",
            cases[*number].id,
            &fault[..fault.floor_char_boundary(900)]
        );
    }
    println!(
        "{} passed, {} failed",
        cases.len() - failures.len(),
        failures.len()
    );
    if !failures.is_empty() {
        std::process::exit(1);
    }
    Ok(())
}
