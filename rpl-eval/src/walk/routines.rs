//! Defining and calling macros and functions.

use rpl_compiler::source::Span;
use rpl_compiler::syntax::ast::{Call, Expr, Routine};
use rpl_runtime::env::{Arguments, Frame, Nested};
use rpl_runtime::output::Out;
use rpl_runtime::{Env, Error, Result, Value};

use super::{Flow, Walker, gather};

impl<'a> Walker<'_, 'a> {
    /// Runs the unit as a template.
    pub(crate) fn template(self, out: &mut Out) -> Result<()> {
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
        self.block(out, &mut None, &template.body).map(drop)
    }

    pub(super) fn define(self, index: usize) {
        let routine = &self.unit.template.routines[index];
        let slot = self.env.slot(&routine.name.text);
        self.env
            .define(slot, self.unit, index as u32 + 1, routine.is_function);
    }

    /// Runs a macro's or function's body.
    pub(crate) fn routine(
        self,
        routine: &'a Routine,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        mut nested: Nested<'_, 'a>,
    ) -> Result<Value<'a>> {
        let mut values = vec![Value::Missing; routine.parameters.len() + routine.rest.iter().len()];
        arguments.bind(self.env, &routine.signature(), &mut values)?;
        let optional = routine.required()..routine.parameters.len();
        let names = routine.parameters.iter().chain(&routine.rest);
        let (mut given, mut lacking) = (Vec::with_capacity(values.len()), Vec::new());
        for (position, (name, value)) in names.map(AsRef::as_ref).zip(values).enumerate() {
            if optional.contains(&position) && !value.is_given() {
                lacking.push((name, &routine.defaults[position - optional.start]));
            } else {
                given.push((name, value));
            }
        }
        let _scope = self.env.enter(Frame::Locals(given));
        for (name, default) in lacking {
            self.env.assign_local(name, self.present(default)?);
        }
        Ok(match self.block(out, &mut nested, &routine.body)? {
            Flow::Return(value) => value,
            Flow::Next | Flow::Break => Value::Missing,
        })
    }

    pub(super) fn values(
        self,
        exprs: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<Vec<Value<'a>>> {
        gather(exprs, |expr| self.value(expr))
    }

    /// What a call's name means. Fields are passed over, since none can be called.
    fn callable(self, name: &str) -> Option<Value<'a>> {
        self.env
            .lookup_variable(name)
            .or_else(|| Env::predefined(name))
    }

    pub(super) fn call_function(
        self,
        call: &'a Expr,
        callee: &'a Expr,
        arguments: &'a [Expr],
    ) -> Result<Value<'a>> {
        let name = callee.name();
        let function = name.map_or_else(
            || self.present(callee),
            |name| Ok(self.callable(name).unwrap_or_default()),
        )?;
        let arguments = self.values(arguments)?;
        self.env.set_file(self.file());
        self.via(
            call.span,
            self.env
                .call_named(name.unwrap_or_default(), &function, arguments),
        )
    }

    pub(super) fn call_macro(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        tag: Span,
        call: &'a Call,
    ) -> Result<Flow<'a>> {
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
        let mut flow = Flow::Next;
        let mut content = |out: &mut Out, values: Vec<Value<'a>>| {
            let _scope = self.env.enter(Frame::Named(
                call.loop_variables
                    .iter()
                    .map(AsRef::as_ref)
                    .zip(values)
                    .collect(),
            ));
            flow = self.block(out, nested, &call.body)?;
            if matches!(flow, Flow::Next) {
                Ok(())
            } else {
                Err(Error::jump())
            }
        };
        let result = self.env.call_macro(
            out,
            &callee,
            arguments,
            if call.body.is_empty() {
                None
            } else {
                Some(&mut content)
            },
        );
        if matches!(flow, Flow::Next) {
            self.via(tag, result)?;
        }
        Ok(flow)
    }
}
