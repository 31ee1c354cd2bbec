//! EXSLT's functions for sets, strings and math, as Java has them.

mod math;
mod sets;
mod strings;

use std::ops::RangeInclusive;

use super::Host;
use crate::Document;
use crate::error::Result;
use crate::xpath::eval::{Evaluator, to_nodes};
use crate::xpath::object::{NodeSet, Object, Text};

/// One function: its local name, how many arguments it takes, and its code.
pub(super) type Extension = (&'static str, RangeInclusive<usize>, Body);

type Body = for<'d> fn(&Call<'_, 'd>) -> Result<Object<'d>>;

/// The function with this name, if there is one.
pub(super) fn find(namespace: &str, local_name: &str) -> Option<&'static Extension> {
    let module = match namespace.strip_prefix("http://exslt.org/")? {
        "common" => COMMON,
        "math" => math::FUNCTIONS,
        "sets" => sets::FUNCTIONS,
        "strings" => strings::FUNCTIONS,
        _ => return None,
    };
    module.iter().find(|(name, ..)| *name == local_name)
}

const COMMON: &[Extension] = &[("object-type", 1..=1, |call| {
    Ok(Object::String(Text::Borrowed(match call.arguments[0] {
        Object::Nodes(_) => "node-set",
        Object::String(_) => "string",
        Object::Number(_) => "number",
        Object::Boolean(_) => "boolean",
        Object::Fragment(_) => "RTF",
    })))
})];

/// The arguments of one call, and what the function may use.
pub(super) struct Call<'c, 'd> {
    pub(super) arguments: &'c [Object<'d>],
    pub(super) evaluator: Evaluator<'c, 'd>,
    pub(super) host: &'c dyn Host,
    /// Keeps a new tree until the transform ends.
    pub(super) keep: &'c dyn Fn(Document) -> &'d Document,
}

impl<'d> Call<'_, 'd> {
    fn nodes(&self, index: usize) -> Result<NodeSet<'d>> {
        let nodes = to_nodes(self.arguments[index].clone())?;
        self.evaluator.budget.spend(nodes.len()).map(|()| nodes)
    }

    fn number(&self, index: usize) -> Result<f64> {
        self.evaluator.to_number(self.arguments[index].clone())
    }

    fn text(&self, index: usize) -> Result<Text<'d>> {
        self.text_or(index, "")
    }

    fn text_or(&self, index: usize, default: &'static str) -> Result<Text<'d>> {
        match self.arguments.get(index) {
            Some(argument) => self.evaluator.to_text(argument.clone()),
            None => Ok(Text::Borrowed(default)),
        }
    }
}

fn node_set<'d>(nodes: impl IntoIterator<Item = crate::Node<'d>>) -> Object<'d> {
    let mut set = NodeSet::Empty;
    set.extend(nodes);
    Object::Nodes(set)
}
