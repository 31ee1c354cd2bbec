//! Evaluates a stylesheet's expressions at one point of a transform.

use super::Run;
use crate::Node;
use crate::error::Result;
use crate::xpath::ast::Expr;
use crate::xpath::eval::{Environment, Evaluator, Focus};
use crate::xpath::object::{Object, Text};
use crate::xslt::pattern::Matcher;
use crate::xslt::program::{Expression, Part, Variable};

/// The current node, and where it stands in the current node list.
#[derive(Clone, Copy)]
pub(super) struct Current<'d> {
    pub(super) node: Node<'d>,
    pub(super) position: usize,
    pub(super) size: usize,
}

impl<'d> Current<'d> {
    pub(super) fn alone(node: Node<'d>) -> Self {
        Self {
            node,
            position: 1,
            size: 1,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scope<'s, 'd> {
    pub(super) run: &'s Run<'d>,
    pub(super) locals: &'s [Object<'d>],
    pub(super) current: Current<'d>,
}

impl<'s, 'd> Scope<'s, 'd> {
    pub(super) fn evaluator(&self) -> Evaluator<'_, 'd> {
        Evaluator {
            environment: self,
            budget: self.run.budget,
        }
    }

    pub(super) fn matcher(&self) -> Matcher<'_, 'd> {
        Matcher {
            evaluator: self.evaluator(),
            selections: &self.run.selections,
        }
    }

    /// Evaluates `expression` with `method`, which is one of the evaluator's.
    pub(super) fn eval<'e, T>(
        &'e self,
        expression: &Expression,
        method: impl FnOnce(&Evaluator<'e, 'd>, &Expr, Focus<'_, 'd>) -> Result<T>,
    ) -> Result<T> {
        let focus = Focus::on(&self.current.node, self.current.position, self.current.size);
        method(&self.evaluator(), &expression.expr, focus)
            .map_err(|error| error.within(&expression.text))
    }

    /// The text of an attribute value template.
    pub(super) fn expand(&self, template: &'d [Part]) -> Result<Text<'d>> {
        let text_of = |part: &'d Part| match part {
            Part::Text(text) => self
                .run
                .budget
                .spend_on_text(text.len())
                .map(|()| Text::Borrowed(text)),
            Part::Value(expression) => self.eval(expression, Evaluator::text),
        };
        match template {
            [] => Ok(Text::Borrowed("")),
            [part] => text_of(part),
            parts => self.evaluator().join(parts.iter().map(text_of)),
        }
    }
}

impl<'d> Environment<'d> for Scope<'_, 'd> {
    fn variable(&self, slot: usize) -> Result<Object<'d>> {
        match Variable::unpack(slot) {
            Variable::Local(index) => Ok(self.locals[index].clone()),
            Variable::Global(index) => self.run.global(index),
        }
    }

    fn call(
        &self,
        slot: usize,
        arguments: Vec<Object<'d>>,
        focus: Focus<'_, 'd>,
    ) -> Result<Object<'d>> {
        let (function, place) = &self.run.program.calls[slot];
        self.call_function(function, *place, &arguments, focus.nodes[0])
    }
}
