//! `<#break>` and `<#return>`, which may have to leave closures on their way.
//!
//! In a closure, a jump sets a flag and returns an error that nothing recovers from. The code
//! that made the closure sees the flag first, and carries the jump on.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::{Exit, Facts};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::parsed;
use crate::syntax::ast::Expr;

/// Statements that are fit to be a closure's.
pub(super) struct Enclosed {
    pub(super) statements: TokenStream,
    flag: Option<Ident>,
    breaks: bool,
    returns: bool,
}

impl Enclosed {
    /// What has to stand before the closure.
    pub(super) fn declaration(&self) -> Option<TokenStream> {
        self.flag
            .as_ref()
            .map(|flag| quote!(let mut #flag = rt::Jump::None;))
    }
}

impl Generator<'_> {
    pub(super) fn enclosed(&mut self, write: impl FnOnce(&mut Self) -> TokenStream) -> Enclosed {
        self.frame.exits.push(Exit::Closure {
            flag: None,
            breaks: false,
            returns: false,
        });
        let statements = write(self);
        match self.frame.exits.pop() {
            Some(Exit::Closure {
                flag,
                breaks,
                returns,
            }) => Enclosed {
                statements,
                flag,
                breaks,
                returns,
            },
            _ => Enclosed {
                statements,
                flag: None,
                breaks: false,
                returns: false,
            },
        }
    }

    /// Statements that `<#break>` can leave, and their label if one does.
    pub(super) fn breakable(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> (TokenStream, Option<TokenStream>) {
        let label = self.label(name);
        self.frame.exits.push(Exit::Breakable(label.clone(), false));
        let statements = write(self);
        (
            statements,
            matches!(self.frame.exits.pop(), Some(Exit::Breakable(_, true)))
                .then(|| quote!(#label:)),
        )
    }

    pub(super) fn label(&mut self, name: &str) -> TokenStream {
        parsed(&format!("'{}", self.frame.names.local(name)))
    }

    /// What follows the closure: if it jumped, `cleanup` and the same jump.
    pub(super) fn resume(&mut self, enclosed: &Enclosed, cleanup: &TokenStream) -> TokenStream {
        let flag = &enclosed.flag;
        let breaking = enclosed
            .breaks
            .then(|| self.break_out())
            .map(|jump| quote!(if #flag == rt::Jump::Break { #cleanup #jump }));
        let returning = enclosed
            .returns
            .then(|| self.leave(None))
            .map(|jump| quote!(if #flag == rt::Jump::Return { #cleanup #jump }));
        quote!(#breaking #returning)
    }

    /// The statements and then `finish`, or after a jump `cleanup`. Without jumps, no closure is needed.
    pub(super) fn followed_by(
        &mut self,
        enclosed: Enclosed,
        finish: &TokenStream,
        cleanup: &TokenStream,
    ) -> TokenStream {
        let statements = &enclosed.statements;
        let Some(flag) = enclosed.declaration() else {
            return quote!(#statements #finish);
        };
        let jumps = self.resume(&enclosed, cleanup);
        quote!(#flag let result = rt::block(out, |out| { #statements Ok(()) }); #jumps result?; #finish)
    }

    /// Leaves the closure at `position` among the exits.
    fn leave_closure(&mut self, position: usize, is_return: bool) -> TokenStream {
        let Exit::Closure {
            flag,
            breaks,
            returns,
        } = &mut self.frame.exits[position]
        else {
            return quote!();
        };
        *(if is_return { returns } else { breaks }) = true;
        let flag = flag.get_or_insert_with(|| self.frame.names.local("jump"));
        let jump = if is_return {
            quote!(Return)
        } else {
            quote!(Break)
        };
        quote!(#flag = rt::Jump::#jump; return Err(rt::Error::jump());)
    }

    pub(super) fn break_out(&mut self) -> TokenStream {
        let depth = self.frame.exits.len();
        match self.frame.exits.last_mut() {
            Some(Exit::Breakable(label, is_used)) => {
                *is_used = true;
                quote!(break #label;)
            }
            Some(Exit::Closure { .. }) => self.leave_closure(depth - 1, false),
            None => quote!(),
        }
    }

    pub(super) fn return_from_routine(&mut self, value: Option<&Expr>) -> TokenStream {
        let value = value.map(|value| self.value(value));
        let result = match (value, self.frame.instance) {
            (Some(value), Some(instance)) => {
                let value = if value.ty.is_static() {
                    self.decline()
                } else {
                    value
                };
                let ty = self.widen_result(instance, &value.ty);
                self.widened(value, &ty)
            }
            _ => Code::new(Ty::ANY, quote!(())),
        };
        self.leave(Some(result))
    }

    /// Notes that a function may return a `ty`, and gives the type of all its results.
    pub(super) fn widen_result(&mut self, instance: usize, ty: &Ty) -> Ty {
        let known = self.facts.instances[instance]
            .result
            .get_or_insert_with(|| ty.clone());
        Facts::widen(&mut self.facts.changed, known, ty)
    }

    /// Returns `result`, or without one what a closure has left in `returned`.
    fn leave(&mut self, result: Option<Code>) -> TokenStream {
        match self
            .frame
            .exits
            .iter()
            .rposition(|exit| matches!(exit, Exit::Closure { .. }))
        {
            Some(position) => {
                self.frame.defers_return = true;
                let (keep, leave) = (
                    result.map(|result| quote!(returned = Some(#result);)),
                    self.leave_closure(position, true),
                );
                quote!(#keep #leave)
            }
            None => result.map_or_else(
                || quote!(return rt::present(returned);),
                |result| quote!(return Ok(#result);),
            ),
        }
    }
}
