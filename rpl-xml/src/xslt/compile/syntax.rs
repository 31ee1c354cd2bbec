//! XSLT's elements and attributes, and the rules for reading a stylesheet's tree.

use crate::error::{Error, Result};
use crate::names::{XML_NAMESPACE, is_blank, words};
use crate::xslt::program::XSLT_NAMESPACE;
use crate::{Node, NodeKind};

/// The elements that can stand in a template, and their attributes.
const INSTRUCTIONS: [(&str, &str); 18] = [
    ("apply-imports", ""),
    ("apply-templates", "select mode"),
    ("attribute", "name namespace"),
    ("call-template", "name"),
    ("choose", ""),
    ("comment", ""),
    ("copy", "use-attribute-sets"),
    ("copy-of", "select"),
    ("element", "name namespace use-attribute-sets"),
    ("fallback", ""),
    ("for-each", "select"),
    ("if", "test"),
    ("message", "terminate"),
    (
        "number",
        "level count from value format lang letter-value grouping-separator grouping-size",
    ),
    ("processing-instruction", "name"),
    ("text", "disable-output-escaping"),
    ("value-of", "select disable-output-escaping"),
    ("variable", "name select"),
];

const STYLESHEET_ATTRIBUTES: &str = "id version extension-element-prefixes exclude-result-prefixes";

const OTHER_ELEMENTS: [(&str, &str); 17] = [
    ("attribute-set", "name use-attribute-sets"),
    (
        "decimal-format",
        "name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille \
         zero-digit digit pattern-separator",
    ),
    ("import", "href"),
    ("include", "href"),
    ("key", "name match use"),
    ("namespace-alias", "stylesheet-prefix result-prefix"),
    ("otherwise", ""),
    (
        "output",
        "method version encoding omit-xml-declaration standalone doctype-public doctype-system \
         cdata-section-elements indent media-type",
    ),
    ("param", "name select"),
    ("preserve-space", "elements"),
    ("sort", "select lang data-type order case-order"),
    ("strip-space", "elements"),
    ("stylesheet", STYLESHEET_ATTRIBUTES),
    ("template", "match name priority mode"),
    ("transform", STYLESHEET_ATTRIBUTES),
    ("when", "test"),
    ("with-param", "name select"),
];

pub(in crate::xslt) fn is_instruction(local_name: &str) -> bool {
    INSTRUCTIONS.iter().any(|(name, _)| *name == local_name)
}

fn attributes_of(element: Node<'_>) -> Option<&'static str> {
    let local_name = xsl_name(element)?;
    let mut known = INSTRUCTIONS.iter().chain(&OTHER_ELEMENTS);
    known
        .find(|(name, _)| *name == local_name)
        .map(|(_, attributes)| *attributes)
}

/// Whether XSLT 1.0 has this element.
pub(super) fn is_known(element: Node<'_>) -> bool {
    attributes_of(element).is_some()
}

/// The local name of an element in XSLT's namespace.
pub(super) fn xsl_name(node: Node<'_>) -> Option<&str> {
    (node.is_element() && node.namespace() == XSLT_NAMESPACE).then(|| node.local_name())
}

/// Refuses an unknown attribute, unless the stylesheet claims a later version.
pub(super) fn check_attributes(element: Node<'_>) -> Result<()> {
    let Some(allowed) = attributes_of(element) else {
        return Ok(());
    };
    let mut plain = element
        .attributes()
        .filter(|attribute| attribute.namespace().is_empty());
    match plain.find(|attribute| words(allowed).all(|name| name != attribute.name())) {
        Some(extra) if !is_forwards_compatible(element) => Err(Error::new(format!(
            "the attribute `{}` is not part of XSLT 1.0 here",
            extra.name()
        ))),
        _ => Ok(()),
    }
}

pub(super) fn required<'s>(element: Node<'s>, name: &str) -> Result<&'s str> {
    let missing = || Error::new(format!("the attribute `{name}` is missing"));
    element.attribute("", name).ok_or_else(missing)
}

/// The error for a node that cannot be where it is.
pub(super) fn misplaced(node: Node<'_>) -> Error {
    Error::new(match xsl_name(node) {
        Some(_) if !is_known(node) => format!("<{}> is not part of XSLT 1.0", node.name()),
        _ => format!("<{}> is not allowed here", node.name()),
    })
}

/// The children of `element` that are XSLT's `local_name`. Java passes over any others.
pub(super) fn children_named<'s>(element: Node<'s>, local_name: &str) -> Vec<Node<'s>> {
    let is_wanted = |child: &Node<'_>| xsl_name(*child) == Some(local_name);
    element.children().filter(is_wanted).collect()
}

/// Part of a template.
pub(super) enum Content<'s> {
    Text(String),
    Element(Node<'s>),
}

/// An element's content, without comments and the white space that XSLT strips.
pub(super) fn content(element: Node<'_>) -> Vec<Content<'_>> {
    let mut parts = Vec::new();
    for child in element.children() {
        match (child.kind(), parts.last_mut()) {
            (NodeKind::Element, _) => parts.push(Content::Element(child)),
            (NodeKind::Text, Some(Content::Text(text))) => text.push_str(child.value()),
            (NodeKind::Text, _) => parts.push(Content::Text(child.value().into())),
            _ => {}
        }
    }
    let space = outwards(element).find_map(|node| node.attribute(XML_NAMESPACE, "space"));
    if space != Some("preserve") {
        parts.retain(|part| !matches!(part, Content::Text(text) if is_blank(text)));
    }
    parts
}

/// An element's content without XSLT's elements called one of `local_names`.
pub(super) fn content_besides<'s>(element: Node<'s>, local_names: &[&str]) -> Vec<Content<'s>> {
    let is_named = |part: &Content<'_>| matches!(part, Content::Element(child) if xsl_name(*child).is_some_and(|name| local_names.contains(&name)));
    let mut parts = content(element);
    drop_leading_space(&mut parts, is_named);
    parts.retain(|part| !is_named(part));
    parts
}

/// Removes the blank text between the `is_leading` parts at the start, which `xml:space` has kept.
pub(super) fn drop_leading_space(
    parts: &mut Vec<Content<'_>>,
    is_leading: impl Fn(&Content<'_>) -> bool,
) {
    let is_space = |part: &Content<'_>| matches!(part, Content::Text(text) if is_blank(text));
    let start = parts
        .iter()
        .take_while(|part| is_space(part) || is_leading(part))
        .count();
    let end = parts[..start].iter().rposition(&is_leading).unwrap_or(0);
    parts
        .extract_if(..end, |part| is_space(part))
        .for_each(drop);
}

fn outwards(element: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::once(element).chain(element.ancestors())
}

/// Each value of an attribute that holds for everything below it, innermost first. It has no
/// prefix on `xsl:stylesheet`, and XSLT's on a literal element.
fn inherited<'s>(element: Node<'s>, name: &str) -> impl Iterator<Item = (Node<'s>, &'s str)> {
    outwards(element).filter_map(move |node| match xsl_name(node) {
        Some("stylesheet" | "transform") => Some((node, node.attribute("", name)?)),
        _ => Some((node, node.attribute(XSLT_NAMESPACE, name)?)),
    })
}

/// Whether the stylesheet claims a later version, so that what XSLT 1.0 lacks is ignored, or is
/// an error only when it is reached.
pub(super) fn is_forwards_compatible(element: Node<'_>) -> bool {
    inherited(element, "version")
        .next()
        .is_some_and(|(_, version)| version.trim().parse() != Ok(1.0))
}

/// The namespaces that the inherited list of prefixes `name` stands for. As in Java, an unknown
/// prefix stands for none.
pub(super) fn listed_namespaces<'s>(element: Node<'s>, name: &str) -> Vec<&'s str> {
    let prefixes = inherited(element, name)
        .flat_map(|(node, list)| words(list).map(move |prefix| (node, prefix)));
    prefixes
        .filter_map(|(node, prefix)| namespace_or_default(prefix, node))
        .collect()
}

/// The namespace of a prefix, which may be `#default`.
pub(super) fn namespace_or_default<'s>(prefix: &str, element: Node<'s>) -> Option<&'s str> {
    element.resolve_prefix(if prefix == "#default" { "" } else { prefix })
}
