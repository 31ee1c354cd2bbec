//! Evaluates expressions, and converts between XPath's types.

use super::ast::{Callee, Expr, Operator};
use super::functions::Call;
use super::object::{NodeSet, Object, Text, format_number, parse_number};
use crate::Node;
use crate::error::{Error, Limit, Result};
use crate::limits::Budget;

/// Gives meaning to the slots that [`Names`](super::parser::Names) handed out.
pub(crate) trait Environment<'d> {
    fn variable(&self, slot: usize) -> Result<Object<'d>>;

    #[cfg(feature = "xslt")]
    fn call(
        &self,
        slot: usize,
        arguments: Vec<Object<'d>>,
        focus: Focus<'_, 'd>,
    ) -> Result<Object<'d>>;
}

/// The context node, and where it stands among the nodes being processed.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'f, 'd> {
    /// One node, except at the top of an expression that a template applies to a sequence.
    pub(crate) nodes: &'f [Node<'d>],
    pub(crate) position: usize,
    pub(crate) size: usize,
}

impl<'f, 'd> Focus<'f, 'd> {
    pub(crate) fn on(node: &'f Node<'d>, position: usize, size: usize) -> Self {
        Self {
            nodes: std::slice::from_ref(node),
            position,
            size,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'e, 'd> {
    pub(crate) environment: &'e dyn Environment<'d>,
    pub(crate) budget: &'e Budget,
}

impl<'d> Evaluator<'_, 'd> {
    pub(crate) fn evaluate(&self, expr: &Expr, focus: Focus<'_, 'd>) -> Result<Object<'d>> {
        self.budget.spend(1)?;
        match expr {
            Expr::Number(number) => Ok(Object::Number(*number)),
            Expr::Literal(text) => Ok(Object::String(Text::Shared(text.clone()))),
            Expr::Variable(slot) => self.environment.variable(*slot),
            Expr::Call(Callee::Core(function), arguments) => function.call(&Call {
                evaluator: *self,
                arguments,
                focus,
            }),
            #[cfg(feature = "xslt")]
            Expr::Call(Callee::Host(slot), arguments) => self.call_host(*slot, arguments, focus),
            Expr::Negate(operand) => Ok(Object::Number(-self.number(operand, focus)?)),
            Expr::Chain(first, rest) => self.chain(first, rest, focus),
            Expr::Union(operands) => self
                .unite(operands.iter().map(|operand| self.nodes(operand, focus)))
                .map(Object::Nodes),
            Expr::Filter(primary, predicates) => self
                .filter(self.nodes(primary, focus)?, predicates)
                .map(Object::Nodes),
            Expr::Path(start, steps) => self.path(start, steps, focus, false).map(Object::Nodes),
        }
    }

    #[cfg(feature = "xslt")]
    fn call_host(
        &self,
        slot: usize,
        arguments: &[Expr],
        focus: Focus<'_, 'd>,
    ) -> Result<Object<'d>> {
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(self.evaluate(argument, focus)?);
        }
        self.environment.call(slot, values, focus)
    }

    fn chain(
        &self,
        first: &Expr,
        rest: &[(Operator, Expr)],
        focus: Focus<'_, 'd>,
    ) -> Result<Object<'d>> {
        let mut left = match rest.first() {
            Some((Operator::Or | Operator::And, _)) => Object::Boolean(self.boolean(first, focus)?),
            _ => self.evaluate(first, focus)?,
        };
        for (operator, right) in rest {
            let apply: fn(f64, f64) -> f64 = match operator {
                Operator::Or | Operator::And => {
                    let settled = left.is_true() == (*operator == Operator::Or);
                    left = Object::Boolean(if settled {
                        left.is_true()
                    } else {
                        self.boolean(right, focus)?
                    });
                    continue;
                }
                Operator::Compare(comparison) => {
                    let right = self.evaluate(right, focus)?;
                    left = Object::Boolean(self.compare(left, *comparison, right)?);
                    continue;
                }
                Operator::Add => |a, b| a + b,
                Operator::Subtract => |a, b| a - b,
                Operator::Multiply => |a, b| a * b,
                Operator::Divide => |a, b| a / b,
                Operator::Modulo => |a, b| a % b,
            };
            left = Object::Number(apply(self.to_number(left)?, self.number(right, focus)?));
        }
        Ok(left)
    }

    /// The union of some sets. If only one has nodes, that takes no time.
    pub(crate) fn unite(
        &self,
        sets: impl Iterator<Item = Result<NodeSet<'d>>>,
    ) -> Result<NodeSet<'d>> {
        let (mut all, mut mixed) = (NodeSet::Empty, false);
        for nodes in sets {
            let nodes = nodes?;
            if all.is_empty() {
                all = nodes;
            } else if !nodes.is_empty() {
                self.budget
                    .spend(4 * (nodes.len() + if mixed { 0 } else { all.len() }))?;
                all.extend(nodes.iter().copied());
                mixed = true;
            }
        }
        if mixed {
            all.restore_order();
        }
        Ok(all)
    }

    /// Joins strings, within the limit on a string's size.
    pub(crate) fn join(&self, parts: impl Iterator<Item = Result<Text<'d>>>) -> Result<Text<'d>> {
        let mut all = String::new();
        for part in parts {
            let part = part?;
            if all.len() + part.len() > self.budget.limits.size {
                return Err(Error::over(
                    Limit::Size,
                    "the size of a string in bytes",
                    self.budget.limits.size,
                ));
            }
            all.push_str(&part);
        }
        Ok(all.into())
    }

    pub(crate) fn boolean(&self, expr: &Expr, focus: Focus<'_, 'd>) -> Result<bool> {
        match expr {
            Expr::Path(start, steps) => Ok(!self.path(start, steps, focus, true)?.is_empty()),
            _ => Ok(self.evaluate(expr, focus)?.is_true()),
        }
    }

    pub(crate) fn number(&self, expr: &Expr, focus: Focus<'_, 'd>) -> Result<f64> {
        self.to_number(self.evaluate(expr, focus)?)
    }

    #[cfg(feature = "xslt")]
    pub(crate) fn text(&self, expr: &Expr, focus: Focus<'_, 'd>) -> Result<Text<'d>> {
        self.to_text(self.evaluate(expr, focus)?)
    }

    pub(crate) fn nodes(&self, expr: &Expr, focus: Focus<'_, 'd>) -> Result<NodeSet<'d>> {
        to_nodes(self.evaluate(expr, focus)?)
    }

    pub(crate) fn to_number(self, object: Object<'d>) -> Result<f64> {
        Ok(match object {
            Object::Number(number) => number,
            Object::Boolean(boolean) => f64::from(boolean),
            other => parse_number(&self.to_text(other)?),
        })
    }

    pub(crate) fn to_text(self, object: Object<'d>) -> Result<Text<'d>> {
        match object {
            Object::Nodes(nodes) => match nodes.first() {
                Some(&node) => self.string_value(node),
                None => Ok(Text::Borrowed("")),
            },
            Object::String(text) => self.budget.spend_on_text(text.len()).map(|()| text),
            Object::Number(number) => Ok(format_number(number)),
            Object::Boolean(boolean) => Ok(Text::Borrowed(if boolean { "true" } else { "false" })),
            #[cfg(feature = "xslt")]
            Object::Fragment(tree) => Ok(Text::Shared((*self.string_value(tree.root())?).into())),
        }
    }

    pub(crate) fn string_value<'n>(&self, node: Node<'n>) -> Result<Text<'n>> {
        self.budget.spend(1 + node.weight())?;
        let text = node.string_value();
        self.budget.spend_on_text(text.len())?;
        Ok(text.into())
    }

    /// The string value of each node of a set, or of any other value.
    pub(crate) fn each_text(&self, object: Object<'d>) -> Result<Vec<Text<'d>>> {
        match object {
            Object::Nodes(nodes) => nodes.iter().map(|&node| self.string_value(node)).collect(),
            other => Ok(vec![self.to_text(other)?]),
        }
    }
}

pub(crate) fn to_nodes(object: Object<'_>) -> Result<NodeSet<'_>> {
    match object {
        Object::Nodes(nodes) => Ok(nodes),
        other => Err(Error::new(format!(
            "expected a node-set but found {}",
            other.describe()
        ))),
    }
}
