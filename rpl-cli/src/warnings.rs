//! Reporting what `render` and `launch` forgave.

use clap::Args;
use rpl::{Context, Warning, WarningKind};

use crate::failure::{Failure, note};

#[derive(Args)]
pub(crate) struct WarningOptions {
    /// End with exit code 1 if a template or its links gave a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Leave out a deliberate fallback's warnings: FILE, FILE:LINE, recovered_error or unknown_name
    #[arg(long, value_name = "WHAT")]
    allow: Vec<String>,
}

impl WarningOptions {
    /// Prints each warning with the text that follows it, and those about the context's links.
    pub(crate) fn report<'w>(
        &self,
        warnings: impl Iterator<Item = (&'w Warning, String)>,
        context: &Context,
    ) -> Result<(), Failure> {
        let lines: Vec<_> = warnings
            .filter(|(warning, _)| !self.allows(warning))
            .map(|(warning, rows)| format!("{warning}{rows}"))
            .chain(context.link_warnings())
            .collect();
        for line in &lines {
            note(&format!("warning: {line}"));
        }
        if self.deny_warnings && !lines.is_empty() {
            return Err(Failure::template(
                "error: --deny-warnings is given; mend the warnings, or name deliberate ones with --allow",
            ));
        }
        Ok(())
    }

    fn allows(&self, warning: &Warning) -> bool {
        let (file, line, column) = warning.place();
        let code = match warning.kind() {
            WarningKind::UnknownName => "unknown_name",
            _ => "recovered_error",
        };
        let (line, column) = (format!("{file}:{line}"), format!("{file}:{line}:{column}"));
        let names = [code, file, &line, &column];
        self.allow.iter().any(|allowed| names.contains(&&**allowed))
    }
}
