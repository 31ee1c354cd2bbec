//! Builds a document from start to end, for the parser and for a transform's results.

use std::sync::atomic::{AtomicU64, Ordering};

use super::guard::{MAX_ATTRIBUTES, MAX_NAMESPACES};
use super::{Binding, Document, NO_NAMESPACE, NodeKind, Record, XML_BINDING};
use crate::Limits;
#[cfg(feature = "xslt")]
use crate::Node;
use crate::error::{Error, Limit, Result};
use crate::names::{XML_NAMESPACE, same, split_name};

pub(crate) struct Builder {
    document: Document,
    /// The innermost open element, or the document node.
    current: u32,
    depth: usize,
    /// The size of the namespace declarations, which [`Document::size`] leaves out.
    bindings_size: usize,
    limits: Limits,
}

impl Builder {
    pub(crate) fn new(limits: &Limits) -> Self {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let binding = |prefix: &str, uri: &str| Binding {
            prefix: prefix.into(),
            uri: uri.into(),
            outer: NO_NAMESPACE,
        };
        let document = Document {
            records: vec![blank(NodeKind::Document, 0, 0)],
            text: String::new(),
            bindings: vec![binding("", ""), binding("xml", XML_NAMESPACE)],
            ids: Default::default(),
            serial: SERIAL.fetch_add(1, Ordering::Relaxed),
            #[cfg(feature = "xslt")]
            for_xslt: Default::default(),
        };
        let mut limits = *limits;
        limits.size = limits.size.min(u32::MAX as usize);
        Self {
            document,
            current: 0,
            depth: 0,
            bindings_size: 0,
            limits,
        }
    }

    pub(super) fn reserve(&mut self, nodes: usize, bytes: usize) {
        self.document.records.reserve(nodes);
        self.document.text.reserve(bytes);
    }

    pub(crate) fn finish(mut self) -> Document {
        self.close();
        self.document
    }

    pub(crate) fn size(&self) -> usize {
        self.document.size() + self.bindings_size
    }

    fn make_room(&self, bytes: usize) -> Result<()> {
        if self.size() + bytes > self.limits.size {
            return Err(Error::over(
                Limit::Size,
                "the size of an XML tree in bytes",
                self.limits.size,
            ));
        }
        Ok(())
    }

    fn open_record(&mut self) -> &mut Record {
        &mut self.document.records[self.current as usize]
    }

    fn scope(&self) -> u32 {
        self.document.records[self.current as usize].scope
    }

    /// Stores a node's name and value, and returns the record that would come next for it.
    #[inline]
    fn store(&mut self, kind: NodeKind, name: &str, value: &str) -> Result<Record> {
        self.make_room(name.len() + value.len())?;
        let mut record = blank(kind, self.current, self.document.records.len() as u32 + 1);
        let text = &mut self.document.text;
        record.name = text.len() as u32;
        record.local_name = record.name;
        text.push_str(name);
        record.value = text.len() as u32;
        text.push_str(value);
        record.value_end = text.len() as u32;
        if matches!(kind, NodeKind::Element | NodeKind::Attribute) {
            record.local_name = record.value - split_name(name).1.len() as u32;
        }
        Ok(record)
    }

    /// Adds a node that has no prefix and no namespace, and opens it if it is an element. The
    /// caller keeps to the limits.
    #[inline(always)]
    pub(super) fn push_plain(&mut self, kind: NodeKind, name: &str, value: &str, origin: u32) {
        let Document { records, text, .. } = &mut self.document;
        let (index, start) = (records.len() as u32, text.len() as u32);
        text.push_str(name);
        text.push_str(value);
        records.push(Record {
            name: start,
            local_name: start,
            value: start + name.len() as u32,
            value_end: text.len() as u32,
            origin,
            ..blank(kind, self.current, index + 1)
        });
        if kind == NodeKind::Element {
            self.current = index;
        }
    }

    /// Adds a node that is neither an element nor an attribute.
    pub(crate) fn leaf(&mut self, kind: NodeKind, name: &str, value: &str) -> Result<()> {
        let record = self.store(kind, name, value)?;
        self.document.records.push(record);
        Ok(())
    }

    /// Opens an element, with the given prefixes bound and then whichever its name needs.
    pub(crate) fn open<'a>(
        &mut self,
        name: &str,
        namespace: &str,
        declarations: impl IntoIterator<Item = (&'a str, &'a str)>,
        line: u32,
    ) -> Result<()> {
        self.depth += 1;
        if self.depth > self.limits.depth {
            return Err(Error::over(
                Limit::Depth,
                "the depth of XML elements",
                self.limits.depth,
            ));
        }
        let record = self.store(NodeKind::Element, name, "")?;
        let scope = self.scope();
        self.current = self.document.records.len() as u32;
        self.document.records.push(Record {
            scope,
            origin: line,
            ..record
        });
        for (prefix, uri) in declarations {
            self.bind(prefix, uri)?;
        }
        self.open_record().namespace = self.bind(split_name(name).0, namespace)?;
        Ok(())
    }

    pub(crate) fn close(&mut self) {
        let end = self.document.records.len() as u32;
        self.open_record().end = end;
        self.current = self.open_record().parent;
        self.depth = self.depth.saturating_sub(1);
    }

    /// Makes `prefix` stand for `uri` at the open element, and returns the binding.
    fn bind(&mut self, prefix: &str, uri: &str) -> Result<u32> {
        let outer = self.scope();
        if let Some((index, binding)) = self.document.binding_of(outer, prefix)
            && same(&binding.uri, uri)
        {
            return Ok(index);
        }
        if self.document.chain(outer).count() > MAX_NAMESPACES + 1 {
            return Err(Error::over(
                Limit::Fixed,
                "the number of namespaces in scope",
                MAX_NAMESPACES,
            ));
        }
        self.bindings_size += size_of::<Binding>() + prefix.len() + uri.len();
        self.make_room(0)?;
        let index = self.document.bindings.len() as u32;
        self.document.bindings.push(Binding {
            prefix: prefix.into(),
            uri: uri.into(),
            outer,
        });
        self.open_record().scope = index;
        Ok(index)
    }

    /// Adds an attribute that the open element lacks, and whose prefix is free or bound rightly.
    pub(super) fn push_attribute(
        &mut self,
        name: &str,
        namespace: &str,
        value: &str,
        position: u32,
    ) -> Result<()> {
        if self.document.records.len() - self.current as usize > MAX_ATTRIBUTES {
            return Err(Error::over(
                Limit::Fixed,
                "the number of an element's attributes",
                MAX_ATTRIBUTES,
            ));
        }
        let mut record = self.store(NodeKind::Attribute, name, value)?;
        record.origin = position;
        if !namespace.is_empty() {
            record.namespace = self.bind(split_name(name).0, namespace)?;
        }
        self.document.records.push(record);
        Ok(())
    }

    pub(super) fn identify(&mut self, id: &str) {
        self.document.ids.entry(id.into()).or_insert(self.current);
    }

    /// The namespace that `prefix` stands for at the open element.
    pub(super) fn resolve_prefix(&self, prefix: &str) -> Option<&str> {
        let (_, binding) = self.document.binding_of(self.scope(), prefix)?;
        Some(&binding.uri)
    }

    #[cfg(feature = "xslt")]
    fn node(&self, index: usize) -> Node<'_> {
        Node::new(&self.document, index as u32)
    }
}

fn blank(kind: NodeKind, parent: u32, end: u32) -> Record {
    Record {
        kind,
        #[cfg(feature = "xslt")]
        unescaped: false,
        parent,
        end,
        name: 0,
        local_name: 0,
        value: 0,
        value_end: 0,
        namespace: NO_NAMESPACE,
        scope: XML_BINDING,
        origin: 0,
    }
}

/// What a transform adds, which unlike parsed XML comes in any order and with clashing names.
#[cfg(feature = "xslt")]
impl Builder {
    /// Adds text, joining it to any text just before.
    pub(crate) fn text(&mut self, text: &str, unescaped: bool) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let record = self.store(NodeKind::Text, "", text)?;
        match self.document.records.last_mut() {
            Some(last)
                if (last.kind, last.parent, last.unescaped)
                    == (NodeKind::Text, self.current, unescaped) =>
            {
                last.value_end = record.value_end;
            }
            _ => self.document.records.push(Record {
                unescaped,
                ..record
            }),
        }
        Ok(())
    }

    /// Whether an element is open and has no children yet.
    fn in_start_tag(&self) -> bool {
        let last = self.document.records.len() - 1;
        let record = &self.document.records[last];
        self.current != 0
            && (last == self.current as usize
                || (record.kind, record.parent) == (NodeKind::Attribute, self.current))
    }

    /// Whether binding `prefix` to `uri` would leave the meaning of the start tag as it is.
    fn can_bind(&self, prefix: &str, uri: &str) -> bool {
        let Some((index, binding)) = self.document.binding_of(self.scope(), prefix) else {
            return prefix != "xmlns";
        };
        let tag = &self.document.records[self.current as usize..];
        let inherited = index <= self.document.records[tag[0].parent as usize].scope;
        let unused = || tag.iter().all(|record| record.namespace != index);
        *binding.uri == *uri || (inherited && index != XML_BINDING && unused())
    }

    /// Sets an attribute of the open element. Once it has children this does nothing, which is
    /// the recovery that XSLT prescribes.
    pub(crate) fn attribute(&mut self, name: &str, namespace: &str, value: &str) -> Result<()> {
        if !self.in_start_tag() {
            return Ok(());
        }
        let (prefix, local_name) = split_name(name);
        let mut earlier = self.current as usize + 1..self.document.records.len();
        let replaced = earlier.find(|&index| self.node(index).has_name(namespace, local_name));
        if namespace.is_empty() {
            self.push_attribute(local_name, "", value, 0)?;
        } else if !prefix.is_empty() && self.can_bind(prefix, namespace) {
            self.push_attribute(name, namespace, value, 0)?;
        } else {
            let name = format!("{}:{local_name}", self.prefix_for(namespace));
            self.push_attribute(&name, namespace, value, 0)?;
        }
        if let Some(index) = replaced {
            self.document.records.swap_remove(index);
            self.document.records[index].end = index as u32 + 1;
        }
        Ok(())
    }

    /// A prefix that stands for `uri` already, or else a new one.
    fn prefix_for(&self, uri: &str) -> String {
        let mut bound = self
            .document
            .chain(self.scope())
            .map(|(_, binding)| &*binding.prefix);
        if let Some(prefix) =
            bound.find(|prefix| !prefix.is_empty() && self.resolve_prefix(prefix) == Some(uri))
        {
            return prefix.into();
        }
        let mut fresh = (0..).map(|number| format!("ns{number}"));
        fresh
            .find(|prefix| self.resolve_prefix(prefix).is_none())
            .unwrap_or_default()
    }

    /// Copies a node without its attributes and children. An element is left open.
    pub(crate) fn copy_shallow(&mut self, node: Node<'_>) -> Result<()> {
        match node.kind() {
            NodeKind::Element => self.open_copy(node, node.namespaces_to_copy()),
            NodeKind::Attribute => self.attribute(node.name(), node.namespace(), node.value()),
            NodeKind::Text => self.text(node.value(), node.is_unescaped()),
            NodeKind::Comment | NodeKind::Instruction => {
                self.leaf(node.kind(), node.name(), node.value())
            }
            NodeKind::Namespace
                if self.in_start_tag() && self.can_bind(node.name(), node.value()) =>
            {
                self.bind(node.name(), node.value()).map(drop)
            }
            NodeKind::Namespace | NodeKind::Document | NodeKind::Doctype => Ok(()),
        }
    }

    fn open_copy(&mut self, element: Node<'_>, namespaces: Vec<Node<'_>>) -> Result<()> {
        let declarations = namespaces.iter().map(|node| (node.name(), node.value()));
        self.open(element.name(), element.namespace(), declarations, 0)
    }

    /// Copies a node and all that is below it.
    pub(crate) fn copy_deep(&mut self, top: Node<'_>) -> Result<()> {
        for edge in top.walk() {
            match edge {
                super::Edge::Open(node) => {
                    if node != top && node.is_element() {
                        self.open_copy(node, node.declarations())?;
                    } else {
                        self.copy_shallow(node)?;
                    }
                    for attribute in node.attributes() {
                        let (name, namespace) = (attribute.name(), attribute.namespace());
                        self.push_attribute(name, namespace, attribute.value(), 0)?;
                    }
                }
                super::Edge::Close(_) => self.close(),
            }
        }
        Ok(())
    }
}
