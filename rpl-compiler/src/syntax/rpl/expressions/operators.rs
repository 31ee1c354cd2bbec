//! Operators, by precedence climbing.
//!
//! The rules that recurse pass boxes and leave building nodes to others, which keeps their frames
//! small in a debug build.

use super::literals::Wanted;
use super::mistakes::closer_of;
use super::{Bracket, Enclosure, Kind, Parser, Token};
use crate::source::Span;
use crate::syntax::ast::{Binary, Expr, ExprKind, Unary};
use crate::syntax::rpl::report::{LEVEL, LINK};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::syntax::rpl) enum Precedence {
    Or,
    And,
    Equality,
    Order,
    Range,
    Sum,
    Product,
    Prefix,
}

impl Precedence {
    fn of(operator: Binary) -> Self {
        match operator {
            Binary::Or => Self::Or,
            Binary::And => Self::And,
            Binary::Equal | Binary::NotEqual => Self::Equality,
            Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual => {
                Self::Order
            }
            Binary::Add | Binary::Subtract => Self::Sum,
            Binary::Multiply | Binary::Divide | Binary::Remainder => Self::Product,
        }
    }

    fn tighter(self) -> Self {
        match self {
            Self::Or => Self::And,
            Self::And => Self::Equality,
            Self::Equality => Self::Order,
            Self::Order => Self::Range,
            Self::Range => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product | Self::Prefix => Self::Prefix,
        }
    }

    /// Whether `a . b . c` is allowed for its operators.
    fn chains(self) -> bool {
        !matches!(self, Self::Equality | Self::Order | Self::Range)
    }
}

/// An expression, and the depth of its tree.
pub(in crate::syntax::rpl) struct Operand {
    pub expr: Box<Expr>,
    pub height: usize,
}

/// Expressions side by side, and the depth of a node that holds them.
#[derive(Default)]
pub(super) struct Operands {
    pub exprs: Vec<Expr>,
    pub height: usize,
}

impl Operands {
    pub fn push(&mut self, operand: Operand) {
        self.height = self.height.max(operand.height + LEVEL);
        self.exprs.push(*operand.expr);
    }
}

impl Parser<'_, '_> {
    /// A node that starts at `first` and ends with what has been read.
    pub(super) fn node(&mut self, first: Span, height: usize, kind: ExprKind) -> Operand {
        let span = self.since(first);
        if !self.report.counts(span) || height > 0 && !self.report.allows(self.depth + height, span)
        {
            self.abandon();
        }
        Operand {
            expr: Box::new(Expr { kind, span }),
            height,
        }
    }

    pub(super) fn invalid(&mut self, first: Span) -> Operand {
        self.node(first, 0, ExprKind::Invalid)
    }

    /// Whether an expression starts with the next token.
    pub fn at_expression(&self) -> bool {
        self.starts_expression(self.token)
    }

    fn starts_expression(&self, token: Token) -> bool {
        match token.kind {
            Kind::Keyword => matches!(&self.text[token.start..token.end], "true" | "false"),
            Kind::Name | Kind::Number | Kind::String | Kind::RawString | Kind::Open(_) => true,
            Kind::Operator(Binary::Add | Binary::Subtract) | Kind::Bang | Kind::Dot => true,
            // It is reported, and then read as the expression inside it.
            Kind::Interpolation => self.enclosure == Enclosure::Tag || !self.brackets.is_empty(),
            _ => false,
        }
    }

    /// Reads what follows `<@`.
    pub fn callee(&mut self) -> Expr {
        if self.token.start > self.previous.end {
            self.expected("a macro's name right after `<@`");
        }
        self.is_tight = true;
        let callee = self.value();
        self.is_tight = false;
        callee
    }

    pub(super) fn is_cut_off(&self) -> bool {
        self.is_tight && self.brackets.is_empty() && self.token.start > self.previous.end
    }

    /// Reads an expression one level further in.
    pub(super) fn inner(&mut self, loosest: Precedence) -> Operand {
        self.depth += LEVEL;
        if !self.report.allows(self.depth, self.span()) {
            self.abandon();
        }
        let operand = self.expression(loosest);
        self.depth -= LEVEL;
        operand
    }

    pub(super) fn expression(&mut self, loosest: Precedence) -> Operand {
        let mut left = self.prefixed();
        let mut tightest = Precedence::Prefix;
        while !self.is_cut_off() {
            let operator = self.infix();
            let precedence = match operator {
                Some(operator) => Precedence::of(operator),
                None if self.at(Kind::Range) => Precedence::Range,
                None => break,
            };
            let is_repeated = precedence == tightest && !precedence.chains();
            if precedence < loosest || precedence > tightest || is_repeated {
                break;
            }
            tightest = precedence;
            left = match operator {
                Some(operator) => {
                    self.advance();
                    let right = self.inner(precedence.tighter());
                    self.binary(operator, left, right)
                }
                None => self.range(left),
            };
        }
        left
    }

    fn infix(&self) -> Option<Binary> {
        match self.token.kind {
            Kind::Operator(operator) => Some(operator),
            Kind::Equals => Some(Binary::Equal),
            Kind::Angle if self.enclosure == Enclosure::Tag && self.brackets.is_empty() => None,
            Kind::Angle if self.written() == ">" => Some(Binary::Greater),
            Kind::Angle => Some(Binary::GreaterOrEqual),
            _ => None,
        }
    }

    fn binary(&mut self, operator: Binary, left: Operand, right: Operand) -> Operand {
        let wanted = match Precedence::of(operator) {
            _ if operator == Binary::Add => Wanted::Anything,
            Precedence::Or | Precedence::And => Wanted::Boolean,
            Precedence::Equality => Wanted::Scalar,
            _ => Wanted::Number,
        };
        let (first, height) = (
            left.expr.span,
            (left.height + LINK).max(right.height + LEVEL),
        );
        let (left, right) = (self.checked(left, wanted), self.checked(right, wanted));
        self.node(first, height, ExprKind::Binary(operator, left, right))
    }

    fn range(&mut self, first: Operand) -> Operand {
        if let [_, _, b'<' | b'!' | b'*', ..] = self.rest().as_bytes() {
            let feature = format!("the range `{}`", &self.rest()[..3]);
            self.fail_as_freemarker(&feature, "write `first..last`, which includes `last`");
        }
        self.advance();
        let last = self.at_expression().then(|| self.inner(Precedence::Sum));
        let span = first.expr.span;
        let height = LEVEL + first.height.max(last.as_ref().map_or(0, |it| it.height));
        let first = self.checked(first, Wanted::Number);
        let last = last.map(|last| self.checked(last, Wanted::Number));
        self.node(span, height, ExprKind::Range(first, last))
    }

    fn prefixed(&mut self) -> Operand {
        match self.token.kind {
            Kind::Bang => self.unary(Unary::Not),
            Kind::Operator(Binary::Subtract) => self.unary(Unary::Minus),
            Kind::Operator(Binary::Add) => self.unary(Unary::Plus),
            _ => self.postfixed(),
        }
    }

    /// Of the prefix operators, only `!` may follow another, and only another `!`.
    fn unary(&mut self, operator: Unary) -> Operand {
        let first = self.advance();
        let inner = if operator == Unary::Not && self.at(Kind::Bang) {
            self.inner(Precedence::Prefix)
        } else {
            self.postfixed()
        };
        let height = inner.height + LEVEL;
        self.node(first, height, ExprKind::Unary(operator, inner.expr))
    }

    fn postfixed(&mut self) -> Operand {
        let mut target = self.primary();
        while !self.is_cut_off() {
            target = match self.token.kind {
                Kind::Dot => self.field(target),
                Kind::Open(Bracket::Square) => self.index(target),
                Kind::Open(Bracket::Round) => self.call(target),
                Kind::Question => self.builtin(target),
                Kind::Bang => self.default(target),
                Kind::Exists => {
                    self.advance();
                    self.link(target, 0, ExprKind::Exists)
                }
                _ => break,
            };
        }
        target
    }

    /// Puts one more link on a chain. `height` is what its other operands need.
    pub(super) fn link(
        &mut self,
        target: Operand,
        height: usize,
        make: impl FnOnce(Box<Expr>) -> ExprKind,
    ) -> Operand {
        let (first, height) = (target.expr.span, height.max(target.height + LINK));
        self.node(first, height, make(target.expr))
    }

    fn field(&mut self, mut target: Operand) -> Operand {
        self.advance();
        let is_star = self.at(Kind::Operator(Binary::Multiply));
        if is_star && self.rest().starts_with("**") {
            self.token.end += 1;
        }
        let name = self.name_if(is_star || self.at_word(), "a name after `.`");
        self.check(&mut target.expr, Wanted::Hash);
        self.link(target, 0, |target| ExprKind::Field(target, name))
    }

    fn index(&mut self, mut target: Operand) -> Operand {
        let key = self.enclosed(Bracket::Square);
        self.check(&mut target.expr, Wanted::Container);
        self.link(target, key.height + LEVEL, |target| {
            ExprKind::Index(target, key.expr)
        })
    }

    fn call(&mut self, callee: Operand) -> Operand {
        let Operands { exprs, height } = self.enclosed_list(Bracket::Round);
        self.link(callee, height, |callee| ExprKind::Call(callee, exprs))
    }

    /// The right side is a whole expression: `x!1 + y` is `x!(1 + y)`.
    fn default(&mut self, value: Operand) -> Operand {
        self.advance();
        // In `x!!`, the second is one more default operator.
        let is_last_bang = self.at(Kind::Bang) && !self.starts_expression(self.second());
        let has_default = self.at_expression() && !self.is_cut_off() && !is_last_bang;
        let default = has_default.then(|| self.inner(Precedence::Or));
        let height = default.as_ref().map_or(0, |it| it.height + LEVEL);
        self.link(value, height, |value| {
            ExprKind::Default(value, default.map(|default| default.expr))
        })
    }

    pub(super) fn open_bracket(&mut self, bracket: Bracket) {
        let span = self.advance();
        self.brackets.push((bracket, span));
    }

    pub(super) fn close_bracket(&mut self, bracket: Bracket) {
        if !self.eat(Kind::Close(bracket)) {
            self.expected(&format!("`{}`", closer_of(bracket)));
        }
        self.brackets.pop();
    }

    /// One expression in brackets.
    pub(super) fn enclosed(&mut self, bracket: Bracket) -> Operand {
        self.open_bracket(bracket);
        let inner = self.inner(Precedence::Or);
        self.close_bracket(bracket);
        inner
    }

    /// Any number of expressions in brackets.
    pub(super) fn enclosed_list(&mut self, bracket: Bracket) -> Operands {
        self.open_bracket(bracket);
        let items = self.list();
        self.close_bracket(bracket);
        items
    }

    /// Any number of expressions. The commas between them are optional.
    fn list(&mut self) -> Operands {
        let mut items = Operands::default();
        while self.at_expression() || (!items.exprs.is_empty() && self.eat(Kind::Comma)) {
            items.push(self.inner(Precedence::Or));
        }
        items
    }

    /// The same, directly in a tag.
    pub fn values(&mut self) -> Vec<Expr> {
        let exprs = self.list().exprs.into_iter();
        exprs.map(|expr| self.if_sound(expr)).collect()
    }
}
