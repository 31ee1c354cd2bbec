//! Calls of the template's own macros and functions.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::jumps::Enclosed;
use super::routines::nested_counts;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::expressions::Purpose;
use crate::generate::inlined::state::Binding;
use crate::generate::inlined::types::Ty;
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Call, Expr, Routine};

/// A routine that is called with more combinations of types than this takes `Value`s for the rest.
const MOST_INSTANCES: usize = 6;
/// A callee is written inside its caller, so this bounds the compiler's stack.
const LONGEST_CALL_CHAIN: usize = 40;

/// A call of a routine that is known at compile time.
struct Direct {
    /// What has to run first.
    setup: TokenStream,
    /// The function and its arguments, each followed by a comma.
    function: Ident,
    arguments: TokenStream,
    instance: usize,
}

/// The parameter that each argument is for, `None` for the surplus. Nothing if the call must fail.
fn positions(routine: &Routine, names: &[Option<&str>]) -> Option<Vec<Option<usize>>> {
    let position = |(index, name): (usize, &Option<&str>)| match name {
        Some(name) => routine
            .parameters
            .iter()
            .position(|parameter| parameter.text == *name),
        None => (index < routine.parameters.len()).then_some(index),
    };
    let positions: Vec<Option<usize>> = names.iter().enumerate().map(position).collect();
    let is_complete = (0..routine.required()).all(|required| positions.contains(&Some(required)));
    (is_complete && (routine.rest.is_some() || !positions.contains(&None))).then_some(positions)
}

impl Generator<'_> {
    fn routine_file(&self, routine: usize) -> (Rc<File>, usize) {
        (
            Rc::clone(&self.facts.routines[routine].file),
            self.facts.routines[routine].index,
        )
    }

    /// Nothing if the call is wrong, which is then left to the runtime to say.
    fn direct(
        &mut self,
        id: usize,
        is_function: bool,
        arguments: &[(Option<&str>, &Expr)],
        span: Span,
    ) -> Option<Direct> {
        let (file, index) = self.routine_file(id);
        let routine = &file.template.routines[index];
        let names: Vec<Option<&str>> = arguments.iter().map(|(name, _)| *name).collect();
        let positions = positions(routine, &names).filter(|_| {
            routine.is_function == is_function && self.pass.depth < LONGEST_CALL_CHAIN
        })?;
        let mut values: Vec<Code> = arguments
            .iter()
            .map(|(_, value)| self.value(value))
            .collect();
        // Arguments are evaluated in the order of the call, and all of them before any is checked.
        let mut setup = TokenStream::new();
        if !positions.is_sorted()
            || routine.rest.is_some()
            || values.iter().any(|value| value.ty.may_be_missing())
        {
            let held: Vec<Ident> = (0..values.len())
                .map(|position| format_ident!("_{position}"))
                .collect();
            setup = quote!(let (#(#held,)*) = (#(#values,)*););
            values = values
                .iter()
                .zip(&held)
                .map(|(value, held)| Code::moved(value.ty.clone(), held))
                .collect();
        }
        let (mut passed, mut surplus) = (vec![None; routine.parameters.len()], Vec::new());
        for ((value, position), name) in
            values.into_iter().zip(positions).zip(names.iter().copied())
        {
            match position {
                Some(position) if position < routine.required() => {
                    passed[position] = Some(self.required(value, routine, position, span))
                }
                Some(position) => passed[position] = Some(value),
                None => surplus.push((name, self.boxed(value))),
            }
        }
        if routine.rest.is_some() {
            passed.push(Some(self.surplus(
                &surplus,
                is_function || names.first().is_some_and(Option::is_none),
                span,
            )));
        }
        let types = |passed: &[Option<Code>]| {
            passed
                .iter()
                .map(|code| Some(code.as_ref()?.ty.clone()))
                .collect::<Vec<_>>()
        };
        if self.facts.routines[id].instances.len() >= MOST_INSTANCES
            && self.facts.known_instance(id, &types(&passed)).is_none()
        {
            passed = passed
                .into_iter()
                .map(|code| Some(self.boxed(code?)))
                .collect();
        }
        let instance = self.facts.instance(id, types(&passed));
        let entry = self.facts.instances[instance]
            .entry
            .get_or_insert_with(|| self.frame.assigned.clone());
        self.facts.changed |= entry.intersect(&self.frame.assigned);
        self.frame.calls = true;
        let (function, common, passed) = (
            self.instance_function(id, instance),
            self.common_arguments(!is_function),
            passed.iter().flatten(),
        );
        Some(Direct {
            setup,
            function,
            arguments: quote!(#common #(#passed,)*),
            instance,
        })
    }

    fn required(&mut self, value: Code, routine: &Routine, position: usize, span: Span) -> Code {
        let (name, parameter) = (&routine.name.text, &routine.parameters[position].text);
        let (option, ty) = match &value.ty {
            _ if !value.ty.may_be_missing() => return value,
            Ty::Option(inner, _) => (quote!(#value), Ty::clone(inner)),
            _ => (quote!(#value.present().ok()), Ty::PRESENT),
        };
        self.fallible(ty, quote!(rt::required(#option, #name, #parameter)), span)
    }

    /// The value of a final `rest...` parameter.
    fn surplus(
        &mut self,
        surplus: &[(Option<&str>, Code)],
        is_positional: bool,
        span: Span,
    ) -> Code {
        let (names, values) = (
            surplus.iter().map(|(name, _)| name),
            surplus.iter().map(|(_, value)| value),
        );
        let container = if is_positional {
            quote!(sequence(env, Vec::from([#(#values.into_item()),*])))
        } else {
            quote!(hash(env, [#((rt::Text::new(#names), #values)),*]))
        };
        self.fallible(Ty::PRESENT, quote!(rt::operators::#container), span)
    }

    pub(in crate::generate::inlined) fn call_known_function(
        &mut self,
        routine: usize,
        span: Span,
        arguments: &[Expr],
    ) -> Code {
        let arguments: Vec<_> = arguments.iter().map(|argument| (None, argument)).collect();
        let Some(Direct {
            setup,
            function,
            arguments,
            instance,
        }) = self.direct(routine, true, &arguments, span)
        else {
            return self.decline();
        };
        // In a recursive call before any `<#return>`, nothing is known of the result.
        let ty = self.facts.instances[instance]
            .result
            .get_or_insert(Ty::ANY)
            .clone();
        let site = self.site(span);
        let call = quote!(#function(#arguments).via(#site)?);
        if setup.is_empty() {
            Code::new(ty, call)
        } else {
            Code::compound(ty, quote!({ #setup #call }))
        }
    }

    pub(super) fn call_macro(&mut self, tag: Span, call: &Call) -> TokenStream {
        let callee = match call.callee.name() {
            Some(name) => self.name(name, Purpose::Callee),
            None => self.present(&call.callee),
        };
        match (&callee.ty, &callee.form) {
            (Ty::Routine(routine), Form::Known) => self
                .call_known_macro(*routine, tag, call)
                .unwrap_or_else(|| self.decline_statement()),
            _ => self.call_macro_value(callee, tag, call),
        }
    }

    fn call_known_macro(&mut self, routine: usize, tag: Span, call: &Call) -> Option<TokenStream> {
        let arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|(name, value)| (name.as_ref().map(AsRef::as_ref), value))
            .collect();
        let Direct {
            setup,
            function,
            arguments,
            instance,
        } = self.direct(routine, false, &arguments, tag)?;
        let (file, index) = self.routine_file(routine);
        let routine = &file.template.routines[index];
        let Some((fewest, _)) = nested_counts(routine) else {
            let site = self.site(tag);
            let call = quote!(#function(#arguments).via(#site)?;);
            return Some(if setup.is_empty() {
                call
            } else {
                quote!({ #setup #call })
            });
        };
        let (mut parameters, mut bindings) = (Vec::new(), Vec::new());
        for (position, (ty, rust_type)) in self
            .nested_parameters(routine, instance)
            .into_iter()
            .enumerate()
        {
            let name = call
                .loop_variables
                .get(position)
                .map(|name| name.text.clone());
            let local = self.frame.names.local(name.as_deref().unwrap_or("unused"));
            let option = (position >= fewest).then(|| quote!(#local.clone()));
            bindings.extend(name.map(|name| Binding {
                name,
                code: Code::local(ty, &local),
                option,
            }));
            parameters.push(quote!(#local: #rust_type));
        }
        let content = self.enclosed(|this| this.repeated(bindings, &call.body));
        let statements = &content.statements;
        let result = quote!(#function(#arguments &mut |out: &mut rt::Out, #(#parameters),*| { #statements Ok(()) }));
        Some(self.finish_call(&setup, &result, &content, tag))
    }

    fn call_macro_value(&mut self, callee: Code, tag: Span, call: &Call) -> TokenStream {
        let callee = self.boxed(callee);
        let name = call.callee.name().filter(|_| callee.ty.may_be_missing());
        let check = name.map(|name| {
            let site = self.site(tag);
            quote!(callee.named_macro(#name).at(#site)?;)
        });
        let values: Vec<Code> = call
            .arguments
            .iter()
            .map(|(_, value)| self.any_value(value))
            .collect();
        let names = call
            .arguments
            .iter()
            .filter_map(|(name, _)| Some(&name.as_ref()?.text));
        let (held, arguments) = match call.arguments[..] {
            // An array would move the value.
            [(None, _)] => (
                quote!(#(#values)*),
                quote!(Positional(::core::slice::from_ref(&arguments))),
            ),
            [(None, _), ..] => (quote!([#(#values),*]), quote!(Positional(&arguments))),
            _ => (quote!([#((#names, #values)),*]), quote!(Named(&arguments))),
        };
        // Only a predefined directive can be a value here, and those pass nothing to their content.
        let content = self.enclosed(|this| this.repeated([], &call.body));
        let statements = &content.statements;
        self.frame.calls = true;
        let setup = quote!(let callee = #callee; #check let arguments = #held;);
        let result = quote!(rt::call_directive(env, out, &callee, rt::Arguments::#arguments, &mut |out| { #statements Ok(()) }));
        self.finish_call(&setup, &result, &content, tag)
    }

    fn finish_call(
        &mut self,
        setup: &TokenStream,
        result: &TokenStream,
        content: &Enclosed,
        tag: Span,
    ) -> TokenStream {
        let site = self.site(tag);
        let Some(flag) = content.declaration() else {
            return quote!({ #setup #result.via(#site)?; });
        };
        let jumps = self.resume(content, &quote!());
        quote!({ #setup #flag let result = #result; #jumps result.via(#site)?; })
    }
}
