//! Calls of built-ins and methods, from their declarations.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use rpl_runtime::functions::{self, Arity, Function, Kind, Overloads, Trait};
use rpl_runtime::{Value, number};

use super::likely::Likely;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::{declarations, function_path, option};
use crate::source::Span;
use crate::syntax::ast::{Apply, Expr};

/// A call that is ready to be written, for its value or straight to the output.
pub(in crate::generate::inlined) enum Call {
    /// The types decide the overload and fit it.
    Direct {
        function: &'static Function,
        arguments: Vec<TokenStream>,
        /// Whether the result is sure to have nothing that `?html` would change.
        is_html_safe: bool,
        span: Span,
    },
    /// The runtime chooses and converts, as it does for the evaluator.
    Dynamic {
        overloads: Vec<&'static Function>,
        arguments: Vec<Code>,
        span: Span,
    },
    Likely(Box<Likely>),
    /// A sequence built-in on typed items.
    Done(Code),
}

/// A number as `i64`.
pub(super) fn integer(number: &Code) -> TokenStream {
    match number.form {
        Form::Integer(whole) => {
            let whole = Literal::i64_unsuffixed(whole);
            quote!(#whole)
        }
        _ => {
            let number = number.receiver();
            quote!(#number.to_i64_saturating())
        }
    }
}

fn result_type(kind: Kind) -> Ty {
    match kind {
        Kind::Str | Kind::Written => Ty::Text,
        Kind::Num | Kind::Int => Ty::Number,
        Kind::Bool => Ty::Bool,
        Kind::Instant => Ty::Date,
        Kind::Any | Kind::Item => Ty::ANY,
        _ => Ty::PRESENT,
    }
}

impl Call {
    pub(in crate::generate::inlined) fn into_value(self, generator: &mut Generator<'_>) -> Code {
        match self {
            Self::Done(code) => code,
            Self::Likely(likely) => {
                Code::compound(Ty::Text, likely.matched(|call| call.into_value(generator)))
            }
            Self::Direct {
                function,
                arguments,
                span,
                ..
            } => {
                let (path, ty) = (function_path(function), result_type(function.result));
                let result = match function.result {
                    // Closures within closures would soon pass rustc's recursion limit.
                    Kind::Written => {
                        let held: Vec<_> = (0..arguments.len())
                            .map(|position| format_ident!("_{position}"))
                            .collect();
                        quote!((match (#(#arguments,)*) { (#(#held,)*) => env.collect(|out| #path(env, out, #(#held),*)) }))
                    }
                    _ => quote!(#path(env, #(#arguments),*)),
                };
                let result = generator.fallible(ty.clone(), result, span);
                match function.result {
                    _ if function.has(Trait::Markup) && ty == Ty::Text => {
                        Code::new(ty, quote!(env.as_markup(#result)))
                    }
                    Kind::Int => Code::new(ty, quote!(rt::Number::from(#result))),
                    Kind::Instant => Code::new(ty, quote!(rt::Moment::from(#result))),
                    _ if ty == Ty::PRESENT => Code::new(ty, quote!(rt::Value::from(#result))),
                    _ => result,
                }
            }
            Self::Dynamic {
                overloads,
                arguments,
                span,
            } => {
                let ty = overloads
                    .iter()
                    .map(|function| result_type(function.result))
                    .reduce(|a, b| a.join(&b))
                    .unwrap_or(Ty::ANY);
                let value = generator.dynamic_call(
                    &quote!(call),
                    &quote!(env),
                    &overloads,
                    &arguments,
                    span,
                );
                if matches!(ty, Ty::Value { .. }) {
                    Code::new(ty, value)
                } else {
                    generator.narrowed(Code::new(Ty::ANY, value), ty, span)
                }
            }
        }
    }
}

impl Generator<'_> {
    pub(super) fn apply(&mut self, apply: &Apply, span: Span) -> Call {
        let arguments = apply
            .arguments
            .iter()
            .enumerate()
            .map(|(position, argument)| {
                if apply.overloads[0].guards(position) {
                    self.guarded(argument, Self::boxed)
                } else {
                    self.present(argument)
                }
            });
        let arguments = arguments.collect();
        self.note_needs(apply.overloads, &apply.arguments, span);
        self.call(apply.overloads, arguments, span)
    }

    /// Notes the features and files that a call needs.
    pub(super) fn note_needs(&mut self, overloads: Overloads, arguments: &[Expr], span: Span) {
        let function = overloads
            .iter()
            .find(|function| function.takes(arguments.len()))
            .unwrap_or(&overloads[0]);
        if let Some(feature) = function.feature {
            (self.items).needs_feature(feature, &self.frame.file().source, span);
        }
        self.facts.is_declined |= function.sees_variables();
        (self.items).embed(
            self.project,
            &self.frame.file().source.name,
            function,
            arguments,
        );
    }

    pub(super) fn call(&mut self, overloads: Overloads, arguments: Vec<Code>, span: Span) -> Call {
        let mut fitting: Vec<_> = overloads
            .iter()
            .copied()
            .filter(|function| function.takes(arguments.len()))
            .collect();
        if let Some(call) = self
            .choose(&fitting, &arguments)
            .and_then(|function| self.direct_call(function, &arguments, span))
        {
            return call;
        }
        if let Some(call) = self.likely(&fitting, &arguments, span) {
            return call;
        }
        if fitting.is_empty() {
            fitting = overloads.to_vec();
        }
        Call::Dynamic {
            overloads: fitting,
            arguments: arguments
                .into_iter()
                .map(|argument| self.boxed(argument))
                .collect(),
            span,
        }
    }

    /// The overload that the runtime would choose, if the first argument's type tells.
    fn choose(
        &self,
        fitting: &[&'static Function],
        arguments: &[Code],
    ) -> Option<&'static Function> {
        match (
            arguments.first().and_then(|first| first.ty.sample()),
            fitting,
        ) {
            (_, [only]) => Some(only),
            (Some(sample), [_, ..]) => {
                let mut samples = vec![Value::Missing; arguments.len()];
                samples[0] = sample;
                functions::select(fitting, &samples).ok()
            }
            _ => None,
        }
    }

    pub(super) fn direct_call(
        &mut self,
        function: &'static Function,
        codes: &[Code],
        span: Span,
    ) -> Option<Call> {
        if function.needs_caller() {
            return None;
        }
        if let Some(code) = self.list_builtin(function, codes, span) {
            return Some(Call::Done(code));
        }
        let mut arguments = Vec::from_iter(self.checked_receiver(function, codes, span));
        let mut rest = codes[arguments.len()..].iter();
        for (position, parameter) in function.parameters.iter().enumerate().skip(arguments.len()) {
            let count = if parameter.arity == Arity::Rest {
                usize::MAX
            } else {
                1
            };
            let taken = rest.by_ref().take(count).map(|code| {
                self.argument(
                    code,
                    parameter.kind,
                    position == 0 && !function.has(Trait::Meters),
                    span,
                )
            });
            let mut taken = taken.collect::<Option<Vec<_>>>()?;
            arguments.push(match parameter.arity {
                Arity::Required => taken.pop()?,
                Arity::Optional => option(taken.pop()),
                Arity::Rest => quote!(Vec::from([#(#taken),*])),
            });
        }
        // Of a locale's number symbols, only the currency sign can need escaping.
        let is_plain_pattern = matches!(&codes, [_, Code { form: Form::Text(pattern), .. }]
            if function.parameter(1).is_some_and(|second| second.kind == Kind::NumberFormat)
                && !number::is_named_format(pattern) && !pattern.contains(['<', '>', '&', '"', '¤']));
        Some(Call::Direct {
            function,
            arguments,
            is_html_safe: function.has(Trait::HtmlSafe) || is_plain_pattern,
            span,
        })
    }

    /// `functions::call` or `functions::write`, with what goes before the overloads.
    pub(super) fn dynamic_call(
        &mut self,
        entry: &TokenStream,
        leading: &TokenStream,
        overloads: &[&'static Function],
        arguments: &[Code],
        span: Span,
    ) -> TokenStream {
        let (declarations, site) = (declarations(overloads), self.site(span));
        if !overloads[0].needs_caller() {
            return quote!(rt::functions::#entry(#leading, #declarations, &mut [#(#arguments),*]).via(#site)?);
        }
        let file = self.file_name();
        quote!(({
            let arguments = &mut [#(#arguments),*];
            env.set_file(#file);
            rt::functions::#entry(#leading, #declarations, arguments).via(#site)?
        }))
    }
}
