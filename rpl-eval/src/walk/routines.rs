//! Defining and calling macros and functions.

use rpl_compiler::source::Span;
use rpl_compiler::syntax::ast::{Call, Expr};
use rpl_runtime::env::{Arguments, Flow, Scope};
use rpl_runtime::output::Out;
use rpl_runtime::{Env, Result, Value};

use super::{Walker, gather};

impl<'a> Walker<'_, 'a> {
    /// Runs the unit as a template.
    pub(crate) fn template(&self, out: &mut Out) -> Result<()> {
        let template = &self.unit.template;
        if !template.prefixes.is_empty() {
            self.env.declare_prefixes(
                self.file(),
                template
                    .prefixes
                    .iter()
                    .map(|(prefix, uri)| (prefix.as_str(), uri.as_str())),
            );
        }
        (0..template.routines.len()).for_each(|index| self.define(index));
        self.block(out, &template.body).map(drop)
    }

    pub(super) fn define(&self, index: usize) {
        let routine = &self.unit.template.routines[index];
        let slot = self.env.slot(&routine.name.text);
        self.env
            .define(slot, self.unit, index as u32 + 1, routine.is_function);
    }

    /// Runs a macro's or function's body.
    pub(crate) fn routine(
        &self,
        index: usize,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
    ) -> Result<()> {
        let (env, routine) = (self.env, &self.unit.template.routines[index]);
        let slots = self.unit.tables.locals[index]
            .iter()
            .map(|name| env.slot(name));
        arguments.bind(env, &routine.signature(), &Vec::from_iter(slots))?;
        for (parameter, default) in routine.optional() {
            let slot = env.slot(&parameter.text);
            if env.lacks_argument(slot) {
                env.assign(Scope::Local, slot, self.present(default)?);
            }
        }
        self.block(out, &routine.body).map(drop)
    }

    pub(super) fn values(
        &self,
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<Vec<Value<'a>>> {
        gather(exprs, |expr| self.value(expr))
    }

    /// What a call's name means. Fields are passed over, since none can be called.
    fn callable(&self, name: &'a str) -> Option<Value<'a>> {
        self.env
            .variable(self.env.slot(name))
            .or_else(|| Env::predefined(name))
    }

    pub(super) fn call_function(
        &self,
        call: &'a Expr,
        callee: &'a Expr,
        arguments: &'a [Expr],
    ) -> Result<Value<'a>> {
        let name = callee.name();
        let function = name.map_or_else(
            || self.present(callee),
            |name| Ok(self.callable(name).unwrap_or_default()),
        )?;
        let arguments = &mut self.values(arguments)?;
        self.env.set_file(self.file());
        self.via(
            call.span,
            self.env
                .call_named(name.unwrap_or_default(), &function, arguments),
        )
    }

    pub(super) fn call_macro(&self, out: &mut Out, tag: Span, call: &'a Call) -> Result<Flow> {
        let callee = match call.callee.name() {
            Some(name) => {
                let found = self.callable(name).unwrap_or_default();
                self.at(tag, found.named_macro(name))?;
                found
            }
            None => self.present(&call.callee)?,
        };
        let (positional, named);
        let arguments = if let Some((None, _)) = call.arguments.first() {
            positional = self.values(call.arguments.iter().map(|(_, value)| value))?;
            Arguments::Positional(&positional)
        } else {
            named = gather(&call.arguments, |(name, value)| {
                Ok((name.as_ref().map_or("", AsRef::as_ref), self.value(value)?))
            })?;
            Arguments::Named(&named)
        };
        let env = self.env;
        if call.body.is_empty() {
            let result = env.call_macro(out, &callee, arguments, None);
            return self.via(tag, result.map(|()| Flow::Next));
        }
        let slots = Vec::from_iter(call.loop_variables.iter().map(|name| env.slot(&name.text)));
        let content = |out: &mut Out| self.block(out, &call.body);
        self.via(
            tag,
            env.call_with_content(out, &callee, arguments, &slots, &content),
        )
    }
}
