//! The operations that take a missing value in their stride.

use rpl_compiler::syntax::ast::{Each, Expr, Name};
use rpl_runtime::env::Flow;
use rpl_runtime::functions::smarttpl::{self, Members};
use rpl_runtime::output::Out;
use rpl_runtime::{Result, Value};

use super::Walker;

impl<'a> Walker<'_, 'a> {
    pub(super) fn loose_index(&self, target: &'a Expr, key: &'a Expr) -> Result<Value<'a>> {
        smarttpl::member(self.env, self.value(target)?, self.value(key)?.into())
    }

    pub(super) fn bind(&self, name: &'a Name, value: Value<'a>) {
        self.env.assign_or_null(self.env.slot(&name.text), value);
    }

    pub(super) fn each(&self, out: &mut Out, each: &'a Each) -> Result<Flow> {
        let members = self.operand(&each.items, |items| Members::of(self.env, items))?;
        self.at(each.items.span, self.env.steps(members.len()))?;
        if members.is_empty() {
            return self.block(out, &each.otherwise);
        }
        for position in 0..members.len() {
            if let Some(key) = &each.key {
                self.bind(key, members.key(position));
            }
            self.bind(&each.value, members.value(self.env, position));
            self.block(out, &each.body)?;
        }
        Ok(Flow::Next)
    }
}
