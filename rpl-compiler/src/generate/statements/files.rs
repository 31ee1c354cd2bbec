//! `<#include>` and `<#import>`.
//!
//! A file with a literal path is written out in place, where it sees the Rust locals around it.
//! Otherwise each file that the path can mean becomes a function, and the runtime chooses.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rpl_runtime::library::{Catalog, Reading};

use crate::diagnostics::Code as DiagnosticCode;
use crate::generate::Generator;
use crate::generate::code::{Code, debug_tokens, option, unsuffixed};
use crate::generate::state::{Entry, Owner};
use crate::generate::types::Ty;
use crate::project::{File, PathPattern, literal_readings};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Include};

/// A file is written out in place at most this often, and at most this deep in other files.
const MOST_COPIES: usize = 32;
const DEEPEST_INCLUDE: usize = 16;

/// No template can name this variable. It is set in a namespace once its file has begun to run.
const IMPORTED: &str = "\0imported";

impl Generator<'_> {
    /// The statements of the current file. `may_own_namespace` is false if it is merely included.
    pub(in crate::generate) fn file_body(
        &mut self,
        file: &File,
        may_own_namespace: bool,
    ) -> TokenStream {
        if let Some(error) = file.errors.first() {
            let (message, site) = (&error.message, self.site(error.place.span));
            let placed = (error.code != DiagnosticCode::Unreadable).then(|| quote!(.at(#site)));
            let ends = (error.code == DiagnosticCode::TooComplex).then(|| quote!(.unrecoverable()));
            return quote!(return Err(rt::Error::new(#message) #placed #ends););
        }
        let (name, (prefixes, uris)): (_, (Vec<_>, Vec<_>)) = (
            &file.source.name,
            file.template.prefixes.iter().cloned().unzip(),
        );
        let declare = (may_own_namespace && !prefixes.is_empty())
            .then(|| quote!(env.declare_prefixes(#name, [#((#prefixes, #uris)),*]);));
        let definitions: Vec<TokenStream> = (0..file.template.routines.len())
            .map(|index| self.define(index))
            .collect();
        let statements = self.block(&file.template.body);
        quote!(#declare #(#definitions)* #statements)
    }

    /// The function for a file that the runtime includes or imports.
    pub(in crate::generate) fn separate_file(&mut self, file: &File) -> Ident {
        (self.frame.sees_caller, self.frame.repeats) = (true, true);
        let (name, body) = (
            self.items.names.function(&file.source.name, "file"),
            self.file_body(file, true),
        );
        self.add_entry_function(&name, &body);
        name
    }

    /// The files that a literal path can mean, if there is one for every locale and all can be
    /// written out here.
    fn inlinable(&mut self, path: &PathPattern, reading: Reading<'_>) -> Option<Vec<Rc<File>>> {
        let from = self.file_name();
        self.project
            .library()
            .find(&from, path.literal().filter(|_| !path.is_remote())?, None)?;
        let files: Vec<Rc<File>> = self
            .project
            .matches(&from, path)
            .iter()
            .map(|name| self.project.load(name, reading))
            .collect();
        let fits = |file: &Rc<File>| {
            let copies = self
                .items
                .inlined
                .get(&Rc::as_ptr(file))
                .copied()
                .unwrap_or(0);
            copies < MOST_COPIES
                && self
                    .frame
                    .files
                    .iter()
                    .all(|open| open.source.name != file.source.name || !reading.parse)
        };
        (self.frame.files.len() < DEEPEST_INCLUDE && files.iter().all(fits)).then_some(files)
    }

    /// Runs a file's statements here, writing to `out`.
    fn inline(&mut self, file: &Rc<File>, out: &TokenStream, tag: Span) -> TokenStream {
        *self.items.inlined.entry(Rc::as_ptr(file)).or_default() += 1;
        self.frame.files.push(Rc::clone(file));
        let statements = self.file_body(file, false);
        self.frame.files.pop();
        let site = self.site(tag);
        quote!(rt::block(#out, |out| { #statements Ok(()) }).via(#site)?;)
    }

    pub(super) fn include(&mut self, tag: Span, include: &Include) -> TokenStream {
        let (path, (readings, is_literal)) =
            (PathPattern::of(&include.path), literal_readings(include));
        let inlinable = readings
            .first()
            .filter(|_| is_literal)
            .and_then(|reading| self.inlinable(&path, *reading));
        match inlinable.as_deref() {
            Some([file]) => self.inline(file, &quote!(out), tag),
            Some(translations) => {
                let bodies = self.alternatives(translations.len(), |this, position| {
                    this.inline(&translations[position], &quote!(out), tag)
                });
                let (numbers, names) = (
                    (0..bodies.len()).map(unsuffixed),
                    translations.iter().map(|file| &file.source.name),
                );
                let (from, path, site) = (self.file_name(), path.literal(), self.site(tag));
                quote!(match env.translation(#from, #path, &[#(#names),*]).at(#site)? { #(#numbers => { #bodies })* _ => {} })
            }
            None => {
                self.compile_matches(&path, &readings, tag);
                self.computed_include(tag, include)
            }
        }
    }

    /// Compiles the files that `path` can mean, for the runtime to choose from.
    fn compile_matches(&mut self, path: &PathPattern, readings: &[Reading<'_>], tag: Span) {
        self.needs_sharing();
        self.frame.calls = true;
        let names = self.project.matches(&self.file_name(), path);
        let parses = readings.is_empty() || readings.iter().any(|reading| reading.parse);
        if parses && (path.literal().is_none() || names.is_empty() || readings.is_empty()) {
            self.may_evaluate();
        }
        if path.is_remote() {
            self.needs_feature("http", tag);
            if parses {
                self.needs_feature("eval", tag);
            }
        }
        for (name, reading) in names
            .iter()
            .flat_map(|name| readings.iter().map(move |reading| (name, *reading)))
        {
            let (parse, cleanup, encoding) = (
                reading.parse,
                debug_tokens(&reading.cleanup),
                option(reading.encoding),
            );
            let tokens = quote!(rt::Reading { parse: #parse, cleanup: rt::Cleanup::#cleanup, encoding: #encoding });
            self.entry(Entry {
                file: self.project.load(name, reading),
                routine: None,
                reading: Some(tokens),
            });
        }
    }

    fn computed_include(&mut self, tag: Span, include: &Include) -> TokenStream {
        let path = self.printed(&include.path);
        let mut given =
            |option: &Option<Expr>, ty| option.as_ref().map(|option| self.typed(option, ty));
        let parse = given(&include.parse, Ty::Bool).map_or(quote!(true), |parse| quote!(#parse));
        let encoding = given(&include.encoding, Ty::Text).map_or(
            quote!(None::<rt::Text<'a>>),
            |encoding| quote!(Some(#encoding)),
        );
        let cleanup =
            given(&include.cleanup, Ty::Bool).map_or(quote!(false), |cleanup| quote!(#cleanup));
        let mode = given(&include.cleanup_mode, Ty::Text).unwrap_or_else(|| Code::text("empty"));
        let (from, show, site) = (self.file_name(), self.show_locals(), self.site(tag));
        quote!({
            let arguments = (#path, #parse, #encoding, #cleanup, #mode);
            #show
            let (path, parse, encoding, cleanup, mode) = arguments;
            let cleanup = rt::Cleanup::new(cleanup, &mode).at(#site)?;
            env.include(out, #from, &path, rt::Reading { parse, cleanup, encoding: encoding.as_deref() }).via(#site)?;
        })
    }

    pub(super) fn import(&mut self, tag: Span, path: &Expr, name: &str) -> TokenStream {
        let pattern = PathPattern::of(path);
        if !self.facts.is_sharing {
            return self.inline_import(tag, &pattern, name).unwrap_or_else(|| {
                self.needs_sharing();
                quote!()
            });
        }
        self.compile_matches(&pattern, &[Reading::TEMPLATE], tag);
        let (from, path, slot) = (
            self.file_name(),
            self.printed(path),
            self.assigned_slot(name),
        );
        let (show, site) = (self.show_locals(), self.site(tag));
        quote!({ let value = #path; #show env.import(#from, &value, Some(#slot)).via(#site)?; })
    }

    /// An import of which the compiler can tell whether it is its file's first.
    fn inline_import(&mut self, tag: Span, path: &PathPattern, name: &str) -> Option<TokenStream> {
        let [file_name] = &self.project.matches(&self.file_name(), path)[..] else {
            return None;
        };
        self.project
            .library()
            .find(&self.file_name(), path.literal()?, None)?;
        let file = self.project.load(file_name, Reading::TEMPLATE);
        let namespace = 1 + self
            .facts
            .imports
            .iter()
            .position(|known| known == file_name)
            .unwrap_or_else(|| {
                self.facts.imports.push(file_name.clone());
                self.facts.imports.len() - 1
            });
        let mut statements = self.write_variable(
            Owner::Namespace(self.frame.namespace),
            name,
            Code::known(Ty::Namespace(namespace)),
        );
        if self.frame.namespace == 0 {
            statements.extend(self.write_variable(
                Owner::Global,
                name,
                Code::known(Ty::Namespace(namespace)),
            ));
        }
        let owner = Owner::Namespace(namespace);
        if self
            .facts
            .variable(owner, IMPORTED)
            .is_some_and(|id| self.frame.assigned.contains(id))
        {
            return Some(statements);
        }
        if self.frame.repeats
            || self.frame.files.len() >= DEEPEST_INCLUDE
            || !self.items.imported.insert(namespace)
        {
            return None;
        }
        self.write_variable(owner, IMPORTED, Code::known(Ty::Namespace(namespace)));
        let importer = std::mem::replace(&mut self.frame.namespace, namespace);
        statements.extend(self.inline(&file, &quote!(&mut env.scratch()), tag));
        self.frame.namespace = importer;
        Some(statements)
    }

    /// Compiles the files that `using` names by their paths.
    pub(super) fn compile_handler_files(&mut self, using: &Expr) {
        match &using.bare().kind {
            ExprKind::Sequence(handlers) => handlers
                .iter()
                .for_each(|handler| self.compile_handler_files(handler)),
            ExprKind::Text(_) | ExprKind::Interpolated(_) => {
                self.compile_matches(&PathPattern::of(using), &[Reading::TEMPLATE], using.span)
            }
            ExprKind::Special(_) | ExprKind::Hash(_) => {}
            // A variable may hold a path, whose file then comes from the context's library.
            _ => self.may_evaluate(),
        }
    }
}
