//! The options that say what a template is checked against.

use std::path::PathBuf;

use clap::Args;
use rpl_compiler::diagnostics::{Code, suggest};
use rpl_compiler::records::discovery::{Finder, Found, Search};

use crate::failure::Failure;
use crate::inputs::read;
use crate::records::{Cells, sample_schema};

#[derive(Args)]
pub(crate) struct Checking {
    /// Make all but syntax errors warnings
    #[arg(long)]
    pub(crate) lenient: bool,
    /// The Rust file that defines the record, or from which it can be reached
    #[arg(
        long,
        value_name = "FILE.rs",
        requires = "record",
        conflicts_with = "data"
    )]
    records: Option<PathBuf>,
    /// The record's type
    #[arg(long, value_name = "NAME", requires = "records")]
    record: Option<String>,
    /// Sample records, as JSON, JSON Lines or CSV
    #[arg(long, value_name = "SAMPLE")]
    data: Option<PathBuf>,
    /// The launch's context, against whose data sources, links and settings templates are checked
    #[arg(long, value_name = "FILE")]
    pub(crate) context: Option<PathBuf>,
    /// Leave out the warnings with this code
    #[arg(long, value_name = "CODE", value_parser = code, value_delimiter = ',')]
    pub(crate) allow: Vec<Code>,
    /// A function that the application adds
    #[arg(long = "function", value_name = "NAME", value_delimiter = ',')]
    pub(crate) functions: Vec<String>,
}

fn code(name: &str) -> Result<Code, String> {
    Code::named(name).ok_or_else(|| {
        let names = || Code::ALL.iter().map(|code| code.name());
        match suggest::closest(name, names()) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("the codes are {}", names().collect::<Vec<_>>().join(", ")),
        }
    })
}

impl Checking {
    /// The record that the options name, if they name one.
    pub(crate) fn record(&self) -> Result<Option<Found>, Failure> {
        const SAMPLE: &str = "Recipient";
        if let (Some(file), Some(record)) = (&self.records, &self.record) {
            read(file, 0)?;
            return Finder::new(Search::in_file(file))
                .find(record)
                .map(Some)
                .map_err(Failure::usage);
        }
        let schema = self
            .data
            .as_deref()
            .map(|sample| sample_schema(sample, SAMPLE, Cells::Cautious))
            .transpose()?;
        Ok(schema.map(|schema| Found {
            schema,
            rust_type: SAMPLE.to_owned(),
        }))
    }
}
