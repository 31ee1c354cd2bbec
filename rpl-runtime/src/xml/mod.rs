//! XML nodes as template values, and the directives that walk them.

pub(crate) mod documents;
mod keys;
mod limits;
mod markup;
pub(crate) mod nodes;
#[cfg(feature = "xslt")]
pub(crate) mod origins;
mod prefixes;
mod visit;
mod xpath;
#[cfg(feature = "xslt")]
pub(crate) mod xslt;

pub(crate) use documents::Documents;
pub(crate) use nodes::{XmlNode, key_item};
pub(crate) use visit::Visit;
pub use visit::{current_node, fallback, recurse, visit};
