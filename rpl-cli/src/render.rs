//! `rpl render`.

use std::path::PathBuf;

use clap::Args;
use rpl::Template;
use rpl::launch::{ReadOptions, Recipients, Row};

use crate::failure::{Failure, print};
use crate::inputs::TemplateOptions;
use crate::list::{self, ListOptions};
use crate::warnings::WarningOptions;

/// Preview one message: the same bytes as compiled code gives, with no Rust compiler
#[derive(Args)]
#[command(after_help = "Examples:
  rpl render welcome.htm --data ada.json
  rpl render welcome.htm --data members.csv --row 77
  rpl render emails/de/offer.htm --library emails --data ada.json --context campaign.json")]
pub(crate) struct Render {
    /// The template file
    template: PathBuf,
    /// One JSON object, or any list that `launch` reads; - reads standard input
    #[arg(long, visible_alias = "recipients", value_name = "FILE")]
    data: Option<PathBuf>,
    /// The recipient, counted from 1 as a launch counts its rows
    #[arg(long, value_name = "N", default_value = "1", requires = "data", value_parser = clap::value_parser!(u64).range(1..))]
    row: u64,
    /// The launch's settings, campaign, column types, tables and links, as JSON
    #[arg(long, value_name = "FILE")]
    context: Option<PathBuf>,
    #[command(flatten)]
    options: TemplateOptions,
    #[command(flatten)]
    list: ListOptions,
    #[command(flatten)]
    warnings: WarningOptions,
}

impl Render {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let context = self
            .options
            .context(&self.template, self.context.as_deref())?;
        let mut list = match &self.data {
            Some(path) => self.list.open(path, &context)?,
            None => Recipients::from_reader(&b"{}"[..], &ReadOptions::default(), &context)?,
        };
        let (message, warnings) = rpl::with_warnings(|| {
            let record = self.pick(&mut list)?;
            let template = self.options.parse(&self.template, &context)?;
            template.render(&record, &context).map_err(|error| {
                let help = self.data.as_ref().map(|_| list::help_for(&error));
                Failure::from(error).followed_by(&help.unwrap_or_default())
            })
        });
        list::warn_of_notes(&list);
        let warnings = warnings.iter().map(|warning| (warning, String::new()));
        let denial = self.warnings.report(warnings, &context);
        print(&message?).and(denial)
    }

    fn pick(&self, list: &mut Recipients<'_, Row>) -> Result<Row, Failure> {
        let path = self.data.clone().unwrap_or_default();
        let unusable = |cause: String| Failure::usage(format!("{}: {cause}", path.display()));
        let last = (1..=self.row).zip(list.records()).last();
        match last {
            Some((row, Ok(record))) if row == self.row => Ok(record),
            Some((row, Err(error))) if row == self.row => Err(unusable(error.to_string())),
            Some((_, Err(error))) => Err(unusable(format!(
                "there is no row {}, since the list ends at {error}",
                self.row
            ))),
            Some((row, _)) => Err(unusable(format!(
                "there is no row {}; the last is row {row}",
                self.row
            ))),
            None => Err(unusable("it holds no records".to_owned())),
        }
    }
}
