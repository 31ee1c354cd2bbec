//! `${...}`: writing a value to the output with no string in between.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::functions::{Function, Kind, escapes, general};

use super::functions::{Call, declaration, function_path};
use crate::generate::Generator;
use crate::generate::code::{Code, Form};
use crate::generate::types::Ty;
use crate::source::Span;
use crate::syntax::ast::{Apply, Expr, ExprKind};

/// The declaration and the operand, if this is `operand?html` or the `escape` option's equivalent.
fn html_escape(apply: &Apply) -> Option<(&'static Function, &Expr)> {
    let ([function], [operand]) = (apply.overloads, &apply.arguments[..]) else {
        return None;
    };
    [&escapes::declared::html, &general::declared::auto_escape]
        .into_iter()
        .find(|escape| std::ptr::eq(*escape, *function))
        .zip(Some(operand))
}

impl Generator<'_> {
    /// The statements that print `expr`.
    pub(in crate::generate) fn print(&mut self, expr: &Expr) -> TokenStream {
        self.items.weight += 1;
        let ExprKind::Apply(apply) = &expr.kind else {
            let code = self.value(expr);
            return self.print_code(code, expr.span);
        };
        match html_escape(apply) {
            Some((escape, operand)) => self.print_escaped(apply, escape, operand, expr.span),
            None => {
                let call = self.apply(apply, expr.span);
                self.print_call(call, expr.span)
            }
        }
    }

    fn print_code(&mut self, code: Code, span: Span) -> TokenStream {
        let code = code.blanked();
        let borrowed = code.borrowed();
        match (&code.ty, &code.form) {
            (_, Form::Text(text)) => quote!(out.text(#text)?;),
            (Ty::Text, _) => quote!(out.str(#borrowed)?;),
            (Ty::Number, _) => quote!(env.print_number(out, #borrowed)?;),
            _ => {
                let (value, site) = (self.boxed(code).operand(), self.site(span));
                quote!(#value.print(env, out).at(#site)?;)
            }
        }
    }

    fn print_call(&mut self, call: Call, span: Span) -> TokenStream {
        match call {
            Call::Direct {
                function,
                arguments,
                span,
                ..
            } if function.result == Kind::Written => {
                let (path, site) = (function_path(function), self.site(span));
                quote!(#path(env, out, #(#arguments),*).at(#site)?;)
            }
            Call::Dynamic {
                overloads,
                arguments,
                span,
            } => {
                let call = self.dynamic_call(
                    &quote!(write),
                    &quote!(env, out),
                    &overloads,
                    &arguments,
                    span,
                );
                quote!(#call;)
            }
            call => {
                let code = call.into_value(self);
                self.print_code(code, span)
            }
        }
    }

    /// What writes its result is escaped where it then stands, so nothing is allocated.
    fn print_escaped(
        &mut self,
        apply: &Apply,
        escape: &'static Function,
        operand: &Expr,
        span: Span,
    ) -> TokenStream {
        let code = match &operand.bare().kind {
            ExprKind::Apply(inner) => match self.apply(inner, operand.bare().span) {
                call @ Call::Direct {
                    function,
                    is_html_safe,
                    ..
                } if function.result == Kind::Written
                    && !function.has(rpl_runtime::functions::Trait::Markup) =>
                {
                    let write = self.print_call(call, span);
                    return if is_html_safe {
                        write
                    } else {
                        quote!({ let written = out.mark(); #write out.escape_html_since(written)?; })
                    };
                }
                call => call.into_value(self),
            },
            _ => self.value(operand),
        };
        let code = self.unwrapped(code, operand.span).blanked();
        match code.ty {
            Ty::Number => {
                let number = code.borrowed();
                quote!(rt::html_number(env, out, #number)?;)
            }
            Ty::Text
                if std::ptr::eq(escape, &escapes::declared::html)
                    || matches!(code.form, Form::Field(_)) =>
            {
                let text = code.borrowed();
                quote!(rt::output::escape_html(out, #text)?;)
            }
            Ty::Value { .. } => {
                let (escape, site) = (declaration(escape), self.site(span));
                quote!(rt::html_value(env, out, #escape, #code).at(#site)?;)
            }
            _ => {
                let call = self.call(apply.overloads, vec![code], span);
                self.print_call(call, span)
            }
        }
    }
}
