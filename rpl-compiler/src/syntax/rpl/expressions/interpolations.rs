//! `${...}` and `#{...}`, and string literals, which may hold them.

use winnow::ascii::digit1;
use winnow::combinator::{dispatch, empty, fail, opt, preceded, repeat};
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use super::literals::Wanted;
use super::operators::{Operand, Operands, Precedence};
use super::{Enclosure, Kind, Lexed, Parser as Reader, intrinsic};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::rpl::report::LEVEL;

/// The most decimals that `#{...}` prints.
const MOST_DECIMALS: u32 = 50;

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
