//! A node of a document, and the ways from it to the others.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::iter::successors;
use std::ops::Range;

use super::{Document, Record};
use crate::names::same;

/// What a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// The root of the tree.
    Document,
    /// The `<!DOCTYPE>` declaration, which XPath does not see. Its value is its whole markup.
    Doctype,
    /// An element.
    Element,
    /// An attribute other than a namespace declaration.
    Attribute,
    /// A namespace in scope at an element, which only XPath's `namespace` axis reaches.
    Namespace,
    /// Text.
    Text,
    /// A comment.
    Comment,
    /// A processing instruction, named by its target.
    Instruction,
}

/// A node's place in its document, to keep where a [`Node`] cannot borrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId {
    index: u32,
    /// For a namespace node, its binding; `index` is then its element. Otherwise zero.
    binding: u32,
}

/// A node of a [`Document`]. Nodes compare by identity and sort in document order.
#[derive(Clone, Copy)]
pub struct Node<'d> {
    document: &'d Document,
    id: NodeId,
}

/// One event of [`Node::walk`].
#[derive(Clone, Copy, Debug)]
pub enum Edge<'d> {
    /// The start of any node.
    Open(Node<'d>),
    /// The end of an element.
    Close(Node<'d>),
}

impl Document {
    /// The node that `id` names.
    ///
    /// `id` must come from this document: the methods of any other node may panic.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { document: self, id }
    }
}

impl<'d> Node<'d> {
    #[inline]
    pub(super) fn new(document: &'d Document, index: u32) -> Self {
        document.node(NodeId { index, binding: 0 })
    }

    #[inline]
    fn at(self, index: u32) -> Self {
        Self::new(self.document, index)
    }

    #[inline]
    fn record(self) -> &'d Record {
        &self.document.records[self.id.index as usize]
    }

    #[inline]
    fn slice(self, start: u32, end: u32) -> &'d str {
        &self.document.text[start as usize..end as usize]
    }

    /// The document that holds the node.
    pub fn document(self) -> &'d Document {
        self.document
    }

    /// The node's place in its document.
    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    /// What the node is.
    #[inline]
    pub fn kind(self) -> NodeKind {
        match self.id.binding {
            0 => self.record().kind,
            _ => NodeKind::Namespace,
        }
    }

    /// Whether the node is an element.
    #[inline]
    pub fn is_element(self) -> bool {
        self.kind() == NodeKind::Element
    }

    /// The name as it was written, with its prefix. Empty for a node without a name.
    pub fn name(self) -> &'d str {
        match self.id.binding {
            0 => self.slice(self.record().name, self.record().value),
            binding => &self.document.bindings[binding as usize].prefix,
        }
    }

    /// The name without its prefix.
    #[inline]
    pub fn local_name(self) -> &'d str {
        match self.id.binding {
            0 => self.slice(self.record().local_name, self.record().value),
            _ => self.name(),
        }
    }

    /// The namespace of the name. Empty if it has none.
    #[inline]
    pub fn namespace(self) -> &'d str {
        match self.id.binding {
            0 => &self.document.bindings[self.record().namespace as usize].uri,
            _ => "",
        }
    }

    /// Whether the node's name is `local_name` in `namespace`.
    #[inline(always)]
    pub fn has_name(self, namespace: &str, local_name: &str) -> bool {
        self.name_ends_as(self.record().local_name, local_name) && same(self.namespace(), namespace)
    }

    /// Whether [`name`](Self::name) is `name`.
    #[inline(always)]
    pub fn is_written(self, name: &str) -> bool {
        self.name_ends_as(self.record().name, name)
    }

    /// Whether the name is `wanted` from the offset `start` on. Most names differ in length, and
    /// then the text is not read.
    #[inline(always)]
    fn name_ends_as(self, start: u32, wanted: &str) -> bool {
        if self.id.binding != 0 {
            return self.name() == wanted;
        }
        let range = start as usize..self.record().value as usize;
        range.len() == wanted.len() && self.document.text.as_bytes()[range] == *wanted.as_bytes()
    }

    /// The node's own text. Empty for an element or the document.
    #[inline]
    pub fn value(self) -> &'d str {
        match self.id.binding {
            0 => self.slice(self.record().value, self.record().value_end),
            binding => &self.document.bindings[binding as usize].uri,
        }
    }

    /// The text of a leaf, or of an element that is empty or holds one text and nothing else.
    #[inline]
    pub fn simple_text(self) -> Option<&'d str> {
        match self.kind() {
            NodeKind::Document | NodeKind::Doctype => None,
            NodeKind::Element => {
                let mut children = self.children();
                let Some(first) = children.next() else {
                    return Some("");
                };
                (first.kind() == NodeKind::Text && children.next().is_none()).then(|| first.value())
            }
            _ => Some(self.value()),
        }
    }

    /// XPath's string value: all the text below an element or document, or any other node's own.
    pub fn string_value(self) -> Cow<'d, str> {
        if !matches!(self.kind(), NodeKind::Element | NodeKind::Document) {
            return Cow::Borrowed(self.value());
        }
        let texts = self
            .descendants()
            .filter(|node| node.kind() == NodeKind::Text);
        texts.fold(Cow::Borrowed(""), |all, text| all + text.value())
    }

    /// The parent, which for an attribute is its element.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        match self.id {
            NodeId { index: 0, .. } => None,
            NodeId { binding: 0, .. } => Some(self.at(self.record().parent)),
            NodeId { index, .. } => Some(self.at(index)),
        }
    }

    /// The parent, its parent and so on, to the document node.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(self.parent(), |node| node.parent())
    }

    /// The indexes of the attributes and descendants.
    #[inline]
    fn below(self) -> Range<u32> {
        let start = self.id.index + 1;
        start..if self.id.binding == 0 {
            self.record().end
        } else {
            start
        }
    }

    /// How many nodes are below this one, attributes included.
    pub(crate) fn weight(self) -> usize {
        self.below().len()
    }

    /// An element's attributes.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = Self> {
        let below = self.below().map(move |index| self.at(index));
        below.take_while(|node| node.kind() == NodeKind::Attribute)
    }

    /// The value of the attribute `local_name` in `namespace`.
    pub fn attribute(self, namespace: &str, local_name: &str) -> Option<&'d str> {
        let found = self
            .attributes()
            .find(|node| node.has_name(namespace, local_name));
        found.map(Self::value)
    }

    /// The children, which do not include attributes.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let Range { start, end } = self.below();
        self.siblings_in(start + self.attributes().count() as u32..end)
    }

    /// The node at the start of `range`, and its siblings to the end of it.
    #[inline]
    fn siblings_in(self, mut range: Range<u32>) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let node = self.at(range.next()?);
            range.start = node.record().end;
            Some(node)
        })
    }

    fn tree_nodes_in(self, range: Range<u32>) -> impl DoubleEndedIterator<Item = Self> {
        let nodes = range.map(move |index| self.at(index));
        nodes.filter(|node| node.kind() != NodeKind::Attribute)
    }

    /// The children, their children and so on, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.tree_nodes_in(self.below())
    }

    fn parent_of_child(self) -> Option<Self> {
        let is_child = !matches!(self.kind(), NodeKind::Attribute | NodeKind::Namespace);
        self.parent().filter(|_| is_child)
    }

    /// The later children of the same parent.
    pub fn following_siblings(self) -> impl Iterator<Item = Self> {
        let end = self
            .parent_of_child()
            .map_or(0, |parent| parent.record().end);
        self.siblings_in(self.record().end..end)
    }

    /// The earlier children of the same parent, nearest first.
    pub fn preceding_siblings(self) -> impl Iterator<Item = Self> {
        successors(self.previous_sibling(), |node| node.previous_sibling())
    }

    fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent_of_child()?.id.index;
        // The record before this one is the parent, its attribute, or ends the sibling's subtree.
        let mut node = self.at(self.id.index - 1);
        while node.id.index != parent && node.record().parent != parent {
            node = self.at(node.record().parent);
        }
        (node.id.index != parent && node.kind() != NodeKind::Attribute).then_some(node)
    }

    /// The nodes that start after this one ends.
    pub(crate) fn following(self) -> impl Iterator<Item = Self> {
        self.tree_nodes_in(self.below().end..self.document.records.len() as u32)
    }

    /// The nodes that start before this one, its ancestors too, nearest first.
    pub(crate) fn earlier(self) -> impl Iterator<Item = Self> {
        self.tree_nodes_in(0..self.id.index).rev()
    }

    /// The nodes that end before this one starts, nearest first.
    pub(crate) fn preceding(self) -> impl Iterator<Item = Self> {
        self.earlier()
            .filter(move |node| node.record().end <= self.id.index)
    }

    /// An element's namespace nodes, outermost first.
    pub(crate) fn namespaces(self) -> Vec<Self> {
        let mut nodes: Vec<Self> = Vec::new();
        if self.is_element() {
            for node in self.declarations_after(super::NO_NAMESPACE) {
                if nodes.iter().all(|inner| inner.name() != node.name()) {
                    nodes.push(node);
                }
            }
        }
        nodes.retain(|node| !node.value().is_empty());
        nodes.reverse();
        nodes
    }

    fn declarations_after(self, outer: u32) -> impl Iterator<Item = Self> {
        let chain = self.document.chain(self.record().scope);
        let own = chain.take_while(move |&(binding, _)| binding != outer);
        own.map(move |(binding, _)| self.document.node(NodeId { binding, ..self.id }))
    }

    /// Visits the node and its descendants in document order, without the attributes.
    pub fn walk(self) -> impl Iterator<Item = Edge<'d>> {
        let after = move |node: Self| match node.following_siblings().next() {
            _ if node == self => None,
            Some(sibling) => Some(Edge::Open(sibling)),
            None => node
                .parent()
                .filter(|parent| parent.is_element())
                .map(Edge::Close),
        };
        successors(Some(Edge::Open(self)), move |&edge| match edge {
            Edge::Open(node) => match node.children().next() {
                Some(child) => Some(Edge::Open(child)),
                None if node.is_element() => Some(Edge::Close(node)),
                None => after(node),
            },
            Edge::Close(node) => after(node),
        })
    }
}

#[cfg(feature = "xslt")]
impl<'d> Node<'d> {
    fn outer_scope(self) -> u32 {
        self.at(self.record().parent).record().scope
    }

    /// The namespace nodes that an element's own tag declares, in the order written.
    pub(crate) fn declarations(self) -> Vec<Self> {
        let mut own: Vec<_> = self.declarations_after(self.outer_scope()).collect();
        own.reverse();
        own
    }

    /// An element's namespace nodes in the order that a copy declares them: its own first.
    pub(crate) fn namespaces_to_copy(self) -> Vec<Self> {
        let mut all = self.namespaces();
        all.sort_by_key(|node| node.id.binding <= self.outer_scope());
        all
    }

    /// The namespace that `prefix` stands for at this element.
    pub(crate) fn resolve_prefix(self, prefix: &str) -> Option<&'d str> {
        let (_, binding) = self.document.binding_of(self.record().scope, prefix)?;
        Some(&binding.uri)
    }

    /// Whether `other`, of the same document, is an attribute or a descendant of this node.
    pub(crate) fn contains(self, other: Self) -> bool {
        self.below().contains(&other.id.index)
    }

    /// The line of an element's start tag.
    pub(crate) fn line(self) -> u32 {
        self.record().origin
    }

    pub(crate) fn is_unescaped(self) -> bool {
        self.record().unescaped
    }

    /// A name that no other node of the document has.
    pub(crate) fn unique_name(self) -> String {
        match self.id {
            NodeId { index, binding: 0 } => format!("n{index}"),
            NodeId { index, binding } => format!("n{index}n{binding}"),
        }
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Node<'_> {}

impl Ord for Node<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Copies of a document share a serial number, so the address breaks the tie.
        let key = |node: &Self| {
            (
                node.document.serial,
                std::ptr::from_ref(node.document),
                node.id,
            )
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Node<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?})", self.kind(), self.name())
    }
}
