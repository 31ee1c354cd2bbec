//! `<#if>` and `<#switch>`.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::Generator;
use crate::generate::code::{Code, name_table, unsuffixed};
use crate::generate::state::Assigned;
use crate::generate::types::Ty;
use crate::syntax::ast::{Binary, Branch, Case, Expr, Stmt, StmtKind};

/// A longer `else if` chain is written flat, since rustc handles it by recursion. More literal
/// cases are searched in a table, since a `match` tries strings one by one.
const LONGEST_CHAIN: usize = 12;

impl Generator<'_> {
    /// Writes code that may not run.
    pub(super) fn conditionally<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let was_conditional = std::mem::replace(&mut self.frame.is_conditional, true);
        let written = write(self);
        self.frame.is_conditional = was_conditional;
        written
    }

    /// Writes blocks of which exactly one runs. Afterwards, what all of them set is set.
    pub(super) fn alternatives<T>(
        &mut self,
        count: usize,
        mut write: impl FnMut(&mut Self, usize) -> T,
    ) -> Vec<T> {
        let before = self.frame.assigned.clone();
        let mut after: Option<Assigned> = None;
        let written = (0..count).map(|position| {
            let written = self.conditionally(|this| write(this, position));
            let assigned = std::mem::replace(&mut self.frame.assigned, before.clone());
            after
                .get_or_insert_with(|| assigned.clone())
                .intersect(&assigned);
            written
        });
        let written = written.collect();
        self.frame.assigned = after.unwrap_or(before);
        written
    }

    pub(super) fn branches(&mut self, branches: &[Branch], otherwise: &[Stmt]) -> TokenStream {
        let mut conditions = Vec::new();
        let mut bodies = self.alternatives(branches.len() + 1, |this, position| {
            match branches.get(position) {
                Some(branch) => {
                    conditions.push(this.typed(&branch.condition, Ty::Bool));
                    this.block(&branch.body)
                }
                None => this.block(otherwise),
            }
        });
        let last = bodies.pop().filter(|_| !otherwise.is_empty());
        if branches.len() > LONGEST_CHAIN {
            let label = self.label("branches");
            return quote!(#label: { #(if #conditions { #bodies break #label; })* #last });
        }
        let last = last.map(|last| quote!(else { #last }));
        quote!(#(if #conditions { #bodies })else* #last)
    }

    pub(super) fn switch(&mut self, subject: &Expr, cases: &[Case]) -> TokenStream {
        let chosen = self.frame.names.local("case");
        let default = cases.iter().position(|case| case.value.is_none());
        let choice = self.choice(subject, cases, default.unwrap_or(cases.len()));
        let before = self.frame.assigned.clone();
        let (arms, label) = self.breakable("switch", |this| {
            let mut first = 0;
            let runs = cases.split_inclusive(|case| {
                matches!(
                    case.body.last(),
                    Some(Stmt {
                        kind: StmtKind::Break,
                        ..
                    })
                )
            });
            let arms = runs.map(|run| {
                first += run.len();
                this.conditionally(|this| {
                    this.run_of_cases(run, first - run.len(), &chosen, &before)
                })
            });
            arms.collect()
        });
        self.frame.assigned = before;
        quote!(#label { let #chosen: usize = #choice; match #chosen { #arms _ => {} } })
    }

    /// Cases that run on into each other, the first of which is number `first`.
    fn run_of_cases(
        &mut self,
        run: &[Case],
        first: usize,
        chosen: &proc_macro2::Ident,
        before: &Assigned,
    ) -> TokenStream {
        let bodies = run.iter().enumerate().map(|(offset, case)| {
            let (number, is_last) = (unsuffixed(first + offset), offset + 1 == run.len());
            self.frame.assigned = before.clone();
            let body = match &case.body[..] {
                [
                    body @ ..,
                    Stmt {
                        kind: StmtKind::Break,
                        ..
                    },
                ] => self.block(body),
                body => self.block(body),
            };
            // A default that was chosen, rather than run into, does not run on.
            let stop = (case.value.is_none() && !is_last)
                .then(|| self.break_out())
                .map(|jump| quote!(if #chosen == #number { #jump }));
            if is_last {
                body
            } else {
                quote!(if #chosen <= #number { #body #stop })
            }
        });
        let bodies: Vec<TokenStream> = bodies.collect();
        let (first, last) = (unsuffixed(first), unsuffixed(first + run.len() - 1));
        if run.len() == 1 {
            quote!(#first => { #(#bodies)* })
        } else {
            quote!(#first..=#last => { #(#bodies)* })
        }
    }

    /// The number of the first case that matches, or else `otherwise`.
    fn choice(&mut self, subject: &Expr, cases: &[Case], otherwise: usize) -> TokenStream {
        let (subject, otherwise) = (self.present(subject), unsuffixed(otherwise));
        let values: Vec<_> = cases
            .iter()
            .enumerate()
            .filter_map(|(number, case)| Some((unsuffixed(number), case.value.as_ref()?)))
            .collect();
        if let Some((_, first)) = values.first().filter(|_| {
            values
                .iter()
                .all(|(_, value)| value.literal_text().is_some())
        }) {
            let text = match subject.clone().blanked() {
                text if text.ty == Ty::Text => text,
                _ => {
                    let subject = self.boxed(subject);
                    self.fallible(Ty::Text, quote!(rt::switch_text(env, #subject)), first.span)
                }
            };
            let mut seen = HashSet::new();
            let literals = values
                .iter()
                .filter_map(|(number, value)| Some((value.literal_text()?, number)));
            let (literals, numbers): (Vec<_>, Vec<_>) = literals
                .filter(|(literal, _)| seen.insert(*literal))
                .unzip();
            let text = text.as_str();
            if literals.len() <= LONGEST_CHAIN {
                return quote!(match #text { #(#literals => #numbers,)* _ => #otherwise });
            }
            let table = name_table(&literals);
            let position = quote!((&#table).position(#text));
            return quote!(#position.map_or(#otherwise, |found| (&[#(#numbers),*])[found]));
        }
        let (held, label) = (self.frame.names.local("subject"), self.label("choice"));
        let tests = values.iter().map(|(number, value)| {
            let candidate = self.present(value);
            let matches = self.comparison(
                Binary::Equal,
                Code::local(subject.ty.clone(), &held),
                candidate,
                value.span,
            );
            quote!(if #matches { break #label #number; })
        });
        let tests: Vec<TokenStream> = tests.collect();
        quote!(#label: { let #held = #subject; #(#tests)* #otherwise })
    }
}
