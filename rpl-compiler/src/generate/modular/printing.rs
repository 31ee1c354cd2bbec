//! Text and `${...}`. An operation takes the literal text before it along, which halves their number.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::functions::{Function, Kind};

use super::Generator;
use super::parts::Part;
use crate::generate::tokens::escape_tokens;
use crate::source::Span;
use crate::syntax::ast::{Apply, Expr, ExprKind};

/// Statements in the making.
#[derive(Default)]
pub(super) struct Passage {
    pub parts: Vec<Part>,
    /// Literal text that has yet to be written.
    pub text: String,
}

fn all_overloads(apply: &Apply, holds: impl Fn(&Function) -> bool) -> bool {
    let mut fitting =
        (apply.overloads.iter()).filter(|function| function.takes(apply.arguments.len()));
    fitting.all(|function| holds(function))
}

impl Generator<'_> {
    /// Adds a statement that writes the pending text first, which `write` is given.
    pub(super) fn after_text(
        &mut self,
        passage: &mut Passage,
        write: impl FnOnce(&mut Self, &str) -> TokenStream,
    ) {
        let text = std::mem::take(&mut passage.text);
        passage.parts.push(self.part(|this| write(this, &text)));
    }

    /// Writes the pending text, if there is any.
    pub(super) fn flush(&mut self, passage: &mut Passage) {
        if !passage.text.is_empty() {
            self.after_text(passage, |_, text| quote!(op::copy(env, out, #text)?;));
        }
    }

    /// `${expr}`.
    pub(super) fn print(&mut self, passage: &mut Passage, expr: &Expr) {
        if let Some(text) = expr.literal_text() {
            return passage.text.push_str(text);
        }
        let (escape, value) =
            (expr.html_escape()).map_or((None, expr), |(escape, value)| (Some(escape), value));
        match (&value.kind, escape) {
            (ExprKind::Apply(apply), None)
                if !all_overloads(apply, |function| function.result != Kind::Written) =>
            {
                self.flush(passage);
                passage
                    .parts
                    .push(self.part(|this| this.write(apply, value.span)));
            }
            (ExprKind::Apply(apply), Some(escape))
                if all_overloads(apply, Function::writes_plain_text) =>
            {
                self.flush(passage);
                passage.parts.push(self.part(|this| {
                    let write = this.write(apply, value.span);
                    let escape = escape_tokens(escape);
quote!({ let written = out.mark(); #write out.escape_since(written, #escape)?; })
                }));
            }
            (_, Some(escape)) => self.after_text(passage, |this, before| {
                let (escape, operand) = (escape_tokens(escape), this.operand(value));
                let site = this.site_with(expr.span, [value]);
                quote!(op::print_escaped(env, out, #before, #escape, #operand, #site)?;)
            }),
            (_, None) => self.after_text(passage, |this, before| {
                let (function, value) = match this.slot_of(expr) {
                    Some(slot) => (quote!(print_variable), slot),
                    None => (quote!(print), this.operand(expr)),
                };
                let site = this.site(expr.span);
                quote!(op::#function(env, out, #before, #value, #site)?;)
            }),
        }
    }

    /// The `Text` of a string with interpolations.
    pub(super) fn interpolated(&mut self, parts: &[Expr], span: Span) -> TokenStream {
        let mut passage = Passage::default();
        parts.iter().for_each(|part| self.print(&mut passage, part));
        self.flush(&mut passage);
        let (statements, site) = (self.statements(passage.parts), self.site(span));
        quote!(env.collect(|out| { #statements Ok(()) }).at(#site)?)
    }
}
