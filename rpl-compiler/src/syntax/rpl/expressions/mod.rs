//! What stands inside a tag or an interpolation.
//!
//! After a mistake the parser sees only [`Kind::Failed`], which no rule accepts. So every rule
//! returns at once with what it has, and [`Parser::close`] finds the place to carry on from.

mod builtins;
mod interpolations;
mod lexer;
mod literals;
mod mistakes;
mod operators;
mod recovery;
mod strings;

use std::ops::Range;

pub(super) use self::builtins::intrinsic;
pub(super) use self::lexer::{Bracket, Kind, Lexed, continues_name, starts_name};
pub(super) use self::literals::pairs;
pub(super) use self::operators::{Operand, Precedence};
use self::recovery::Resumption;
use super::report::Report;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name};

const END_OF_EXPRESSION: &str = "the end of the expression";

/// What an expression stands in, which decides how it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enclosure {
    Tag,
    Interpolation,
    /// It is the whole text.
    Nothing,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    /// Offsets in the parser's text, which for a string literal's content is not the source.
    start: usize,
    end: usize,
}

pub(super) struct Parser<'t, 'r> {
    text: &'t str,
    /// The source offset of each byte of `text` and of its end, unless `text` is the source.
    origins: Option<&'t [usize]>,
    pub report: &'r mut Report,
    /// The depth of what is being read.
    pub depth: usize,
    pub token: Token,
    previous: Token,
    enclosure: Enclosure,
    /// The `<#name` or `${`.
    opener: Span,
    /// The brackets that are open.
    brackets: Vec<(Bracket, Span)>,
    /// Whether white space outside brackets ends the expression, as it does after `<@`.
    is_tight: bool,
    /// Where to carry on, once the tag has failed.
    resumption: Option<Resumption>,
}

impl<'t, 'r> Parser<'t, 'r> {
    pub fn new(text: &'t str, report: &'r mut Report) -> Self {
        let token = Token {
            kind: Kind::End,
            start: 0,
            end: 0,
        };
        Self {
            text,
            origins: None,
            report,
            depth: 0,
            token,
            previous: token,
            enclosure: Enclosure::Nothing,
            opener: Span::default(),
            brackets: Vec::new(),
            is_tight: false,
            resumption: None,
        }
    }

    /// Starts to read what follows `opener`.
    pub fn begin(&mut self, enclosure: Enclosure, opener: Range<usize>) {
        self.enclosure = enclosure;
        self.opener = self.span_of(opener.clone());
        self.brackets.clear();
        self.resumption = None;
        self.token = Token {
            kind: Kind::Stray,
            start: opener.start,
            end: opener.end,
        };
        self.advance();
    }

    /// Reads the end of the tag or interpolation. Tells whether that was `/>`.
    pub fn close(&mut self) -> bool {
        let length = match (self.enclosure, self.token.kind) {
            (Enclosure::Tag, Kind::EmptyTagEnd) => Some(2),
            (Enclosure::Tag, Kind::Angle)
            | (Enclosure::Interpolation, Kind::Close(Bracket::Curly)) => Some(1),
            (Enclosure::Nothing, Kind::End) => Some(0),
            _ => None,
        };
        if let Some(length) = length {
            self.previous = self.token;
            self.previous.end = self.token.start + length;
            return self.token.kind == Kind::EmptyTagEnd;
        }
        self.expected(match self.enclosure {
            Enclosure::Tag => "`>`",
            Enclosure::Interpolation => "`}`",
            Enclosure::Nothing => END_OF_EXPRESSION,
        });
        let Resumption { offset, .. } = self.resumption.unwrap_or_default();
        self.previous.end = offset;
        self.text[..offset].ends_with("/>")
    }

    /// The offset after what has been read.
    pub fn offset(&self) -> usize {
        self.previous.end
    }

    /// From `first` to the end of what has been read.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.span_of(self.previous.end..self.previous.end))
    }

    /// The tag or interpolation, as far as it has been read.
    pub fn whole(&self) -> Span {
        self.since(self.opener)
    }

    fn span_of(&self, range: Range<usize>) -> Span {
        match self.origins {
            Some(origins) => Span::from(origins[range.start]..origins[range.end]),
            None => Span::from(range),
        }
    }

    /// Where the next token is.
    pub fn span(&self) -> Span {
        self.span_of(self.token.start..self.token.end)
    }

    /// The next token as it is written.
    pub fn written(&self) -> &'t str {
        &self.text[self.token.start..self.token.end]
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'t str {
        &self.text[self.token.start..]
    }

    /// The token after the next.
    pub fn second(&self) -> Token {
        let mut input = &self.text[self.token.end..];
        lexer::gap(&mut input);
        let start = self.text.len() - input.len();
        let kind = lexer::token(&mut input);
        let end = self.text.len() - input.len();
        Token { kind, start, end }
    }

    /// Takes the next token, and tells where it was.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        if !self.has_failed() {
            self.previous = self.token;
            self.token = self.second();
        }
        span
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let is_next = self.at(kind);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, kind: Kind, description: &str) {
        if !self.eat(kind) {
            self.expected(description);
        }
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.written() == keyword && self.eat(Kind::Keyword)
    }

    pub fn expect_keyword(&mut self, keyword: &str) {
        if !self.eat_keyword(keyword) {
            self.expected(&format!("`{keyword}`"));
        }
    }

    /// Reads a name. It is empty if there is none.
    pub fn name(&mut self, description: &str) -> Name {
        self.name_if(self.at(Kind::Name), description)
    }

    /// Whether a name is next, or a word that is reserved elsewhere.
    pub fn at_word(&self) -> bool {
        matches!(
            self.token.kind,
            Kind::Name | Kind::Keyword | Kind::Operator(_)
        ) && self.written().starts_with(continues_name)
    }

    /// Reads a name where reserved words are names too.
    pub fn word(&mut self, description: &str) -> Name {
        self.name_if(self.at_word(), description)
    }

    fn name_if(&mut self, is_next: bool, description: &str) -> Name {
        if !is_next {
            self.expected(description);
        }
        Name {
            text: if is_next { self.written() } else { "" }.to_owned(),
            span: self.advance(),
        }
    }

    /// Reads an expression.
    pub fn value(&mut self) -> Expr {
        self.value_from(Precedence::Or)
    }

    /// Reads an expression whose operators bind at least as tightly as `loosest`.
    pub fn value_from(&mut self, loosest: Precedence) -> Expr {
        let operand = self.expression(loosest);
        self.if_sound(*operand.expr)
    }

    /// Reads an expression, if one is next.
    pub fn optional_value(&mut self) -> Option<Expr> {
        self.at_expression().then(|| self.value())
    }

    /// Reads an expression and the end of the tag.
    pub fn last_value(&mut self) -> Expr {
        let value = self.value();
        self.close();
        self.if_sound(value)
    }

    /// What was read of a tag with a mistake may be a fragment, which must not be checked.
    pub fn if_sound(&self, mut expr: Expr) -> Expr {
        if self.has_failed() {
            expr.kind = ExprKind::Invalid;
        }
        expr
    }

    pub fn has_failed(&self) -> bool {
        self.resumption.is_some()
    }

    /// Reports a mistake that does not keep the rest of the tag from being read.
    pub fn complain(&mut self, error: Diagnostic) {
        if !self.has_failed() {
            self.report.add(error);
        }
    }

    /// Reports such a mistake from its parts.
    pub fn object(&mut self, code: Code, span: Span, message: impl Into<String>, hint: &str) {
        self.complain(self.report.error(code, span, message, hint));
    }
}
