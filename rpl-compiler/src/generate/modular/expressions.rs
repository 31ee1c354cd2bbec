//! Expressions. Each reports its errors at the places where the evaluator does.
//!
//! An *operand* is a Rust expression of the type `Result<Value>`. That of a
//! [plain](Expr::is_plain) expression has no effect and no `?`, so it may be evaluated even
//! though the operand before it has failed.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use rpl_runtime::functions::general;

use super::Generator;
use crate::generate::tokens::{
    debug_tokens, number, number_parts, option, predefined, request, unsuffixed,
};
use crate::source::Span;
use crate::syntax::ast::{Binary, Expr, ExprKind, Query, Unary};
use crate::syntax::shapes::TextChain;

fn boxed(typed: &TokenStream) -> TokenStream {
    quote!(op::value(#typed))
}

impl Generator<'_> {
    pub(super) fn operand(&mut self, expr: &Expr) -> TokenStream {
        if let Some(read) = self.typed_field(expr, Self::operand) {
            return read;
        }
        match &expr.kind {
            ExprKind::Text(text) => quote!(op::text(#text)),
            ExprKind::Number(literal) => match number_parts(literal) {
                Some(parts) => quote!(op::decimal(#parts)),
                None => boxed(&number(literal)),
            },
            ExprKind::Bool(_)
            | ExprKind::Exists(_)
            | ExprKind::Unary(Unary::Not, _)
            | ExprKind::Binary(
                Binary::Equal
                | Binary::NotEqual
                | Binary::Less
                | Binary::LessOrEqual
                | Binary::Greater
                | Binary::GreaterOrEqual
                | Binary::And
                | Binary::Or,
                ..,
            ) => boxed(&self.truth(expr)),
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::LooseName(name) => {
                let slot = self.slot(name);
                boxed(&quote!(env.variable_or_field(#slot)))
            }
            ExprKind::Special(special) => {
                let (special, site) = (debug_tokens(special), self.site(expr.span));
                quote!(op::special(env, rt::Special::#special, #site))
            }
            ExprKind::Parenthesised(inner) => self.operand(inner),
            ExprKind::Field(target, key) => self.field(target, &key.text, expr.span),
            ExprKind::Index(target, index)
                if let Some(item) = self.field_item(target, index, expr.span) =>
            {
                item
            }
            ExprKind::Index(target, key) => {
                let container = self.container(target);
                let (container, position) =
                    (self.before(container, target, key), self.operand(key));
                let site = self.site_with(expr.span, [&**target, key]);
                quote!(op::index(env, #container, #position, #site))
            }
            ExprKind::LooseIndex(target, key) => {
                let operands = self.operands([&**target, key], Self::operand);
                let site = self.site(expr.span);
                quote!(op::member(env, #(#operands,)* #site))
            }
            ExprKind::Apply(apply) => self.apply(apply, expr.span),
            ExprKind::Call(callee, arguments) => self.call_function(callee, arguments, expr.span),
            ExprKind::Default(value, default) => {
                let value = self.guarded(value);
                let default = (default.as_deref()).map_or_else(
                    || boxed(&quote!(rt::Value::Nothing)),
                    |default| self.operand(default),
                );
                quote!(match op::given(#value) { Some(value) => value, None => #default })
            }
            ExprKind::Unary(Unary::Plus, operand) => boxed(&self.number(operand)),
            ExprKind::Unary(Unary::Minus, operand) => {
                let operand = self.number(operand);
                boxed(&quote!(#operand.negated()))
            }
            ExprKind::Binary(Binary::Add, ..) if let Some(text) = self.concatenation(expr) => text,
            ExprKind::Binary(Binary::Add, left, right) => {
                let (operands, site) = self.pair(left, right, expr.span);
                quote!(op::add(env, #operands, #site))
            }
            ExprKind::Binary(Binary::Subtract, left, right) => {
                self.arithmetic("minus", left, right, expr.span)
            }
            ExprKind::Binary(Binary::Multiply, left, right) => {
                self.arithmetic("times", left, right, expr.span)
            }
            ExprKind::Binary(Binary::Divide, left, right) => {
                self.arithmetic("divided_by", left, right, expr.span)
            }
            ExprKind::Binary(Binary::Remainder, left, right) => {
                self.arithmetic("remainder", left, right, expr.span)
            }
            ExprKind::Interpolated(parts) => boxed(&self.interpolated(parts, expr.span)),
            ExprKind::Sequence(items) => self.sequence(expr, items),
            ExprKind::Hash(entries) => self.hash(expr, entries),
            ExprKind::Range(first, last) => {
                let first = self.number(first);
                let last = last.as_deref().map(|last| self.number(last));
                let last = option(last.map(|last| quote!(&#last)));
                boxed(&quote!(rt::Seq::Range(rt::Range::new(&#first, #last))))
            }
            ExprKind::Rows(query) => self.rows(query, expr.span),
            ExprKind::Invalid => boxed(&quote!(rt::Value::Missing)),
        }
    }

    /// The operand of `expr`, which must be present before `next` is evaluated.
    pub(super) fn before(&mut self, operand: TokenStream, expr: &Expr, next: &Expr) -> TokenStream {
        if next.is_plain() || expr.literal_text().is_some() {
            return operand;
        }
        let site = self.site(expr.span);
        quote!(Ok(op::present(#operand, #site)?))
    }

    /// Operands that may be missing. Each has succeeded before one that is not plain is evaluated.
    pub(super) fn operands<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        mut write: impl FnMut(&mut Self, &Expr) -> TokenStream,
    ) -> Vec<TokenStream> {
        let exprs = Vec::from_iter(exprs);
        let checked = exprs.iter().skip(1).rposition(|expr| !expr.is_plain());
        let operands = exprs.iter().enumerate().map(|(position, expr)| {
            let operand = write(self, expr);
            match checked {
                Some(last) if position <= last => quote!(Ok(#operand?)),
                _ => operand,
            }
        });
        operands.collect()
    }

    /// The two operands of an operator, and its place.
    fn pair(
        &mut self,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> (TokenStream, proc_macro2::Literal) {
        let first = self.operand(left);
        let (first, second) = (self.before(first, left, right), self.operand(right));
        (quote!(#first, #second), self.site_with(span, [left, right]))
    }

    /// The expression as `op::#conversion` gives it, which fails at the expression.
    fn converted(&mut self, expr: &Expr, conversion: &str) -> TokenStream {
        let (operand, site) = (self.operand(expr), self.site(expr.span));
        let conversion = format_ident!("{conversion}");
        quote!(op::#conversion(#operand, #site)?)
    }

    /// A `Value` that is not missing.
    pub(super) fn present(&mut self, expr: &Expr) -> TokenStream {
        self.converted(expr, "present")
    }

    /// The same as an `Option`.
    pub(super) fn optional(&mut self, expr: &Option<Expr>) -> TokenStream {
        option(expr.as_ref().map(|expr| self.present(expr)))
    }

    fn number(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Number(literal) => number(literal),
            _ => self.converted(expr, "number"),
        }
    }

    /// A `Text`, from an expression that must be a string.
    pub(super) fn string(&mut self, expr: &Expr) -> TokenStream {
        self.converted(expr, "string")
    }

    /// The `Text` that `${expr}` would print.
    pub(super) fn printed(&mut self, expr: &Expr) -> TokenStream {
        if let Some(text) = expr.literal_text() {
            return quote!(rt::Text::new(#text));
        }
        let (operand, site) = (self.operand(expr), self.site(expr.span));
        quote!(op::printed(env, #operand, #site)?)
    }

    /// A `bool`, in parentheses if it has an operator between two operands.
    fn truth_operand(&mut self, expr: &Expr) -> TokenStream {
        let truth = self.truth(expr);
        match expr.bare().kind {
            ExprKind::Binary(Binary::And | Binary::Or, ..) => quote!((#truth)),
            _ => truth,
        }
    }

    /// A `bool`.
    pub(super) fn truth(&mut self, expr: &Expr) -> TokenStream {
        let span = expr.bare().span;
        match &expr.bare().kind {
            ExprKind::Bool(truth) => quote!(#truth),
            ExprKind::Exists(value) => {
                let value = self.guarded(value);
                quote!(op::exists(#value)?)
            }
            ExprKind::Apply(apply)
                if let ([function], [value]) = (apply.overloads, &apply.arguments[..])
                    && std::ptr::eq(*function, &general::declared::isnull) =>
            {
                let value = self.guarded(value);
                quote!(op::isnull(#value)?)
            }
            ExprKind::Unary(Unary::Not, operand) => {
                let truth = self.truth_operand(operand);
                quote!(!#truth)
            }
            ExprKind::Binary(Binary::Or, ..)
                if let Some(chain) = TextChain::of_conditions([expr]) =>
            {
                let branch = self.choose(&chain, 1);
                quote!(#branch == 0)
            }
            ExprKind::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
                let (left, right) = (self.truth_operand(left), self.truth_operand(right));
                match operator {
                    Binary::And => quote!(#left && #right),
                    _ => quote!(#left || #right),
                }
            }
            ExprKind::Binary(operator @ (Binary::Equal | Binary::NotEqual), left, right) => {
                let not = (*operator == Binary::NotEqual).then(|| quote!(!));
                let equals = self.equals(left, right, span);
                quote!(#not #equals?)
            }
            ExprKind::Binary(operator, left, right)
                if let Some(test) = ordering_test(*operator) =>
            {
                let (operands, site) = self.pair(left, right, span);
                quote!(op::compare(env, #operands, #site)?.#test())
            }
            _ => self.converted(expr, "truth"),
        }
    }

    fn equals(&mut self, left: &Expr, right: &Expr, span: Span) -> TokenStream {
        if let Some(slot) = self.slot_of(right) {
            let (operand, site) = (self.operand(left), self.site_with(span, [left, right]));
            return quote!(op::equals_variable(env, #operand, #slot, #site));
        }
        let Some(text) = right.literal_text() else {
            let (operands, site) = self.pair(left, right, span);
            return quote!(op::equals(env, #operands, #site));
        };
        let (function, subject) = match self.slot_of(left) {
            Some(slot) => (quote!(variable_equals), slot),
            None => (quote!(equals_text), self.operand(left)),
        };
        let site = self.site_with(span, [left]);
        quote!(op::#function(env, #subject, #text, #site))
    }

    /// `"text" + a + b`, which makes one string.
    fn concatenation(&mut self, sum: &Expr) -> Option<TokenStream> {
        let (first, rest) = sum.summands();
        let first = first.literal_text().filter(|text| !text.is_empty())?;
        rest.iter().all(|(_, operand)| operand.is_plain()).then(|| {
            let operands = Vec::from_iter(rest.iter().map(|(_, operand)| self.operand(operand)));
            let sites = Vec::from_iter(
                rest.iter()
                    .map(|(span, operand)| self.site_with(*span, [*operand])),
            );
            let site = &sites[0];
            quote!(op::concat(env, #first, [#(#operands),*], #site))
        })
    }

    /// `target.key[0]`.
    fn field_item(&mut self, field: &Expr, index: &Expr, span: Span) -> Option<TokenStream> {
        let (target, key, index) = field
            .field_item(index)
            .filter(|_| !self.is_typed_field(field))?;
        let (function, container) = match self.slot_of(target) {
            Some(slot) => (quote!(variable_field_item), slot),
            None => (quote!(field_item), self.container(target)),
        };
        let (index, site) = (
            unsuffixed(index.into()),
            self.site_with(field.span, [target]),
        );
        self.site(span);
        Some(quote!(op::#function(env, #container, #key, #index, #site)))
    }

    fn arithmetic(&mut self, method: &str, left: &Expr, right: &Expr, span: Span) -> TokenStream {
        let limits = (method != "remainder").then(|| quote!(, env.limits()));
        let (left, right, site) = (self.number(left), self.number(right), self.site(span));
        let method = format_ident!("{method}");
        boxed(&quote!(#left.#method(&#right #limits).at(#site)?))
    }

    fn name(&mut self, name: &str, span: Span) -> TokenStream {
        let slot = self.slot(name);
        match predefined(name) {
            Some(callable) => quote!(op::variable_or(env, #slot, #callable)),
            None if self.frame.file.source.is_tested(span) => {
                quote!(op::tested_variable(env, #slot))
            }
            None => {
                let site = self.site(span);
                quote!(op::variable(env, #slot, #site))
            }
        }
    }

    /// The slot, if `expr` is a name for which looking at the slot is all there is to do.
    pub(super) fn slot_of(&mut self, expr: &Expr) -> Option<TokenStream> {
        let name = expr.name().filter(|name| predefined(name).is_none())?;
        let slot = self.slot(name);
        (!self.is_typed_field(expr)).then(|| quote!(#slot))
    }

    /// What a key is looked up in. There, a name that nothing defines is missing rather than `""`.
    fn container(&mut self, target: &Expr) -> TokenStream {
        let Some(name) = target.name() else {
            return self.operand(target);
        };
        let look_up = |this: &mut Self, _: &Expr| {
            let otherwise = predefined(name).unwrap_or_else(|| quote!(rt::Value::Missing));
            let slot = this.slot(name);
            quote!(op::variable_or(env, #slot, #otherwise))
        };
        (self.typed_field(target, look_up)).unwrap_or_else(|| look_up(self, target))
    }

    fn field(&mut self, target: &Expr, key: &str, span: Span) -> TokenStream {
        let (function, container) = match self.slot_of(target) {
            Some(slot) => match target.name().and_then(|name| self.item_record(name)) {
                Some(record) => (quote!(item_field), quote!(#record, #slot)),
                None => (quote!(variable_field), slot),
            },
            None => (quote!(field), self.container(target)),
        };
        let site = self.site_with(span, [target]);
        quote!(op::#function(env, #container, #key, #site))
    }

    /// The left side of `!` or `??`.
    pub(super) fn guarded(&mut self, expr: &Expr) -> TokenStream {
        let operand = self.operand(expr);
        match &expr.kind {
            ExprKind::Parenthesised(inner) if inner.is_plain() => quote!(op::optional(#operand)),
            ExprKind::Parenthesised(_) => {
                quote!(op::optional((|| -> op::Operand<'a> { #operand })()))
            }
            _ => operand,
        }
    }

    fn rows(&mut self, query: &Query, span: Span) -> TokenStream {
        let (limit, single_key) = (
            self.optional(&query.limit),
            self.optional(&query.single_key),
        );
        let filters = Vec::from_iter(query.filters.iter().map(|(.., value)| self.present(value)));
        let request = request(query, &limit, &single_key, &filters);
        let site = self.site(span);
        boxed(&quote!(rt::services::tables::rows(env, &#request).at(#site)?))
    }
}

fn ordering_test(operator: Binary) -> Option<TokenStream> {
    match operator {
        Binary::Less => Some(quote!(is_lt)),
        Binary::LessOrEqual => Some(quote!(is_le)),
        Binary::Greater => Some(quote!(is_gt)),
        Binary::GreaterOrEqual => Some(quote!(is_ge)),
        _ => None,
    }
}
