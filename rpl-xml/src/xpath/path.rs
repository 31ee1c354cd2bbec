//! Location paths: the thirteen axes, and predicates.

use std::iter::once;

use super::ast::{Axis, Expr, Predicate, Start, Step};
use super::eval::{Evaluator, Focus};
use super::object::{NodeSet, Object};
use crate::Node;
use crate::error::Result;

/// How many predicates of a step are tested as the nodes go by, each with a counter of its own.
const MAX_STREAMED: usize = 4;

impl<'d> Evaluator<'_, 'd> {
    /// With `any_one`, the search may end at the first node that it finds.
    pub(super) fn path(
        &self,
        start: &Start,
        steps: &[Step],
        focus: Focus<'_, 'd>,
        any_one: bool,
    ) -> Result<NodeSet<'d>> {
        let mut nodes = NodeSet::Empty;
        match start {
            Start::Context => nodes.extend(focus.nodes.iter().copied()),
            Start::Root => nodes.extend(focus.nodes.first().map(|node| node.document().root())),
            Start::Nodes(expr) => nodes = self.nodes(expr, focus)?,
        }
        for (index, step) in steps.iter().enumerate() {
            nodes = self.step(&nodes, step, any_one && index + 1 == steps.len())?;
        }
        Ok(nodes)
    }

    pub(crate) fn step(
        &self,
        from: &[Node<'d>],
        step: &Step,
        any_one: bool,
    ) -> Result<NodeSet<'d>> {
        let mut found = NodeSet::Empty;
        // Axes from different nodes overlap, so repeats are removed before they pile up.
        let mut tidy_at = 1 << 16;
        self.budget.spend(1 + from.len())?;
        for &node in from {
            let start = found.len();
            self.along_axis(node, step, any_one, &mut found)?;
            if any_one && !found.is_empty() {
                return Ok(found);
            }
            if step.axis.is_reverse() {
                found.reverse_from(start);
            }
            if found.len() > tidy_at {
                found.restore_order();
                tidy_at = tidy_at.max(found.len() * 2);
            }
        }
        if from.len() > 1 {
            found.restore_order();
        }
        Ok(found)
    }

    fn along_axis(
        &self,
        node: Node<'d>,
        step: &Step,
        any_one: bool,
        found: &mut NodeSet<'d>,
    ) -> Result<()> {
        let mut select =
            |nodes: &mut dyn Iterator<Item = Node<'d>>| self.select(nodes, step, any_one, found);
        match step.axis {
            Axis::Ancestor => select(&mut node.ancestors()),
            Axis::AncestorOrSelf => select(&mut once(node).chain(node.ancestors())),
            Axis::Attribute => select(&mut node.attributes()),
            Axis::Child => select(&mut node.children()),
            Axis::Descendant => select(&mut node.descendants()),
            Axis::DescendantOrSelf => select(&mut once(node).chain(node.descendants())),
            Axis::Following => select(&mut node.following()),
            Axis::FollowingSibling => select(&mut node.following_siblings()),
            Axis::Namespace => select(&mut node.namespaces().into_iter()),
            Axis::Parent => select(&mut node.parent().into_iter()),
            Axis::Preceding => select(&mut node.preceding()),
            Axis::PrecedingSibling => select(&mut node.preceding_siblings()),
            Axis::Itself => select(&mut once(node)),
        }
    }

    /// Adds the nodes of an axis that pass the step's test and predicates.
    ///
    /// Where it can, it tests them as they go by, so that `following-sibling::item[1]` looks no
    /// further than that item.
    fn select(
        &self,
        axis: &mut dyn Iterator<Item = Node<'d>>,
        step: &Step,
        any_one: bool,
        found: &mut NodeSet<'d>,
    ) -> Result<()> {
        let streamable = step
            .predicates
            .iter()
            .take(MAX_STREAMED)
            .take_while(|predicate| !predicate.needs_size);
        let (streamed, deferred) = step.predicates.split_at(streamable.count());
        let mut positions = [0; MAX_STREAMED];
        let mut candidates = NodeSet::Empty;
        for node in axis {
            self.budget.spend(1)?;
            if !step.test.matches(node) {
                continue;
            }
            let (mut passes, mut exhausted) = (true, false);
            for (predicate, position) in streamed.iter().zip(&mut positions) {
                *position += 1;
                exhausted |=
                    matches!(predicate.expr, Expr::Number(wanted) if *position as f64 >= wanted);
                passes = self.holds(predicate, Focus::on(&node, *position, 0))?;
                if !passes {
                    break;
                }
            }
            if passes && deferred.is_empty() {
                self.budget.spend(1)?;
                found.push(node);
                exhausted |= any_one;
            } else if passes {
                candidates.push(node);
            }
            if exhausted {
                break;
            }
        }
        if !candidates.is_empty() {
            found.extend(self.filter(candidates, deferred)?.iter().copied());
        }
        Ok(())
    }

    pub(super) fn filter(
        &self,
        mut nodes: NodeSet<'d>,
        predicates: &[Predicate],
    ) -> Result<NodeSet<'d>> {
        for predicate in predicates {
            let mut kept = NodeSet::Empty;
            if let Some(wanted) = self.fixed_position(predicate, &nodes)? {
                let exact = wanted.fract() == 0.0 && wanted >= 1.0;
                kept.extend(
                    exact
                        .then(|| nodes.get(wanted as usize - 1))
                        .flatten()
                        .copied(),
                );
            } else {
                for (index, node) in nodes.iter().enumerate() {
                    if self.holds(predicate, Focus::on(node, index + 1, nodes.len()))? {
                        kept.push(*node);
                    }
                }
            }
            nodes = kept;
        }
        Ok(nodes)
    }

    /// The position that `[2]` or `[$n]` asks for, which is the same for every node.
    fn fixed_position(&self, predicate: &Predicate, nodes: &[Node<'d>]) -> Result<Option<f64>> {
        if let (Expr::Number(_) | Expr::Variable(_), Some(node)) = (&predicate.expr, nodes.first())
            && let Object::Number(wanted) = self.evaluate(&predicate.expr, Focus::on(node, 1, 1))?
        {
            return Ok(Some(wanted));
        }
        Ok(None)
    }

    pub(crate) fn holds(&self, predicate: &Predicate, focus: Focus<'_, 'd>) -> Result<bool> {
        if !predicate.positional {
            return self.boolean(&predicate.expr, focus);
        }
        Ok(match self.evaluate(&predicate.expr, focus)? {
            Object::Number(wanted) => wanted == focus.position as f64,
            other => other.is_true(),
        })
    }
}
