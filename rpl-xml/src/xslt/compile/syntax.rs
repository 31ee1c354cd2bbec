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

/// Refuses the attributes of later versions too: to ignore one would give a wrong answer.
pub(super) fn check_attributes(element: Node<'_>) -> Result<()> {
    let Some(allowed) = attributes_of(element) else {
        return Ok(());
    };
    let mut plain = element
        .attributes()
        .filter(|attribute| attribute.namespace().is_empty());
    match plain.find(|attribute| words(allowed).all(|name| name != attribute.name())) {
        Some(extra) => Err(Error::new(format!(
            "the attribute `{}` is not part of XSLT 1.0 here",
            extra.name()
        ))),
        None => Ok(()),
    }
}

pub(super) fn required<'s>(element: Node<'s>, name: &str) -> Result<&'s str> {
    let missing = || Error::new(format!("the attribute `{name}` is missing"));
    element.attribute("", name).ok_or_else(missing)
}

/// The error for a node that cannot be where it is.
pub(super) fn misplaced(node: Node<'_>) -> Error {
    Error::new(match xsl_name(node) {
        _ if !node.is_element() => {
            format!("the text `{}` is not allowed here", node.value().trim())
        }
        Some(_) if !is_known(node) => format!("<{}> is not part of XSLT 1.0", node.name()),
        _ => format!("<{}> is not allowed here", node.name()),
    })
}

/// The children of an element that holds no text: its elements, and any text that is not blank.
pub(super) fn significant_children(element: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_text = |node: &Node<'_>| node.kind() == NodeKind::Text && !is_blank(node.value());
    element
        .children()
        .filter(move |child| child.is_element() || is_text(child))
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

/// Splits off the elements named `local_name` that `parts` starts with.
pub(super) fn leading<'p, 's>(
    parts: &'p [Content<'s>],
    local_name: &str,
) -> (Vec<Node<'s>>, &'p [Content<'s>]) {
    let (mut elements, mut rest) = (Vec::new(), parts);
    for (index, part) in parts.iter().enumerate() {
        match part {
            Content::Text(text) if is_blank(text) => {}
            &Content::Element(element) if xsl_name(element) == Some(local_name) => {
                elements.push(element);
                rest = &parts[index + 1..];
            }
            _ => break,
        }
    }
    (elements, rest)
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

/// Whether the stylesheet claims a later version, so that unknown instructions may have fallbacks.
pub(super) fn is_forwards_compatible(element: Node<'_>) -> bool {
    inherited(element, "version")
        .next()
        .is_some_and(|(_, version)| version.trim().parse() != Ok(1.0))
}

/// The namespaces that the inherited list of prefixes `name` stands for.
pub(super) fn listed_namespaces<'s>(element: Node<'s>, name: &str) -> Result<Vec<&'s str>> {
    let prefixes = inherited(element, name)
        .flat_map(|(node, list)| words(list).map(move |prefix| (node, prefix)));
    prefixes
        .map(|(node, prefix)| namespace_or_default(prefix, node))
        .collect()
}

/// The namespace of a prefix, which may be `#default`.
pub(super) fn namespace_or_default<'s>(prefix: &str, element: Node<'s>) -> Result<&'s str> {
    crate::xslt::program::namespace_of(if prefix == "#default" { "" } else { prefix }, element)
}
