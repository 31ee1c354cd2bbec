//! Blocks, assignments and loops.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Generator;
use super::fields::LoopItem;
use super::parts::Tally;
use super::printing::Passage;
use crate::source::Span;
use crate::syntax::ast::{Each, Expr, ExprKind, Scope, Stmt, StmtKind, Target};

impl Generator<'_> {
    pub(super) fn block(&mut self, block: &[Stmt]) -> TokenStream {
        let mut passage = Passage::default();
        self.extend(&mut passage, block);
        self.statements(passage.parts)
    }

    /// Adds a block's statements to those of `passage`.
    pub(super) fn extend(&mut self, passage: &mut Passage, block: &[Stmt]) {
        for statement in block {
            match &statement.kind {
                StmtKind::Text(text) => passage.text.push_str(text),
                StmtKind::Print(expr) => self.print(passage, expr),
                _ if let Some(url) = statement.literal_href() => {
                    self.needs_feature("crypto", statement.span);
                    self.after_text(passage, |this, before| {
                        let site = this.site(statement.span);
                        quote!(op::href(env, out, #before, #url, #site)?;)
                    });
                }
                _ => {
                    if !statement.is_silent() {
                        self.flush(passage);
                    }
                    passage
                        .parts
                        .push(self.part(|this| this.statement(statement)));
                }
            }
        }
        self.flush(passage);
    }

    /// A block as a `Block` for the runtime to run, and what it holds.
    pub(super) fn closure(&mut self, block: &[Stmt]) -> (TokenStream, Tally) {
        let part = self.part(|this| this.block(block));
        let (tally, statements) = (part.tally, self.place(part));
        (quote!(&|out| { #statements Ok(rt::Flow::Next) }), tally)
    }

    fn statement(&mut self, statement: &Stmt) -> TokenStream {
        let tag = statement.span;
        match &statement.kind {
            StmtKind::Text(_) | StmtKind::Print(_) => self.block(std::slice::from_ref(statement)),
            StmtKind::Perform(expr) => {
                let effect = self.operand(expr);
                quote!(let _ = #effect?;)
            }
            StmtKind::If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise),
            StmtKind::Switch { subject, cases } => self.switch(subject, cases),
            StmtKind::List { items, name, body } => self.list(items, &name.text, body),
            StmtKind::Each(each) => self.each(each),
            StmtKind::Bind { name, value } => {
                let (slot, value) = (self.defined_slot(&name.text), self.operand(value));
                quote!(env.assign_or_null(#slot, #value?);)
            }
            StmtKind::Break => {
                self.frame.tally.breaks = true;
                quote!(return Ok(rt::Flow::Break);)
            }
            StmtKind::Return(value) => {
                self.frame.tally.returns = true;
                let value = self.values(value);
                quote!(#(env.set_result(#value);)* return Ok(rt::Flow::Return);)
            }
            StmtKind::Assign { target, value } => self.assign(target, value),
            StmtKind::Capture { target, body } => self.capture(target, body),
            StmtKind::Define(index) => self.define(*index),
            StmtKind::Call(call) => self.call_macro(call, tag),
            StmtKind::Nested(values) => {
                let values = self.values(values);
                quote!(op::nested(out, nested, &[#(#values),*])?;)
            }
            StmtKind::Attempt { body, recover } => {
                let ((body, tried), (recover, recovered)) =
                    (self.closure(body), self.closure(recover));
                let jumping = if tried.jumps() { tried } else { recovered };
                self.carry_on(&quote!(env.attempt(out, #body, #recover)), jumping)
            }
            StmtKind::Compress(_) if let Some(body) = statement.compressed_join() => {
                let (body, inner) = self.closure(body);
                self.carry_on(&quote!(env.compress_joined(out, #body)), inner)
            }
            StmtKind::Compress(body) => {
                let (body, inner) = self.closure(body);
                self.carry_on(&quote!(env.compress(out, #body)), inner)
            }
            StmtKind::Join { separator, body } => {
                let separator = separator
                    .as_ref()
                    .map_or(quote!(""), |separator| self.string(separator));
                let (body, inner) = self.closure(body);
                self.carry_on(&quote!(env.join(out, &#separator, #body)), inner)
            }
            StmtKind::Setting { setting, value } => {
                let setting = format_ident!("{}", setting.name.to_uppercase());
                let (value, site) = (self.printed(value), self.site(tag));
                quote!(env.change_setting(&rt::settings::#setting, &#value).at(#site)?;)
            }
            StmtKind::Include(include) => self.include(include, tag),
            StmtKind::Import { path, name } => self.import(path, &name.text, tag),
            StmtKind::Visit { node, using } => {
                let node = self.present(node);
                self.walk_nodes(&quote!(visit), Some((node, using)), tag)
            }
            StmtKind::Recurse { node, using } => {
                let node = self.optional(node);
                self.walk_nodes(&quote!(recurse), Some((node, using)), tag)
            }
            StmtKind::Fallback => self.walk_nodes(&quote!(fallback), None, tag),
        }
    }

    /// The scope and the slot of an assignment.
    fn destination(&mut self, target: &Target) -> TokenStream {
        let scope = match &target.scope {
            Scope::Current => quote!(Current),
            Scope::Global => quote!(Global),
            Scope::Local => quote!(Local),
            Scope::In(namespace) => {
                let (value, site) = (self.operand(namespace), self.site(namespace.span));
                quote!(In(env.namespace_of(&#value?).at(#site)?))
            }
        };
        let slot = self.defined_slot(&target.name.text);
        quote!(rt::Scope::#scope, #slot)
    }

    /// Assigns `value`, which may build on the variable. Without its old value, that can grow in place.
    fn replace(&mut self, target: &Target, value: &TokenStream) -> TokenStream {
        let destination = self.destination(target);
        quote!(env.assign(#destination, rt::Value::Missing); env.assign(#destination, #value.into());)
    }

    fn assign(&mut self, target: &Target, value: &Expr) -> TokenStream {
        if let Some((before, own, after)) = target.interpolated(value) {
            let (before, own) = (self.interpolated(before, value.span), self.printed(own));
            let (after, site) = (self.interpolated(after, value.span), self.site(value.span));
            let store = self.replace(
                target,
                &quote!(rt::operators::interpolate(env, before, own, after).at(#site)?),
            );
            return quote!({ let (before, own, after) = (#before, #own, #after); #store });
        }
        if target.is_grown_by(value) {
            return self.grow(target, value);
        }
        if target.namespace().is_some() {
            let (value, destination) = (self.present(value), self.destination(target));
            return quote!({ let value = #value; env.assign(#destination, value); });
        }
        let destination = self.destination(target);
        if let Some(text) = value.literal_text() {
            return quote!(op::assign_text(env, #destination, #text););
        }
        let (operand, site) = (self.operand(value), self.site(value.span));
        self.unless_assigned(
            target,
            value,
            quote!(op::assign(env, #destination, #operand, #site)?;),
        )
    }

    fn grow(&mut self, target: &Target, value: &Expr) -> TokenStream {
        let (first, rest) = value.summands();
        let first = self.present(first);
        let additions = rest.into_iter().map(|(span, operand)| {
            let (is_own, operand, site) = (
                target.is_read_by(operand),
                self.present(operand),
                self.site(span),
            );
            quote!(sum.add(env, #operand, #is_own).at(#site)?;)
        });
        let additions = TokenStream::from_iter(additions);
        let (destination, site) = (self.destination(target), self.site(value.span));
        quote!({
            let mut sum = rt::operators::Sum::new(#first);
            #additions
            op::assign_sum(env, #destination, sum, #site)?;
        })
    }

    fn capture(&mut self, target: &Target, body: &[Stmt]) -> TokenStream {
        let site = self.site(target.name.span);
        let Some((before, own, after)) = target.captured(body) else {
            let (body, destination) = (self.captured(body), self.destination(target));
            return quote!({
                let start = out.mark();
                #body
                let value = env.capture(out, start).at(#site)?;
                env.assign(#destination, value.into());
            });
        };
        let (before, own, after) = (
            self.captured(before),
            self.printed(own),
            self.captured(after),
        );
        let store = self.replace(
            target,
            &quote!(env.capture_around(out, start, own).at(#site)?),
        );
        quote!({ let start = out.mark(); #before let own = (#own, out.mark()); #after #store })
    }

    /// Statements whose output from `start` on is dropped if they jump.
    fn captured(&mut self, block: &[Stmt]) -> TokenStream {
        let part = self.part(|this| this.block(block));
        if !part.tally.jumps() {
            return self.place(part);
        }
        let call = self.function_for(&part.tokens);
        let result = quote!(#call.inspect(|flow| if *flow != rt::Flow::Next { out.rewind(start) }));
        self.carry_on(&result, part.tally)
    }

    fn list(&mut self, items: &Expr, name: &str, body: &[Stmt]) -> TokenStream {
        let (operand, slot, site) = (self.operand(items), self.slot(name), self.site(items.span));
        let row = self.local("row");
        let (before, each_round, (invariants, body)) =
            self.with_loop_item(Some(items), name, Some(&row), |this| match items.kind {
                // A query seldom has more than a row or two.
                ExprKind::Rows(_) => (
                    TokenStream::new(),
                    this.without_invariants(|this| this.round(body)),
                ),
                _ => this.with_invariants(name, body, |this| this.round(body)),
            });
        quote!({
            #before
            #invariants
            let list = op::list(env, #operand, #slot, #site)?;
            while let Some(#row) = op::next_round(env, list, #site)? { #each_round #body }
            env.unbind(list);
        })
    }

    /// The body of a `<#list>`.
    fn round(&mut self, body: &[Stmt]) -> TokenStream {
        let body = self.part(|this| this.block(body));
        if !body.tally.breaks {
            return self.place(body);
        }
        let call = self.function_for(&body.tokens);
        self.frame.tally.returns |= body.tally.returns;
        quote!(match #call? { rt::Flow::Next => {} rt::Flow::Break => break, jump => return Ok(jump) })
    }

    fn each(&mut self, each: &Each) -> TokenStream {
        let (operand, site) = (self.operand(&each.items), self.site(each.items.span));
        let key = each
            .key
            .as_ref()
            .map(|key| self.defined_slot(&key.text))
            .into_iter();
        let value = self.defined_slot(&each.value.text);
        // An assignment to the variable would leave the typed item behind.
        let items = Some(&each.items).filter(|_| !each.sets(&each.value.text));
        let keys = each.key.iter().map(|key| LoopItem::dynamic(&key.text));
        let (before, each_round, body) = self.with_loop_items(keys, |this| {
            this.with_loop_item(items, &each.value.text, None, |this| this.block(&each.body))
        });
        let otherwise = self.block(&each.otherwise);
        quote!({
            #before
            let members = rt::smarttpl::Members::of(env, #operand?).at(#site)?;
            env.steps(members.len()).at(#site)?;
            for position in 0..members.len() {
                #(env.assign_or_null(#key, members.key(position));)*
                env.assign_or_null(#value, members.value(env, position));
                #each_round
                #body
            }
            if members.is_empty() { #otherwise }
        })
    }

    /// `<#visit>`, `<#recurse>` or `<#fallback>`, whose handlers are macros found by name.
    fn walk_nodes(
        &mut self,
        function: &TokenStream,
        operands: Option<(TokenStream, &Option<Expr>)>,
        tag: Span,
    ) -> TokenStream {
        self.needs_feature("xml", tag);
        let arguments = operands.map(|(node, using)| {
            using
                .iter()
                .for_each(|using| self.compile_handler_files(using));
            let (using, file) = (self.optional(using), &self.frame.file.source.name);
            quote!(#file, #node, #using)
        });
        let site = self.site(tag);
        quote!(rt::xml::#function(env, out, #arguments).via(#site)?;)
    }
}
