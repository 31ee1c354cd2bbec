//! Reading a template's text, interpolations and tags into an outline.

mod assignments;
mod blocks;
mod directives;
mod end_tags;
mod escape;
mod header;
mod queries;
mod routines;
mod scanner;

use std::ops::Range;

use self::blocks::Blocks;
use self::escape::Escapes;
use self::header::Header;
use self::scanner::Markup;
use super::expressions::{Enclosure, Kind, Parser};
use super::freemarker;
use super::outline::{NodeId, Outline, Piece, ROOT, is_blank};
use super::report::Report;
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ParseOptions;
use crate::syntax::ast::{Expr, Name, Routine, Stmt, StmtKind, Template};

struct Builder<'t, 'r> {
    text: &'t str,
    /// How far the text has been read.
    offset: usize,
    parser: Parser<'t, 'r>,
    header: Header,
    outline: Outline,
    blocks: Blocks<'t>,
    escapes: Escapes,
    routines: Vec<Routine>,
}

/// Parses `text` from `start` on.
pub(super) fn read(
    text: &str,
    start: usize,
    encoding: Option<String>,
    options: &ParseOptions,
    report: &mut Report,
) -> Template {
    let mut builder = Builder {
        text,
        offset: start,
        parser: Parser::new(text, report),
        header: Header::new(encoding),
        outline: Outline::new(text, start),
        blocks: Blocks::default(),
        escapes: Escapes::new(options.escapes_html, text.len() - start),
        routines: Vec::new(),
    };
    builder.read_header();
    while !builder.parser.report.has_given_up() {
        let Some((markup, opener)) = scanner::next(text, builder.offset) else {
            builder.text_up_to(text.len());
            builder.close_all();
            break;
        };
        builder.text_up_to(opener.start);
        builder.markup(markup, opener);
    }
    builder.finish()
}

impl<'t> Builder<'t, '_> {
    fn finish(mut self) -> Template {
        // A fragment would only lead to false reports of missing names.
        if self.parser.report.has_given_up() {
            return Template::default();
        }
        self.outline.trim(self.header.strips_white_space);
        Template {
            body: self.outline.lower(&mut self.routines),
            routines: self.routines,
            prefixes: self.header.prefixes,
        }
    }

    fn text_up_to(&mut self, end: usize) {
        let span = Span::from(self.offset..end);
        let text = &self.text[span.range()];
        let parent = self.blocks.parent();
        if text.is_empty() || (self.header.strips_text && parent == ROOT) {
            return;
        }
        let piece = Piece::Text(text.to_owned());
        if !self.blocks.awaits_case() || !is_blank(text) {
            self.add(piece, span);
        } else if self.outline.has_children(parent) || self.text[end..].starts_with("<#--") {
            // It is never printed, but beside comments it counts as part of its lines.
            self.outline.push(parent, piece, span);
        }
    }

    fn markup(&mut self, markup: Markup<'t>, opener: Range<usize>) {
        match markup {
            Markup::Comment => self.comment(opener),
            Markup::CallEnd(callee) => {
                self.offset = opener.end;
                self.end_call(callee, opener.into());
            }
            Markup::Interpolation => {
                self.interpolation(opener.start);
                self.offset = self.parser.offset();
            }
            Markup::Start(name) => self.tag(opener, |builder| builder.start_tag(name)),
            Markup::End(name) => self.tag(opener, |builder| builder.end_tag(name)),
            Markup::Call => self.tag(opener, Self::call),
        }
    }

    fn tag(&mut self, opener: Range<usize>, read: impl FnOnce(&mut Self)) {
        self.parser.begin(Enclosure::Tag, opener);
        read(self);
        self.offset = self.offset.max(self.parser.offset());
    }

    fn comment(&mut self, opener: Range<usize>) {
        match memchr::memmem::find(&self.text.as_bytes()[opener.end..], b"-->") {
            Some(length) => {
                self.offset = opener.end + length + "-->".len();
                self.add(Piece::Comment, Span::from(opener.start..self.offset));
            }
            None => {
                self.offset = opener.end;
                let message = "this comment is never closed";
                self.mistake(Code::Unclosed, opener.into(), message, "end it with `-->`");
            }
        }
    }

    fn interpolation(&mut self, start: usize) {
        let value = self.parser.interpolation(start);
        let value = if self.text.as_bytes()[start] == b'$' {
            let (depth, report) = (self.parser.depth, &mut *self.parser.report);
            self.escapes.apply(value, depth, report)
        } else {
            *value.expr
        };
        self.statement(StmtKind::Print(value));
    }

    fn add(&mut self, piece: Piece, span: Span) -> NodeId {
        if !matches!(piece, Piece::Comment) && self.blocks.take_case_awaited() {
            let message = "only white space and comments may stand before the first `<#case>`";
            let hint = "move this into a case, or before the `<#switch>`";
            self.mistake(Code::MisplacedDirective, span, message, hint);
        }
        self.parser.report.counts(span);
        self.outline.push(self.blocks.parent(), piece, span)
    }

    /// Adds the tag that has just been read, which has no content.
    fn leaf(&mut self, piece: Piece) {
        self.add(piece, self.parser.whole());
    }

    fn statement(&mut self, kind: StmtKind) {
        let span = self.parser.whole();
        self.leaf(Piece::Statements(vec![Stmt { kind, span }]));
    }

    /// Reports a mistake that is not about the inside of a tag.
    fn mistake(&mut self, code: Code, span: Span, message: impl Into<String>, hint: &str) {
        let report = &mut *self.parser.report;
        report.add(report.error(code, span, message, hint));
    }

    /// Reads `name=value` pairs, and gives the value of each of `known`.
    fn options<const N: usize>(&mut self, known: [&'static str; N]) -> [Option<Expr>; N] {
        let mut values = [const { None }; N];
        while self.parser.at(Kind::Name) {
            let name = self.parser.name("an option");
            self.parser.expect(Kind::Equals, "`=`");
            let value = self.parser.value();
            let is_named = |known: &&str| known.eq_ignore_ascii_case(&name.text);
            match known.iter().position(is_named) {
                Some(index) => values[index] = Some(value),
                None => self.unknown_option("option", &name, known),
            }
        }
        values
    }

    fn unknown_option(
        &mut self,
        kind: &str,
        name: &Name,
        known: impl IntoIterator<Item = &'static str>,
    ) {
        let (report, code) = (&*self.parser.report, Code::UnknownOption);
        let mut error = freemarker::unknown(report, code, kind, name, known, freemarker::option);
        if let Some(hint) = freemarker::other_escaping(&name.text, &self.text[name.span.end..]) {
            error.hint = hint.to_owned();
        }
        self.parser.complain(error);
    }
}
