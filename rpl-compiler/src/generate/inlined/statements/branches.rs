//! `<#if>` and `<#switch>`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::Assigned;
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::{name_table, unsuffixed};
use crate::syntax::ast::{Binary, Branch, Case, Expr, Stmt};
use crate::syntax::shapes::TextChain;

/// A longer `else if` chain is written flat, since rustc handles it by recursion. More literal
/// cases are searched in a table, since a `match` tries strings one by one.
const LONGEST_CHAIN: usize = 12;

impl Generator<'_> {
    /// Writes blocks of which exactly one runs. Afterwards, what all of them set is set.
    pub(super) fn alternatives<T>(
        &mut self,
        count: usize,
        mut write: impl FnMut(&mut Self, usize) -> T,
    ) -> Vec<T> {
        let before = self.frame.assigned.clone();
        let mut after: Option<Assigned> = None;
        let written = (0..count).map(|position| {
            let written = write(self, position);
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
            let arms = cases.split_inclusive(Case::ends_in_break).map(|run| {
                first += run.len();
                this.run_of_cases(run, first - run.len(), &chosen, &before)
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
            let body = self.block(case.body_before_break());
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
        let chain = TextChain::of_switch(subject, cases);
        let (subject, otherwise) = (self.present(subject), unsuffixed(otherwise));
        if let Some(chain) = chain {
            let text = match subject.clone().blanked() {
                text if text.ty == Ty::Text => text,
                _ => {
                    let subject = self.boxed(subject);
                    self.fallible(
                        Ty::Text,
                        quote!(rt::switch_text(env, #subject)),
                        chain.first_test,
                    )
                }
            };
            let texts = chain.texts.into_iter();
            let (literals, numbers): (Vec<_>, Vec<_>) =
                texts.map(|(text, case)| (text, unsuffixed(case))).unzip();
            let text = text.as_str();
            if literals.len() <= LONGEST_CHAIN {
                return quote!(match #text { #(#literals => #numbers,)* _ => #otherwise });
            }
            let table = name_table(&literals);
            let position = quote!((&#table).position(#text));
            return quote!(#position.map_or(#otherwise, |found| (&[#(#numbers),*])[found]));
        }
        let (held, label) = (self.frame.names.local("subject"), self.label("choice"));
        let values = cases.iter().enumerate();
        let values =
            values.filter_map(|(number, case)| Some((unsuffixed(number), case.value.as_ref()?)));
        let tests = values.map(|(number, value)| {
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
