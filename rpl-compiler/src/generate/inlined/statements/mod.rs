//! Statements.

mod assignments;
mod branches;
mod calls;
mod each;
mod files;
mod jumps;
mod loops;
mod routines;
mod variables;

use std::iter::Peekable;
use std::slice::Iter;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Generator;
use super::expressions::Printing;
use super::state::Owner;
use super::types::Ty;
use crate::syntax::ast::{Expr, Stmt, StmtKind};

/// In a loop, text up to this long is written in one go with a number beside it.
const SHORT_TEXT: usize = 32;

fn short_text(statement: &Stmt) -> Option<&str> {
    match &statement.kind {
        StmtKind::Text(text) if text.len() <= SHORT_TEXT => Some(text),
        _ => None,
    }
}

impl Generator<'_> {
    pub(super) fn block(&mut self, block: &[Stmt]) -> TokenStream {
        let (mut tokens, mut text) = (TokenStream::new(), String::new());
        let mut statements = block.iter().peekable();
        while let Some(statement) = statements.next().filter(|_| !self.facts.is_declined) {
            match &statement.kind {
                StmtKind::Text(more) => text.push_str(more),
                StmtKind::Print(expr) if let Some(more) = expr.literal_text() => {
                    text.push_str(more)
                }
                StmtKind::Print(expr) if !self.may_write_for_function() => {
                    let printing = self.printing(expr, &mut text, &mut statements);
                    tokens.extend(self.flush(&mut text));
                    tokens.extend(printing);
                }
                _ => {
                    if !statement.is_silent() {
                        tokens.extend(self.flush(&mut text));
                    }
                    tokens.extend(self.charged(statement));
                }
            }
        }
        tokens.extend(self.flush(&mut text));
        tokens
    }

    /// Leaves the template to the modular generator.
    fn decline_statement(&mut self) -> TokenStream {
        self.decline();
        TokenStream::new()
    }

    /// `${expr}`. In a loop, a number takes short texts from the pending `text` and from what follows.
    fn printing(
        &mut self,
        expr: &Expr,
        text: &mut String,
        following: &mut Peekable<Iter<'_, Stmt>>,
    ) -> TokenStream {
        self.paying_first(|this| match this.print(expr) {
            Printing::Number { number, escape } if this.frame.repeats => {
                let before = if text.len() <= SHORT_TEXT {
                    std::mem::take(text)
                } else {
                    String::new()
                };
                let after = following.next_if(|next| short_text(next).is_some());
                Printing::between(
                    &number,
                    escape,
                    &before,
                    after.and_then(short_text).unwrap_or_default(),
                )
            }
            printing => quote!(#printing),
        })
    }

    /// Writes the pending text, and empties it.
    fn flush(&mut self, text: &mut String) -> Option<TokenStream> {
        let text = Some(std::mem::take(text)).filter(|text| !text.is_empty())?;
        self.pass.text_size += text.len();
        self.count_operation();
        Some(quote!(out.text(#text)?;))
    }

    /// Statements that, if they call anything, first pay for what `out` holds. The call can recurse
    /// with a buffer for each level, and the limit on output bounds only the message's.
    pub(super) fn paying_first(
        &mut self,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let called_before = std::mem::take(&mut self.frame.calls);
        let statements = write(self);
        let calls = self.frame.calls;
        self.frame.calls |= called_before;
        let payment = (calls && self.frame.is_in_string).then(|| quote!(env.pay_for(out)?;));
        quote!(#payment #statements)
    }

    /// Whether `out` may be a function's buffer, which the limit on output does not cover.
    fn may_write_for_function(&self) -> bool {
        self.frame.is_function || self.facts.functions_call_macros && self.frame.instance.is_some()
    }

    /// A statement, with the charge for what it writes to a function's buffer.
    fn charged(&mut self, statement: &Stmt) -> TokenStream {
        self.count_operation();
        let mut tokens = self.paying_first(|this| this.statement(statement));
        if self.frame.is_function && matches!(statement.kind, StmtKind::Call(_)) {
            self.facts.learn(|facts| &mut facts.functions_call_macros);
        }
        if self.may_write_for_function()
            && matches!(statement.kind, StmtKind::Print(_) | StmtKind::Call(_))
        {
            tokens.extend(quote!(env.pay_for(out)?;));
        }
        tokens
    }

    fn statement(&mut self, statement: &Stmt) -> TokenStream {
        let tag = statement.span;
        match &statement.kind {
            StmtKind::Text(text) => quote!(out.text(#text)?;),
            StmtKind::Print(expr) => self.print(expr).into_token_stream(),
            StmtKind::Perform(expr) => {
                let effect = self.value(expr);
                quote!(let _ = #effect;)
            }
            StmtKind::If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise),
            StmtKind::Switch { subject, cases } => self.switch(subject, cases),
            StmtKind::List { items, name, body } => self.list(items, &name.text, body),
            StmtKind::Each(each) => self.each(each),
            StmtKind::Bind { name, value } => {
                let value = self.value(value);
                self.write_variable(Owner::Global, &name.text, value)
            }
            StmtKind::Break => self.break_out(),
            StmtKind::Return(value) => self.return_from_routine(value.as_ref()),
            StmtKind::Assign { target, value } => self.assign(target, value),
            StmtKind::Capture { target, body } => self.capture(target, body),
            StmtKind::Define(index) => self.define(*index),
            StmtKind::Call(call) => self.call_macro(tag, call),
            StmtKind::Nested(values) => self.nested(values),
            StmtKind::Attempt { body, recover } => self.attempt(body, recover),
            StmtKind::Compress(body) => self.filtered(
                body,
                |start| quote!(rt::text::layout::compress(out, #start, false)?;),
            ),
            StmtKind::Join { separator, body } => self.join(separator.as_ref(), body),
            StmtKind::Setting { setting, value } => {
                let (setting, value) = (
                    format_ident!("{}", setting.name.to_uppercase()),
                    self.printed(value).as_str(),
                );
                let site = self.site(tag);
                quote!(env.change_setting(&rt::settings::#setting, #value).at(#site)?;)
            }
            StmtKind::Include(include) => self.include(tag, include),
            StmtKind::Import { path, name } => self.import(tag, path, &name.text),
            StmtKind::Visit { .. } | StmtKind::Recurse { .. } | StmtKind::Fallback => {
                self.decline_statement()
            }
        }
    }

    /// Runs `body`, then `finish` on what it wrote since a mark, even if it ended with a jump.
    fn filtered(
        &mut self,
        body: &[Stmt],
        finish: impl FnOnce(&proc_macro2::Ident) -> TokenStream,
    ) -> TokenStream {
        let start = self.frame.names.local("start");
        let (body, finish) = (self.enclosed(|this| this.block(body)), finish(&start));
        let finish = quote!(env.steps_for_output(out, #start)?; #finish);
        let statements = self.followed_by(body, &finish, &finish);
        quote!({ let #start = out.mark(); #statements })
    }

    fn join(&mut self, separator: Option<&Expr>, body: &[Stmt]) -> TokenStream {
        let name = self.frame.names.local("separator");
        let separator = separator.map_or_else(
            || super::code::Code::text(""),
            |separator| self.typed(separator, Ty::Text),
        );
        let joined = self.filtered(
            body,
            |start| quote!(rt::text::layout::join_lines(out, #start, &#name)?;),
        );
        quote!({ let #name = #separator; #joined })
    }

    fn attempt(&mut self, body: &[Stmt], recover: &[Stmt]) -> TokenStream {
        let (start, before) = (self.frame.names.local("start"), self.frame.assigned.clone());
        let body = self.enclosed(|this| this.block(body));
        let after_body = std::mem::replace(&mut self.frame.assigned, before);
        let recover = self.block(recover);
        self.frame.assigned.intersect(&after_body);
        // An attempt prints all of its content or none.
        let (statements, flag, jumps) = (
            &body.statements,
            body.declaration(),
            self.resume(&body, &quote!(out.rewind(#start);)),
        );
        quote!({
            let #start = out.mark();
            #flag
            let result = rt::block(out, |out| { #statements Ok(()) });
            #jumps
            if let Err(error) = result {
                let _recovery = env.recover(out, #start, error)?;
                #recover
            }
        })
    }
}
