//! Holds the checker against conformance cases: a template that renders must pass it.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use rpl_compiler::check::{CheckOptions, Tables, check};
use rpl_compiler::diagnostics::{Diagnostic, render};
use rpl_compiler::project::Project;
use rpl_compiler::records::sample;
use rpl_compiler::syntax::{Dialect, ParseOptions};
use rpl_runtime::Data;
use rpl_runtime::library::{Library, Reading};
use serde_json::Value;

#[derive(Args)]
pub(crate) struct CheckCases {
    /// Files of cases, one JSON object a line
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Also list what strict mode says of the cases that render, against their own records
    #[arg(long)]
    strict: bool,
}

impl CheckCases {
    pub(crate) fn run(self) -> Result<()> {
        let (mut passed, mut failed, mut strict, mut faulty, mut caught) = (0, 0, 0, 0, 0);
        for file in &self.files {
            let lines = std::fs::read_to_string(file)
                .with_context(|| format!("cannot read {}", file.display()))?;
            for line in lines.lines().filter(|line| !line.trim().is_empty()) {
                let case: Value = serde_json::from_str(line)
                    .with_context(|| format!("a case of {} is not JSON", file.display()))?;
                let id = case["id"].as_str().unwrap_or_default();
                let has_error = |found: &[Diagnostic]| found.iter().any(Diagnostic::is_error);
                if case.get("output").is_none() {
                    faulty += usize::from(case["error"] == true);
                    caught +=
                        usize::from(case["error"] == true && has_error(&diagnose(&case, false)?));
                    continue;
                }
                let found = diagnose(&case, true)?;
                if has_error(&found) {
                    failed += 1;
                    println!("FAILED {id}\n{}", render(&found, false));
                } else {
                    passed += 1;
                }
                let found = diagnose(&case, false)?;
                strict += usize::from(has_error(&found));
                for diagnostic in found.iter().filter(|_| self.strict) {
                    let (severity, code, place) = (
                        diagnostic.severity,
                        diagnostic.code.name(),
                        &diagnostic.place,
                    );
                    let (line, column) = place.source.position(place.span.start);
                    println!(
                        "{id}\t{severity:?}\t{code}\t{}:{line}:{column}\t{}",
                        place.source.name, diagnostic.message
                    );
                }
            }
        }
        println!(
            "strict mode refuses {strict} of the cases that render, and {caught} of the {faulty} that do not"
        );
        println!("{passed} passed, {failed} failed");
        ensure!(failed == 0, "lenient mode refuses templates that render");
        Ok(())
    }
}

fn diagnose(case: &Value, lenient: bool) -> Result<Vec<Diagnostic>> {
    let others = case["files"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, text)| (name.as_str(), text));
    let files = others.chain([("main.htm", &case["template"])]);
    let library =
        Library::from_files(files.map(|(name, text)| (name, text.as_str().unwrap_or_default())));
    let dialect = case["dialect"]
        .as_str()
        .and_then(Dialect::named)
        .unwrap_or_default();
    let project = Project::new(
        library,
        "",
        ParseOptions {
            dialect,
            ..ParseOptions::default()
        },
    );
    let record = Data::from_json(
        &case
            .get("data")
            .map_or_else(|| "{}".to_owned(), Value::to_string),
    )?;
    let tables = case
        .get("context")
        .map(|context| Tables::from_context(&context.to_string()));
    let options = CheckOptions {
        schema: Some(&sample::infer("Sample", [&record])),
        lenient,
        tables: tables.transpose().map_err(anyhow::Error::msg)?,
        ..CheckOptions::default()
    };
    Ok(check(
        &project,
        &project.load("main.htm", Reading::TEMPLATE),
        &options,
    ))
}
