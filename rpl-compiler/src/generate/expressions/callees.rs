//! `callee(arguments)`, where the callee may be a method, a function or any value.

use quote::quote;
use rpl_runtime::functions::{self, Form as FunctionForm};

use super::Purpose;
use crate::generate::Generator;
use crate::generate::code::{Code, Form};
use crate::generate::types::Ty;
use crate::source::Span;
use crate::syntax::ast::Expr;

impl Generator<'_> {
    /// `callee(arguments)`.
    pub(super) fn call_function(&mut self, span: Span, callee: &Expr, arguments: &[Expr]) -> Code {
        let Some(name) = callee.name() else {
            let function = self.present(callee);
            return self.call_value(span, function, None, arguments);
        };
        let lookup = self.variable_lookup(name);
        let method = functions::find(FunctionForm::Method, name).filter(|_| lookup.sure.is_none());
        if let Some(overloads) = method.filter(|_| {
            lookup.maybe.is_empty() || (self.facts.is_sharing && !self.facts.is_shared(name))
        }) {
            self.note_needs(overloads, arguments, span);
        }
        match method {
            Some(overloads) if lookup.maybe.is_empty() => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.value(argument))
                    .collect();
                self.call(overloads, arguments, span).into_value(self)
            }
            _ => {
                let function = self.name(name, Purpose::Callee);
                self.call_value(span, function, Some(name), arguments)
            }
        }
    }

    /// Calls a function of the template, or whatever a value turns out to be. If the value is
    /// missing, nothing defines `name`, and the application's function of that name is called.
    fn call_value(
        &mut self,
        span: Span,
        function: Code,
        name: Option<&str>,
        arguments: &[Expr],
    ) -> Code {
        if let (Ty::Routine(routine), Form::Known) = (&function.ty, &function.form) {
            return self.call_known_function(*routine, span, arguments);
        }
        let function = self.boxed(function);
        let arguments: Vec<Code> = arguments
            .iter()
            .map(|argument| self.any_value(argument))
            .collect();
        let (file, site) = (self.file_name(), self.site(span));
        // Only a method looks at its caller's variables: under its own name, or one it was given.
        let method = name.and_then(|name| functions::find(FunctionForm::Method, name));
        let may_look = method.map_or(self.facts.passes_methods, |overloads| {
            overloads[0].sees_variables()
        });
        let show = may_look.then(|| self.show_locals()).flatten();
        let call = match name {
            Some(name) if function.ty.may_be_missing() => {
                quote!(env.call_named(#name, &callee, arguments))
            }
            _ => quote!(env.call_function(&callee, arguments)),
        };
        self.frame.calls = true;
        Code::compound(
            Ty::ANY,
            quote!({
                let (callee, arguments) = (#function, Vec::from([#(#arguments),*]));
                #show
                env.set_file(#file);
                #call.via(#site)?
            }),
        )
    }
}
