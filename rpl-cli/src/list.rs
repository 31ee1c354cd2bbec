//! Reading a list of recipients, in the same way for every command.

use std::path::Path;

use clap::Args;
use rpl::Context;
use rpl::launch::{self, ReadOptions, Recipients, Row};

use crate::failure::note;

/// Leads to the file that standard input is redirected from.
pub(crate) const STDIN: &str = "/dev/stdin";

/// What to add to an error that [is about text](wants_typed_value) where a list was given.
pub(crate) const TYPE_HINT: &str =
    "if it is a field of the list, give its type in the context's `recipients.columns`";

#[derive(Args)]
#[command(next_help_heading = "Recipients")]
pub(crate) struct ListOptions {
    /// The file's charset, such as windows-1250 [default: found out]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The character between cells, or `tab` [default: found out]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The line that names the columns [default: found out]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    header_line: Option<u64>,
    /// The workbook's sheet [default: `recipients`, or the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The SQLite table or view [default: the only one, or `recipients`]
    #[arg(long, value_name = "NAME", conflicts_with = "query")]
    table: Option<String>,
    /// A SELECT that gives the recipients of an SQLite database
    #[arg(long, value_name = "SQL")]
    query: Option<String>,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] => Ok(byte),
        _ => Err("give one ASCII character, or `tab`"),
    }
}

impl ListOptions {
    /// `-` is standard input.
    pub(crate) fn open(
        &self,
        path: &Path,
        context: &Context,
    ) -> Result<Recipients<'static, Row>, launch::Error> {
        let mut options = ReadOptions::default();
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.delimiter = self.delimiter;
        options.header_line = self.header_line;
        options.table = self.table.clone();
        options.query = self.query.clone();
        if path == Path::new("-") {
            if let Some(library) = context.library() {
                library.hide_file(STDIN.as_ref());
            }
            Recipients::from_reader(std::io::stdin(), &options, context)
        } else {
            Recipients::open(path, &options, context)
        }
    }
}

/// Prints what the reader has assumed or noticed.
pub(crate) fn warn_of_notes(list: &Recipients<'_, Row>) {
    for assumption in list.notes() {
        note(&format!("warning: {assumption}"));
    }
}

/// Whether a type error found a string where a column's type could have given what is needed.
pub(crate) fn wants_typed_value(message: &str) -> bool {
    let is_wanted = |kind: &&str| message.contains(kind);
    message.contains("a string") && ["a number", "a date", "a boolean"].iter().any(is_wanted)
}

/// A line to follow a template's error, or nothing.
pub(crate) fn help_for(error: &rpl::Error) -> String {
    if wants_typed_value(error.message()) {
        format!("\n  help: {TYPE_HINT}")
    } else {
        String::new()
    }
}
