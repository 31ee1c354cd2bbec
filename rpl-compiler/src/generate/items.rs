//! The functions, constants and tables that are gathered while code is written.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rpl_runtime::functions::{Function, Kind};
use rpl_runtime::number::NumberPattern;
use rpl_runtime::sites::Sites;
use rpl_runtime::{Limits, date, number};

use super::identifiers::Identifiers;
use super::tokens::{debug_tokens, unsuffixed};
use crate::diagnostics::{Code, Label};
use crate::project::{File, PathPattern, Project};
use crate::source::{Source, Span};
use crate::syntax::ast::Expr;

#[derive(Debug, Default)]
pub(super) struct Items {
    pub names: Identifiers,
    /// Functions, constants and statics.
    pub definitions: Vec<TokenStream>,
    /// The constants' names, by their values.
    constants: HashMap<String, Ident>,
    /// The places that errors name, in runs that lie in one file.
    site_runs: Vec<(Arc<Source>, String)>,
    site_count: usize,
    pub features: Vec<(&'static str, Label)>,
    pub embedded: BTreeSet<String>,
}

impl Items {
    /// The number of a new place. Without a `span`, it only keeps the numbers in step.
    pub fn site(&mut self, source: &Arc<Source>, span: Option<Span>) -> Literal {
        let line = span.map_or_else(|| "\n".to_owned(), |span| Sites::line(&source.site(span)));
        match self.site_runs.last_mut() {
            Some((last, lines)) if Arc::ptr_eq(last, source) => lines.push_str(&line),
            _ => self.site_runs.push((Arc::clone(source), line)),
        }
        self.site_count += 1;
        unsuffixed(self.site_count - 1)
    }

    /// The table of all places.
    pub fn sites(&self) -> TokenStream {
        let runs = self.site_runs.iter().map(|(source, lines)| {
            let file = &source.name;
            quote!((#file, #lines))
        });
        quote!(rt::Sites::new(&[#(#runs),*]))
    }

    /// The name of a constant with this type and value. A new one is called `PREFIX_NAME`.
    pub fn constant(
        &mut self,
        (prefix, name): (&str, &str),
        ty: &TokenStream,
        value: &TokenStream,
    ) -> Ident {
        let constant = self.constants.entry(value.to_string()).or_insert_with(|| {
            let constant = self.names.constant(prefix, name);
            self.definitions
                .push(quote!(const #constant: #ty = #value;));
            constant
        });
        constant.clone()
    }

    /// A reference to a literal pattern, parsed now. A bad one is left to fail when it is reached.
    pub fn parsed_format(&mut self, kind: Kind, pattern: &str) -> Option<TokenStream> {
        if kind == Kind::NumberFormat {
            let parsed = NumberPattern::parse(pattern).ok();
            let parsed = debug_tokens(&parsed.filter(|_| !number::is_named_format(pattern))?);
            let ty = quote!(rt::NumberPattern<'static>);
            let constant = self.constant(("NUMBER", "pattern"), &ty, &quote!(rt::#parsed));
            return Some(quote!(&#constant));
        }
        let pieces = date::parse_pattern(pattern).ok();
        let pieces = pieces.filter(|_| !date::is_named_format(pattern))?;
        let (ty, pieces) = (
            quote!(&[rt::Piece<'static>]),
            pieces.iter().map(debug_tokens),
        );
        let constant = self.constant(
            ("DATE", "pattern"),
            &ty,
            &quote!(&[#(rt::Piece::#pieces),*]),
        );
        Some(quote!(#constant))
    }

    pub fn needs_feature(&mut self, feature: &'static str, source: &Arc<Source>, span: Span) {
        if self.features.iter().all(|(known, _)| *known != feature) {
            self.features.push((feature, Label::new(source, span, "")));
        }
    }

    /// Embeds the files that a call of `function` in the file `from` can name.
    pub fn embed(
        &mut self,
        project: &Project,
        from: &str,
        function: &Function,
        arguments: &[Expr],
    ) {
        let is_readable = |name: &String| {
            let content = project.library().read(name, Limits::DEFAULT.template_size);
            content.is_ok()
        };
        for (path, parameter) in arguments.iter().zip(function.parameters) {
            if parameter.kind == Kind::FilePath {
                let matches = project.matches(from, &PathPattern::of(path));
                self.embedded
                    .extend(matches.into_iter().filter(is_readable));
            }
        }
    }

    /// What stands for a file that cannot run, if this is one.
    pub fn failure(&mut self, file: &File) -> Option<TokenStream> {
        let error = file.errors.first()?;
        let (message, site) = (
            &error.message,
            self.site(&file.source, Some(error.place.span)),
        );
        let placed = (error.code != Code::Unreadable).then(|| quote!(.at_number(#site)));
        let ends = (error.code == Code::TooComplex).then(|| quote!(.unrecoverable()));
        Some(quote!(return Err(rt::Error::new(#message) #placed #ends);))
    }
}

/// The statement for a file's `ns_prefixes`, if it has any.
pub(super) fn declare_prefixes(file: &File) -> Option<TokenStream> {
    let (name, prefixes) = (&file.source.name, &file.template.prefixes);
    let pairs = prefixes.iter().map(|(prefix, uri)| quote!((#prefix, #uri)));
    (!prefixes.is_empty()).then(|| quote!(env.declare_prefixes(#name, [#(#pairs),*]);))
}
