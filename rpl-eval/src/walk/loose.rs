//! The operations that take a missing value in their stride.

use rpl_compiler::syntax::ast::{Each, Expr, Name};
use rpl_runtime::env::{Namespace, Nested};
use rpl_runtime::functions::smarttpl::{self, Members};
use rpl_runtime::output::Out;
use rpl_runtime::{Result, Value};

use super::{Flow, Walker};

impl<'a> Walker<'_, 'a> {
    pub(super) fn loose_name(self, name: &str) -> Value<'a> {
        let variable = self.env.lookup_variable(name);
        variable
            .or_else(|| self.env.record().field(name))
            .unwrap_or_default()
    }

    pub(super) fn loose_index(self, target: &'a Expr, key: &'a Expr) -> Result<Value<'a>> {
        smarttpl::member(self.env, self.value(target)?, self.value(key)?.into())
    }

    /// A missing value is kept as NULL, so that it hides the record's field.
    pub(super) fn bind(self, name: &'a Name, value: Value<'a>) {
        let value = value.given().unwrap_or(Value::NULL);
        self.env
            .assign(Namespace::GLOBAL, self.env.slot(&name.text), value);
    }

    pub(super) fn each(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        each: &'a Each,
    ) -> Result<Flow<'a>> {
        let members = self.operand(&each.items, |items| Members::of(self.env, items))?;
        self.at(each.items.span, self.env.steps(members.len()))?;
        if members.is_empty() {
            return self.block(out, nested, &each.otherwise);
        }
        for position in 0..members.len() {
            if let Some(key) = &each.key {
                self.bind(key, members.key(position));
            }
            self.bind(&each.value, members.value(self.env, position));
            self.block(out, nested, &each.body)?;
        }
        Ok(Flow::Next)
    }
}
