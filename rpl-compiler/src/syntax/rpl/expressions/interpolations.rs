//! `${...}` and `#{...}`.

use winnow::ascii::digit1;
use winnow::combinator::repeat;
use winnow::prelude::*;
use winnow::token::one_of;

use super::literals::Wanted;
use super::operators::{Operand, Precedence};
use super::{Enclosure, Kind, Lexed, Parser as Reader, intrinsic};
use crate::diagnostics::Code;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::rpl::report::LEVEL;

/// The most decimals that `#{...}` prints.
const MOST_DECIMALS: u32 = 50;

impl Reader<'_, '_> {
    /// Reads the interpolation that starts at `offset`, and gives what it prints.
    pub fn interpolation(&mut self, offset: usize) -> Operand {
        self.begin(Enclosure::Interpolation, offset..offset + 2);
        let mut value = self.expression(Precedence::Or);
        if self.text.as_bytes()[offset] == b'#' {
            value = self.numeric(value);
        } else {
            self.check(&mut value.expr, Wanted::Scalar);
        }
        self.close();
        if self.has_failed() {
            value.expr.kind = ExprKind::Invalid;
        }
        value
    }

    fn numeric(&mut self, mut value: Operand) -> Operand {
        self.check(&mut value.expr, Wanted::Number);
        let mut bounds = (0, MOST_DECIMALS);
        if self.eat(Kind::Semicolon) {
            let format = self.name("a format such as `m1M2`");
            match decimals(&format.text) {
                Some(decimals) => bounds = decimals,
                None => self.object(
                    Code::Syntax,
                    format.span,
                    "this is not a format of `#{...}`",
                    "write `m1M2` for at least 1 and at most 2 decimals, up to 50",
                ),
            }
        }
        let span = value.expr.span;
        let number = |count: u32| Expr {
            kind: ExprKind::Number(count.into()),
            span,
        };
        let arguments = vec![*value.expr, number(bounds.0), number(bounds.1)];
        let kind = intrinsic("numeric_interpolation", self.opener, arguments);
        self.node(span, value.height + LEVEL, kind)
    }
}

/// The fewest and the most decimals that a format such as `m1M2` asks for.
fn decimals(mut format: &str) -> Option<(u32, u32)> {
    let bound = (one_of(['m', 'M']), digit1.parse_to());
    let bounds: Lexed<Vec<(char, u32)>> = repeat(1..=2, bound).parse_next(&mut format);
    let (fewest, most) = match bounds.ok()?[..] {
        [('m', exactly)] => (exactly, exactly),
        [('M', most)] => (0, most),
        [('m', fewest), ('M', most)] | [('M', most), ('m', fewest)] => (fewest, most),
        _ => return None,
    };
    (format.is_empty() && fewest <= most && most <= MOST_DECIMALS).then_some((fewest, most))
}
