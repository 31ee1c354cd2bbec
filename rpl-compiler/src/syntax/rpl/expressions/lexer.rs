//! The tokens inside tags and interpolations.

use winnow::ascii::{digit1, multispace1};
use winnow::combinator::{alt, dispatch, empty, fail, opt, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_until, take_while};

use crate::syntax::ast::Binary;

pub(in crate::syntax::rpl) type Lexed<T> = winnow::Result<T, EmptyError>;

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax::rpl) enum Kind {
    Name,
    /// `true`, `false`, `as`, `in` or `using`.
    Keyword,
    Number,
    String,
    RawString,
    /// An operator between two operands, except the two below.
    Operator(Binary),
    /// `=`, which also compares.
    Equals,
    /// `>` or `>=`, whose `>` ends a tag outside brackets.
    Angle,
    /// `/>`.
    EmptyTagEnd,
    Bang,
    Question,
    Exists,
    Dot,
    Range,
    Ellipsis,
    Comma,
    Colon,
    Semicolon,
    Open(Bracket),
    Close(Bracket),
    /// `${` or `#{`.
    Interpolation,
    /// A quote as an editor rewrote it.
    DamagedQuote,
    UnclosedString,
    UnclosedComment,
    /// Anything else.
    Stray,
    End,
    /// What the parser sees after a mistake, until the tag is over. No rule accepts it.
    Failed,
}

/// The kinds of bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax::rpl) enum Bracket {
    Round,
    Square,
    Curly,
}

pub(in crate::syntax::rpl) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '$' | '@')
}

pub(in crate::syntax::rpl) fn continues_name(character: char) -> bool {
    // Marks that many scripts spell words with, such as the virama, do not count as alphabetic.
    starts_name(character) || character.is_numeric() || matches!(character, '\u{100}'..='\u{1fff}')
}

/// Skips white space and comments.
pub(super) fn gap(input: &mut &str) {
    // Most tokens follow none, and a debug build pays for each parser that it tries.
    while let [b' ' | b'\t' | b'\r' | b'\n', ..] | [b'<' | b'[', b'#' | b'!', b'-', b'-', ..] =
        input.as_bytes()
    {
        let start = *input;
        if alt((multispace1, comment)).parse_next(input).is_err() {
            *input = start;
            return;
        }
    }
}

fn comment<'t>(input: &mut &'t str) -> Lexed<&'t str> {
    let opener = (one_of(['<', '[']), one_of(['#', '!']), "--");
    preceded(opener, (take_until(0.., ("-->", "--]")), "--", any))
        .take()
        .parse_next(input)
}

/// Reads one token. Any text is one, if only a stray character.
pub(super) fn token(input: &mut &str) -> Kind {
    let Some(first) = input.chars().next() else {
        return Kind::End;
    };
    let kind = match (first, input.as_bytes().get(1)) {
        ('"' | '\'', _) => string(input),
        ('r', Some(b'"' | b'\'')) => raw_string(input),
        ('$' | '#', Some(b'{')) => (any, any).value(Kind::Interpolation).parse_next(input),
        ('0'..='9', _) => number(input),
        _ if starts_name(first) => word(input),
        _ => punctuation(input),
    };
    kind.unwrap_or(Kind::Stray)
}

fn number(input: &mut &str) -> Lexed<Kind> {
    (digit1, opt(('.', digit1)))
        .value(Kind::Number)
        .parse_next(input)
}

fn word(input: &mut &str) -> Lexed<Kind> {
    Ok(match take_while(1.., continues_name).parse_next(input)? {
        "true" | "false" | "as" | "in" | "using" => Kind::Keyword,
        "lt" => Kind::Operator(Binary::Less),
        "lte" => Kind::Operator(Binary::LessOrEqual),
        "gt" => Kind::Operator(Binary::Greater),
        "gte" => Kind::Operator(Binary::GreaterOrEqual),
        _ => Kind::Name,
    })
}

fn string(input: &mut &str) -> Lexed<Kind> {
    let quote = any.parse_next(input)?;
    let piece = alt((take_till(1.., [quote, '\\']).void(), ('\\', any).void()));
    let closed = (repeat::<_, _, (), _, _>(0.., piece), quote).value(Kind::String);
    alt((closed, empty.value(Kind::UnclosedString))).parse_next(input)
}

fn raw_string(input: &mut &str) -> Lexed<Kind> {
    let quote = preceded('r', any).parse_next(input)?;
    let closed = (take_till(0.., quote), quote).value(Kind::RawString);
    alt((closed, empty.value(Kind::UnclosedString))).parse_next(input)
}

fn punctuation(input: &mut &str) -> Lexed<Kind> {
    use Kind::Operator;
    let first = any::<_, EmptyError>.parse_next(input)?;
    let mut then = |next: &str| opt::<_, _, EmptyError, _>(next).parse_next(input) != Ok(None);
    Ok(match first {
        '(' => Kind::Open(Bracket::Round),
        '[' => Kind::Open(Bracket::Square),
        '{' => Kind::Open(Bracket::Curly),
        ')' => Kind::Close(Bracket::Round),
        ']' => Kind::Close(Bracket::Square),
        '}' => Kind::Close(Bracket::Curly),
        ',' => Kind::Comma,
        ':' => Kind::Colon,
        ';' => Kind::Semicolon,
        '.' if then("..") => Kind::Ellipsis,
        '.' if then(".") => Kind::Range,
        '.' => Kind::Dot,
        '?' if then("?") => Kind::Exists,
        '?' => Kind::Question,
        '!' if then("=") => Operator(Binary::NotEqual),
        '!' => Kind::Bang,
        '=' if then("=") => Operator(Binary::Equal),
        '=' => Kind::Equals,
        '+' => Operator(Binary::Add),
        '-' => Operator(Binary::Subtract),
        '*' => Operator(Binary::Multiply),
        '%' => Operator(Binary::Remainder),
        '/' if then(">") => Kind::EmptyTagEnd,
        '/' => Operator(Binary::Divide),
        '|' => {
            then("|");
            Operator(Binary::Or)
        }
        '>' => {
            then("=");
            Kind::Angle
        }
        '<' if then("#--") => Kind::UnclosedComment,
        '<' if then("#") || then("/") => Kind::Stray,
        '<' if then("=") => Operator(Binary::LessOrEqual),
        '<' => Operator(Binary::Less),
        '&' if then("&") => Operator(Binary::And),
        '&' => opt(entity)
            .parse_next(input)?
            .unwrap_or(Operator(Binary::And)),
        '\\' => opt(word.verify(|kind| matches!(kind, Operator(_))))
            .parse_next(input)?
            .unwrap_or(Kind::Stray),
        _ if is_curly_quote(first) => Kind::DamagedQuote,
        _ => Kind::Stray,
    })
}

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(character, '‘' | '’' | '‚' | '“' | '”' | '„')
}

/// What follows the `&` of a character reference.
fn entity(input: &mut &str) -> Lexed<Kind> {
    let or_equal = |strict, loose| {
        opt('=').map(move |sign| Kind::Operator(if sign.is_some() { loose } else { strict }))
    };
    dispatch! {terminated(take_while(2..8, ('a'..='z', '0'..='9', '#')), ';');
        "lt" => or_equal(Binary::Less, Binary::LessOrEqual),
        "gt" => or_equal(Binary::Greater, Binary::GreaterOrEqual),
        "quot" | "apos" | "#34" | "#034" | "#39" | "#039" | "#x22" | "#x27" | "ldquo" | "rdquo"
        | "lsquo" | "rsquo" | "#8216" | "#8217" | "#8220" | "#8221" => empty.value(Kind::DamagedQuote),
        "amp" | "nbsp" | "#160" => empty.value(Kind::Stray),
        _ => fail,
    }
    .parse_next(input)
}
