//! `<#if>` and `<#switch>`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Generator;
use super::parts::{LARGEST_PART, Part, size};
use crate::generate::tokens::{name_table, unsuffixed};
use crate::syntax::ast::{Branch, Case, Expr, Stmt};
use crate::syntax::shapes::{SHORTEST_CHAIN, TextChain};

/// A longer `<#if>` first finds the number of its branch, and then runs that.
const LONGEST_ELSE_IF: usize = 12;

impl Generator<'_> {
    pub(super) fn branches(&mut self, branches: &[Branch], otherwise: &[Stmt]) -> TokenStream {
        let blocks = branches
            .iter()
            .map(|branch| &*branch.body)
            .chain([otherwise]);
        let mut bodies = Vec::from_iter(blocks.map(|block| self.part(|this| this.block(block))));
        let chain = TextChain::of_branches(branches).filter(|_| branches.len() >= SHORTEST_CHAIN);
        let choice = match chain {
            Some(chain) => self.choose(&chain, branches.len()),
            None if branches.len() > LONGEST_ELSE_IF => {
                let conditions = branches.iter().map(|branch| &branch.condition);
                self.first_that_holds(conditions.enumerate(), branches.len(), Self::truth)
            }
            None => {
                if size(&bodies) > LARGEST_PART {
                    let is_large =
                        |body: &&mut Part| body.tally.size > LARGEST_PART / LONGEST_ELSE_IF;
                    (bodies.iter_mut().filter(is_large))
                        .for_each(|body| *body = self.outlined(body));
                }
                let conditions = Vec::from_iter(
                    branches
                        .iter()
                        .map(|branch| self.condition(&branch.condition)),
                );
                let mut bodies = Vec::from_iter(bodies.into_iter().map(|body| self.place(body)));
                let last = bodies.pop().filter(|_| !otherwise.is_empty()).into_iter();
                return quote!(#(if #conditions { #bodies })else* #(else { #last })*);
            }
        };
        let arms = bodies
            .into_iter()
            .enumerate()
            .map(|(number, Part { tokens, tally })| {
                let number = unsuffixed(number);
                let tokens = quote!(#number => { #tokens });
                Part { tokens, tally }
            });
        let chosen = self.local("branch");
        let arms = self.arms(&chosen, arms.collect());
        quote!({ let #chosen: u32 = #choice; #arms })
    }

    /// The number of the branch that the chain's subject leads to, or else `otherwise`.
    pub(super) fn choose(&mut self, chain: &TextChain<'_>, otherwise: usize) -> TokenStream {
        let (texts, branches): (Vec<_>, Vec<_>) = chain.texts.iter().copied().unzip();
        let (branches, otherwise) = (branches.into_iter().map(unsuffixed), unsuffixed(otherwise));
        let texts = name_table(&texts);
        let table = quote!(&op::Choices { texts: #texts, branches: &[#(#branches),*], otherwise: #otherwise });
        let name = chain.subject.name().unwrap_or("value");
        let table = self
            .items
            .constant(("CHOICES", name), &quote!(&op::Choices), &table);
        let subject = self.operand(chain.subject);
        let site = self.site_with(chain.first_test, [chain.subject]);
        quote!(op::choose(env, #subject, #table, #site)?)
    }

    /// The number beside the first of the expressions for which `test` holds, or else `otherwise`.
    fn first_that_holds<'e>(
        &mut self,
        candidates: impl Iterator<Item = (usize, &'e Expr)>,
        otherwise: usize,
        test: impl Fn(&mut Self, &Expr) -> TokenStream,
    ) -> TokenStream {
        let (found, otherwise) = (self.local("found"), unsuffixed(otherwise));
        let tests = candidates.map(|(number, candidate)| {
            self.part(|this| {
                let (number, holds) = (unsuffixed(number), test(this, candidate));
                quote!(if #found.is_none() && (#holds) { *#found = Some(#number); })
            })
        });
        let tests = tests.collect();
        let tests = self.with_local(&found, quote!(&mut Option<u32>), |this| {
            this.statements(tests)
        });
        quote!({ let #found = &mut None::<u32>; #tests #found.unwrap_or(#otherwise) })
    }

    pub(super) fn switch(&mut self, subject: &Expr, cases: &[Case]) -> TokenStream {
        let default = cases.iter().position(|case| case.value.is_none());
        let default = default.unwrap_or(cases.len());
        let choice = match TextChain::of_switch(subject, cases) {
            Some(chain) => self.choose(&chain, default),
            None => self.first_equal_case(subject, cases, default),
        };
        let chosen = self.local("case");
        let arms = self.part(|this| {
            let mut first = 0;
            let arms = cases.split_inclusive(Case::ends_in_break).map(|run| {
                first += run.len();
                this.part(|this| this.run_of_cases(run, first - run.len(), &chosen))
            });
            let arms = arms.collect();
            this.arms(&chosen, arms)
        });
        let arms = if arms.tally.breaks {
            let call =
                self.with_local(&chosen, quote!(u32), |this| this.function_for(&arms.tokens));
            self.frame.tally.returns |= arms.tally.returns;
            quote!(if #call? == rt::Flow::Return { return Ok(rt::Flow::Return); })
        } else {
            self.place(arms)
        };
        quote!({ let #chosen: u32 = #choice; #arms })
    }

    fn first_equal_case(&mut self, subject: &Expr, cases: &[Case], default: usize) -> TokenStream {
        let (held, subject) = (self.local("subject"), self.present(subject));
        let values = cases.iter().enumerate();
        let values = values.filter_map(|(number, case)| Some((number, case.value.as_ref()?)));
        let equals = |this: &mut Self, value: &Expr| {
            let (candidate, site) = (this.operand(value), this.site(value.span));
            quote!(rt::operators::equals(env, #held, &#candidate?).at(#site)?)
        };
        let choice = self.with_local(&held, quote!(&rt::Value<'a>), |this| {
            this.first_that_holds(values, default, equals)
        });
        quote!({ let #held = &#subject; #choice })
    }

    /// The arm for cases that run on into each other, the first of which is number `first`.
    fn run_of_cases(&mut self, run: &[Case], first: usize, chosen: &Ident) -> TokenStream {
        let last = first + run.len() - 1;
        let bodies = run.iter().zip(first..).map(|(case, position)| {
            self.part(|this| {
                let (body, number) = (this.block(case.body_before_break()), unsuffixed(position));
                if position == last {
                    return body;
                }
                // A default that was chosen, rather than run into, does not run on.
                this.frame.tally.breaks |= case.value.is_none();
                let stop = (case.value.is_none())
                    .then(|| quote!(if #chosen == #number { return Ok(rt::Flow::Break); }));
                quote!(if #chosen <= #number { #body #stop })
            })
        });
        let bodies = bodies.collect();
        let bodies = self.with_local(chosen, quote!(u32), |this| this.statements(bodies));
        let (first, last) = (unsuffixed(first), unsuffixed(last));
        match run {
            [_] => quote!(#first => { #bodies }),
            _ => quote!(#first..=#last => { #bodies }),
        }
    }
}
