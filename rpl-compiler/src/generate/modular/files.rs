//! The functions of files and routines, and `<#include>` and `<#import>`.
//!
//! A literal path becomes a call. For any other, each file that it can mean is compiled, and the
//! runtime chooses.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rpl_runtime::library::Reading;

use super::printing::Passage;
use super::{Frame, Generator};
use crate::generate::items::declare_prefixes;
use crate::generate::tokens::{debug_tokens, option, unsuffixed};
use crate::project::{File, PathPattern, literal_readings};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Include, Routine};

/// A file or one of its routines.
#[derive(Clone)]
pub(super) struct Entry {
    pub function: Ident,
    file: Rc<File>,
    /// For a file that the runtime can choose: how it was read, as a Rust expression.
    reading: Option<TokenStream>,
}

/// What the functions of a file or routine are named after.
fn stem(file: &File, routine: Option<usize>) -> (&str, &'static str) {
    match routine.map(|index| &file.template.routines[index]) {
        Some(routine) if routine.is_function => (&routine.name.text, "function"),
        Some(routine) => (&routine.name.text, "macro"),
        None => {
            let name = file.source.name.rsplit('/').next().unwrap_or_default();
            (rpl_runtime::library::path::split_extension(name).0, "file")
        }
    }
}

impl Generator<'_> {
    /// The number and the entry of a file or routine. Its function is written later.
    pub(super) fn entry(&mut self, file: &Rc<File>, routine: Option<usize>) -> (usize, &mut Entry) {
        let entry = self.entries.entry((Rc::as_ptr(file), routine));
        let (number, (name, kind)) = (entry.index(), stem(file, routine));
        let new = || Entry {
            function: self.items.names.function(name, kind),
            file: Rc::clone(file),
            reading: None,
        };
        (number, entry.or_insert_with(new))
    }

    /// Writes the function of each entry, which can add more entries.
    pub(super) fn write_entries(&mut self) {
        let mut written = 0;
        while let Some((&(_, routine), entry)) = self.entries.get_index(written) {
            let Entry { function, file, .. } = entry.clone();
            self.frame = Frame::new(&file, stem(&file, routine).0.to_owned());
            let body = match routine {
                Some(index) => self.routine_body(&file.template.routines[index]),
                None => self.file_body(&file),
            };
            let record = &self.record_type;
            self.items.definitions.push(quote! {
                #[inline(never)]
                fn #function<'a>(env: &rt::Env<'a>, out: &mut rt::Out, record: &'a #record, arguments: rt::Arguments<'_, 'a>, nested: rt::Nested<'_, 'a>) -> rt::Result<rt::Flow> {
                    #body
                    Ok(rt::Flow::Next)
                }
            });
            written += 1;
        }
    }

    fn file_body(&mut self, file: &File) -> TokenStream {
        if let Some(failure) = self.items.failure(file) {
            return failure;
        }
        let routines = 0..file.template.routines.len();
        let parts = routines
            .map(|index| self.part(|this| this.define(index)))
            .collect();
        let mut passage = Passage {
            parts,
            ..Passage::default()
        };
        self.extend(&mut passage, &file.template.body);
        let (prefixes, statements) = (declare_prefixes(file), self.statements(passage.parts));
        quote!(#prefixes #statements)
    }

    fn routine_body(&mut self, routine: &Routine) -> TokenStream {
        let (name, parameters) = (
            &routine.name.text,
            routine.parameters.iter().map(|name| &name.text),
        );
        let (required, has_rest) = (unsuffixed(routine.required()), routine.rest.is_some());
        let slots = Vec::from_iter(
            routine
                .local_names()
                .into_iter()
                .map(|name| self.defined_slot(name)),
        );
        let statements = self.with_local(&format_ident!("nested"), quote!(rt::Nested<'_, 'a>), |this| {
            let defaults = routine.optional().map(|(parameter, default)| {
                this.part(|this| {
                    let (slot, value, site) = (this.slot(&parameter.text), this.operand(default), this.site(default.span));
                    quote!(if env.lacks_argument(#slot) { op::assign(env, rt::Scope::Local, #slot, #value, #site)?; })
                })
            });
            let mut passage = Passage { parts: defaults.collect(), ..Passage::default() };
            this.extend(&mut passage, &routine.body);
            this.statements(passage.parts)
        });
        quote! {
            let signature = &rt::Signature::<&str> { name: #name, parameters: &[#(#parameters),*], required: #required, has_rest: #has_rest };
            op::bind(env, arguments, signature, &[#(#slots),*])?;
            #statements
        }
    }

    /// Gives the current file's routine its name.
    pub(super) fn define(&mut self, index: usize) -> TokenStream {
        let file = Rc::clone(&self.frame.file);
        let Routine {
            name, is_function, ..
        } = &file.template.routines[index];
        let (slot, number) = (
            self.defined_slot(&name.text),
            unsuffixed(self.entry(&file, Some(index)).0),
        );
        quote!(op::define(env, #slot, #number, #is_function);)
    }

    /// What lets the runtime call an entry by its number.
    pub(super) fn dispatch(&self) -> TokenStream {
        let (record, functions) = (
            &self.record_type,
            self.entries.values().map(|entry| &entry.function),
        );
        quote! {
            struct TemplateRoutines<'a>(&'a #record);

            impl rt::Code for TemplateRoutines<'_> {
                fn run<'a>(&'a self, routine: u32, env: &rt::Env<'a>, out: &mut rt::Out, arguments: rt::Arguments<'_, 'a>, nested: rt::Nested<'_, 'a>) -> rt::Result<()> {
                    ROUTINES[routine as usize](env, out, self.0, arguments, nested).map(|_| ())
                }
            }

            static ROUTINES: &[for<'a> fn(&rt::Env<'a>, &mut rt::Out, &'a #record, rt::Arguments<'_, 'a>, rt::Nested<'_, 'a>) -> rt::Result<rt::Flow>] = &[#(#functions),*];
        }
    }

    /// The table of the files that the runtime can choose from.
    pub(super) fn compiled_files(&self) -> TokenStream {
        let files = self
            .entries
            .values()
            .enumerate()
            .filter_map(|(number, entry)| {
                let (name, reading, number) = (
                    &entry.file.source.name,
                    entry.reading.as_ref()?,
                    unsuffixed(number),
                );
                Some(quote!(rt::CompiledFile { name: #name, reading: #reading, routine: #number }))
            });
        quote!(&[#(#files),*])
    }

    pub(super) fn include(&mut self, include: &Include, tag: Span) -> TokenStream {
        let (project, from) = (self.target.project, &self.frame.file.source.name);
        if let Some([file]) = project.literal_include(from, include).as_deref() {
            let (site, function) = (self.site(tag), &self.entry(file, None).1.function);
            return quote!(op::include(env, out, record, #function, #site)?;);
        }
        self.compile_matches(
            &PathPattern::of(&include.path),
            &literal_readings(include).0,
            tag,
        );
        let (path, site) = (self.printed(&include.path), self.site(tag));
        let Include {
            parse,
            encoding,
            cleanup,
            cleanup_mode,
            ..
        } = include;
        if [parse, encoding, cleanup, cleanup_mode]
            .iter()
            .all(|option| option.is_none())
        {
            return quote!(op::include_path(env, out, &#path, rt::Reading::TEMPLATE, #site)?;);
        }
        let parse = parse
            .as_ref()
            .map_or(quote!(true), |parse| self.truth(parse));
        let encoding = option(encoding.as_ref().map(|encoding| self.string(encoding)));
        let cleanup = cleanup
            .as_ref()
            .map_or(quote!(false), |cleanup| self.truth(cleanup));
        let mode = cleanup_mode
            .as_ref()
            .map_or(quote!("empty"), |mode| self.string(mode));
        quote!({
            let (path, parse, encoding): (_, _, Option<rt::Text<'a>>) = (#path, #parse, #encoding);
            let cleanup = rt::Cleanup::new(#cleanup, &#mode).at(#site)?;
            op::include_path(env, out, &path, rt::Reading { parse, cleanup, encoding: encoding.as_deref() }, #site)?;
        })
    }

    pub(super) fn import(&mut self, path: &Expr, name: &str, tag: Span) -> TokenStream {
        self.compile_matches(&PathPattern::of(path), &[Reading::TEMPLATE], tag);
        let (path, slot, site) = (self.printed(path), self.defined_slot(name), self.site(tag));
        quote!(op::import(env, &#path, #slot, #site)?;)
    }

    /// Compiles the files that `path` can mean, for the runtime to choose from.
    fn compile_matches(&mut self, path: &PathPattern, readings: &[Reading<'_>], tag: Span) {
        let names = self
            .target
            .project
            .matches(&self.frame.file.source.name, path);
        let parses = readings.is_empty() || readings.iter().any(|reading| reading.parse);
        self.evaluates |=
            parses && (path.literal().is_none() || names.is_empty() || readings.is_empty());
        if path.is_remote() {
            self.needs_feature("http", tag);
            if parses {
                self.needs_feature("eval", tag);
            }
        }
        for reading in readings {
            let (parse, cleanup, encoding) = (
                reading.parse,
                debug_tokens(&reading.cleanup),
                option(reading.encoding),
            );
            let tokens = match *reading {
                Reading::TEMPLATE => quote!(rt::Reading::TEMPLATE),
                _ => {
                    quote!(rt::Reading { parse: #parse, cleanup: rt::Cleanup::#cleanup, encoding: #encoding })
                }
            };
            for name in &names {
                let file = self.target.project.load(name, *reading);
                self.entry(&file, None).1.reading = Some(tokens.clone());
            }
        }
    }

    /// Compiles the files that `using` names by their paths.
    pub(super) fn compile_handler_files(&mut self, using: &Expr) {
        match &using.bare().kind {
            ExprKind::Sequence(handlers) => {
                (handlers.iter()).for_each(|handler| self.compile_handler_files(handler))
            }
            ExprKind::Text(_) | ExprKind::Interpolated(_) => {
                self.compile_matches(&PathPattern::of(using), &[Reading::TEMPLATE], using.span);
            }
            ExprKind::Special(_) | ExprKind::Hash(_) => {}
            // A variable may hold a path, whose file then comes from the context's library.
            _ => self.evaluates = true,
        }
    }
}
