//! Expressions. Each reports its errors at the places where the evaluator does.

mod access;
mod arguments;
mod callees;
mod functions;
mod likely;
mod lists;
mod loose;
mod names;
mod operators;
mod print;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rpl_runtime::env::Special;
use rpl_runtime::number::Number;

pub(super) use names::{Lookup, Purpose};
pub(super) use print::Printing;

use super::Generator;
use super::code::{Code, Form};
use super::types::Ty;
use crate::generate::tokens::{debug_tokens, number, option, request};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Query};

impl Generator<'_> {
    /// The expression's value, which may be missing.
    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Text(text) => Code::text(text),
            ExprKind::Number(number) => number_literal(number),
            ExprKind::Bool(truth) => Code::new(Ty::Bool, quote!(#truth)),
            ExprKind::Name(name) => self.name(name, Purpose::Value(expr.span)),
            ExprKind::Parenthesised(inner) => self.value(inner),
            ExprKind::Field(..) | ExprKind::Index(..) => self.access(expr),
            ExprKind::LooseName(name) => self.loose_name(name),
            ExprKind::LooseIndex(target, key) => self.loose_index(target, key, expr.span),
            ExprKind::Apply(apply) => self.apply(apply, expr.span).into_value(self),
            ExprKind::Call(callee, arguments) => self.call_function(expr.span, callee, arguments),
            ExprKind::Default(value, default) => self.default(value, default.as_deref()),
            ExprKind::Exists(value) => self.exists(value),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Binary(operator, left, right) => {
                self.binary(*operator, left, right, expr.span)
            }
            ExprKind::Interpolated(parts) => self.interpolated(parts, expr.span),
            ExprKind::Sequence(items) => {
                let items = self.present_values(items);
                self.fallible(
                    Ty::PRESENT,
                    quote!(rt::operators::sequence(env, Vec::from([#(#items),*]))),
                    expr.span,
                )
            }
            ExprKind::Hash(entries) => self.hash(entries, expr.span),
            ExprKind::Range(first, last) => {
                let range = self.range(first, last.as_deref());
                Code::new(Ty::PRESENT, quote!(rt::Value::from(rt::Seq::Range(#range))))
            }
            ExprKind::Special(special) => self.special(*special, expr.span),
            ExprKind::Rows(query) => self.rows(query, expr.span),
            ExprKind::Invalid => Code::missing(),
        }
    }

    pub(super) fn present(&mut self, expr: &Expr) -> Code {
        let code = self.value(expr);
        self.unwrapped(code, expr.span)
    }

    /// The expression as a `Value`, which may be missing.
    pub(super) fn any_value(&mut self, expr: &Expr) -> Code {
        let code = self.value(expr);
        self.boxed(code)
    }

    /// The expression as a `Value` that is not missing.
    pub(super) fn present_value(&mut self, expr: &Expr) -> Code {
        let code = self.present(expr);
        self.boxed(code)
    }

    fn present_values(&mut self, exprs: &[Expr]) -> Vec<Code> {
        exprs.iter().map(|expr| self.present_value(expr)).collect()
    }

    pub(super) fn optional_value(&mut self, expr: Option<&Expr>) -> TokenStream {
        option(expr.map(|expr| self.present_value(expr)))
    }

    /// The expression as a boolean, a number or a string.
    pub(super) fn typed(&mut self, expr: &Expr, ty: Ty) -> Code {
        let code = self.value(expr);
        self.narrowed(code, ty, expr.span)
    }

    /// The text that `${expr}` would print.
    pub(super) fn printed(&mut self, expr: &Expr) -> Code {
        let code = self.value(expr);
        self.stringified(code, expr.span)
    }

    pub(super) fn range(&mut self, first: &Expr, last: Option<&Expr>) -> TokenStream {
        let first = self.typed(first, Ty::Number).borrowed();
        let last = option(last.map(|last| self.typed(last, Ty::Number).borrowed()));
        quote!(rt::Range::new(#first, #last))
    }

    pub(super) fn interpolated(&mut self, parts: &[Expr], span: Span) -> Code {
        let was_in_string = std::mem::replace(&mut self.frame.is_in_string, true);
        let print = |part| self.paying_first(|this| this.print(part).into_token_stream());
        let parts: Vec<TokenStream> = parts.iter().map(print).collect();
        self.frame.is_in_string = was_in_string;
        self.fallible(
            Ty::Text,
            quote!(env.collect(|out| { #(#parts)* Ok(()) })),
            span,
        )
    }

    fn hash(&mut self, entries: &[(Expr, Expr)], span: Span) -> Code {
        let entries = entries.iter().map(|(key, value)| {
            let (key, value) = (self.printed(key), self.present_value(value));
            quote!((#key, #value))
        });
        let entries: Vec<TokenStream> = entries.collect();
        self.fallible(
            Ty::PRESENT,
            quote!(rt::operators::hash(env, [#(#entries),*])),
            span,
        )
    }

    fn special(&mut self, special: Special, span: Span) -> Code {
        let (variant, file) = (debug_tokens(&special), self.file_name());
        let value = self.fallible(
            Ty::ANY,
            quote!(env.special(rt::Special::#variant, #file)),
            span,
        );
        match special {
            Special::Now | Special::Today => self.narrowed(value, Ty::Date, span),
            Special::Error
            | Special::Lang
            | Special::Locale
            | Special::OutputEncoding
            | Special::TemplateName
            | Special::Version => self.narrowed(value, Ty::Text, span),
            Special::Globals
            | Special::Locals
            | Special::Main
            | Special::Namespace
            | Special::Vars => self.decline(),
            Special::DataModel
            | Special::Fields
            | Special::FieldTypes
            | Special::Node
            | Special::UrlEscapingCharset => value,
        }
    }

    fn rows(&mut self, query: &Query, span: Span) -> Code {
        let (limit, single_key) = (
            self.optional_value(query.limit.as_ref()),
            self.optional_value(query.single_key.as_ref()),
        );
        let filters = query
            .filters
            .iter()
            .map(|(.., value)| self.present_value(value));
        let request = request(query, &limit, &single_key, &Vec::from_iter(filters));
        self.fallible(
            Ty::PRESENT,
            quote!(rt::services::tables::rows(env, &#request).map(rt::Value::from)),
            span,
        )
    }
}

fn number_literal(literal: &Number) -> Code {
    let code = Code::new(Ty::Number, number(literal));
    match literal.small_parts() {
        Some((units, 0)) => code.with_form(Form::Integer(units)),
        _ => code,
    }
}
