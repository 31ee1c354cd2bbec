//! XML documents, XPath 1.0 and XSLT 1.0.
//!
//! A [`Document`], an [`XPath`] and a stylesheet are each parsed once, and can then be shared
//! between threads. Nothing here reads a file or the network, and [`Limits`] bound all work.
//!
//! ```
//! use rpl_xml::{Budget, Document, Limits, Value, XPath};
//!
//! let limits = Limits::default();
//! let order = Document::parse("<order><item qty='2'/><item qty='5'/></order>", &limits)?;
//! let large = XPath::compile("count(//item[@qty > $least])", |_prefix| None)?;
//! let least = |_name: &str| Some(Value::Number(3.0));
//! let count = large.evaluate(&[order.root()], least, &Budget::new(&limits))?;
//! assert!(matches!(count, Value::Number(1.0)));
//! # Ok::<(), rpl_xml::Error>(())
//! ```

mod document;
mod error;
mod limits;
mod names;
mod xpath;
#[cfg(feature = "xslt")]
mod xslt;

pub use document::{Document, Edge, Node, NodeId, NodeKind};
pub use error::{Error, Limit};
pub use limits::{Budget, Limits};
pub use names::{XML_NAMESPACE, is_ascii_name, is_qualified_name};
pub use xpath::{Value, XPath};
#[cfg(feature = "xslt")]
pub use xslt::{Host, Stylesheet};
