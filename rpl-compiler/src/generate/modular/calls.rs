//! Calls of built-ins, methods, functions and macros.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rpl_runtime::functions::{self, Form, Function, Kind, Overloads, Trait, evaluation, general};

use super::Generator;
use super::fields::LoopItem;
use crate::diagnostics::Label;
use crate::generate::tokens::{declarations, option, predefined};
use crate::source::Span;
use crate::syntax::ast::{Apply, Call, Expr};

/// The overloads that take so many arguments. If none does, the runtime needs all to say so.
fn fitting(overloads: Overloads, count: usize) -> Vec<&'static Function> {
    let fitting = Vec::from_iter(
        overloads
            .iter()
            .copied()
            .filter(|function| function.takes(count)),
    );
    if fitting.is_empty() {
        overloads.to_vec()
    } else {
        fitting
    }
}

impl Generator<'_> {
    /// The constant for the overloads that a call can mean.
    fn overloads(&mut self, overloads: Overloads, arguments: &[Expr]) -> Ident {
        let fitting = fitting(overloads, arguments.len());
        (self.items).embed(
            self.target.project,
            &self.frame.file.source.name,
            fitting[0],
            arguments,
        );
        let prefix = if overloads[0].form == Form::Method {
            "METHOD"
        } else {
            "BUILTIN"
        };
        (self.items).constant(
            (prefix, overloads[0].name),
            &quote!(rt::functions::Overloads),
            &declarations(&fitting),
        )
    }

    pub(super) fn apply(&mut self, apply: &Apply, span: Span) -> TokenStream {
        if let Some(arguments) = self.format_arguments(apply, span) {
            return quote!(op::formatted(env, #arguments));
        }
        let (overloads, operands, site) = self.builtin_arguments(apply, span);
        match &operands[..] {
            [receiver] if std::ptr::eq(apply.overloads[0], &evaluation::declared::exec) => {
                quote!(op::exec(env, #overloads, #receiver, #site))
            }
            [receiver] => quote!(op::apply(env, #overloads, #receiver, #site)),
            _ => quote!(op::apply_all(env, #overloads, [#(#operands),*], #site)),
        }
    }

    /// The statement that prints a built-in's result.
    pub(super) fn write(&mut self, apply: &Apply, span: Span) -> TokenStream {
        if let Some(arguments) = self.format_arguments(apply, span) {
            return quote!(op::write_formatted(env, out, #arguments)?;);
        }
        let (overloads, operands, site) = self.builtin_arguments(apply, span);
        match &operands[..] {
            [value] if std::ptr::eq(apply.overloads[0], &general::declared::string) => {
                quote!(op::write_string(env, out, #overloads, #value, #site)?;)
            }
            _ => quote!(op::write(env, out, #overloads, [#(#operands),*], #site)?;),
        }
    }

    fn builtin_arguments(
        &mut self,
        apply: &Apply,
        span: Span,
    ) -> (Ident, Vec<TokenStream>, proc_macro2::Literal) {
        let Apply {
            overloads,
            arguments,
            ..
        } = apply;
        let function = fitting(overloads, arguments.len())[0];
        self.evaluates |= function.has(Trait::Evaluates);
        if let Some(feature) = function
            .feature
            .or(function.has(Trait::Evaluates).then_some("eval"))
        {
            self.needs_feature(feature, span);
        }
        let last_effect = arguments
            .iter()
            .skip(1)
            .rposition(|argument| !argument.is_plain());
        let operands = arguments.iter().enumerate().map(|(position, argument)| {
            let next = last_effect
                .filter(|last| position <= *last)
                .map(|last| &arguments[last + 1]);
            match (overloads[0].guards(position), next) {
                (true, None) => self.guarded(argument),
                (true, Some(_)) => {
                    let operand = self.guarded(argument);
                    quote!(Ok(#operand?))
                }
                (false, None) => self.operand(argument),
                (false, Some(next)) => {
                    let operand = self.operand(argument);
                    self.before(operand, argument, next)
                }
            }
        });
        let operands = operands.collect();
        (
            self.overloads(overloads, arguments),
            operands,
            self.site_with(span, arguments),
        )
    }

    /// For `value?string("pattern")`: the value, the parsed pattern and the place.
    fn format_arguments(&mut self, apply: &Apply, span: Span) -> Option<TokenStream> {
        let [value, format] = &apply.arguments[..] else {
            return None;
        };
        let text = format.literal_text()?;
        let mut parsed = |kind| {
            let has_it = |function: &&Function| {
                function
                    .parameter(1)
                    .is_some_and(|second| second.kind == kind)
            };
            (apply.overloads.iter().any(has_it) && Kind::of_pattern(text) == kind)
                .then(|| self.items.parsed_format(kind, text))?
        };
        let (number, date) = (parsed(Kind::NumberFormat), parsed(Kind::DateFormat));
        number.as_ref().or(date.as_ref())?;
        let (number, date) = (option(number), option(date));
        let overloads = self.overloads(apply.overloads, &apply.arguments);
        let pattern = quote!(&op::Pattern { text: #text, overloads: #overloads, number: #number, date: #date });
        let pattern = self
            .items
            .constant(("FORMAT", text), &quote!(&op::Pattern), &pattern);
        let (operand, site) = (self.operand(value), self.site_with(span, [value]));
        Some(quote!(#operand, #pattern, #site))
    }

    /// `callee(arguments)`.
    pub(super) fn call_function(
        &mut self,
        callee: &Expr,
        arguments: &[Expr],
        span: Span,
    ) -> TokenStream {
        let name = callee.name().unwrap_or_default();
        let method = functions::find(Form::Method, name);
        let found = if name.is_empty() {
            option(Some(self.present(callee)))
        } else {
            let slot = self.slot(name);
            match predefined(name).filter(|_| method.is_none()) {
                Some(directive) => quote!(env.variable(#slot).or(Some(#directive))),
                None => quote!(env.variable(#slot)),
            }
        };
        let (operands, site) = (self.operands(arguments, Self::operand), self.site(span));
        let Some(method) = method else {
            return quote!(op::call(env, #found, #name, [#(#operands),*], #site));
        };
        if let Some(feature) = fitting(method, arguments.len())[0].feature {
            let place = Label::new(&self.frame.file.source, span, "");
            self.gated_calls
                .entry(method[0].name)
                .or_insert((feature, place));
        }
        let overloads = self.overloads(method, arguments);
        quote!(op::call_method(env, #found, #overloads, [#(#operands),*], #site))
    }

    /// `Value`s that may be missing.
    pub(super) fn values<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Vec<TokenStream> {
        let operands = exprs.into_iter().map(|expr| self.operand(expr));
        operands.map(|operand| quote!(#operand?)).collect()
    }

    pub(super) fn call_macro(&mut self, call: &Call, tag: Span) -> TokenStream {
        let site = self.site(tag);
        let callee = match call.callee.name() {
            Some(name) => {
                let otherwise = predefined(name).unwrap_or_else(|| quote!(rt::Value::Missing));
                let slot = self.slot(name);
                quote!(op::directive(env, #slot, #otherwise, #site)?)
            }
            None => self.present(&call.callee),
        };
        let values = self.values(call.arguments.iter().map(|(_, value)| value));
        let names = (call.arguments.iter()).filter_map(|(name, _)| Some(&name.as_ref()?.text));
        let arguments = match call.arguments.first() {
            Some((None, _)) => quote!(rt::Arguments::Positional(&[#(#values),*])),
            _ => quote!(rt::Arguments::Named(&[#((#names, #values)),*])),
        };
        if call.body.is_empty() {
            return quote!(op::call_macro(env, out, &#callee, #arguments, #site)?;);
        }
        let names = || call.loop_variables.iter().map(|name| &name.text);
        let slots = Vec::from_iter(names().map(|name| self.slot(name)));
        let (content, inner) = self.with_loop_items(names().map(LoopItem::dynamic), |this| {
            this.without_invariants(|this| this.closure(&call.body))
        });
        let result = quote!(env.call_with_content(out, &#callee, #arguments, &[#(#slots),*], #content).via(#site));
        self.carry_on(&result, inner)
    }
}
