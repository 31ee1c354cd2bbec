//! `callee(arguments)`, where the callee may be a method, a function or any value.

use quote::quote;
use rpl_runtime::functions::{self, Form as FunctionForm};

use super::Purpose;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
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
        match method {
            Some(overloads) if lookup.maybe.is_empty() => {
                self.note_needs(overloads, arguments, span);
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
                let (callee, arguments) = (#function, &mut [#(#arguments),*]);
                env.set_file(#file);
                #call.via(#site)?
            }),
        )
    }
}
