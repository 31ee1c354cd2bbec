//! The Rust function that is being written.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};

use super::Assigned;
use super::names::Names;
use crate::generate::code::Code;
use crate::generate::expressions::Lookup;
use crate::project::File;

#[derive(Debug)]
pub(in crate::generate) struct Frame {
    /// The file that the current statement is in, after those that include it.
    pub files: Vec<Rc<File>>,
    /// The routine instance that this is, if it is one.
    pub instance: Option<usize>,
    /// Whether this is a file compiled by itself, which sees the locals of whoever includes it.
    pub sees_caller: bool,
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
    pub names: Names,
    /// What a jump has to pass through, outermost first.
    pub exits: Vec<Exit>,
    /// How many of `exits` were left standing by the farthest jump so far.
    pub farthest_jump: Option<usize>,
    /// Whether this is a `<#function>`, whose output is dropped.
    pub is_function: bool,
    /// Whether a function's result passes through `returned`.
    pub defers_return: bool,
    /// Whether the current statement can run more than once.
    pub repeats: bool,
    /// Whether it is in a branch.
    pub is_conditional: bool,
    /// Whether `out` is the buffer of an interpolated string.
    pub is_in_string: bool,
    /// Whether anything is called that could call back.
    pub calls: bool,
    /// What the next name means, where code is written once for each of its meanings.
    pub assumed: Option<Code>,
    /// How many loops around this point are written twice for that reason.
    pub doubled_loops: usize,
}

/// A loop variable or a parameter.
#[derive(Debug)]
pub(in crate::generate) struct Binding {
    pub name: String,
    pub code: Code,
    /// For one that may not be set: its value as an `Option`.
    pub option: Option<TokenStream>,
}

impl Binding {
    pub(in crate::generate) fn lookup(&self) -> Lookup {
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
pub(in crate::generate) enum Exit {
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
    pub(in crate::generate) fn main(file: &Rc<File>) -> Self {
        Self {
            files: vec![Rc::clone(file)],
            instance: None,
            sees_caller: false,
            namespace: 0,
            parameters: Vec::new(),
            nested_counts: None,
            bindings: Vec::new(),
            read: HashSet::new(),
            assigned: Assigned::default(),
            locals: BTreeMap::new(),
            names: Names::default(),
            exits: Vec::new(),
            farthest_jump: None,
            is_function: false,
            defers_return: false,
            repeats: false,
            is_conditional: false,
            is_in_string: false,
            calls: false,
            assumed: None,
            doubled_loops: 0,
        }
    }

    pub(in crate::generate) fn file(&self) -> &Rc<File> {
        &self.files[self.files.len() - 1]
    }
}
