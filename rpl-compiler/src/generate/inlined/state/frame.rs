//! The Rust function that is being written.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};

use super::Assigned;
use crate::generate::identifiers::Identifiers;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::expressions::Lookup;
use crate::project::File;

#[derive(Debug)]
pub(in crate::generate::inlined) struct Frame {
    /// The file that the current statement is in, after those that include it.
    pub files: Vec<Rc<File>>,
    /// The routine instance that this is, if it is one.
    pub instance: Option<usize>,
    pub namespace: usize,
    /// The parameters that are never assigned, and so stay as they were passed.
    pub parameters: Vec<Binding>,
    /// The fewest and the most values that `<#nested>` passes, if the content is a typed closure.
    pub nested_counts: Option<(usize, usize)>,
    /// The loop variables in sight, outermost first.
    pub bindings: Vec<Binding>,
    /// The names of those that were read.
    pub read: HashSet<String>,
    pub assigned: Assigned,
    /// The Rust locals of the template's variables.
    pub locals: BTreeMap<usize, Ident>,
    pub names: Identifiers,
    /// What a jump has to pass through, outermost first.
    pub exits: Vec<Exit>,
    /// Whether this is a `<#function>`, whose output is dropped.
    pub is_function: bool,
    /// Whether a function's result passes through `returned`.
    pub defers_return: bool,
    /// Whether the current statement can run more than once.
    pub repeats: bool,
    /// Whether `out` is the buffer of an interpolated string.
    pub is_in_string: bool,
    /// Whether anything is called that could call back.
    pub calls: bool,
}

/// A loop variable or a parameter.
#[derive(Debug)]
pub(in crate::generate::inlined) struct Binding {
    pub name: String,
    pub code: Code,
    /// For one that may not be set: its value as an `Option`.
    pub option: Option<TokenStream>,
}

impl Binding {
    pub(in crate::generate::inlined) fn lookup(&self) -> Lookup {
        match &self.option {
            Some(option) => Lookup {
                maybe: vec![(option.clone(), self.code.ty.clone())],
                sure: None,
            },
            None => Lookup {
                maybe: Vec::new(),
                sure: Some(self.code.clone()),
            },
        }
    }
}

#[derive(Debug)]
pub(in crate::generate::inlined) enum Exit {
    /// A loop or switch, with its label and whether that was used.
    Breakable(TokenStream, bool),
    /// A closure, which a jump leaves by setting a flag.
    Closure {
        flag: Option<Ident>,
        breaks: bool,
        returns: bool,
    },
}

impl Frame {
    pub(in crate::generate::inlined) fn main(file: &Rc<File>) -> Self {
        Self {
            files: vec![Rc::clone(file)],
            instance: None,
            namespace: 0,
            parameters: Vec::new(),
            nested_counts: None,
            bindings: Vec::new(),
            read: HashSet::new(),
            assigned: Assigned::default(),
            locals: BTreeMap::new(),
            names: Identifiers::default(),
            exits: Vec::new(),
            is_function: false,
            defers_return: false,
            repeats: false,
            is_in_string: false,
            calls: false,
        }
    }

    pub(in crate::generate::inlined) fn file(&self) -> &Rc<File> {
        &self.files[self.files.len() - 1]
    }
}
