//! Putting a pass's functions and tables together.

use std::rc::Rc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rpl_runtime::Limits;

use super::code::{name_table, parsed, unsuffixed};
use super::state::Frame;
use super::{Generated, Generator, Target};
use crate::project::File;

/// The main function, and the function behind each number that the runtime can call.
pub(super) struct Body {
    render: TokenStream,
    entries: Vec<Ident>,
}

impl Generator<'_> {
    pub(super) fn main(&mut self, main: &Rc<File>) -> Body {
        let statements = self.file_body(main, true);
        let (parameters, locals) = (self.common_parameters(true), self.declare_locals());
        let render = quote! {
            #[inline]
            fn render<'a>(#parameters) -> rt::Result<()> {
                #locals
                #statements
                Ok(())
            }
        };
        // Writing an entry can add more.
        let mut entries = Vec::new();
        while let Some((_, entry)) = self.items.entries.get_index(entries.len()) {
            let entry = entry.clone();
            self.frame = Frame::main(&entry.file);
            entries.push(match entry.routine {
                Some(index) => self.shared_routine(&entry.file, index),
                None => self.separate_file(&entry.file),
            });
        }
        Body { render, entries }
    }

    fn has_variable_struct(&self) -> bool {
        self.facts
            .variables
            .iter()
            .any(|variable| variable.is_in_struct)
    }

    /// What every generated function takes. A template's function writes nowhere, so has no `out`.
    pub(super) fn common_parameters(&self, writes: bool) -> TokenStream {
        let record = &self.record_type;
        let out = writes.then(|| quote!(out: &mut rt::Out,));
        let variables = self
            .has_variable_struct()
            .then(|| quote!(variables: &TemplateVariables<'a>,));
        let code = self
            .facts
            .is_sharing
            .then(|| quote!(code: &'a dyn rt::Code,));
        quote!(env: &rt::Env<'a>, #out record: &'a #record, #variables #code)
    }

    pub(super) fn common_arguments(&self, writes: bool) -> TokenStream {
        let out = writes.then(|| quote!(out,));
        let variables = self.has_variable_struct().then(|| quote!(variables,));
        quote!(env, #out record, #variables)
    }

    pub(super) fn assemble(mut self, main: &File, body: &Body, target: &Target<'_>) -> Generated {
        let (name, crate_path, record) = (
            parsed(target.name),
            parsed(target.crate_path),
            &self.record_type,
        );
        if self
            .items
            .features
            .iter()
            .any(|(feature, _)| *feature == "xslt")
        {
            self.project
                .add_stylesheet_files(main, &mut self.items.embedded);
        }
        let (program, sites, variables) =
            (self.program(main), self.sites(), self.variable_struct());
        let (fingerprints, dispatch) = (self.fingerprints(), self.dispatch(&body.entries));
        let constants = self.items.constants.values().map(|(_, item)| item);
        let slots = self.slot_names().enumerate().map(|(index, name)| {
            let (slot, index) = (&self.items.slots[name], unsuffixed(index));
            quote!(const #slot: rt::Slot = rt::Slot(#index);)
        });
        let slots: TokenStream = slots.collect();
        let (render, functions, size) = (
            &body.render,
            &self.items.functions,
            unsuffixed(self.items.text_size.min(1 << 20)),
        );
        let (before, after, state) = if self.facts.is_sharing {
            (
                quote!(let code = TemplateRoutines(record);),
                quote!(env.attach(&code);),
                quote!(&code),
            )
        } else if self.has_variable_struct() {
            (quote!(), quote!(), quote!(&TemplateVariables::default()))
        } else {
            Default::default()
        };
        let tokens = quote! {
            #[allow(unused, unused_qualifications, non_snake_case, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction, reason = "the template's shape decides this code's")]
            const _: () = {
                use #crate_path::__private as rt;
                use rt::prelude::{Err, None, Ok, Option, Some, String, Vec, *};

                impl<'a> rt::Template<#record> for #name {
                    fn render_into(&self, record: &#record, context: &rt::Context, buffer: &mut String) -> rt::Result<()> {
                        #before
                        let arena = rt::Arena::new();
                        let env = rt::Env::new(context, record, &PROGRAM, &arena);
                        #after
                        env.render_into(buffer, |out| render(&env, out, record, #state))
                    }

                    fn render(&self, record: &#record, context: &rt::Context) -> rt::Result<String> {
                        static SIZE: rt::SizeHint = rt::SizeHint::new(#size);
                        SIZE.render(|buffer| rt::Template::render_into(self, record, context, buffer))
                    }
                }

                #render
                #(#functions)*
                #variables
                #dispatch
                #(#constants)*
                #slots
                #program
                #sites
                #fingerprints
            };
        };
        let embedded = std::mem::take(&mut self.items.embedded)
            .into_iter()
            .collect();
        Generated {
            tokens,
            features: self.items.features,
            embedded,
        }
    }

    /// The name of each slot. The constants come last.
    fn slot_names(&self) -> impl Iterator<Item = &str> {
        let (slots, constants) = (&self.items.slots, &self.items.defined_constants);
        let others = slots.keys().filter(|name| !constants.contains_key(*name));
        others.chain(constants.keys()).map(String::as_str)
    }

    fn program(&self, main: &File) -> TokenStream {
        let (file, options) = (&main.source.name, self.project.options());
        let templates = self
            .items
            .entries
            .values()
            .enumerate()
            .filter_map(|(routine, entry)| {
                let (name, reading, routine) = (
                    &entry.file.source.name,
                    entry.reading.as_ref()?,
                    unsuffixed(routine),
                );
                Some(quote!(rt::CompiledFile { name: #name, reading: #reading, routine: #routine }))
            });
        let files = self.items.embedded.iter().filter_map(|name| {
            let content = Literal::byte_string(
                &self
                    .project
                    .library()
                    .read(name, Limits::DEFAULT.template_size)
                    .ok()?,
            );
            Some(quote!((#name, #content)))
        });
        let names = name_table(&Vec::from_iter(self.slot_names()));
        let constants = self.items.defined_constants.values().map(|constant| {
            let text = &constant.text;
            if constant.is_global {
                quote!((rt::Namespace::GLOBAL, #text))
            } else {
                quote!((rt::Namespace::MAIN, #text))
            }
        });
        let fields = [
            self.facts
                .is_sharing
                .then(|| quote!(names: #names, constants: &[#(#constants),*], templates: &[#(#templates),*],)),
            (!self.items.embedded.is_empty()).then(|| quote!(files: &[#(#files),*],)),
            options.escapes_html.then(|| quote!(escapes_html: true,)),
            options.tracks_links.then(|| quote!(tracks_links: true,)),
            self.facts
                .evaluates
                .then(|| quote!(evaluator: rt::EVALUATOR,)),
        ];
        let plain = quote!(rt::Program::new(#file));
        let program = if fields.iter().any(Option::is_some) {
            quote!(rt::Program { #(#fields)* ..#plain })
        } else {
            plain
        };
        quote!(static PROGRAM: rt::Program = #program;)
    }

    fn sites(&self) -> TokenStream {
        let count = unsuffixed(self.items.sites.len());
        let sites = self.items.sites.iter().map(|((_, span), source)| {
            let rpl_runtime::error::Site {
                file,
                line,
                column,
                excerpt,
            } = source.site(*span);
            let (line, column) = (
                Literal::u32_unsuffixed(line),
                Literal::u32_unsuffixed(column),
            );
            quote!(rt::Site::new(#file, #line, #column, #excerpt))
        });
        quote!(static SITES: [rt::Site<'static>; #count] = [#(#sites),*];)
    }

    fn variable_struct(&self) -> Option<TokenStream> {
        let fields = self.items.fields.iter().map(|(id, field)| {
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

    fn dispatch(&self, entries: &[Ident]) -> Option<TokenStream> {
        let (record, numbers) = (&self.record_type, (0..entries.len()).map(unsuffixed));
        self.facts.is_sharing.then(|| {
            quote! {
                struct TemplateRoutines<'a>(&'a #record);

                impl rt::Code for TemplateRoutines<'_> {
                    fn run<'a>(&'a self, routine: u32, env: &rt::Env<'a>, out: &mut rt::Out, arguments: rt::Arguments<'_, 'a>, nested: rt::Nested<'_, 'a>) -> rt::Result<rt::Value<'a>> {
                        match routine {
                            #(#numbers => #entries(env, out, self.0, self, arguments, nested),)*
                            _ => Ok(rt::Value::Missing),
                        }
                    }
                }
            }
        })
    }

    /// Has rustc confirm that the definitions which the compiler read are the ones in use.
    fn fingerprints(&self) -> TokenStream {
        let assertions = self.schema.records.iter().filter_map(|record| {
            let (ty, fingerprint) = (parsed(&record.rust_type.as_ref()?.replace("'a", "'static")), record.fingerprint?);
            let message = format!("rpl read another definition of `{}` than the one in use", record.name);
            Some(quote!(::core::assert!(<#ty as rt::fields::Derived>::FINGERPRINT == #fingerprint, #message);))
        });
        quote!(#(#assertions)*)
    }
}
