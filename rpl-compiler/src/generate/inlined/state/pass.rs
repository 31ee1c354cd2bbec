//! What one pass keeps count of.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use proc_macro2::{Ident, Literal};

use crate::generate::inlined::{Generator, MOST_OPERATIONS};
use crate::project::File;
use crate::source::Span;

#[derive(Debug, Default)]
pub(in crate::generate::inlined) struct Pass {
    /// The function of each routine instance that has been begun.
    pub instances: HashMap<usize, Ident>,
    /// How many of them are being written inside each other.
    pub depth: usize,
    /// The fields of the struct of variables.
    pub fields: BTreeMap<usize, Ident>,
    /// The namespaces whose files have been written out.
    pub imported: BTreeSet<usize>,
    /// The bytes of literal text.
    pub text_size: usize,
    /// The statements so far, and the operations that can fail.
    pub operations: usize,
    pub operations_by_file: HashMap<*const File, usize>,
}

impl Generator<'_> {
    pub(in crate::generate::inlined) fn count_operation(&mut self) {
        let file = Rc::as_ptr(self.frame.file());
        *self.pass.operations_by_file.entry(file).or_default() += 1;
        self.pass.operations += 1;
        self.facts.is_declined |= self.pass.operations > MOST_OPERATIONS;
    }

    /// The number of the place `span` in the current file.
    pub(in crate::generate::inlined) fn site(&mut self, span: Span) -> Literal {
        self.count_operation();
        self.items.site(&self.frame.file().source, Some(span))
    }

    pub(in crate::generate::inlined) fn file_name(&self) -> String {
        self.frame.file().source.name.clone()
    }
}
