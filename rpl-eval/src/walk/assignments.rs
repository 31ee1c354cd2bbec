//! Assignments. One that builds on its own variable lets go of it first, so that it can grow in place.

use rpl_compiler::syntax::ast::{Binary, Expr, ExprKind, Scope, Stmt, Target};
use rpl_runtime::env::{Namespace, Nested};
use rpl_runtime::output::Out;
use rpl_runtime::{Result, Value, operators};

use super::{Flow, Walker, gather};

impl<'a> Walker<'_, 'a> {
    fn store(self, target: &'a Target, value: Value<'a>) -> Result<()> {
        let (env, name) = (self.env, &target.name.text);
        let namespace = match &target.scope {
            Scope::Local => {
                env.assign_local(name, value);
                return Ok(());
            }
            Scope::Current => env.namespace(),
            Scope::Global => Namespace::GLOBAL,
            Scope::In(namespace) => {
                self.operand(namespace, |namespace| env.namespace_of(&namespace))?
            }
        };
        env.assign(namespace, env.slot(name), value);
        Ok(())
    }

    /// Lets go of the variable, if the sum of `operands` could then grow it in place.
    fn release(self, target: &'a Target, operands: &[Value<'a>]) -> Result<()> {
        if operators::can_grow(operands) {
            self.store(target, Value::Missing)?;
        }
        Ok(())
    }

    pub(super) fn assign(self, target: &'a Target, value: &'a Expr) -> Result<()> {
        if let Some((before, own, after)) = target.interpolated(value) {
            let before = self.at(value.span, self.interpolated(before))?;
            let own = self.printed(own)?;
            let after = self.at(value.span, self.interpolated(after))?;
            self.store(target, Value::Missing)?;
            let whole = self.at(
                value.span,
                operators::interpolate(self.env, before, own, after),
            )?;
            return self.store(target, whole.into());
        }
        // The usual sum, such as a running total, needs no list of operands.
        if let ExprKind::Binary(Binary::Add, own, addend) = &value.kind
            && target.is_read_by(own)
        {
            let operands = [self.present(own)?, self.present(addend)?];
            self.release(target, &operands)?;
            let [own, addend] = operands;
            let sum = self.at(value.span, operators::add(self.env, own, addend))?;
            return self.store(target, sum);
        }
        let Some((first, sums)) = target.grown(value) else {
            return self.store(target, self.present(value)?);
        };
        let operands = std::iter::once(first).chain(sums.iter().map(|(_, operand)| *operand));
        let mut operands = gather(operands, |operand| self.present(operand))?;
        self.release(target, &operands)?;
        let first = operands.remove(0);
        let sum = sums
            .iter()
            .zip(operands)
            .try_fold(first, |sum, ((expr, _), operand)| {
                self.at(expr.span, operators::add(self.env, sum, operand))
            })?;
        self.store(target, sum)
    }

    pub(super) fn capture(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        target: &'a Target,
        body: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        let start = out.mark();
        let (flow, own) = match target.captured(body) {
            None => (self.block(out, nested, body)?, None),
            Some((before, own, after)) => match self.block(out, nested, before)? {
                Flow::Next => {
                    let own = (self.printed(own)?, out.mark());
                    (self.block(out, nested, after)?, Some(own))
                }
                jump => (jump, None),
            },
        };
        let captured = match (&flow, own) {
            (Flow::Break | Flow::Return(_), _) => {
                out.rewind(start);
                return Ok(flow);
            }
            (Flow::Next, None) => self.env.capture(out, start),
            (Flow::Next, Some(own)) => {
                self.store(target, Value::Missing)?;
                self.env.capture_around(out, start, own)
            }
        };
        self.store(target, self.at(target.name.span, captured)?.into())?;
        Ok(flow)
    }
}
