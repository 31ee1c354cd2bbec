//! What an expression starts with: names, literals and parentheses.

use rpl_runtime::env::Special;
use rpl_runtime::number::Number;

use super::operators::{Operand, Operands, Precedence};
use super::{Bracket, Kind, Parser};
use crate::diagnostics::Code;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::rpl::freemarker;
use crate::syntax::rpl::report::LEVEL;

/// What a place in an expression needs. A literal of another type there is a syntax error, even in
/// a branch that is never taken.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Anything,
    Number,
    Boolean,
    String,
    Scalar,
    Hash,
    Container,
}

impl Parser<'_, '_> {
    pub(super) fn primary(&mut self) -> Operand {
        match self.token.kind {
            Kind::Open(Bracket::Round) => self.parenthesised(),
            Kind::Open(Bracket::Square) => self.sequence(),
            Kind::Open(Bracket::Curly) => self.hash(),
            Kind::String => self.string(),
            Kind::Dot => self.special(),
            Kind::Interpolation => self.needless_interpolation(),
            _ => self.single_token(),
        }
    }

    fn single_token(&mut self) -> Operand {
        let written = self.written();
        let kind = match (self.token.kind, written) {
            (Kind::Name, _) => ExprKind::Name(written.to_owned()),
            (Kind::Keyword, "true" | "false") => ExprKind::Bool(written == "true"),
            (Kind::RawString, _) => ExprKind::Text(written[2..written.len() - 1].to_owned()),
            (Kind::Number, _) => match Number::parse(written) {
                Ok(number) => ExprKind::Number(number),
                Err(error) => {
                    let message = error.to_string();
                    let hint = "to print it as it is, put it in quotes";
                    self.object(Code::TooComplex, self.span(), message, hint);
                    ExprKind::Invalid
                }
            },
            _ => {
                self.expected("an expression");
                ExprKind::Invalid
            }
        };
        let span = self.advance();
        self.node(span, 0, kind)
    }

    fn parenthesised(&mut self) -> Operand {
        let first = self.span();
        let Operand { expr, height } = self.enclosed(Bracket::Round);
        self.node(first, height + LEVEL, ExprKind::Parenthesised(expr))
    }

    fn sequence(&mut self) -> Operand {
        let first = self.span();
        let Operands { exprs, height } = self.enclosed_list(Bracket::Square);
        self.node(first, height, ExprKind::Sequence(exprs))
    }

    fn hash(&mut self) -> Operand {
        let first = self.span();
        let mut parts = Operands::default();
        self.open_bracket(Bracket::Curly);
        let mut has_more = !self.at(Kind::Close(Bracket::Curly));
        while has_more {
            let mut key = self.inner(Precedence::Or);
            self.check(&mut key.expr, Wanted::String);
            parts.push(key);
            if !self.eat(Kind::Comma) {
                self.expect(Kind::Colon, "`:`");
            }
            parts.push(self.inner(Precedence::Or));
            has_more = self.eat(Kind::Comma);
        }
        self.close_bracket(Bracket::Curly);
        self.node(first, parts.height, ExprKind::Hash(pairs(parts.exprs)))
    }

    fn special(&mut self) -> Operand {
        let first = self.advance();
        let name = self.name("a special variable's name after `.`");
        if let Some(special) = Special::named(&name.text) {
            return self.node(first, 0, ExprKind::Special(special));
        }
        self.complain(freemarker::unknown(
            self.report,
            Code::UnknownOption,
            "special variable",
            &name,
            Special::ALL.iter().map(|(_, name, _)| *name),
            freemarker::special,
        ));
        self.invalid(first)
    }

    /// `${x}` where `x` belongs. It is read as that, after the error.
    fn needless_interpolation(&mut self) -> Operand {
        let first = self.span();
        let inner = self.enclosed(Bracket::Curly);
        self.complain(self.interpolation_in_tag(self.since(first)));
        inner
    }

    pub(super) fn checked(&mut self, mut operand: Operand, wanted: Wanted) -> Box<Expr> {
        self.check(&mut operand.expr, wanted);
        operand.expr
    }

    pub(super) fn check(&mut self, expr: &mut Expr, wanted: Wanted) {
        use Wanted::{Anything, Boolean, Container, Hash, Number, Scalar, String};
        let (found, fits) = match expr.kind {
            ExprKind::Text(_) | ExprKind::Interpolated(_) => {
                ("a string", matches!(wanted, String | Scalar | Container))
            }
            ExprKind::Number(_) => ("a number", matches!(wanted, Number | Scalar | Hash)),
            ExprKind::Bool(_) => ("a boolean", matches!(wanted, Boolean | Scalar)),
            ExprKind::Sequence(_) => ("a sequence", matches!(wanted, Container)),
            ExprKind::Hash(_) => ("a hash", matches!(wanted, Hash | Container)),
            _ => return,
        };
        let (wanted, hint) = match wanted {
            Anything => return,
            _ if fits => return,
            Number => (
                "a number",
                "write a number without quotes, or convert text with `?number`",
            ),
            Boolean => (
                "a boolean",
                "write a comparison, or `true` or `false` without quotes",
            ),
            String => ("a string", "put the key in quotes"),
            Scalar => (
                "a single value",
                "pick one item with `[...]`, or go through them with `<#list>`",
            ),
            Hash => (
                "a hash",
                "only a hash has fields; a built-in follows `?`, not `.`",
            ),
            Container => (
                "a sequence, hash or string",
                "remove the `[...]`, or convert the value with `?string` first",
            ),
        };
        let message = format!("expected {wanted}, found {found}");
        self.object(Code::Syntax, expr.span, message, hint);
        expr.kind = ExprKind::Invalid;
    }
}

/// Keys and values in turn, as entries.
pub(in crate::syntax::rpl) fn pairs(parts: Vec<Expr>) -> Vec<(Expr, Expr)> {
    let mut parts = parts.into_iter();
    std::iter::from_fn(|| parts.next().zip(parts.next())).collect()
}
