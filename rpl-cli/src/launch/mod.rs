//! `rpl launch`.

mod mail;
mod output;
mod progress;

use std::path::{Path, PathBuf};

use clap::Args;
use mail::MailOptions;
use output::OutputOptions;
use progress::Progress;
use rpl::launch::{self, ErrorKind};

use crate::failure::Failure;
use crate::inputs::TemplateOptions;
use crate::list::{self, ListOptions};
use crate::warnings::WarningOptions;

/// Render a template for every recipient of a list, on all cores and in order
#[derive(Args)]
#[command(
    after_help = "A launch into --out that was stopped or killed goes on when the same command is run again.

Examples:
  rpl launch welcome.htm --recipients people.csv
  rpl launch welcome.htm --recipients people.db --out welcome.jsonl
  rpl launch welcome.htm --recipients people.jsonl --out previews/ --name-by email
  rpl launch welcome.htm --recipients people.csv --out outbox --from news@example.com --subject 'Hello ${name}'"
)]
pub(crate) struct Launch {
    /// The template file
    template: PathBuf,
    /// CSV, JSON, JSON Lines or .xlsx, perhaps in gzip, or an SQLite database; - reads standard input
    #[arg(long, value_name = "FILE")]
    recipients: PathBuf,
    /// The launch's settings, campaign, column types, tables and links, as JSON
    #[arg(long, value_name = "FILE")]
    context: Option<PathBuf>,
    #[command(flatten)]
    options: TemplateOptions,
    /// Record a row's error in the output and go on; the exit code is still 1
    #[arg(long)]
    keep_going: bool,
    /// How many threads render [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show no progress bar and no summary
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    list: ListOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    mail: MailOptions,
    #[command(flatten)]
    warnings: WarningOptions,
}

impl Launch {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let context = self
            .options
            .context(&self.template, self.context.as_deref())?;
        let template = self
            .mail
            .options_for(&self.template, &self.options)
            .parse(&self.template, &context)?;
        let mail = self.mail.parse(&self.template, &self.options, &context)?;
        let launch = match &mail {
            Some(mail) => launch::Launch::mail(mail.around(&template)?, &context),
            None => launch::Launch::new(&template, &context),
        };
        let files = [
            ("template", Some(&*self.template)),
            ("context", self.context.as_deref()),
            ("text template", self.mail.text.as_deref()),
        ];
        let mut output = self
            .output
            .choose(&self.template, mail.is_some())?
            .depends_on("options", self.message_options());
        for (name, path) in files {
            let content = path
                .filter(|path| path.is_file())
                .and_then(|path| std::fs::read(path).ok());
            output = output.depends_on(name, content.unwrap_or_default());
            output = path.into_iter().fold(output, launch::Output::protect);
        }
        if self.recipients == Path::new("-") {
            output = output.protect(list::STDIN);
        }
        let recipients = self.list.open(&self.recipients, &context)?;

        let progress = Progress::start(self.quiet, self.output.is_stdout());
        let outcome = launch
            .threads(self.threads.map_or(0, usize::from))
            .keep_going(self.keep_going)
            .warnings(true)
            .on_progress(|summary| progress.show(summary))
            .run(recipients, output);
        progress.finish(&outcome);
        let summary = outcome.as_ref().map_or_else(launch::Error::summary, Some);
        let warnings = summary.iter().flat_map(|summary| &summary.warnings);
        let warnings = warnings.map(|found| {
            let rows = match (found.rows, found.first_row) {
                (1, row) => format!(" (row {row})"),
                (rows, first) => format!(" ({rows} rows, first row {first})"),
            };
            (&found.warning, rows)
        });
        let denial = self.warnings.report(warnings, &context);
        match outcome?.errors {
            0 => denial,
            1 => Err(Failure::template(format_args!(
                "error: 1 row failed; {} has the reason",
                self.output.report(mail.is_some())
            ))),
            count => Err(Failure::template(format_args!(
                "error: {count} rows failed; {} has the reasons",
                self.output.report(mail.is_some())
            ))),
        }
    }

    /// The options that change a message. Stored launches hold a digest of this text.
    fn message_options(&self) -> String {
        let escape = self.options.escape.map(|_| "--escape html".to_owned());
        let dialect = self
            .options
            .dialect
            .and_then(|name| clap::ValueEnum::to_possible_value(&name));
        let dialect = dialect.map(|name| format!("--dialect {}", name.get_name()));
        escape
            .into_iter()
            .chain(dialect)
            .chain(self.mail.given())
            .collect::<Vec<_>>()
            .join("\n")
    }
}

impl From<launch::Error> for Failure {
    fn from(error: launch::Error) -> Self {
        match error.kind() {
            ErrorKind::Template => {
                let help = error.template_error().map(list::help_for);
                Self::template(format_args!("error: {error}{}", help.unwrap_or_default()))
            }
            ErrorKind::Fail => Self::failed_launch(format_args!("error: {error}")),
            ErrorKind::Occupied => Self::usage(format_args!(
                "{error}; give another --out, or --overwrite to start again"
            )),
            ErrorKind::Changed => Self::usage(format_args!(
                "{error}; give --allow-changes to keep those rows and go on, or --overwrite to start again"
            )),
            _ => Self::usage(error),
        }
    }
}
