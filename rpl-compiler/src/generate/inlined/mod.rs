//! Inlined code: one function with typed variables, for a small template.
//!
//! Each expression gets the most specific Rust type that is sure to hold it, and the run-time
//! `Value` where there is none. Whatever has no typed form calls the function that the evaluator
//! would call, so a lenient template's mistakes fail the same way in both.
//!
//! A variable's type is the join of all that is assigned to it, which is known only after the
//! whole template has been seen. So the generator runs until a pass learns nothing new, usually
//! twice, and keeps the code of the last.
//!
//! Variables are Rust locals, macros are plain functions, and included files are written out in
//! place. The generator declines a template that needs its variables by name: one that evaluates
//! text, computes an include, or passes a macro around. It also declines a large one.

mod code;
mod expressions;
mod state;
mod statements;
mod types;

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::assemble::{Start, assemble};
use super::items::Items;
use super::tokens::parsed;
use super::{Generated, Main, Target};
use crate::project::{File, Project};
use crate::schema::Schema;
use state::{Facts, Frame, Pass};

/// A chain of variables, each assigned from a later one, takes a pass for each link.
const MOST_PASSES: usize = 12;

/// A release build takes some seconds for this many statements and operations that can fail.
const MOST_OPERATIONS: usize = 1000;

/// An inlined template.
pub(super) struct Inlined {
    pub generated: Generated,
    /// How many operations came from each file.
    pub operations: HashMap<*const File, usize>,
}

/// Compiles `main`, unless it has to be modular.
pub(super) fn generate(target: &Target<'_>, main: &Main) -> Option<Inlined> {
    let mut facts = Facts::default();
    for _ in 0..MOST_PASSES {
        let mut generator = Generator {
            project: target.project,
            schema: target.schema,
            record_type: parsed(target.record_type),
            facts,
            items: Items::default(),
            pass: Pass::default(),
            frame: Frame::main(&main.file),
        };
        let statements = generator.file_body(&main.file, true);
        let locals = generator.declare_locals();
        if generator.facts.is_declined {
            return None;
        }
        if !std::mem::take(&mut generator.facts.changed) {
            return Some(generator.finish(target, main, &quote!(#locals #statements)));
        }
        facts = generator.facts;
    }
    None
}

/// One pass over a template.
struct Generator<'p> {
    project: &'p Project,
    schema: &'p Schema,
    record_type: TokenStream,
    /// What all passes so far have learnt.
    facts: Facts,
    items: Items,
    pass: Pass,
    /// The function that it is in.
    frame: Frame,
}

impl Generator<'_> {
    fn has_variable_struct(&self) -> bool {
        (self.facts.variables.iter()).any(|variable| variable.is_in_struct)
    }

    /// What every generated function takes. A template's function writes nowhere, so has no `out`.
    fn common_parameters(&self, writes: bool) -> TokenStream {
        let record = &self.record_type;
        let out = writes.then(|| quote!(out: &mut rt::Out,));
        let variables =
            (self.has_variable_struct()).then(|| quote!(variables: &TemplateVariables<'a>,));
        quote!(env: &rt::Env<'a>, #out record: &'a #record, #variables)
    }

    fn common_arguments(&self, writes: bool) -> TokenStream {
        let out = writes.then(|| quote!(out,));
        let variables = self.has_variable_struct().then(|| quote!(variables,));
        quote!(env, #out record, #variables)
    }

    fn variable_struct(&self) -> Option<TokenStream> {
        let fields = self.pass.fields.iter().map(|(id, field)| {
            let ty = self.rust_type(&self.facts.variables[*id].ty);
            quote!(#field: rt::Variable<#ty>,)
        });
        self.has_variable_struct().then(|| {
            quote! {
                #[derive(Default)]
                struct TemplateVariables<'a> { #(#fields)* _record: ::core::marker::PhantomData<&'a ()> }
            }
        })
    }

    fn finish(mut self, target: &Target<'_>, main: &Main, body: &TokenStream) -> Inlined {
        let (parameters, variables) = (self.common_parameters(true), self.variable_struct());
        let state = (variables.is_some()).then(|| quote!(&TemplateVariables::default()));
        let render = quote! {
            #[inline]
            fn render<'a>(#parameters) -> rt::Result<()> {
                #body
                Ok(())
            }
            #variables
        };
        self.items.definitions.insert(0, render);
        let start = Start {
            main,
            setup: TokenStream::new(),
            render: quote!(render(&env, out, record, #state)),
            size: self.pass.text_size,
        };
        Inlined {
            generated: assemble(target, self.items, &[start], &TokenStream::new()),
            operations: self.pass.operations_by_file,
        }
    }
}
