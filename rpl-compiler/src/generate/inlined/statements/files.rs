//! `<#include>` and `<#import>`. A file is written out in place, where it sees the Rust locals around it.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::library::{Catalog, Reading};

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::Owner;
use crate::generate::inlined::types::Ty;
use crate::generate::items::declare_prefixes;
use crate::generate::tokens::unsuffixed;
use crate::project::{File, PathPattern};
use crate::source::Span;
use crate::syntax::ast::{Expr, Include};

/// A file is written out at most this deep in other files. That also ends one which includes itself.
const DEEPEST_INCLUDE: usize = 16;

/// No template can name this variable. It is set in a namespace once its file has begun to run.
const IMPORTED: &str = "\0imported";

impl Generator<'_> {
    /// The statements of the current file. `may_own_namespace` is false if it is merely included.
    pub(in crate::generate::inlined) fn file_body(
        &mut self,
        file: &File,
        may_own_namespace: bool,
    ) -> TokenStream {
        if let Some(failure) = self.items.failure(file) {
            return failure;
        }
        let declare = declare_prefixes(file).filter(|_| may_own_namespace);
        let definitions: Vec<TokenStream> = (0..file.template.routines.len())
            .map(|index| self.define(index))
            .collect();
        let statements = self.block(&file.template.body);
        quote!(#declare #(#definitions)* #statements)
    }

    /// Runs a file's statements here, writing to `out`.
    fn inline(&mut self, file: &Rc<File>, out: &TokenStream, tag: Span) -> TokenStream {
        self.frame.files.push(Rc::clone(file));
        let statements = self.file_body(file, false);
        self.frame.files.pop();
        let site = self.site(tag);
        quote!(rt::block(#out, |out| { #statements Ok(()) }).via(#site)?;)
    }

    pub(super) fn include(&mut self, tag: Span, include: &Include) -> TokenStream {
        let files = self.project.literal_include(&self.file_name(), include);
        match files
            .as_deref()
            .filter(|_| self.frame.files.len() < DEEPEST_INCLUDE)
        {
            Some([file]) => self.inline(file, &quote!(out), tag),
            Some(translations) => {
                let bodies = self.alternatives(translations.len(), |this, position| {
                    this.inline(&translations[position], &quote!(out), tag)
                });
                let (numbers, names) = (
                    (0..bodies.len()).map(unsuffixed),
                    translations.iter().map(|file| &file.source.name),
                );
                let pattern = PathPattern::of(&include.path);
                let (from, path, site) = (self.file_name(), pattern.literal(), self.site(tag));
                quote!(match env.translation(#from, #path, &[#(#names),*]).at(#site)? { #(#numbers => { #bodies })* _ => {} })
            }
            None => self.decline_statement(),
        }
    }

    pub(super) fn import(&mut self, tag: Span, path: &Expr, name: &str) -> TokenStream {
        (self.inline_import(tag, &PathPattern::of(path), name))
            .unwrap_or_else(|| self.decline_statement())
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
            || !self.pass.imported.insert(namespace)
        {
            return None;
        }
        self.write_variable(owner, IMPORTED, Code::known(Ty::Namespace(namespace)));
        let importer = std::mem::replace(&mut self.frame.namespace, namespace);
        statements.extend(self.inline(&file, &quote!(&mut env.scratch()), tag));
        self.frame.namespace = importer;
        Some(statements)
    }
}
