//! Literal strings in shared variables, which production templates have by the hundred.
//!
//! A run of such assignments becomes a table. A variable that is only ever given one literal, by
//! statements that are sure to run, is a *constant*: its value is written into the text around its
//! interpolations, and the runtime checks that evaluated text has not changed it.

use proc_macro2::TokenStream;
use quote::quote;

use super::Part;
use crate::generate::Generator;
use crate::generate::code::{Form, unsuffixed};
use crate::generate::state::Literal;
use crate::syntax::ast::{Expr, Scope, Stmt, StmtKind};

/// A longer value is not copied to each place that prints it.
const LONGEST_CONSTANT: usize = 1024;

/// Assignments that can be made together.
pub(super) struct Run<'t> {
    is_global: bool,
    /// Each variable's name and its text.
    texts: Vec<(&'t str, &'t str)>,
}

impl<'t> Run<'t> {
    /// The run of just `statement`, if that sets a namespace or global variable to a literal.
    pub(super) fn of(statement: &'t Stmt) -> Option<Self> {
        let StmtKind::Assign { target, value } = &statement.kind else {
            return None;
        };
        let is_global = match target.scope {
            Scope::Current => false,
            Scope::Global => true,
            Scope::Local | Scope::In(_) => return None,
        };
        let texts = vec![(target.name.text.as_str(), value.literal_text()?)];
        Some(Self { is_global, texts })
    }

    /// Adds `statement` if it fits, and says whether it did.
    pub(super) fn takes(&mut self, statement: &'t Stmt) -> bool {
        let next = Self::of(statement).filter(|next| next.is_global == self.is_global);
        next.map(|next| self.texts.extend(next.texts)).is_some()
    }
}

/// Literal text that is yet to be written, with the constants that are filled into it.
#[derive(Default)]
pub(super) struct Passage {
    pub(super) text: String,
    pub(super) fillings: Vec<TokenStream>,
}

impl Generator<'_> {
    pub(super) fn assign_run(&mut self, Run { is_global, texts }: Run<'_>) -> Part {
        let is_sure =
            !self.frame.repeats && !self.frame.is_conditional && self.frame.instance.is_none();
        let (first, mut others) = (self.items.defined_constants.len(), Vec::new());
        for (name, text) in texts {
            let is_definition = is_sure && text.len() <= LONGEST_CONSTANT;
            // A computed include may compile a second copy of a constant's file, which rarely runs.
            if is_definition || self.facts.constant(name) != Some(text) {
                let literal = is_definition.then(|| Literal {
                    is_global,
                    text: text.to_owned(),
                });
                self.facts.assign_shared(name, literal);
            }
            let slot = self.slot(name);
            let defined = &mut self.items.defined_constants;
            if is_definition && self.facts.constant(name).is_some() && !defined.contains_key(name) {
                defined.insert(
                    name.to_owned(),
                    Literal {
                        is_global,
                        text: text.to_owned(),
                    },
                );
            } else {
                others.push(quote!((#slot, #text)));
            }
        }
        let (mut tokens, end) = (TokenStream::new(), self.items.defined_constants.len());
        if first < end {
            let (first, end) = (unsuffixed(first), unsuffixed(end));
            tokens.extend(quote!(env.define_constants(#first..#end);));
        }
        if !others.is_empty() {
            let namespace = if is_global {
                quote!(rt::Namespace::GLOBAL)
            } else {
                quote!(env.namespace())
            };
            tokens.extend(quote!(env.assign_texts(#namespace, &[#(#others),*]);));
        }
        self.items.weight += 1;
        Part {
            tokens,
            weight: 1,
            jumps: false,
        }
    }

    /// Adds `${expr}` to the passage if it prints a constant, and says whether it did.
    pub(super) fn fill_in(&mut self, passage: &mut Passage, expr: &Expr) -> bool {
        let constant = expr
            .name()
            .and_then(|name| Some((name, self.facts.constant(name)?.to_owned())));
        let Some((name, text)) = constant.filter(|_| !self.may_write_for_function()) else {
            return false;
        };
        let variable = self.shared_variable(name);
        let Some((slot, _)) = variable
            .filter(|(_, unset)| matches!(&unset.form, Form::Text(text) if text.is_empty()))
        else {
            return false;
        };
        let start = unsuffixed(passage.text.len());
        passage.text.push_str(&text);
        let (end, site) = (unsuffixed(passage.text.len()), self.site(expr.span));
        // The place is data, which adds nothing to the function's length.
        self.items.weight -= 1;
        passage.fillings.push(quote!((#start..#end, #slot, #site)));
        true
    }
}
