//! Match patterns: location paths that are tested from a node upwards.

use std::cell::RefCell;
use std::iter::successors;
use std::slice;

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::xpath::ast::{Axis, Expr, NodeTest, Start, Step};
use crate::xpath::eval::{Evaluator, Focus};
use crate::xpath::object::NodeSet;
use crate::{Node, NodeKind};

pub(super) struct Pattern(pub(super) Vec<Alternative>);

/// One of the paths that a pattern joins with `|`.
pub(super) struct Alternative {
    /// The runs of steps between one `//` and the next. Only the first can be empty.
    segments: Vec<Vec<Step>>,
    start: Start,
    /// Whether a node matches or not regardless of variables and the current node.
    pub(super) is_constant: bool,
}

/// The nodes that each positional step last selected, and from which parent. Without this,
/// matching `item[position() mod 2 = 0]` against every item would take quadratic time.
#[derive(Default)]
pub(super) struct Selections<'d>(RefCell<HashMap<*const Step, (Node<'d>, NodeSet<'d>)>>);

impl Pattern {
    /// Takes `expr`, which was parsed from `text`, as a pattern.
    pub(super) fn new(expr: Expr, text: &str) -> Result<Self> {
        let paths = match expr {
            Expr::Union(paths) => paths,
            path => vec![path],
        };
        let is_constant = !text.contains('$') && !text.contains("current");
        let alternatives = paths
            .into_iter()
            .map(|path| Alternative::new(path, is_constant));
        let not_a_pattern = || Error::new(format!("`{text}` is not a match pattern"));
        alternatives
            .collect::<Option<_>>()
            .map(Self)
            .ok_or_else(not_a_pattern)
    }

    pub(super) fn is_constant(&self) -> bool {
        self.0.iter().all(|alternative| alternative.is_constant)
    }
}

impl Alternative {
    fn new(path: Expr, is_constant: bool) -> Option<Self> {
        let (start, steps) = match path {
            Expr::Path(start, steps) => (start, steps),
            other => (Start::Nodes(other.into()), Vec::new()),
        };
        if matches!(&start, Start::Nodes(expr) if !matches!(**expr, Expr::Call(..))) {
            return None;
        }
        let mut segments = vec![Vec::new()];
        for mut step in steps {
            match (step.axis, &step.test, step.predicates.is_empty()) {
                (Axis::Child | Axis::Attribute, ..) => segments.last_mut()?.push(step),
                (Axis::DescendantOrSelf, NodeTest::Any, true) => segments.push(Vec::new()),
                // The parser's form of `//name`.
                (Axis::Descendant, ..) if !step.is_positional() => {
                    step.axis = Axis::Child;
                    segments.push(vec![step]);
                }
                _ => return None,
            }
        }
        let whole = segments[1..].iter().all(|segment| !segment.is_empty());
        whole.then_some(Self {
            segments,
            start,
            is_constant,
        })
    }

    /// The only local name that can match, if there is just one.
    pub(super) fn local_name(&self) -> Option<&str> {
        match &self.segments.last()?.last()?.test {
            NodeTest::Named(_, _, local) => Some(local),
            _ => None,
        }
    }

    pub(super) fn default_priority(&self) -> f64 {
        match (&self.start, &self.segments[..]) {
            (Start::Context, [steps]) if steps.len() == 1 && steps[0].predicates.is_empty() => {
                test_priority(&steps[0].test)
            }
            _ => 0.5,
        }
    }
}

pub(super) fn test_priority(test: &NodeTest) -> f64 {
    match test {
        NodeTest::Named(..) => 0.0,
        NodeTest::InNamespace(..) => -0.25,
        NodeTest::Any | NodeTest::Kind(_) => -0.5,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Matcher<'m, 'd> {
    pub(super) evaluator: Evaluator<'m, 'd>,
    pub(super) selections: &'m Selections<'d>,
}

impl<'d> Matcher<'_, 'd> {
    pub(super) fn matches(&self, pattern: &Pattern, node: Node<'d>) -> Result<bool> {
        for alternative in &pattern.0 {
            if self.fits(alternative, node)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn fits(&self, path: &Alternative, node: Node<'d>) -> Result<bool> {
        let mut below = node;
        // Taking the nearest ancestor that fits a segment leaves the most for those before it.
        'segments: for index in (0..path.segments.len()).rev() {
            let reach = if index + 1 == path.segments.len() {
                1
            } else {
                usize::MAX
            };
            for candidate in successors(Some(below), |node| node.parent()).take(reach) {
                self.evaluator.budget.spend(1)?;
                if let Some(above) = self.climb(path, &path.segments[index], candidate)?
                    && (index > 0 || self.starts_at(&path.start, above)?)
                {
                    below = above;
                    continue 'segments;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// The node from which `steps` lead to `node`.
    fn climb(
        &self,
        path: &Alternative,
        steps: &[Step],
        mut node: Node<'d>,
    ) -> Result<Option<Node<'d>>> {
        for step in steps.iter().rev() {
            let on_axis = match node.kind() {
                NodeKind::Attribute => step.axis == Axis::Attribute,
                kind => step.axis == Axis::Child && kind != NodeKind::Namespace,
            };
            match node.parent() {
                Some(parent)
                    if on_axis
                        && step.test.matches(node)
                        && self.passes(path, step, parent, node)? =>
                {
                    node = parent;
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    fn passes(
        &self,
        path: &Alternative,
        step: &Step,
        parent: Node<'d>,
        node: Node<'d>,
    ) -> Result<bool> {
        if !step.is_positional() {
            for predicate in &step.predicates {
                if !self.evaluator.holds(predicate, Focus::on(&node, 1, 1))? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        if let Some((known, selected)) = self.selections.0.borrow().get(&(step as *const Step))
            && *known == parent
        {
            return Ok(selected.binary_search(&node).is_ok());
        }
        let selected = self.evaluator.step(slice::from_ref(&parent), step, false)?;
        let found = selected.binary_search(&node).is_ok();
        if path.is_constant {
            self.selections
                .0
                .borrow_mut()
                .insert(step, (parent, selected));
        }
        Ok(found)
    }

    fn starts_at(&self, start: &Start, node: Node<'d>) -> Result<bool> {
        Ok(match start {
            Start::Context => true,
            Start::Root => node.kind() == NodeKind::Document,
            Start::Nodes(call) => self
                .evaluator
                .nodes(call, Focus::on(&node, 1, 1))?
                .binary_search(&node)
                .is_ok(),
        })
    }
}
