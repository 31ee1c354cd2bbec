//! What `node.key` and `nodes["key"]` mean.

use std::cell::Cell;

use rpl_xml::{Node, NodeId, NodeKind, is_ascii_name, is_qualified_name};

use super::markup::{self, Part};
use super::nodes::{Tree, name_of};
use super::prefixes::{DEFAULT, Prefixes};
use super::{limits, xpath};
use crate::error::quoted;
use crate::{Env, Error, Result, Value};

/// Applies `key` to each node, and joins the results. What is not a special key is XPath.
pub(super) fn get<'a>(env: &Env<'a>, tree: &Tree, ids: &[NodeId], key: &str) -> Result<Value<'a>> {
    let query = Query { env, tree, ids };
    // Nearly every key is a name without a prefix.
    match key.strip_prefix('@') {
        Some(name) if is_ascii_name(name) => {
            return query.select(Node::attributes, |node| node.is_written(name));
        }
        None if is_ascii_name(key) => {
            let namespace = Prefixes::current(env).namespace(DEFAULT);
            return query.elements(Some((namespace.unwrap_or_default(), key)));
        }
        _ => {}
    }
    let write = |part| {
        env.collect(|out| {
            query
                .nodes()
                .try_for_each(|node| markup::write(env, out, node, part))
        })
    };
    let text = match key {
        "*" => return query.select(Node::children, Node::is_element),
        "**" => return query.select(Node::descendants, Node::is_element),
        "@*" => return query.select(Node::attributes, |_| true),
        "@@" => {
            if ids.len() == 1 {
                query.element(key)?;
            }
            return query.select(Node::attributes, |_| true);
        }
        "@@qname" => return Ok(qualified_name(env, query.single(key)?)),
        "@@local_name" => return Ok(name_of(query.single(key)?).into_owned().into()),
        "@@namespace" => {
            let namespace = Some(query.single(key)?.namespace()).filter(|uri| !uri.is_empty());
            return Ok(namespace.map_or(Value::Missing, |uri| uri.to_owned().into()));
        }
        "@@previous_sibling_element" => return query.neighbour(key, Node::preceding_siblings),
        "@@next_sibling_element" => return query.neighbour(key, Node::following_siblings),
        "@@text" => write(Part::Text),
        "@@markup" => write(Part::Whole),
        "@@nested_markup" => write(Part::Content),
        "@@start_tag" => query.element(key).and_then(|()| write(Part::StartTag)),
        "@@end_tag" => query.element(key).and_then(|()| write(Part::EndTag)),
        "@@attributes_markup" => query.element(key).and_then(|()| write(Part::Attributes)),
        _ if key.starts_with("@@") => Err(Error::new(format!(
            "XML nodes have no special key {}",
            quoted(key)
        ))),
        _ if is_qualified_name(key) => {
            return query.elements(Prefixes::current(env).element_name(key));
        }
        _ => {
            return match key.strip_prefix('@').filter(|name| is_qualified_name(name)) {
                Some(name) => query.attributes_named(name),
                None => xpath::evaluate(env, tree, &query.nodes().collect::<Vec<_>>(), key),
            };
        }
    };
    text.map(Value::from)
}

/// The node at `index` of those that `key` selects, if the search is short enough to be free of
/// charge. `key` is a name without a prefix, with `@` for an attribute.
#[inline]
pub(super) fn nth_named<'d>(
    env: &Env<'_>,
    node: Node<'d>,
    key: &str,
    index: usize,
) -> Option<Option<Node<'d>>> {
    const LONGEST_SEARCH: usize = 32;
    #[inline(always)]
    fn nth<'d>(
        nodes: impl Iterator<Item = Node<'d>>,
        mut index: usize,
        is_wanted: impl Fn(Node<'d>) -> bool,
    ) -> Option<Option<Node<'d>>> {
        for (visited, node) in nodes.enumerate() {
            match is_wanted(node) {
                true if index == 0 => return Some(Some(node)),
                _ if visited == LONGEST_SEARCH => return None,
                is_wanted => index -= usize::from(is_wanted),
            }
        }
        Some(None)
    }
    match key.strip_prefix('@') {
        Some(name) => nth(node.attributes(), index, |node| node.is_written(name)),
        None if !env.has_prefixes() => nth(node.children(), index, |node| {
            node.is_element() && node.has_name("", key)
        }),
        _ => None,
    }
}

struct Query<'q, 'a> {
    env: &'q Env<'a>,
    tree: &'q Tree,
    ids: &'q [NodeId],
}

impl<'q, 'a> Query<'q, 'a> {
    fn nodes(&self) -> impl Iterator<Item = Node<'q>> {
        self.ids.iter().map(|&id| self.tree.node(id))
    }

    fn single(&self, key: &str) -> Result<Node<'q>> {
        match self.ids {
            &[id] => Ok(self.tree.node(id)),
            ids => Err(Error::new(format!(
                "`{key}` needs one node, but the XML query matched {}",
                ids.len()
            ))),
        }
    }

    fn element(&self, key: &str) -> Result<()> {
        match self.single(key)? {
            node if node.is_element() => Ok(()),
            node => Err(Error::new(format!(
                "`{key}` needs an element, but this is the node `{}`",
                name_of(node)
            ))),
        }
    }

    fn select<I: Iterator<Item = Node<'q>>>(
        &self,
        axis: impl Fn(Node<'q>) -> I,
        test: impl Fn(Node<'q>) -> bool,
    ) -> Result<Value<'a>> {
        let visited = Cell::new(self.ids.len());
        let is_wanted = |&node: &Node<'q>| {
            visited.set(visited.get() + 1);
            test(node)
        };
        let Self { env, tree, ids } = *self;
        let selected = match *ids {
            [only] => tree.sequence(env, axis(tree.node(only)).filter(is_wanted)),
            _ => tree.sequence(env, self.nodes().flat_map(axis).filter(is_wanted)),
        }?;
        limits::charge(self.env, visited.get()).map(|()| selected)
    }

    /// The nearest sibling element, unless text other than white space comes first.
    fn neighbour<I: Iterator<Item = Node<'q>>>(
        &self,
        key: &str,
        siblings: impl Fn(Node<'q>) -> I,
    ) -> Result<Value<'a>> {
        self.element(key)?;
        let mut passed = 0;
        let nearest = siblings(self.single(key)?).find(|node| {
            passed += 1 + node.value().len() / 8;
            node.is_element()
                || node.kind() == NodeKind::Text && !node.value().trim_ascii().is_empty()
        });
        limits::charge(self.env, passed)?;
        self.tree
            .sequence(self.env, nearest.filter(|node| node.is_element()))
    }

    /// The children that have a namespace and local name. An unknown prefix gives no name.
    fn elements(&self, wanted: Option<(&str, &str)>) -> Result<Value<'a>> {
        self.select(Node::children, |node| {
            node.is_element()
                && wanted.is_some_and(|(namespace, local)| node.has_name(namespace, local))
        })
    }

    fn attributes_named(&self, name: &str) -> Result<Value<'a>> {
        let resolve =
            |(prefix, local)| Some((Prefixes::current(self.env).namespace(prefix)?, local));
        match name.split_once(':').and_then(resolve) {
            Some((namespace, local)) => {
                self.select(Node::attributes, |node| node.has_name(namespace, local))
            }
            // As in FreeMarker, a prefix that the template has not declared is the document's own.
            None => self.select(Node::attributes, |node| node.is_written(name)),
        }
    }
}

/// `@@qname`, which is missing if the template has no prefix for the node's namespace.
fn qualified_name<'a>(env: &Env<'a>, node: Node<'_>) -> Value<'a> {
    match (node.kind(), node.namespace()) {
        (NodeKind::Element | NodeKind::Attribute, namespace) if !namespace.is_empty() => {
            let prefix = Prefixes::current(env).prefix(namespace);
            prefix.map_or(Value::Missing, |prefix| {
                [prefix, ":", node.local_name()].concat().into()
            })
        }
        _ => name_of(node).into_owned().into(),
    }
}
