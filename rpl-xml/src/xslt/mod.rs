//! XSLT 1.0. A stylesheet is compiled into a flat [`program`], which a machine runs on stacks of
//! its own, so that a stylesheet's recursion never uses the thread's stack. The result is a tree,
//! which [`output`] writes.

mod compile;
mod decimal;
mod exslt;
mod host;
mod numbering;
mod output;
mod pattern;
mod program;
mod run;

use std::fmt;
use std::sync::Arc;

pub use self::host::Host;
use crate::{Budget, Document, Error, Limits};

/// A compiled XSLT 1.0 stylesheet, to apply any number of times, on any thread.
///
/// ```
/// # use std::sync::Arc;
/// # use rpl_xml::{Budget, Document, Limits, Stylesheet};
/// let limits = Limits::default();
/// let xsl = r#"<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
///     ><xsl:value-of select="sum(//@qty)"/> items</p>"#;
/// let stylesheet = Stylesheet::compile(Arc::new(Document::parse(xsl, &limits)?), &(), &limits)?;
/// let order = Document::parse("<order><item qty='2'/><item qty='5'/></order>", &limits)?;
/// let result = stylesheet.transform(&order, &(), &Budget::new(&limits))?;
/// assert!(result.ends_with("<p>7 items</p>"));
/// # Ok::<(), rpl_xml::Error>(())
/// ```
pub struct Stylesheet(program::Program);

impl Stylesheet {
    /// Compiles a stylesheet, with all that it includes and imports.
    ///
    /// # Errors
    ///
    /// If it is not XSLT 1.0 or uses something unsupported. The error names the file and line.
    pub fn compile(
        document: Arc<Document>,
        host: &dyn Host,
        limits: &Limits,
    ) -> Result<Self, Error> {
        compile::compile(document, host, limits).map(Self)
    }

    /// Transforms `source`, and writes the result as `xsl:output` asks.
    ///
    /// # Errors
    ///
    /// If an instruction fails, `xsl:message` terminates, or the work goes past the limits.
    pub fn transform(
        &self,
        source: &Document,
        host: &dyn Host,
        budget: &Budget,
    ) -> Result<String, Error> {
        let result = run::transform(&self.0, source, host, budget)?;
        output::write(&result, &self.0.output, host, &budget.limits)
    }

    /// Whether the result is XML or HTML, in which text is escaped, and not plain text.
    pub fn writes_markup(&self) -> bool {
        self.0.output.method != Some(output::Method::Text)
    }
}

impl fmt::Debug for Stylesheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stylesheet({} instructions)", self.0.ops.len())
    }
}

fn load(host: &dyn Host, location: &str) -> Result<Arc<Document>, Error> {
    host.load(location)
        .map_err(|reason| Error::new(format!("cannot load `{location}`: {reason}")))
}
