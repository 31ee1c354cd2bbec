//! Cuts an expression into tokens. Whether a name or `*` is an operator is left to the parser.

use crate::names::{is_space, leading_name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'t> {
    /// `name`, `prefix:name` or `prefix:*`.
    Name(&'t str),
    Variable(&'t str),
    Literal(&'t str),
    Number(f64),
    Symbol(&'static str),
    /// Something that starts no token.
    Invalid,
    End,
}

/// Longer symbols come before those that they start with.
const SYMBOLS: [&str; 21] = [
    "//", "::", "..", "!=", "<=", ">=", "/", ".", "(", ")", "[", "]", "@", ",", "|", "+", "-", "=",
    "<", ">", "*",
];

/// The first token of `text`, which starts with no white space, and the text of the tokens after it.
pub(super) fn next(text: &str) -> (Token<'_>, &str) {
    let (token, length) = match text.as_bytes() {
        [] => (Token::End, 0),
        [quote @ (b'"' | b'\''), ..] => match text[1..].find(char::from(*quote)) {
            Some(length) => (Token::Literal(&text[1..=length]), length + 2),
            None => (Token::Invalid, 0),
        },
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(text),
        [b'$', ..] => match name(&text[1..]) {
            name if name.is_empty() || name.ends_with('*') => (Token::Invalid, 0),
            name => (Token::Variable(name), name.len() + 1),
        },
        _ => match (
            name(text),
            SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)),
        ) {
            ("", Some(symbol)) => (Token::Symbol(symbol), symbol.len()),
            ("", None) => (Token::Invalid, 0),
            (name, _) => (Token::Name(name), name.len()),
        },
    };
    (token, text[length..].trim_start_matches(is_space))
}

fn number(text: &str) -> (Token<'_>, usize) {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    let length = if text[whole..].starts_with('.') {
        digits(whole + 1)
    } else {
        whole
    };
    (
        text[..length].parse().map_or(Token::Invalid, Token::Number),
        length,
    )
}

fn name(text: &str) -> &str {
    let first = leading_name(text);
    let second = match text[first.len()..].strip_prefix(':') {
        Some(rest) if rest.starts_with('*') => "*",
        Some(rest) => leading_name(rest),
        None => "",
    };
    if first.is_empty() || second.is_empty() {
        first
    } else {
        &text[..first.len() + 1 + second.len()]
    }
}
