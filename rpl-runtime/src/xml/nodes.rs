//! Nodes and sequences of nodes, each of which has several of a template's types at once.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use rpl_xml::{Node, NodeId, NodeKind};

use super::documents::{self, Parsed};
use super::keys;
use super::prefixes::Prefixes;
use crate::value::{Foreign, Seq, Text};
use crate::{Env, Error, Result, Value};

/// One rendering's hold on a document, so that its nodes touch no counter shared between threads.
#[derive(Clone, Debug)]
pub(super) struct Tree(Rc<Held>);

#[derive(Debug)]
struct Held {
    parsed: Arc<Parsed>,
    /// The file that its text was loaded from.
    #[cfg(feature = "xslt")]
    origin: Option<Rc<str>>,
}

impl Tree {
    pub(super) fn node(&self, id: NodeId) -> Node<'_> {
        self.0.parsed.document.node(id)
    }

    #[inline]
    fn value(&self, id: NodeId) -> Value<'static> {
        let tree = self.clone();
        Value::node(XmlNode { tree, id })
    }

    /// The nodes as a sequence, which if it has one node is also that node.
    pub(super) fn sequence<'n>(
        &self,
        env: &Env<'_>,
        nodes: impl IntoIterator<Item = Node<'n>>,
    ) -> Result<Value<'static>> {
        let (mut first, mut ids) = (None, Vec::new());
        for node in nodes {
            match first {
                None => first = Some(node.id()),
                Some(first) if ids.is_empty() => {
                    ids.reserve(8);
                    ids.extend([first, node.id()]);
                }
                Some(_) if ids.len() > env.limits().sequence_size => break,
                Some(_) => ids.push(node.id()),
            }
        }
        if let Some(only) = first.filter(|_| ids.is_empty()) {
            return Ok(self.value(only));
        }
        env.admit_sequence(ids.len())?;
        env.steps(ids.len() / 2)?;
        Ok(Value::foreign(NodeList {
            tree: self.clone(),
            ids,
            items: OnceCell::new(),
        }))
    }
}

/// A node. It is also a hash, a sequence that holds itself, and mostly a string.
#[derive(Clone, Debug)]
pub(crate) struct XmlNode {
    pub(super) tree: Tree,
    id: NodeId,
}

impl XmlNode {
    /// The document node of the XML in `text`.
    pub(crate) fn parse(env: &Env<'_>, text: &str) -> Result<Value<'static>> {
        let parsed = documents::parse(env, text)?;
        let root = parsed.document.root().id();
        let held = Held {
            parsed,
            #[cfg(feature = "xslt")]
            origin: super::origins::of(text),
        };
        Ok(Tree(Rc::new(held)).value(root))
    }

    #[inline]
    pub(crate) fn of<'v>(value: &'v Value<'_>) -> Result<&'v Self> {
        value.as_node().ok_or_else(|| value.mismatch("a node"))
    }

    pub(crate) fn node(&self) -> Node<'_> {
        self.tree.node(self.id)
    }

    #[cfg(feature = "xslt")]
    pub(super) fn parsed(&self) -> &Parsed {
        &self.tree.0.parsed
    }

    #[cfg(feature = "xslt")]
    pub(super) fn origin(&self) -> Option<&str> {
        self.tree.0.origin.as_deref()
    }

    /// Another node of the same document.
    pub(crate) fn relative(&self, node: Node<'_>) -> Value<'static> {
        self.tree.value(node.id())
    }

    pub(crate) fn children(&self, env: &Env<'_>) -> Result<Value<'static>> {
        self.tree.sequence(env, self.node().children())
    }

    pub(crate) fn ancestors(&self, env: &Env<'_>) -> Result<Value<'static>> {
        let items: Seq<'_> = self
            .node()
            .ancestors()
            .map(|node| self.relative(node))
            .collect();
        env.steps(items.len())?;
        Ok(Value::foreign(Ancestors(items)))
    }
}

/// `value.key[index]`, if the value is a node and there is a quick way to that which cannot fail.
/// `key` is a name without a prefix, with `@` for an attribute.
#[inline]
pub(crate) fn key_item(
    env: &Env<'_>,
    value: &Value<'_>,
    key: &str,
    index: usize,
) -> Option<Value<'static>> {
    let owner = value.as_node()?;
    let found = keys::nth_named(env, owner.node(), key, index)?;
    Some(found.map_or(Value::Missing, |node| owner.relative(node)))
}

/// `?node_name`, which names the macro that handles the node.
pub(crate) fn name_of(node: Node<'_>) -> Cow<'_, str> {
    match node.kind() {
        NodeKind::Element | NodeKind::Attribute | NodeKind::Namespace => node.local_name().into(),
        NodeKind::Instruction | NodeKind::Doctype => {
            [type_handler(node), "$", node.name()].concat().into()
        }
        NodeKind::Document | NodeKind::Text | NodeKind::Comment => type_handler(node).into(),
    }
}

/// `@` and the node's type, which names the macro that handles all its like.
pub(super) fn type_handler(node: Node<'_>) -> &'static str {
    match node.kind() {
        NodeKind::Document => "@document",
        NodeKind::Doctype => "@document_type",
        NodeKind::Element => "@element",
        NodeKind::Attribute => "@attribute",
        NodeKind::Namespace => "@namespace",
        NodeKind::Text => "@text",
        NodeKind::Comment => "@comment",
        NodeKind::Instruction => "@pi",
    }
}

/// `?node_type`.
pub(crate) fn type_of(node: Node<'_>) -> &'static str {
    &type_handler(node)[1..]
}

/// `?node_namespace`, which only elements and attributes have.
pub(crate) fn namespace_of(node: Node<'_>) -> Option<&str> {
    matches!(node.kind(), NodeKind::Element | NodeKind::Attribute).then(|| node.namespace())
}

impl Foreign for XmlNode {
    fn describe(&self) -> &'static str {
        match self.node().kind() {
            NodeKind::Document => "an XML document",
            NodeKind::Element => "an XML element",
            NodeKind::Attribute => "an XML attribute",
            _ => "an XML node",
        }
    }

    fn is_text(&self) -> bool {
        !matches!(self.node().kind(), NodeKind::Document | NodeKind::Doctype)
    }

    fn as_str(&self) -> Option<&str> {
        self.node().simple_text()
    }

    fn text(&self) -> Option<Result<Text<'static>>> {
        if let Some(text) = self.as_str() {
            return Some(Ok(text.to_owned().into()));
        }
        let node = self.node();
        self.is_text().then(|| match node.children().find(|child| child.is_element()) {
            None => Ok(node.string_value().into_owned().into()),
            Some(child) => Err(Error::new(format!(
                "<{}> is not a string, because it holds the element <{}>; `.@@text` gives all its text",
                node.name(),
                child.name()
            ))),
        })
    }

    fn is_sequence(&self) -> bool {
        true
    }

    fn sequence(&self) -> Option<Seq<'static>> {
        Some(vec![self.tree.value(self.id)].into())
    }

    fn item(&self, index: usize) -> Value<'static> {
        match index {
            0 => self.tree.value(self.id),
            _ => Value::Missing,
        }
    }

    fn is_hash(&self) -> bool {
        true
    }

    fn key<'a>(&self, env: &Env<'a>, key: &str) -> Option<Result<Value<'a>>> {
        Some(keys::get(env, &self.tree, &[self.id], key))
    }

    fn is_node(&self) -> bool {
        true
    }

    fn has_content(&self) -> bool {
        true
    }
}

/// No nodes or several. It is also a hash, whose keys apply to them all.
#[derive(Debug)]
struct NodeList {
    tree: Tree,
    ids: Vec<NodeId>,
    /// Made only when needed: `doc.a.b.c` passes through lists that no one reads.
    items: OnceCell<Seq<'static>>,
}

impl Foreign for NodeList {
    fn describe(&self) -> &'static str {
        if self.ids.is_empty() {
            "an XML query that matched no node"
        } else {
            "an XML query that matched several nodes"
        }
    }

    fn is_sequence(&self) -> bool {
        true
    }

    fn sequence(&self) -> Option<Seq<'static>> {
        let items = || self.ids.iter().map(|&id| self.tree.value(id)).collect();
        Some(self.items.get_or_init(items).clone())
    }

    fn item(&self, index: usize) -> Value<'static> {
        let id = self.ids.get(index);
        id.map_or(Value::Missing, |&id| self.tree.value(id))
    }

    fn is_hash(&self) -> bool {
        true
    }

    fn key<'a>(&self, env: &Env<'a>, key: &str) -> Option<Result<Value<'a>>> {
        Some(keys::get(env, &self.tree, &self.ids, key))
    }

    fn has_content(&self) -> bool {
        !self.ids.is_empty()
    }
}

/// The result of `?ancestors`: a sequence, and a function that picks from it by name.
#[derive(Debug)]
struct Ancestors(Seq<'static>);

impl Ancestors {
    fn named(&self, env: &Env<'_>, names: &[Value<'_>]) -> Result<Value<'static>> {
        let names = names
            .iter()
            .cloned()
            .map(Value::into_text)
            .collect::<Result<Vec<_>>>()?;
        env.steps(self.0.len() * names.len())?;
        let prefixes = Prefixes::current(env);
        let has_name = |node: Node<'_>, name: &str| match prefixes.element_name(name) {
            Some((namespace, local)) if node.is_element() => node.has_name(namespace, local),
            _ => !node.is_element() && name_of(node) == name,
        };
        let is_wanted = |item: &Value<'_>| {
            let fits = |item: &XmlNode| names.iter().any(|name| has_name(item.node(), name));
            names.is_empty() || item.as_node().is_some_and(fits)
        };
        Ok(Value::foreign(Self(
            self.0.iter().filter(is_wanted).collect(),
        )))
    }
}

impl Foreign for Ancestors {
    fn describe(&self) -> &'static str {
        "a sequence of XML nodes"
    }

    fn sequence(&self) -> Option<Seq<'static>> {
        Some(self.0.clone())
    }

    fn call<'a>(&self, env: &Env<'a>, arguments: &[Value<'a>]) -> Option<Result<Value<'a>>> {
        Some(self.named(env, arguments))
    }
}
