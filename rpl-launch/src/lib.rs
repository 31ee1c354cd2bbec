//! Renders a template for a whole recipient list: on all cores, in order, and in bounded memory.
//!
//! A [`Launch`] takes [`Recipients`] to an [`Output`]. Applications use this crate as
//! `rpl::launch`.
//!
//! ```
//! # use rpl_runtime::{Context, Record, Template};
//! # use rpl_launch::{Launch, Output, ReadOptions, Recipients, Row};
//! # struct Welcome;
//! # impl Template<Row> for Welcome {
//! #     fn render_into(&self, row: &Row, _: &Context, out: &mut String) -> rpl_runtime::Result<()> {
//! #         Ok(*out += &format!("Hello {}!", row.get("name").unwrap().as_str().unwrap()))
//! #     }
//! # }
//! let context = Context::default();
//! let recipients = Recipients::from_reader(&b"name\nAda\n"[..], &ReadOptions::default(), &context)?;
//! let mut lines = Vec::new();
//! let summary = Launch::new(&Welcome, &context).run(recipients, Output::writer(&mut lines))?;
//!
//! assert_eq!(summary.rendered, 1);
//! assert_eq!(lines, b"{\"row\":1,\"status\":\"rendered\",\"output\":\"Hello Ada!\"}\n");
//! # Ok::<(), rpl_launch::Error>(())
//! ```

mod engine;
mod error;
mod launch;
mod mail;
mod output;
mod recipients;
mod record;
mod summary;
mod warnings;

pub use error::{Error, ErrorKind};
pub use launch::Launch;
pub use mail::Mail;
pub use output::{Existing, Output};
pub use recipients::{ReadOptions, Recipients, Row};
pub use summary::Summary;
pub use warnings::RowsWarning;
