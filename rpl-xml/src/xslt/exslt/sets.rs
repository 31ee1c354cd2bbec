//! `http://exslt.org/sets`. A node-set is in document order, so it can be searched by halves.

use foldhash::HashSet;

use super::{Call, Extension, node_set};
use crate::Node;
use crate::error::Result;
use crate::xpath::object::Object;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Extension] = &[
    ("difference", 2..=2, |call| filter(call, false)),
    ("intersection", 2..=2, |call| filter(call, true)),
    ("has-same-node", 2..=2, |call| Ok(Object::Boolean(filter(call, true)?.is_true()))),
    ("distinct", 1..=1, distinct),
    ("leading", 2..=2, |call| beside(call, |nodes, at| &nodes[..at])),
    ("trailing", 2..=2, |call| beside(call, |nodes, at| &nodes[at + 1..])),
];

/// The nodes of the first set that are also in the second, or those that are not.
fn filter<'d>(call: &Call<'_, 'd>, is_shared: bool) -> Result<Object<'d>> {
    let (nodes, others) = (call.nodes(0)?, call.nodes(1)?);
    let is_kept = |node: &Node<'d>| others.binary_search(node).is_ok() == is_shared;
    Ok(node_set(nodes.iter().copied().filter(is_kept)))
}

fn distinct<'d>(call: &Call<'_, 'd>) -> Result<Object<'d>> {
    let (mut seen, mut firsts) = (HashSet::default(), Vec::new());
    for &node in call.nodes(0)?.iter() {
        if seen.insert(call.evaluator.string_value(node)?.into_cow()) {
            firsts.push(node);
        }
    }
    Ok(node_set(firsts))
}

/// The `part` of the first set on one side of the second set's first node.
fn beside<'d>(
    call: &Call<'_, 'd>,
    part: for<'n> fn(&'n [Node<'d>], usize) -> &'n [Node<'d>],
) -> Result<Object<'d>> {
    let nodes = call.nodes(0)?;
    let kept = match call.nodes(1)?.first() {
        None => &nodes[..],
        Some(mark) => nodes
            .binary_search(mark)
            .map_or(&[][..], |at| part(&nodes, at)),
    };
    Ok(node_set(kept.iter().copied()))
}
