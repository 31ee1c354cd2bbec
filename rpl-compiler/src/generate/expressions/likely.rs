//! Calls on a `Value` that get a typed path for what it most likely holds.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rpl_runtime::functions::{self, Function, Kind};

use super::functions::Call;
use crate::generate::Generator;
use crate::generate::code::{Code, Form};
use crate::generate::types::Ty;
use crate::source::Span;

/// A call whose receiver very likely matches `pattern`, and is then `direct`. Either call finds a
/// reference to it in `value`.
pub(in crate::generate) struct Likely {
    receiver: Code,
    pattern: TokenStream,
    direct: Call,
    pub(super) otherwise: Call,
}

impl Likely {
    /// The `match` that chooses between the two calls, each as `write` writes it.
    pub(super) fn matched<T: ToTokens>(self, mut write: impl FnMut(Call) -> T) -> TokenStream {
        let (receiver, pattern) = (self.receiver.borrowed(), self.pattern);
        let (direct, otherwise) = (write(self.direct), write(self.otherwise));
        quote!(match #receiver { #pattern => #direct, value => #otherwise })
    }
}

/// A copy of what a [`Likely`] call has matched.
fn matched(ty: Ty) -> Code {
    Code::new(ty, quote!(Clone::clone(value)))
}

impl Generator<'_> {
    /// The call with such a path, if it has one.
    pub(super) fn likely(
        &mut self,
        fitting: &[&'static Function],
        arguments: &[Code],
        span: Span,
    ) -> Option<Call> {
        self.likely_format(fitting, arguments, span)
            .or_else(|| self.likely_plain(fitting, arguments, span))
    }

    /// `value?string("pattern")`, with the pattern parsed for the type that it looks meant for.
    fn likely_format(
        &mut self,
        fitting: &[&'static Function],
        arguments: &[Code],
        span: Span,
    ) -> Option<Call> {
        let [
            receiver @ Code {
                ty: Ty::Value { .. },
                ..
            },
            format @ Code {
                form: Form::Text(text),
                ..
            },
        ] = arguments
        else {
            return None;
        };
        let (kind, ty, variant) = if text.contains(['0', '#']) {
            (Kind::NumberFormat, Ty::Number, quote!(Number))
        } else {
            (Kind::DateFormat, Ty::Date, quote!(Date))
        };
        let function = fitting.iter().find(|function| {
            function
                .parameters
                .get(1)
                .is_some_and(|parameter| parameter.kind == kind)
        })?;
        let direct = self.direct_call(function, &[matched(ty), format.clone()], span)?;
        let arguments = vec![matched(Ty::PRESENT), self.boxed(format.clone())];
        let otherwise = Call::Dynamic {
            overloads: fitting.to_vec(),
            arguments,
            span,
        };
        Some(Call::Likely(Box::new(Likely {
            receiver: receiver.clone(),
            pattern: quote!(rt::Value::#variant(value)),
            direct,
            otherwise,
        })))
    }

    /// `cell?exec`. Most cells are plain text, for which no variable has to be shown.
    fn likely_plain(
        &mut self,
        fitting: &[&'static Function],
        arguments: &[Code],
        span: Span,
    ) -> Option<Call> {
        let ([function], [text]) = (fitting, arguments) else {
            return None;
        };
        if !std::ptr::eq(*function, &functions::evaluation::declared::exec) {
            return None;
        }
        let (plain, site) = (matched(Ty::Text), self.site(span));
        let plain = quote!(env.as_markup(rt::metered(env, #plain).at(#site)?));
        Some(Call::Likely(Box::new(Likely {
            receiver: self.boxed(text.clone()),
            pattern: quote!(rt::Value::Text(value) if rt::functions::evaluation::is_own_result(env, value)),
            direct: Call::Done(Code::new(Ty::Text, plain)),
            otherwise: Call::Dynamic {
                overloads: fitting.to_vec(),
                arguments: vec![matched(Ty::PRESENT)],
                span,
            },
        })))
    }
}
