//! `rpl render`.

use std::path::PathBuf;

use clap::Args;
use rpl::Template;

use crate::failure::{Failure, print};
use crate::inputs::{TemplateOptions, read_record};

/// Preview one message: the same bytes as compiled code gives, with no Rust compiler
#[derive(Args)]
#[command(after_help = "Examples:
  rpl render welcome.htm --data ada.json
  rpl render emails/de/offer.htm --library emails --data ada.json --context campaign.json")]
pub(crate) struct Render {
    /// The template file
    template: PathBuf,
    /// The recipient's record, a JSON object; - reads standard input
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The launch's settings, campaign, tables and links, as JSON
    #[arg(long, value_name = "FILE")]
    context: Option<PathBuf>,
    #[command(flatten)]
    options: TemplateOptions,
}

impl Render {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let context = self
            .options
            .context(&self.template, self.context.as_deref())?;
        let record = self
            .data
            .as_deref()
            .map(|path| read_record(path, context.limits()))
            .transpose()?
            .unwrap_or_default();
        print(
            &self
                .options
                .parse(&self.template, &context)?
                .render(&record, &context)?,
        )
    }
}
