//! Cutting code into functions of bounded size, since rustc's time grows faster than a function's length.
//!
//! Every function and block returns a `Flow`, and a jump is a `return` of one. So any run of
//! statements can move into a function of its own after it has been written.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Generator;

/// The most operations in a run of statements.
pub(super) const LARGEST_PART: usize = 64;

/// What some code holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// How many operations.
    pub size: usize,
    /// Whether it can end by a `<#break>` for a loop or switch around it.
    pub breaks: bool,
    /// Whether it can end by `<#return>`.
    pub returns: bool,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.size += other.size;
        self.breaks |= other.breaks;
        self.returns |= other.returns;
    }

    pub fn jumps(self) -> bool {
        self.breaks || self.returns
    }
}

/// Code that has no place in a function yet.
#[derive(Default)]
pub(super) struct Part {
    pub tokens: TokenStream,
    pub tally: Tally,
}

pub(super) fn size<'p>(parts: impl IntoIterator<Item = &'p Part>) -> usize {
    parts.into_iter().map(|part| part.tally.size).sum()
}

/// Joins neighbours into parts that are as large as they may be.
fn runs(parts: Vec<Part>) -> Vec<Part> {
    let mut runs: Vec<Part> = Vec::new();
    for part in parts {
        match runs.last_mut() {
            Some(run) if run.tally.size + part.tally.size <= LARGEST_PART => {
                run.tokens.extend(part.tokens);
                run.tally.add(part.tally);
            }
            _ => runs.push(part),
        }
    }
    runs
}

impl Generator<'_> {
    /// What `write` writes, which does not count towards the current function until it is placed.
    pub(super) fn part(&mut self, write: impl FnOnce(&mut Self) -> TokenStream) -> Part {
        let outer = std::mem::take(&mut self.frame.tally);
        let tokens = write(self);
        let mut tally = std::mem::replace(&mut self.frame.tally, outer);
        tally.size = tally.size.max(1);
        Part { tokens, tally }
    }

    /// Puts a part into the current function.
    pub(super) fn place(&mut self, part: Part) -> TokenStream {
        self.frame.tally.add(part.tally);
        part.tokens
    }

    /// Makes a function of the statements, and gives its call.
    pub(super) fn function_for(&mut self, statements: &TokenStream) -> TokenStream {
        let (name, record) = (
            self.items.names.function(&self.frame.name, "part"),
            &self.record_type,
        );
        let (locals, types): (Vec<_>, Vec<_>) = self.frame.locals.iter().cloned().unzip();
        self.items.definitions.push(quote! {
            #[inline(never)]
            fn #name<'a>(env: &rt::Env<'a>, out: &mut rt::Out, record: &'a #record #(, #locals: #types)*) -> rt::Result<rt::Flow> {
                #statements
                Ok(rt::Flow::Next)
            }
        });
        self.frame.tally.size += 1;
        quote!(#name(env, out, record #(, #locals)*))
    }

    /// The statement that evaluates `result`, a `Result<Flow>`, and carries on the jumps of `inner`.
    pub(super) fn carry_on(&mut self, result: &TokenStream, inner: Tally) -> TokenStream {
        self.frame.tally.add(Tally { size: 0, ..inner });
        if inner.jumps() {
            quote!(match #result? { rt::Flow::Next => {} jump => return Ok(jump) })
        } else {
            quote!(#result?;)
        }
    }

    /// The same statements, moved to a function of their own.
    pub(super) fn outlined(&mut self, part: &Part) -> Part {
        self.part(|this| {
            let call = this.function_for(&part.tokens);
            this.carry_on(&call, part.tally)
        })
    }

    /// Places statements. If they are too many, calls of functions stand for them.
    pub(super) fn statements(&mut self, mut parts: Vec<Part>) -> TokenStream {
        while size(&parts) > LARGEST_PART {
            parts = runs(parts).iter().map(|run| self.outlined(run)).collect();
        }
        parts.into_iter().map(|part| self.place(part)).collect()
    }

    /// The same for the arms of a `match` on the number in `chosen`.
    pub(super) fn arms(&mut self, chosen: &Ident, arms: Vec<Part>) -> TokenStream {
        let matches = runs(arms).into_iter().map(|Part { tokens, tally }| Part {
            tokens: quote!(match #chosen { #tokens _ => {} }),
            tally,
        });
        self.with_local(chosen, quote!(u32), |this| {
            this.statements(matches.collect())
        })
    }

    /// Passes the Rust local `name` to each function that `write` makes.
    pub(super) fn with_local<T>(
        &mut self,
        name: &Ident,
        ty: TokenStream,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.frame.locals.push((name.clone(), ty));
        let written = write(self);
        self.frame.locals.pop();
        written
    }

    /// A Rust local for this position in the nesting of blocks.
    pub(super) fn local(&self, name: &str) -> Ident {
        let is_taken = |name: &String| self.frame.locals.iter().any(|(local, _)| local == name);
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let free = [name.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(|name| !is_taken(name));
        quote::format_ident!("{}", free.unwrap_or_default())
    }
}
