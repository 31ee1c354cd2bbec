//! String literals: their escapes, and the interpolations inside them.

use winnow::combinator::{dispatch, empty, fail, opt, preceded};
use winnow::prelude::*;
use winnow::token::{any, take_while};

use super::operators::{Operand, Operands};
use super::{Kind, Lexed, Parser as Reader};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::rpl::report::LEVEL;

/// A string literal's content, with its escapes resolved.
#[derive(Default)]
struct Content {
    text: String,
    /// The source offset of each byte and of the end. Empty unless it may hold interpolations.
    origins: Vec<usize>,
    /// Where `${` or `#{` stands that was written without escapes.
    openers: Vec<usize>,
}

impl Reader<'_, '_> {
    /// Reads a name that may be written as a string literal, in which `${` is plain text.
    pub fn quotable_name(&mut self, description: &str) -> Name {
        let written = self.written();
        let text = match self.token.kind {
            Kind::String => self.content().text,
            Kind::RawString => written[2..written.len() - 1].to_owned(),
            _ => return self.name(description),
        };
        let span = self.advance();
        Name { text, span }
    }

    pub(super) fn string(&mut self) -> Operand {
        let content = self.content();
        // FreeMarker does not look into a string that is too short for a whole interpolation.
        if content.openers.is_empty() || content.text.chars().nth(3).is_none() {
            let span = self.advance();
            return self.node(span, 0, ExprKind::Text(content.text));
        }
        let Operands { exprs, height } = self.parts(&content);
        let span = self.advance();
        self.node(span, height, ExprKind::Interpolated(exprs))
    }

    fn parts(&mut self, content: &Content) -> Operands {
        let mut parts = Operands::default();
        let depth = self.depth + LEVEL;
        if !self.report.allows(depth, self.span()) {
            return parts;
        }
        let mut reader = Box::new(Reader::new(&content.text, self.report));
        (reader.origins, reader.depth) = (Some(&content.origins[..]), depth);
        let mut offset = 0;
        for &opener in &content.openers {
            if opener >= offset && !reader.report.has_given_up() {
                reader.push_text(offset..opener, &mut parts);
                parts.push(reader.interpolation(opener));
                offset = reader.offset();
            }
        }
        reader.push_text(offset..content.text.len(), &mut parts);
        parts
    }

    fn push_text(&self, range: std::ops::Range<usize>, parts: &mut Operands) {
        if !range.is_empty() {
            parts.exprs.push(Expr {
                kind: ExprKind::Text(self.text[range.clone()].to_owned()),
                span: self.span_of(range),
            });
        }
    }

    /// The content of the string literal that is next.
    fn content(&mut self) -> Content {
        let end = self.token.end - 1;
        let mut input = &self.text[self.token.start + 1..end];
        let may_interpolate = input.contains('{');
        let mut content = Content::default();
        while !input.is_empty() {
            let start = end - input.len();
            let plain = memchr::memchr(b'\\', input.as_bytes()).unwrap_or(input.len());
            if plain == 0 {
                content.text.push(self.escaped(&mut input, start));
                if may_interpolate {
                    let origin = self.span_of(start..start).start;
                    content.origins.resize(content.text.len(), origin);
                }
                continue;
            }
            if may_interpolate {
                let braces = memchr::memchr_iter(b'{', &input.as_bytes()[..plain]);
                let openers = braces.filter(|&at| input[..at].ends_with(['$', '#']));
                let base = content.text.len();
                content.openers.extend(openers.map(|at| base + at - 1));
                let origins = (start..start + plain).map(|at| self.span_of(at..at).start);
                content.origins.extend(origins);
            }
            content.text.push_str(&input[..plain]);
            input = &input[plain..];
        }
        if may_interpolate {
            content.origins.push(self.span_of(end..end).start);
        }
        content
    }

    /// Reads the escape at the start of `input`, which is at `offset`.
    fn escaped(&mut self, input: &mut &str, offset: usize) -> char {
        let start = *input;
        escape(input).unwrap_or_else(|_| {
            let length = start.ceil_char_boundary(2);
            *input = &start[length..];
            let span: Span = self.span_of(offset..offset + length);
            let hint = match &start[..length] {
                "\\u" | "\\x" => "write `\\x` and one to four hexadecimal digits",
                _ => "write `\\\\` for a backslash, or use a raw string: `r\"...\"`",
            };
            let message = format!("unknown escape `{}`", start[..length].trim_end());
            self.object(Code::Syntax, span, message, hint);
            char::REPLACEMENT_CHARACTER
        })
    }
}

fn escape(input: &mut &str) -> Lexed<char> {
    dispatch! {preceded('\\', any);
        same @ ('"' | '\'' | '\\' | '{') => empty.value(same),
        'n' => empty.value('\n'),
        'r' => empty.value('\r'),
        't' => empty.value('\t'),
        'b' => empty.value('\u{8}'),
        'f' => empty.value('\u{c}'),
        'l' => empty.value('<'),
        'g' => empty.value('>'),
        'a' => empty.value('&'),
        'x' => character_code,
        _ => fail,
    }
    .parse_next(input)
}

/// The digits of `\x`, which give a UTF-16 unit. Two such escapes may make one character.
fn character_code(input: &mut &str) -> Lexed<char> {
    fn unit(input: &mut &str) -> Lexed<u16> {
        take_while(1..=4, |digit: char| digit.is_ascii_hexdigit())
            .verify_map(|digits| u16::from_str_radix(digits, 16).ok())
            .parse_next(input)
    }
    let first = unit(input)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Ok(character);
    }
    let pair =
        preceded("\\x", unit).verify_map(|second| char::decode_utf16([first, second]).next()?.ok());
    Ok(opt(pair)
        .parse_next(input)?
        .unwrap_or(char::REPLACEMENT_CHARACTER))
}
