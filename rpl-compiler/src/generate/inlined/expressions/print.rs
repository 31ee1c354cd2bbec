//! `${...}`: writing a value to the output with no string in between.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rpl_runtime::functions::Kind;
use rpl_runtime::output::Escape;

use super::functions::Call;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::{escape_tokens, function_path, option};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

/// How an interpolation is written.
pub(in crate::generate::inlined) enum Printing {
    Statements(TokenStream),
    /// A typed number, which can be written together with the text around it.
    Number {
        number: Code,
        escape: Option<Escape>,
    },
}

impl Printing {
    /// The statement for a number between two literals.
    pub(in crate::generate::inlined) fn between(
        number: &Code,
        escape: Option<Escape>,
        before: &str,
        after: &str,
    ) -> TokenStream {
        let (number, escape) = (number.reference(), option(escape.map(escape_tokens)));
        quote!(rt::number_between(env, out, (#before, #after), #number, #escape)?;)
    }
}

impl ToTokens for Printing {
    fn to_tokens(&self, stream: &mut TokenStream) {
        stream.extend(match self {
            Self::Statements(statements) => statements.clone(),
            Self::Number {
                number,
                escape: Some(escape),
            } => {
                let (number, escape) = (number.reference(), escape_tokens(*escape));
                quote!(rt::html_number(env, out, #number, #escape)?;)
            }
            Self::Number {
                number,
                escape: None,
            } => {
                let number = number.borrowed();
                quote!(env.print_number(out, #number)?;)
            }
        });
    }
}

impl Call {
    /// Whether it writes its result, and that is not markup.
    fn writes_plain_text(&self) -> bool {
        match self {
            Self::Direct { function, .. } => function.writes_plain_text(),
            Self::Dynamic { overloads, .. } => overloads
                .iter()
                .all(|function| function.writes_plain_text()),
            Self::Likely(likely) => likely.otherwise.writes_plain_text(),
            Self::Done(_) => false,
        }
    }
}

impl Generator<'_> {
    /// What prints `expr`.
    pub(in crate::generate::inlined) fn print(&mut self, expr: &Expr) -> Printing {
        self.count_operation();
        if let Some((escape, operand)) = expr.html_escape() {
            return self.print_escaped(escape, operand, expr.span);
        }
        if let ExprKind::Apply(apply) = &expr.kind {
            let call = self.apply(apply, expr.span);
            return self.print_call(call, expr.span);
        }
        let code = self.value(expr);
        self.print_code(code, expr.span)
    }

    fn print_code(&mut self, code: Code, span: Span) -> Printing {
        let code = code.blanked();
        Printing::Statements(match (&code.ty, &code.form) {
            (_, Form::Text(text)) => quote!(out.text(#text)?;),
            (Ty::Text, _) => {
                let text = code.as_str();
                quote!(out.str(#text)?;)
            }
            (Ty::Number, _) => {
                return Printing::Number {
                    number: code,
                    escape: None,
                };
            }
            _ => {
                let (value, site) = (self.boxed(code).receiver(), self.site(span));
                quote!(#value.print(env, out).at(#site)?;)
            }
        })
    }

    fn print_call(&mut self, call: Call, span: Span) -> Printing {
        Printing::Statements(match call {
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
            Call::Likely(likely) => likely.matched(|call| {
                let printing = self.print_call(call, span);
                quote!({ #printing })
            }),
            call => {
                let code = call.into_value(self);
                return self.print_code(code, span);
            }
        })
    }

    /// Writes a call's result and escapes it where it then stands, so that nothing is allocated.
    fn print_and_escape(&mut self, call: Call, escape: Escape, span: Span) -> Printing {
        let statements = match call {
            Call::Direct {
                is_html_safe: true, ..
            } if escape == Escape::Html => return self.print_call(call, span),
            Call::Likely(likely) => likely.matched(|call| {
                let printing = self.print_and_escape(call, escape, span);
                quote!({ #printing })
            }),
            call => {
                let (write, escape) = (self.print_call(call, span), escape_tokens(escape));
                quote!({ let written = out.mark(); #write out.escape_since(written, #escape)?; })
            }
        };
        Printing::Statements(statements)
    }

    fn print_escaped(&mut self, escape: Escape, operand: &Expr, span: Span) -> Printing {
        let code = match &operand.bare().kind {
            ExprKind::Apply(inner) => match self.apply(inner, operand.bare().span) {
                call if call.writes_plain_text() => {
                    return self.print_and_escape(call, escape, span);
                }
                call => call.into_value(self),
            },
            _ => self.value(operand),
        };
        let code = self.unwrapped(code, operand.span).blanked();
        let escapes_markup = escape == Escape::Html;
        Printing::Statements(match code.ty {
            Ty::Number => {
                return Printing::Number {
                    number: code,
                    escape: Some(escape),
                };
            }
            Ty::Text if escapes_markup || matches!(code.form, Form::Field(_)) => {
                let (text, escape) = (code.as_str(), escape_tokens(escape));
                quote!(#escape.write(out, #text)?;)
            }
            _ => {
                let (escape, value, site) = (
                    escape_tokens(escape),
                    self.boxed(code).borrowed(),
                    self.site(span),
                );
                quote!(rt::html_value(env, out, #escape, #value).at(#site)?;)
            }
        })
    }
}
