//! Assignments. One that builds on its own variable lets go of it first, so that it can grow in place.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::generate::Generator;
use crate::generate::code::Code;
use crate::generate::types::Ty;
use crate::syntax::ast::{Expr, Stmt, Target};

impl Generator<'_> {
    pub(super) fn assign(&mut self, target: &Target, value: &Expr) -> TokenStream {
        if let Some((before, own, after)) = target.interpolated(value) {
            let parts = [
                self.interpolated(before, value.span),
                self.printed(own),
                self.interpolated(after, value.span),
            ];
            let whole = quote!(rt::operators::interpolate(env, _0, _1, _2));
            let whole = self.fallible(Ty::Text, whole, value.span);
            let (store, release) = (self.store(target, whole), self.release(target));
            return quote!({ let (_0, _1, _2) = (#(#parts),*); #release #store });
        }
        if let Some((first, sums)) = target.grown(value) {
            return self.grow(target, first, &sums);
        }
        let value = self.present(value);
        self.store(target, value)
    }

    /// `first` and then each sum with its right operand.
    fn grow(&mut self, target: &Target, first: &Expr, sums: &[(&Expr, &Expr)]) -> TokenStream {
        let operands = std::iter::once(first).chain(sums.iter().map(|(_, operand)| *operand));
        let operands: Vec<Code> = operands
            .map(|operand| self.present(operand).blanked())
            .collect();
        if let ([left, right], [(sum, _)]) = (&operands[..], sums)
            && (&left.ty, &right.ty) == (&Ty::Number, &Ty::Number)
        {
            let sum = self.sum(left.clone(), right.clone(), sum.span);
            return self.store(target, sum);
        }
        let names: Vec<Ident> = (0..operands.len())
            .map(|position| format_ident!("_{position}"))
            .collect();
        let held = |position: usize| Code::moved(operands[position].ty.clone(), &names[position]);
        let copies = operands
            .iter()
            .zip(&names)
            .map(|(operand, name)| Code::local(operand.ty.clone(), name));
        let copies: Vec<Code> = copies.map(|copy| self.boxed(copy)).collect();
        let sum = sums
            .iter()
            .zip(1..)
            .fold(held(0), |sum, ((expr, _), position)| {
                self.sum(sum, held(position), expr.span)
            });
        let (store, release) = (self.store(target, sum), self.release(target));
        quote!({
            let (#(#names),*) = (#(#operands),*);
            if rt::operators::can_grow(&[#(#copies),*]) { #release }
            #store
        })
    }

    pub(super) fn capture(&mut self, target: &Target, body: &[Stmt]) -> TokenStream {
        let (start, span) = (self.frame.names.local("start"), target.name.span);
        let rewind = quote!(out.rewind(#start););
        let Some((before, own, after)) = target.captured(body) else {
            let body = self.enclosed(|this| this.block(body));
            let captured = self.fallible(Ty::Text, quote!(env.capture(out, #start)), span);
            let store = self.store(target, captured);
            let statements = self.followed_by(body, &store, &rewind);
            return quote!({ let #start = out.mark(); #statements });
        };
        let held = self.frame.names.local("own");
        let body = self.enclosed(|this| {
            let (before, own, after) = (this.block(before), this.printed(own), this.block(after));
            quote!(#before #held = (#own, out.mark()); #after)
        });
        let captured = self.fallible(
            Ty::Text,
            quote!(env.capture_around(out, #start, #held)),
            span,
        );
        let (store, release) = (self.store(target, captured), self.release(target));
        let statements = self.followed_by(body, &quote!(#release #store), &rewind);
        quote!({ let #start = out.mark(); let mut #held = (rt::Text::EMPTY, #start); #statements })
    }
}
