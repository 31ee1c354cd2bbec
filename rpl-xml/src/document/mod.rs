//! The document: an immutable array of nodes in document order.
//!
//! An element is followed by its attributes and then by its descendants. So document order is
//! the order of indexes, a subtree is a range, and no operation on a tree needs recursion.

mod builder;
mod dtd;
mod guard;
mod node;
mod parse;
mod plain;

use std::fmt;

use foldhash::HashMap;

#[cfg(feature = "xslt")]
pub(crate) use builder::Builder;
pub use node::{Edge, Node, NodeId, NodeKind};

use crate::names::same;
use crate::{Error, Limits};

/// A parsed XML document, which owns its text and can be shared between threads.
///
/// CDATA sections and entities are merged into the text around them, and an element's attributes
/// are in the order of their names, as in Java's DOM.
pub struct Document {
    records: Vec<Record>,
    /// Every name and value, end to end.
    text: String,
    bindings: Vec<Binding>,
    /// The element that has each value of an attribute that the DTD declares an `ID`.
    ids: HashMap<Box<str>, u32>,
    /// Orders the nodes of different documents.
    serial: u64,
    #[cfg(feature = "xslt")]
    for_xslt: std::sync::OnceLock<Option<Box<Document>>>,
}

#[derive(Clone, Copy)]
#[cfg_attr(test, derive(Debug, PartialEq))]
struct Record {
    kind: NodeKind,
    /// Text that a stylesheet asked to have written without escaping.
    #[cfg(feature = "xslt")]
    unescaped: bool,
    parent: u32,
    /// The index after the last descendant.
    end: u32,
    /// Offsets into the text: the prefixed name is `name..value`, and the value follows it.
    name: u32,
    local_name: u32,
    value: u32,
    value_end: u32,
    /// The binding that gives the name its namespace.
    namespace: u32,
    /// The innermost binding in scope.
    scope: u32,
    /// An element's line in the source, or an attribute's position in its tag.
    origin: u32,
}

/// A namespace declaration. Those in scope at an element form a chain through `outer`.
#[derive(Clone)]
struct Binding {
    prefix: Box<str>,
    uri: Box<str>,
    outer: u32,
}

/// The binding of the empty prefix to no namespace, which ends every chain.
const NO_NAMESPACE: u32 = 0;
/// The binding of `xml`, which is in scope everywhere.
const XML_BINDING: u32 = 1;

impl Document {
    /// Parses XML. External entities and external DTDs are never fetched.
    ///
    /// # Errors
    ///
    /// If the text is not well-formed or goes past the limits. The error names line and column.
    pub fn parse(text: &str, limits: &Limits) -> Result<Self, Error> {
        plain::parse(text, limits).map_or_else(|| parse::parse(text, limits), Ok)
    }

    /// The document node, which is the parent of the outermost element.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// About how many bytes of memory the document takes.
    pub fn size(&self) -> usize {
        self.text.len() + self.records.len() * size_of::<Record>()
    }

    pub(crate) fn element_with_id(&self, id: &str) -> Option<Node<'_>> {
        self.ids.get(id).map(|&index| Node::new(self, index))
    }

    /// The bindings from `scope` outwards, those that are shadowed too.
    fn chain(&self, scope: u32) -> impl Iterator<Item = (u32, &Binding)> {
        std::iter::successors(Some(scope), |&index| {
            (index != NO_NAMESPACE).then(|| self.bindings[index as usize].outer)
        })
        .map(|index| (index, &self.bindings[index as usize]))
    }

    fn binding_of(&self, scope: u32, prefix: &str) -> Option<(u32, &Binding)> {
        self.chain(scope)
            .find(|(_, binding)| same(&binding.prefix, prefix))
    }

    /// The document as XSLT shows it: attributes are in the order they were written, and an empty
    /// CDATA section is no node.
    #[cfg(feature = "xslt")]
    pub(crate) fn for_xslt(&self) -> &Self {
        let same_tag =
            |a: &Record, b: &Record| a.kind == NodeKind::Attribute && b.kind == NodeKind::Attribute;
        let reordered = self.for_xslt.get_or_init(|| {
            let mut tags = self.records.chunk_by(same_tag);
            let is_node =
                |node: Node<'_>| node.kind() != NodeKind::Text || !node.value().is_empty();
            if tags.all(|tag| tag.is_sorted_by_key(|attribute| attribute.origin))
                && self.root().descendants().all(is_node)
            {
                return None;
            }
            let mut copy = self.filtered(is_node);
            for tag in copy.records.chunk_by_mut(same_tag) {
                let first_end = tag[0].end;
                tag.sort_unstable_by_key(|attribute| attribute.origin);
                for (record, end) in tag.iter_mut().zip(first_end..) {
                    record.end = end;
                }
            }
            Some(Box::new(copy))
        });
        reordered.as_deref().unwrap_or(self)
    }

    /// A copy without the nodes that `keep` refuses, which must have no children.
    #[cfg(feature = "xslt")]
    pub(crate) fn filtered(&self, mut keep: impl FnMut(Node<'_>) -> bool) -> Self {
        let mut records = Vec::with_capacity(self.records.len());
        let mut new_index = Vec::with_capacity(self.records.len() + 1);
        for (record, index) in self.records.iter().zip(0..) {
            new_index.push(records.len() as u32);
            if keep(Node::new(self, index)) {
                records.push(*record);
            }
        }
        new_index.push(records.len() as u32);
        for record in &mut records {
            record.parent = new_index[record.parent as usize];
            record.end = new_index[record.end as usize];
        }
        let ids = self.ids.iter();
        Self {
            records,
            text: self.text.clone(),
            bindings: self.bindings.clone(),
            ids: ids
                .map(|(id, &index)| (id.clone(), new_index[index as usize]))
                .collect(),
            serial: self.serial,
            for_xslt: None.into(),
        }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Document({} nodes)", self.records.len())
    }
}
