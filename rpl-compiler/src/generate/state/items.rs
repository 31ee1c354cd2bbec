//! The functions, constants and tables that a pass makes beside the main function.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Literal;
use super::names::Names;
use crate::diagnostics::Label;
use crate::generate::Generator;
use crate::generate::code::unsuffixed;
use crate::project::File;
use crate::source::{Source, Span};

#[derive(Debug, Default)]
pub(in crate::generate) struct Items {
    pub names: Names,
    pub functions: Vec<TokenStream>,
    /// The function of each routine instance that has been begun.
    pub instances: HashMap<usize, Ident>,
    /// How many of them are being written inside each other.
    pub depth: usize,
    /// What the runtime can call by number, by what identifies it.
    pub entries: IndexMap<(*const File, Option<usize>), Entry>,
    /// The places that errors name.
    pub sites: IndexMap<(*const Source, Span), Arc<Source>>,
    /// Parsed patterns, by their type and value.
    pub constants: IndexMap<String, (Ident, TokenStream)>,
    pub slots: BTreeMap<String, Ident>,
    /// The shared variables that are constants, in the order of their definitions.
    pub defined_constants: IndexMap<String, Literal>,
    /// The fields of the struct of variables.
    pub fields: BTreeMap<usize, Ident>,
    pub features: Vec<(&'static str, Label)>,
    pub embedded: BTreeSet<String>,
    /// How often each file has been written out in place.
    pub inlined: HashMap<*const File, usize>,
    /// The namespaces whose files have been.
    pub imported: BTreeSet<usize>,
    /// The bytes of literal text.
    pub text_size: usize,
    /// A rough count of the operations in the code so far.
    pub weight: usize,
}

/// A routine or a whole file that the runtime can call.
#[derive(Clone, Debug)]
pub(in crate::generate) struct Entry {
    pub file: Rc<File>,
    pub routine: Option<usize>,
    /// For a file: how it was read, as a Rust expression.
    pub reading: Option<TokenStream>,
}

impl Generator<'_> {
    /// A reference to the `Site` for `span` in the current file.
    pub(in crate::generate) fn site(&mut self, span: Span) -> TokenStream {
        let source = &self.frame.file().source;
        let entry = self.items.sites.entry((Arc::as_ptr(source), span));
        let index = unsuffixed(entry.index());
        entry.or_insert_with(|| Arc::clone(source));
        self.items.weight += 1;
        quote!(&SITES[#index])
    }

    /// The name of a constant with this type and value.
    pub(in crate::generate) fn constant(
        &mut self,
        name: &str,
        ty: &TokenStream,
        value: &TokenStream,
    ) -> Ident {
        let Items {
            constants, names, ..
        } = &mut self.items;
        let (constant, _) = constants.entry(value.to_string()).or_insert_with(|| {
            let constant = names.constant(name, "pattern");
            let item = quote!(const #constant: #ty = #value;);
            (constant, item)
        });
        constant.clone()
    }

    /// The constant for a shared variable's slot.
    pub(in crate::generate) fn slot(&mut self, name: &str) -> Ident {
        let Items { slots, names, .. } = &mut self.items;
        slots
            .entry(name.to_owned())
            .or_insert_with(|| names.constant("SLOT", name))
            .clone()
    }

    /// The number by which the runtime calls a routine or a file.
    pub(in crate::generate) fn entry(&mut self, entry: Entry) -> proc_macro2::Literal {
        unsuffixed(
            self.items
                .entries
                .insert_full((Rc::as_ptr(&entry.file), entry.routine), entry)
                .0,
        )
    }

    pub(in crate::generate) fn needs_feature(&mut self, feature: &'static str, span: Span) {
        if self
            .items
            .features
            .iter()
            .all(|(known, _)| *known != feature)
        {
            self.items
                .features
                .push((feature, Label::new(&self.frame.file().source, span, "")));
        }
    }

    /// Notes that the evaluator may run.
    pub(in crate::generate) fn may_evaluate(&mut self) {
        (self.facts.needs_sharing, self.frame.calls) = (true, true);
        self.facts.learn(|facts| &mut facts.evaluates);
    }

    pub(in crate::generate) fn file_name(&self) -> String {
        self.frame.file().source.name.clone()
    }
}
