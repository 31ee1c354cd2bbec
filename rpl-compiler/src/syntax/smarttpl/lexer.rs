//! The tokens inside tags.

use winnow::ascii::digit1;
use winnow::combinator::{alt, empty, opt, peek, preceded, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_till, take_while};

type Lexed<T> = winnow::Result<T, EmptyError>;

const SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Variable,
    /// A name, a word operator, `true` or `false`.
    Word,
    Integer,
    Float,
    String,
    UnclosedString,
    /// An operator, a bracket or any other character.
    Sign,
    End,
}

/// Reads one kind of token.
pub(super) type Lexer = fn(&mut &str) -> Lexed<Kind>;

pub(super) fn starts_with_space(text: &str) -> bool {
    text.starts_with(SPACE)
}

pub(super) fn after_space(text: &str) -> &str {
    text.trim_start_matches(SPACE)
}

/// Any token. It fails only at the end of the text.
pub(super) fn token(input: &mut &str) -> Lexed<Kind> {
    match peek(any).parse_next(input)? {
        '"' | '\'' => string(input),
        '0'..='9' => number(input),
        'a'..='z' | 'A'..='Z' => word(input),
        '$' => alt((variable, sign)).parse_next(input),
        _ => sign(input),
    }
}

/// Any token, where a word goes on over a dash that a letter follows.
pub(super) fn key(input: &mut &str) -> Lexed<Kind> {
    let dashed = (word, repeat::<_, _, (), _, _>(0.., ('-', word)));
    alt((dashed.value(Kind::Word), token)).parse_next(input)
}

fn word(input: &mut &str) -> Lexed<Kind> {
    (
        one_of(AsChar::is_alpha),
        take_while(0.., (AsChar::is_alphanum, '_')),
    )
        .value(Kind::Word)
        .parse_next(input)
}

fn variable(input: &mut &str) -> Lexed<Kind> {
    let rest = take_while(0.., (AsChar::is_alphanum, '_', '-'));
    preceded('$', (word, rest))
        .value(Kind::Variable)
        .parse_next(input)
}

fn number(input: &mut &str) -> Lexed<Kind> {
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    let fraction = ('.', digit1, opt(exponent)).value(Kind::Float);
    preceded(digit1, alt((fraction, empty.value(Kind::Integer)))).parse_next(input)
}

fn string(input: &mut &str) -> Lexed<Kind> {
    let quote = any.parse_next(input)?;
    let piece = alt((
        take_till(1.., [quote, '\\']).void(),
        ('\\', opt(quote)).void(),
    ));
    let closed = (repeat::<_, _, (), _, _>(0.., piece), quote).value(Kind::String);
    alt((closed, empty.value(Kind::UnclosedString))).parse_next(input)
}

fn sign(input: &mut &str) -> Lexed<Kind> {
    let pair = (any, any).take().verify(|pair: &str| {
        matches!(
            pair,
            "==" | "!=" | "<>" | "<=" | ">=" | "=~" | "=>" | "&&" | "||"
        )
    });
    alt((pair.void(), any.void()))
        .value(Kind::Sign)
        .parse_next(input)
}

/// The text of a string token.
pub(super) fn unquoted(string: &str) -> String {
    let quote = &string[..1];
    string[1..string.len() - 1].replace(&format!("\\{quote}"), quote)
}
