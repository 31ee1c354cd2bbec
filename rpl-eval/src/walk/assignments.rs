//! Assignments. One that builds on its own variable lets go of it first, so that it can grow in place.

use rpl_compiler::syntax::ast::{self, Binary, Expr, ExprKind, Stmt, Target};
use rpl_runtime::env::{Flow, Scope};
use rpl_runtime::operators::Sum;
use rpl_runtime::output::Out;
use rpl_runtime::{Result, Value, operators};

use super::Walker;

impl<'a> Walker<'_, 'a> {
    fn store(&self, target: &'a Target, value: Value<'a>) -> Result<()> {
        let env = self.env;
        let scope = match &target.scope {
            ast::Scope::Local => Scope::Local,
            ast::Scope::Current => Scope::Current,
            ast::Scope::Global => Scope::Global,
            ast::Scope::In(namespace) => {
                Scope::In(self.operand(namespace, |namespace| env.namespace_of(&namespace))?)
            }
        };
        env.assign(scope, env.slot(&target.name.text), value);
        Ok(())
    }

    /// Adds the operands of `expr` to a sum that has none yet.
    fn add_up(&self, target: &'a Target, expr: &'a Expr, sum: &mut Sum<'a>) -> Result<()> {
        let ExprKind::Binary(Binary::Add, left, right) = &expr.kind else {
            *sum = Sum::new(self.present(expr)?);
            return Ok(());
        };
        self.at(expr.span, self.pace())?;
        self.add_up(target, left, sum)?;
        let (operand, is_own) = (self.present(right)?, target.is_read_by(right));
        self.at(expr.span, sum.add(self.env, operand, is_own))
    }

    pub(super) fn assign(&self, target: &'a Target, value: &'a Expr) -> Result<()> {
        match value.kind {
            ExprKind::Interpolated(_) | ExprKind::Binary(Binary::Add, ..) => {
                self.assign_joined(target, value)
            }
            _ => self.store(target, self.present(value)?),
        }
    }

    /// An assignment that may build on its own variable.
    #[inline(never)]
    fn assign_joined(&self, target: &'a Target, value: &'a Expr) -> Result<()> {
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
        if !target.is_grown_by(value) {
            return self.store(target, self.present(value)?);
        }
        let mut sum = Sum::new(Value::Missing);
        self.add_up(target, value, &mut sum)?;
        if sum.can_grow() {
            self.store(target, Value::Missing)?;
        }
        self.store(target, self.at(value.span, sum.total(self.env))?)
    }

    pub(super) fn capture(
        &self,
        out: &mut Out,
        target: &'a Target,
        body: &'a [Stmt],
    ) -> Result<Flow> {
        let start = out.mark();
        let (flow, own) = match target.captured(body) {
            None => (self.block(out, body)?, None),
            Some((before, own, after)) => match self.block(out, before)? {
                Flow::Next => {
                    let own = (self.printed(own)?, out.mark());
                    (self.block(out, after)?, Some(own))
                }
                jump => (jump, None),
            },
        };
        let captured = match (&flow, own) {
            (Flow::Break | Flow::Return, _) => {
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
