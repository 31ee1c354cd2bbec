//! `@@markup` and its family, which write names with the template's prefixes.

use std::iter::once;

use indexmap::IndexMap;
use rpl_xml::{Edge, Node, NodeKind, XML_NAMESPACE};

use super::limits;
use super::prefixes::{DEFAULT, Prefixes};
use crate::output::Out;
use crate::{Env, Result};

/// What to write of a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Whole,
    Content,
    StartTag,
    EndTag,
    Attributes,
    /// The text in it, as it is.
    Text,
}

pub(super) fn write(env: &Env<'_>, out: &mut Out, node: Node<'_>, part: Part) -> Result<()> {
    limits::charge(env, 1 + node.descendants().count())?;
    let writer = |out| Writer::new(out, node, &Prefixes::current(env));
    match part {
        Part::Text => {
            let mut texts = subtree(node).filter(|node| node.kind() == NodeKind::Text);
            texts.try_for_each(|text| out.str(text.value()))
        }
        Part::Content if node.kind() != NodeKind::Document => {
            let mut writer = Writer {
                declares: false,
                ..writer(out)
            };
            node.children().try_for_each(|child| writer.tree(child))
        }
        Part::Whole | Part::Content => writer(out).tree(node),
        Part::StartTag => writer(out).start_tag(node, ">"),
        Part::EndTag => writer(out).end_tag(node),
        Part::Attributes => writer(out).attributes(node, ""),
    }
}

fn subtree(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    once(node).chain(node.descendants())
}

struct Writer<'w, 'd> {
    out: &'w mut Out,
    /// The prefix of each namespace in the fragment, in the order of first use.
    prefixes: IndexMap<&'d str, String, foldhash::fast::RandomState>,
    /// Whether attributes use the default namespace, which they cannot without its prefix.
    default_needs_prefix: bool,
    /// Whether to write `xmlns` attributes at all.
    declares: bool,
    /// For each open element, the namespace that a name without a prefix has.
    defaults: Vec<&'d str>,
}

impl<'w, 'd> Writer<'w, 'd> {
    fn new(out: &'w mut Out, top: Node<'d>, declared: &Prefixes<'d>) -> Self {
        let mut unused = (0..)
            .map(invented_prefix)
            .filter(|prefix| declared.namespace(prefix).is_none());
        let (mut prefixes, mut default_needs_prefix) = (IndexMap::default(), false);
        for node in subtree(top).chain(subtree(top).flat_map(Node::attributes)) {
            if !node.namespace().is_empty() {
                let prefix = prefixes.entry(node.namespace()).or_insert_with(|| {
                    let known = declared.prefix(node.namespace()).map(str::to_owned);
                    known.or_else(|| unused.next()).unwrap_or_default()
                });
                default_needs_prefix |= !node.is_element() && prefix == DEFAULT;
            }
        }
        // FreeMarker declares the default namespace whether or not the fragment uses it.
        if let Some(namespace) = declared.namespace(DEFAULT) {
            prefixes.insert(namespace, DEFAULT.to_owned());
        }
        Self {
            out,
            prefixes,
            default_needs_prefix,
            declares: true,
            defaults: Vec::new(),
        }
    }

    fn parts(&mut self, parts: &[&str]) -> Result<()> {
        parts.iter().try_for_each(|part| self.out.str(part))
    }

    fn prefix(&self, node: Node<'_>) -> Option<&str> {
        let prefix = self.prefixes.get(node.namespace())?;
        (prefix != DEFAULT || !node.is_element()).then_some(prefix)
    }

    fn name(&mut self, before: &str, node: Node<'_>) -> Result<()> {
        self.out.str(before)?;
        if let Some(prefix) = self.prefix(node).map(str::to_owned) {
            self.parts(&[&prefix, ":"])?;
        }
        self.out.str(node.local_name())
    }

    fn tree(&mut self, top: Node<'d>) -> Result<()> {
        let is_empty = |element: Node<'_>| element.children().next().is_none();
        top.walk().try_for_each(|edge| match edge {
            Edge::Close(element) => {
                self.defaults.pop();
                if is_empty(element) {
                    Ok(())
                } else {
                    self.end_tag(element)
                }
            }
            Edge::Open(node) => match node.kind() {
                NodeKind::Element => self.start_tag(node, if is_empty(node) { " />" } else { ">" }),
                NodeKind::Attribute => self.attribute(" ", node),
                NodeKind::Text => escape(self.out, node.value(), false),
                NodeKind::Comment => self.parts(&["<!--", node.value(), "-->"]),
                NodeKind::Instruction => self.parts(&["<?", node.name(), " ", node.value(), "?>"]),
                NodeKind::Doctype => self.out.str(node.value()),
                NodeKind::Document | NodeKind::Namespace => Ok(()),
            },
        })
    }

    fn start_tag(&mut self, element: Node<'d>, end: &str) -> Result<()> {
        self.name("<", element)?;
        if self.declares {
            self.declarations(element)?;
        }
        self.attributes(element, " ")?;
        self.out.str(end)
    }

    /// The first tag declares every prefix. The default changes only around elements that have none.
    fn declarations(&mut self, element: Node<'d>) -> Result<()> {
        let outer = self.defaults.last().copied();
        let default = match (self.prefix(element), outer) {
            (None, _) => element.namespace(),
            (Some(_), Some(outer)) => outer,
            (Some(_), None) => self
                .prefixes
                .iter()
                .find(|(_, prefix)| *prefix == DEFAULT)
                .map_or("", |(namespace, _)| namespace),
        };
        self.defaults.push(default);
        if outer.is_some() {
            return if outer == Some(default) {
                Ok(())
            } else {
                declare(self.out, "", default)
            };
        }
        for (&namespace, prefix) in &self.prefixes {
            if namespace == default {
                declare(self.out, "", namespace)?;
            }
            if namespace != XML_NAMESPACE && (prefix != DEFAULT || self.default_needs_prefix) {
                declare(self.out, prefix, namespace)?;
            }
        }
        Ok(())
    }

    fn end_tag(&mut self, element: Node<'_>) -> Result<()> {
        self.name("</", element)?;
        self.out.str(">")
    }

    fn attributes(&mut self, element: Node<'_>, before_first: &str) -> Result<()> {
        let separators = once(before_first).chain(std::iter::repeat(" "));
        separators
            .zip(element.attributes())
            .try_for_each(|(before, attribute)| self.attribute(before, attribute))
    }

    fn attribute(&mut self, before: &str, attribute: Node<'_>) -> Result<()> {
        self.name(before, attribute)?;
        quote(self.out, attribute.value())
    }
}

/// `a` to `z`, then `aa`.
fn invented_prefix(number: usize) -> String {
    let head = if number < 26 {
        String::new()
    } else {
        invented_prefix(number / 26 - 1)
    };
    format!("{head}{}", char::from(b'a' + (number % 26) as u8))
}

fn declare(out: &mut Out, prefix: &str, namespace: &str) -> Result<()> {
    out.str(if prefix.is_empty() {
        " xmlns"
    } else {
        " xmlns:"
    })?;
    out.str(prefix)?;
    quote(out, namespace)
}

fn quote(out: &mut Out, value: &str) -> Result<()> {
    out.str("=\"")?;
    escape(out, value, true)?;
    out.str("\"")
}

/// Escapes no more than FreeMarker does: `>` only where it could complete a `]]>`.
fn escape(out: &mut Out, text: &str, in_quotes: bool) -> Result<()> {
    let mut written = 0;
    for (at, special) in text.match_indices(['<', '&', '>', '"']) {
        let entity = match special {
            "<" => "&lt;",
            "&" => "&amp;",
            "\"" if in_quotes => "&quot;",
            ">" if matches!(text.as_bytes()[..at], [] | [b']'] | [.., b']', b']']) => "&gt;",
            _ => continue,
        };
        out.str(&text[written..at])?;
        out.str(entity)?;
        written = at + 1;
    }
    out.str(&text[written..])
}
