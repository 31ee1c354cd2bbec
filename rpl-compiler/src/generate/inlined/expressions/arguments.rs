//! The arguments of built-ins and methods, as the Rust types that their functions take.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::functions::{Form as FunctionForm, Function, Kind, Trait};

use super::functions::integer;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::debug_tokens;
use crate::source::Span;

impl Generator<'_> {
    /// A built-in's first argument, if it is a `Value` that can be converted before the others are
    /// evaluated. The runtime evaluates all first, so the others must be unable to fail.
    pub(super) fn checked_receiver(
        &mut self,
        function: &Function,
        codes: &[Code],
        span: Span,
    ) -> Option<TokenStream> {
        let ((receiver, others), kind) = (codes.split_first()?, function.parameters.first()?.kind);
        let is_converted = matches!(
            kind,
            Kind::Printable
                | Kind::Str
                | Kind::Num
                | Kind::Bool
                | Kind::Instant
                | Kind::Sequence
                | Kind::Mapping
        );
        (function.form == FunctionForm::Builtin
            && is_converted
            && receiver.ty == Ty::PRESENT
            && others.iter().all(Code::is_inert))
        .then(|| {
            let (name, site) = (debug_tokens(&kind), self.site(span));
            if !matches!(kind, Kind::Printable | Kind::Str) {
                return quote!(rt::receiver::<rt::functions::kinds::#name>(env, #receiver).at(#site)?);
            }
            let value = receiver.borrowed();
            let meter = (!function.has(Trait::Meters)).then(|| quote!(.and_then(|text| rt::metered(env, text))));
            quote!(rt::text_receiver::<rt::functions::kinds::#name>(env, #value) #meter .at(#site)?)
        })
    }

    /// The argument as its parameter's Rust type, unless that conversion could fail. If
    /// `is_charged`, a computed string costs steps for its length.
    pub(super) fn argument(
        &mut self,
        code: &Code,
        kind: Kind,
        is_charged: bool,
        span: Span,
    ) -> Option<TokenStream> {
        let typed = code.clone().blanked();
        let is_bounded = |form: &Form| matches!(form, Form::Text(_) | Form::Field(_));
        Some(match (kind, &typed.ty) {
            _ if kind.is_loose() => self.loose_argument(code.clone(), kind, span),
            (Kind::Any, ty) if ty.may_be_missing() => return None,
            (Kind::Any | Kind::Guarded | Kind::Collection, _) => self.boxed(code.clone()).operand(),
            (Kind::Num, Ty::Number) | (Kind::Bool, Ty::Bool) => quote!(#typed),
            (Kind::Int, Ty::Number) => integer(&typed),
            (Kind::Instant, Ty::Date) => quote!(env.date(#typed)),
            (Kind::Printable | Kind::Search | Kind::Regex, Ty::Number | Ty::Date) => {
                self.stringified(typed, span).operand()
            }
            (Kind::Sequence, Ty::Slice(..) | Ty::List(_)) => {
                let value = self.boxed(typed).operand();
                quote!(#value.into_seq()?)
            }
            (Kind::NumberFormat | Kind::DateFormat, Ty::Text) => {
                let pattern = match &typed.form {
                    Form::Text(pattern) => self.items.parsed_format(kind, pattern),
                    _ => None,
                };
                match pattern {
                    Some(pattern) => quote!(rt::Format::Parsed(#pattern)),
                    None => quote!(rt::Format::Text(#typed)),
                }
            }
            (_, Ty::Text) if kind.accepts(&"".into()) && is_charged && !is_bounded(&code.form) => {
                quote!(rt::metered(env, #typed)?)
            }
            (_, Ty::Text) if kind.accepts(&"".into()) => quote!(#typed),
            _ => return None,
        })
    }
}
