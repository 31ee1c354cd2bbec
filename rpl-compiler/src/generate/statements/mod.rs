//! Statements.

mod assignments;
mod branches;
mod calls;
mod constants;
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

use self::constants::{Passage, Run};
use super::Generator;
use super::expressions::Printing;
use super::state::Owner;
use super::types::Ty;
use crate::source::Span;
use crate::syntax::ast::{Expr, Stmt, StmtKind};

/// A block of more operations than this is cut into sections.
const HEAVIEST_BLOCK: usize = 240;
/// The operations in one section.
const SECTION_WEIGHT: usize = 80;

/// In a loop, text up to this long is written in one go with a number beside it.
const SHORT_TEXT: usize = 32;

fn short_text(statement: &Stmt) -> Option<&str> {
    match &statement.kind {
        StmtKind::Text(text) if text.len() <= SHORT_TEXT => Some(text),
        _ => None,
    }
}

/// One statement's code.
struct Part {
    tokens: TokenStream,
    weight: usize,
    /// Whether it breaks or returns out of the block.
    jumps: bool,
}

impl Generator<'_> {
    pub(super) fn block(&mut self, block: &[Stmt]) -> TokenStream {
        let (mut parts, mut passage) = (Vec::new(), Passage::default());
        let mut statements = block.iter().peekable();
        while let Some(statement) = statements.next() {
            match &statement.kind {
                StmtKind::Text(text) => passage.text.push_str(text),
                StmtKind::Print(expr) if let Some(text) = expr.literal_text() => {
                    passage.text.push_str(text)
                }
                StmtKind::Print(expr) if self.fill_in(&mut passage, expr) => {}
                StmtKind::Print(expr) if !self.may_write_for_function() => {
                    let printing = self.printing(expr, &mut passage, &mut statements);
                    parts.extend(self.passage(&mut passage));
                    parts.push(printing);
                }
                // These neither write nor jump, so plain text around them joins up.
                StmtKind::Assign { .. }
                | StmtKind::Bind { .. }
                | StmtKind::Define(_)
                | StmtKind::Setting { .. }
                | StmtKind::Import { .. } => {
                    if !passage.fillings.is_empty() {
                        parts.extend(self.passage(&mut passage));
                    }
                    parts.push(match Run::of(statement).filter(|_| self.facts.is_sharing) {
                        Some(mut run) => {
                            while statements.next_if(|next| run.takes(next)).is_some() {}
                            self.assign_run(run)
                        }
                        None => self.part(statement),
                    });
                }
                _ => {
                    parts.extend(self.passage(&mut passage));
                    parts.push(self.part(statement));
                }
            }
        }
        parts.extend(self.passage(&mut passage));
        self.sectioned(parts)
    }

    /// `${expr}`. In a loop, a number takes short texts from the passage and from what follows.
    fn printing(
        &mut self,
        expr: &Expr,
        passage: &mut Passage,
        following: &mut Peekable<Iter<'_, Stmt>>,
    ) -> Part {
        let weight = self.items.weight;
        let tokens = self.paying_first(|this| match this.print(expr) {
            Printing::Number { number, is_html } if this.frame.repeats => {
                let before = if passage.text.len() <= SHORT_TEXT && passage.fillings.is_empty() {
                    std::mem::take(&mut passage.text)
                } else {
                    String::new()
                };
                let after = following.next_if(|next| short_text(next).is_some());
                Printing::between(
                    &number,
                    is_html,
                    &before,
                    after.and_then(short_text).unwrap_or_default(),
                )
            }
            printing => quote!(#printing),
        });
        Part {
            tokens,
            weight: self.items.weight - weight,
            jumps: false,
        }
    }

    /// Writes what has gathered in the passage, and empties it.
    fn passage(&mut self, passage: &mut Passage) -> Option<Part> {
        let Passage { text, fillings } = std::mem::take(passage);
        let tokens = match (text.is_empty(), fillings.is_empty()) {
            (true, true) => return None,
            (false, true) => quote!(out.text(#text)?;),
            (_, false) => quote!(env.print_filled(out, #text, const { &[#(#fillings),*] })?;),
        };
        self.items.text_size += text.len();
        self.items.weight += 1;
        Some(Part {
            tokens,
            weight: 1,
            jumps: false,
        })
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
        let may_be_held = self.frame.is_in_string
            || self.facts.is_sharing && (self.frame.repeats || self.frame.instance.is_some());
        let payment = (calls && may_be_held).then(|| quote!(env.pay_for(out)?;));
        quote!(#payment #statements)
    }

    /// Whether `out` may be a function's buffer, which the limit on output does not cover.
    fn may_write_for_function(&self) -> bool {
        self.frame.is_function || self.facts.functions_call_macros && self.frame.instance.is_some()
    }

    fn part(&mut self, statement: &Stmt) -> Part {
        let (weight, earlier_jump) = (self.items.weight, self.frame.farthest_jump.take());
        self.items.weight += 1;
        let mut tokens = self.paying_first(|this| this.statement(statement));
        if self.frame.is_function && matches!(statement.kind, StmtKind::Call(_)) {
            self.facts.learn(|facts| &mut facts.functions_call_macros);
        }
        if self.may_write_for_function()
            && matches!(statement.kind, StmtKind::Print(_) | StmtKind::Call(_))
        {
            tokens.extend(quote!(env.pay_for(out)?;));
        }
        let jump = self
            .frame
            .farthest_jump
            .filter(|left| *left <= self.frame.exits.len());
        self.frame.farthest_jump = earlier_jump.into_iter().chain(jump).min();
        Part {
            tokens,
            weight: self.items.weight - weight,
            jumps: jump.is_some(),
        }
    }

    fn sectioned(&mut self, parts: Vec<Part>) -> TokenStream {
        if parts.iter().map(|part| part.weight).sum::<usize>() <= HEAVIEST_BLOCK {
            return parts.into_iter().map(|part| part.tokens).collect();
        }
        let (mut block, mut section, mut weight) = (TokenStream::new(), TokenStream::new(), 0);
        let mut parts = parts.into_iter().peekable();
        while let Some(part) = parts.next() {
            if part.jumps {
                block.extend(part.tokens);
                continue;
            }
            section.extend(part.tokens);
            weight += part.weight;
            if parts
                .peek()
                .is_none_or(|next| next.jumps || weight + next.weight > SECTION_WEIGHT)
            {
                let statements = std::mem::take(&mut section);
                block.extend(quote!(rt::section(out, |out| { #statements Ok(()) })?;));
                self.items.weight = self.items.weight + 1 - std::mem::take(&mut weight);
            }
        }
        block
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
            StmtKind::Visit { node, using } => {
                let node = self.present_value(node);
                self.walk_nodes(tag, &quote!(visit), Some((quote!(#node), using.as_ref())))
            }
            StmtKind::Recurse { node, using } => {
                let node = self.optional_value(node.as_ref());
                self.walk_nodes(tag, &quote!(recurse), Some((node, using.as_ref())))
            }
            StmtKind::Fallback => self.walk_nodes(tag, &quote!(fallback), None),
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
        let recover = self.conditionally(|this| this.block(recover));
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

    /// `<#visit>`, `<#recurse>` or `<#fallback>`, whose handlers are macros found by name.
    fn walk_nodes(
        &mut self,
        tag: Span,
        function: &TokenStream,
        operands: Option<(TokenStream, Option<&Expr>)>,
    ) -> TokenStream {
        self.needs_feature("xml", tag);
        self.needs_sharing();
        self.frame.calls = true;
        let arguments = operands.map(|(node, using)| {
            using
                .into_iter()
                .for_each(|using| self.compile_handler_files(using));
            let (file, using) = (self.file_name(), self.optional_value(using));
            quote!(#file, #node, #using)
        });
        let site = self.site(tag);
        quote!(rt::xml::#function(env, out, #arguments).via(#site)?;)
    }
}
