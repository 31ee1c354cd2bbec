//! `rpl records`.

use std::path::PathBuf;

use clap::Args;
use rpl_compiler::records::sample::structs;

use crate::failure::{Failure, print};
use crate::list::ListOptions;
use crate::sample::{self, Cells};

/// Write the Rust structs for a sample of records
#[derive(Args)]
#[command(after_help = "Examples:
  rpl records order.json --name Order > src/order.rs
  rpl records recipients.csv")]
pub(crate) struct Records {
    /// One JSON object, or any list that `launch` reads; - reads standard input
    sample: PathBuf,
    /// The name of the whole record's struct
    #[arg(long, default_value = "Recipient")]
    name: String,
    #[command(flatten)]
    list: ListOptions,
}

impl Records {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let schema = sample::schema(&self.sample, &self.list, &self.name, Cells::Guessed)?;
        print(&structs(&schema))
    }
}
