//! Calls on a `Value` that get a typed path for what it most likely holds.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rpl_runtime::functions::{Function, Kind};

use super::functions::Call;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
use crate::source::Span;

/// A call whose receiver very likely matches `pattern`, and is then `direct`. Either call finds a
/// reference to it in `value`.
pub(in crate::generate::inlined) struct Likely {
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
    /// `value?string("pattern")`, with the pattern parsed for the type that it looks meant for.
    pub(super) fn likely(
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
        let kind = Kind::of_pattern(text);
        let (ty, variant) = match kind {
            Kind::NumberFormat => (Ty::Number, quote!(Number)),
            _ => (Ty::Date, quote!(Date)),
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
}
