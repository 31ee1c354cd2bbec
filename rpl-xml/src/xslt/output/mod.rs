//! Writes a result tree as XML, HTML or text, as Java's serializer does.

mod entities;
mod escape;
mod html;
mod markup;

use self::escape::Repertoire;
use super::Host;
use super::program::Name;
use crate::error::{Error, Limit, Result};
use crate::names::is_blank;
use crate::{Document, Limits, NodeKind};

/// What `xsl:output` sets.
#[derive(Default)]
pub(super) struct Output {
    pub(super) method: Option<Method>,
    pub(super) version: Option<String>,
    pub(super) encoding: Option<String>,
    pub(super) omit_declaration: Option<bool>,
    pub(super) standalone: Option<bool>,
    pub(super) doctype_public: Option<String>,
    pub(super) doctype_system: Option<String>,
    pub(super) cdata_elements: Vec<Name>,
    pub(super) indent: Option<bool>,
    /// Spaces for each level. As in Java 8 there are none by default, only line breaks.
    pub(super) indent_amount: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Xml,
    Html,
    Text,
}

pub(super) fn write(
    result: &Document,
    output: &Output,
    host: &dyn Host,
    limits: &Limits,
) -> Result<String> {
    let declared = output.encoding.as_deref().unwrap_or("UTF-8");
    let common = Repertoire::of(declared);
    let other = common
        .is_none()
        .then(|| host.repertoire(declared))
        .flatten();
    let (encoding, repertoire) = match common.or(other.as_deref().map(Repertoire::Other)) {
        Some(repertoire) => (declared, repertoire),
        None => ("UTF-8", Repertoire::Unicode),
    };
    let mut out = String::with_capacity(result.size() / 3);
    let check_size = |out: &str| match out.len() > limits.size {
        true => Err(Error::over(
            Limit::Size,
            "the size of a transform's result in bytes",
            limits.size,
        )),
        false => Ok(()),
    };
    match output.method.unwrap_or_else(|| default_method(result)) {
        Method::Text => repertoire.write_plain(&mut out, &result.root().string_value()),
        method => {
            let mut writer = markup::Writer::start(
                &mut out,
                output,
                encoding,
                repertoire,
                method == Method::Html,
            );
            for edge in result.root().walk() {
                check_size(writer.edge(edge))?;
            }
            writer.finish();
        }
    }
    check_size(&out).map(|()| out)
}

fn default_method(result: &Document) -> Method {
    let mut top = result.root().children();
    match top.find(|node| {
        node.is_element() || (node.kind() == NodeKind::Text && !is_blank(node.value()))
    }) {
        Some(first)
            if first.namespace().is_empty() && first.name().eq_ignore_ascii_case("html") =>
        {
            Method::Html
        }
        _ => Method::Xml,
    }
}
