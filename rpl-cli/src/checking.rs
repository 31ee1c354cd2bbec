//! The options that say what a template is checked against.

use std::path::{Path, PathBuf};

use clap::Args;
use rpl::Context;
use rpl_compiler::diagnostics::{Code, Diagnostic, suggest};
use rpl_compiler::records::discovery::{Finder, Found, Search};

use crate::failure::Failure;
use crate::inputs::{read, read_text};
use crate::list::{self, ListOptions};
use crate::sample::{self, Cells};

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
    /// Sample records: one JSON object, or any list that `launch` reads
    #[arg(long, visible_alias = "recipients", value_name = "SAMPLE")]
    data: Option<PathBuf>,
    /// The launch's context, against whose column types, data sources, links and settings templates are checked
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
    pub(crate) fn record(&self, list: &ListOptions) -> Result<Option<Found>, Failure> {
        const SAMPLE: &str = "Recipient";
        let context = self.context.as_deref().map(context_for_lists).transpose()?;
        if let (Some(file), Some(record)) = (&self.records, &self.record) {
            read(file, 0)?;
            return Finder::new(Search::in_file(file))
                .find(record)
                .map(Some)
                .map_err(Failure::usage);
        }
        let cells = context.as_ref().map_or(Cells::Cautious, Cells::Declared);
        let schema = self
            .data
            .as_deref()
            .map(|path| sample::schema(path, list, SAMPLE, cells))
            .transpose()?;
        Ok(schema.map(|schema| Found {
            schema,
            rust_type: SAMPLE.to_owned(),
        }))
    }

    /// Adds to the hints of type errors that a column's type could mend.
    pub(crate) fn point_to_column_types(&self, found: &mut [Diagnostic]) {
        for diagnostic in found.iter_mut().filter(|_| self.data.is_some()) {
            if diagnostic.code == Code::WrongType && list::wants_typed_value(&diagnostic.message) {
                diagnostic.hint = format!("{}; or {}", list::TYPE_HINT, diagnostic.hint);
            }
        }
    }
}

fn context_for_lists(path: &Path) -> Result<Context, Failure> {
    Context::for_lists(&read_text(path)?)
        .map_err(|cause| Failure::usage(format!("{}: {cause}", path.display())))
}
