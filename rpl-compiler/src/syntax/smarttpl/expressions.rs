//! What stands inside a tag.

use rpl_runtime::number::Number;

use super::lexer::{self, Kind, Lexer};
use super::lower::{Operand, Operator};
use super::smarty;
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{ExprKind, Name};
use crate::syntax::report::{LEVEL, Report, excerpt};

/// A mistake has been reported, and the rest of the tag is not read.
pub(super) struct Failed;

pub(super) type Parse<T> = Result<T, Failed>;

/// The operators between two operands, from the loosest level to the tightest.
const OPERATORS: &[(u8, Operator, &[&str])] = &[
    (1, Operator::Or, &["||", "or"]),
    (2, Operator::And, &["&&", "and"]),
    (4, Operator::Equal, &["==", "eq"]),
    (4, Operator::NotEqual, &["!=", "<>", "ne"]),
    (4, Operator::Matches, &["=~"]),
    (5, Operator::Less, &["<", "lt"]),
    (5, Operator::LessOrEqual, &["<=", "le", "lte"]),
    (5, Operator::Greater, &[">", "gt"]),
    (5, Operator::GreaterOrEqual, &[">=", "ge", "gte"]),
    (6, Operator::Add, &["+"]),
    (6, Operator::Subtract, &["-"]),
    (7, Operator::Multiply, &["*"]),
    (7, Operator::Divide, &["/"]),
    (7, Operator::Remainder, &["%"]),
];
const NOT_LEVEL: u8 = 3;
const SIGN_LEVEL: u8 = 8;

const BRACE_HINT: &str = "for a brace that is text, put a space after it, write `{ldelim}`, or enclose it in `{literal}`";

/// Reads one tag.
pub(super) struct Parser<'t, 'r> {
    text: &'t str,
    report: &'r mut Report,
    /// The `{`, and the tag's word if it has one.
    opener: Span,
    depth: usize,
    /// The next token.
    kind: Kind,
    span: Span,
    previous: Span,
}

impl<'t, 'r> Parser<'t, 'r> {
    /// Starts after `opener`, which lies `depth` deep in the tree.
    pub fn new(text: &'t str, report: &'r mut Report, opener: Span, depth: usize) -> Self {
        let mut parser = Self {
            text,
            report,
            opener,
            depth,
            kind: Kind::Sign,
            span: opener,
            previous: opener,
        };
        parser.advance();
        parser
    }

    /// Takes the next token, and tells where it was.
    fn advance(&mut self) -> Span {
        self.advance_with(lexer::token)
    }

    fn advance_with(&mut self, lex: Lexer) -> Span {
        let mut input = lexer::after_space(&self.text[self.span.end..]);
        let start = self.text.len() - input.len();
        self.kind = lex(&mut input).unwrap_or(Kind::End);
        self.previous = self.span;
        self.span = Span::from(start..self.text.len() - input.len());
        self.previous
    }

    fn written(&self) -> &'t str {
        &self.text[self.span.range()]
    }

    /// Whether the next token is this sign, or this word in any letter case.
    pub fn at(&self, spelling: &str) -> bool {
        self.written().eq_ignore_ascii_case(spelling)
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.at(spelling);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, spelling: &str) -> Parse<()> {
        if self.eat(spelling) {
            Ok(())
        } else {
            self.expected(&format!("`{spelling}`"))
        }
    }

    /// Fails unless the tag ends here.
    pub fn close(&mut self) -> Parse<()> {
        if self.at("}") {
            Ok(())
        } else {
            self.expected("`}`")
        }
    }

    /// The whole tag. One with a mistake lasts to its `}`, or to the `{` of the next.
    pub fn finish(self) -> Span {
        let rest = &self.text[self.span.start..];
        let length = rest.find(['{', '}']).map_or(rest.len(), |at| {
            at + usize::from(rest[at..].starts_with('}'))
        });
        Span::from(self.opener.start..self.span.start + length)
    }

    #[cold]
    pub fn fail<T>(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: &str,
    ) -> Parse<T> {
        self.report
            .add(self.report.error(code, span, message, hint));
        Err(Failed)
    }

    #[cold]
    pub fn expected<T>(&mut self, wanted: &str) -> Parse<T> {
        let (found, before) = (excerpt(self.written()), &self.text[self.previous.range()]);
        let (opener, rest) = (&self.text[self.opener.range()], &self.text[self.span.end..]);
        let advice = smarty::expression(opener, before, self.written(), rest);
        let hint = match (self.kind, self.written()) {
            (Kind::End, _) | (_, "{") => {
                return self.fail(
                    Code::Unclosed,
                    self.opener,
                    "this tag is never closed with `}`",
                    BRACE_HINT,
                );
            }
            (Kind::UnclosedString, _) => {
                let hint =
                    "close it with the same quote; a backslash before that quote keeps it open";
                return self.fail(
                    Code::Unclosed,
                    self.span,
                    "this string is never closed",
                    hint,
                );
            }
            (_, "$") => "a variable's name starts with a letter",
            _ if before == "{" => BRACE_HINT,
            (Kind::Variable, _) if before.starts_with('$') && before.ends_with('-') => {
                "a dash continues a variable's name; to subtract, put a space before it"
            }
            (Kind::Variable, _) if before == ":" => "a modifier's parameters are literals",
            (_, "|" | "." | "[") if before == ")" => "assign the value to a variable first",
            (_, "=") => "compare with `==`; only a plain variable can be assigned to",
            (Kind::Word, _) => "a variable starts with `$`, and text stands in quotes",
            _ => "a tag holds variables, literals, modifiers and operators",
        };
        self.fail(
            Code::Syntax,
            self.span,
            format!("expected {wanted}, but found `{found}`"),
            advice.as_deref().unwrap_or(hint),
        )
    }

    pub fn name(&mut self, wanted: &str) -> Parse<Name> {
        if self.kind != Kind::Word {
            return self.expected(wanted);
        }
        Ok(Name {
            text: self.written().to_owned(),
            span: self.advance(),
        })
    }

    fn at_variable(&self) -> bool {
        self.kind == Kind::Variable
    }

    pub fn variable(&mut self) -> Parse<Name> {
        self.report.counts(self.span).then_some(()).ok_or(Failed)?;
        if !self.at_variable() {
            return self.expected("a variable");
        }
        Ok(Name {
            text: self.written()[1..].to_owned(),
            span: self.advance(),
        })
    }

    /// Fails if the tree or the stack has grown too large.
    fn admit(&mut self, height: usize, span: Span) -> Parse<()> {
        (self.report.counts(span) && self.report.allows(self.depth + height, span))
            .then_some(())
            .ok_or(Failed)
    }

    pub fn value(&mut self) -> Parse<Operand> {
        self.expression(0)
    }

    /// Reads an expression whose operators are of the level `loosest` or tighter.
    fn expression(&mut self, loosest: u8) -> Parse<Operand> {
        self.depth += LEVEL;
        self.admit(0, self.span)?;
        let mut left = self.operand()?;
        while let Some((level, operator)) = self.operator().filter(|(level, _)| *level >= loosest) {
            let sign = self.advance();
            left = left.joined(operator, self.expression(level + 1)?);
            self.admit(left.height, sign)?;
        }
        self.depth -= LEVEL;
        Ok(left)
    }

    fn operator(&self) -> Option<(u8, Operator)> {
        let is_next = |spellings: &[&str]| spellings.iter().any(|spelling| self.at(spelling));
        let (level, operator, _) = OPERATORS
            .iter()
            .find(|(.., spellings)| is_next(spellings))?;
        Some((*level, *operator))
    }

    fn operand(&mut self) -> Parse<Operand> {
        let first = self.span;
        let mut operand = if self.eat("!") || self.eat("not") {
            self.expression(NOT_LEVEL)?.not()
        } else if !self.at_negative_number() && self.eat("-") {
            self.expression(SIGN_LEVEL)?.negated()
        } else if self.eat("(") {
            let inner = self.value()?;
            self.expect(")")?;
            inner
        } else {
            return self.path();
        };
        operand.expr.span = first.to(self.previous);
        Ok(operand)
    }

    fn at_negative_number(&self) -> bool {
        self.at("-")
            && lexer::after_space(&self.text[self.span.end..])
                .starts_with(|next: char| next.is_ascii_digit())
    }

    /// Reads a variable or a literal, with its keys and modifiers.
    pub fn path(&mut self) -> Parse<Operand> {
        let mut path = if self.at_variable() {
            Operand::variable(self.variable()?)
        } else {
            self.literal("a value")?
        };
        loop {
            path = match self.written() {
                "|" => self.modifier(path)?,
                "." if path.is_path() => {
                    self.advance_with(lexer::key);
                    let Name { text, span } = self.name("a key after `.`")?;
                    path.member(Operand::literal(ExprKind::Text(text), span), span)
                }
                "[" if path.is_path() => {
                    self.advance();
                    let key = self.value()?;
                    self.expect("]")?;
                    path.member(key, self.previous)
                }
                _ => return Ok(path),
            };
            self.admit(path.height, self.previous)?;
        }
    }

    #[inline(never)]
    fn modifier(&mut self, input: Operand) -> Parse<Operand> {
        self.advance();
        let name = self.name("a modifier's name after `|`")?;
        let mut parameters = Vec::new();
        while self.eat(":") {
            parameters.push(self.literal("a number, a string, `true` or `false`")?);
        }
        Ok(input.modified(name, parameters, self.previous))
    }

    #[inline(never)]
    fn literal(&mut self, wanted: &str) -> Parse<Operand> {
        self.report.counts(self.span).then_some(()).ok_or(Failed)?;
        let first = self.span;
        let sign = if self.at_negative_number() && self.eat("-") {
            "-"
        } else {
            ""
        };
        let digits = || [sign, self.written()].concat();
        let kind = match self.kind {
            Kind::Integer => digits()
                .parse::<i64>()
                .ok()
                .map(Number::from)
                .map(ExprKind::Number),
            Kind::Float => digits()
                .parse()
                .ok()
                .and_then(Number::from_f64)
                .map(ExprKind::Number),
            Kind::String => Some(ExprKind::Text(lexer::unquoted(self.written()))),
            _ if self.at("true") || self.at("false") => Some(ExprKind::Bool(self.at("true"))),
            _ => return self.expected(wanted),
        };
        let span = first.to(self.advance());
        match kind {
            Some(kind) => Ok(Operand::literal(kind, span)),
            None => self.fail(
                Code::Syntax,
                span,
                "this number does not fit in 64 bits",
                "to print it as it is, put it in quotes",
            ),
        }
    }
}
