//! `rpl expand`.

use std::path::PathBuf;

use clap::Args;
use rpl::{Library, Limits};
use rpl_compiler::pipeline::{self, Input, Job, Layout, Options};
use rpl_compiler::records::discovery::Found;
use rpl_compiler::schema::Schema;

use crate::checking::Checking;
use crate::failure::{Failure, is_colourful, note, print};
use crate::inputs::{TemplateOptions, read};
use crate::list::ListOptions;

/// Print the Rust that a template compiles to
#[derive(Args)]
#[command(after_help = "Without a record, the code is for serde_json::Value.

Examples:
  rpl expand receipt.htm --records src/model.rs --record Order
  rpl expand welcome.htm --data ada.json")]
pub(crate) struct Expand {
    /// The template file
    template: PathBuf,
    /// The name of the unit struct that the code implements Template for
    #[arg(long, default_value = "Expanded")]
    name: String,
    /// Track each anchor whose href is a URL of the context's link table
    #[arg(long)]
    track_links: bool,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    options: TemplateOptions,
    #[command(flatten)]
    list: ListOptions,
}

impl Expand {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let over_json = || Found {
            schema: Schema::UNKNOWN,
            rust_type: "serde_json::Value".to_owned(),
        };
        let record = self.checking.record(&self.list)?.unwrap_or_else(over_json);
        let place = self.options.locate(&self.template)?;
        let content = read(&self.template, Limits::DEFAULT.template_size as u64 + 1)?;
        let Checking {
            lenient,
            allow,
            functions,
            context: tables,
            ..
        } = self.checking;
        let (escapes_html, dialect) = (self.options.escape.is_some(), self.options.dialect());
        let job = Job {
            name: self.name,
            input: Input::Content {
                name: place.name,
                display_path: self.template,
                content,
            },
            library: Library::folder(place.library),
            options: Options {
                lenient,
                escapes_html,
                tracks_links: self.track_links,
                dialect,
                allow,
                functions,
                tables,
            },
            rpl_path: "::rpl".to_owned(),
            layout: Layout::Pretty,
        };
        let outcome = pipeline::expand(job, &record);
        let report = outcome.report(is_colourful());
        match outcome.code {
            Some(code) => {
                note(&report);
                print(&code)
            }
            None if outcome.faults.is_empty() => Err(Failure::template(report)),
            None => Err(Failure::unreadable(report)),
        }
    }
}
