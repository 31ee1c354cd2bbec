//! Assignments. One that builds on its own variable lets go of it first, so that it can grow in place.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::types::Ty;
use crate::source::Span;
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
        if target.is_grown_by(value) {
            return self.grow(target, value);
        }
        let value = self.present(value);
        self.store(target, value)
    }

    fn grow(&mut self, target: &Target, value: &Expr) -> TokenStream {
        let (first, rest) = value.summands();
        let first = self.present(first).blanked();
        let rest: Vec<(Span, Code, bool)> = (rest.into_iter())
            .map(|(span, expr)| (span, self.present(expr).blanked(), target.is_read_by(expr)))
            .collect();
        let types = || rest.iter().map(|(_, code, _)| &code.ty).chain([&first.ty]);
        if types().all(|ty| *ty == Ty::Number) {
            let add = |sum, (span, operand, _)| self.sum(sum, operand, span);
            let sum = rest.into_iter().fold(first, add);
            return self.store(target, sum);
        }
        let sum = self.frame.names.local("sum");
        let (ty, total) = if types().any(|ty| *ty == Ty::Text) {
            (
                Ty::Text,
                quote!(#sum.total(env).and_then(rt::Value::into_text)),
            )
        } else {
            (Ty::PRESENT, quote!(#sum.total(env)))
        };
        let first = self.boxed(first);
        let additions = rest.into_iter().map(|(span, operand, is_own)| {
            let (operand, site) = (self.boxed(operand), self.site(span));
            quote!(#sum.add(env, #operand, #is_own).at(#site)?;)
        });
        let additions: TokenStream = additions.collect();
        let total = self.fallible(ty, total, value.span);
        let (store, release) = (self.store(target, total), self.release(target));
        quote!({
            let mut #sum = rt::operators::Sum::new(#first);
            #additions
            if #sum.can_grow() { #release }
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
