//! Holds the checker against conformance cases: a template that renders must pass it.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use rpl_compiler::check::{CheckOptions, Tables, check};
use rpl_compiler::diagnostics::{Diagnostic, render};
use rpl_compiler::records::sample;
use rpl_runtime::Data;

use crate::cases::{self, Case};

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
        let (mut passed, mut failed, mut refused, mut faulty, mut caught) = (0, 0, 0, 0, 0);
        let has_error = |found: &[Diagnostic]| found.iter().any(Diagnostic::is_error);
        for case in cases::read(&self.files)? {
            let strict = diagnose(&case, false)?;
            faulty += usize::from(case.error);
            caught += usize::from(case.error && has_error(&strict));
            if case.output.is_none() {
                continue;
            }
            let lenient = diagnose(&case, true)?;
            if has_error(&lenient) {
                failed += 1;
                println!("FAILED {}\n{}", case.id, render(&lenient, false));
            } else {
                passed += 1;
            }
            refused += usize::from(has_error(&strict));
            for Diagnostic {
                severity,
                code,
                place,
                message,
                ..
            } in strict.iter().filter(|_| self.strict)
            {
                let (line, column) = place.source.position(place.span.start);
                println!(
                    "{}\t{severity:?}\t{}\t{}:{line}:{column}\t{message}",
                    case.id,
                    code.name(),
                    place.source.name
                );
            }
        }
        println!(
            "strict mode refuses {refused} of the cases that render, and {caught} of the {faulty} that end in an error"
        );
        println!("{passed} passed, {failed} failed");
        ensure!(failed == 0, "lenient mode refuses templates that render");
        Ok(())
    }
}

fn diagnose(case: &Case, lenient: bool) -> Result<Vec<Diagnostic>> {
    let (project, main) = case.project();
    let record = Data::from_json(&serde_json::to_string(&case.data)?)?;
    let tables = Tables::from_context(&serde_json::to_string(&case.context)?)
        .map_err(|cause| anyhow!("{}: {cause}", case.id))?;
    let options = CheckOptions {
        schema: Some(&sample::infer("Sample", [&record])),
        lenient,
        tables: Some(tables),
        ..CheckOptions::default()
    };
    Ok(check(&project, &main, &options))
}
