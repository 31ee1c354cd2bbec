//! Recognising pieces of Rust among tokens, without parsing them.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Attribute;

use super::site::MARKER;

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(own) if own == word)
}

pub fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(own) if own.as_char() == mark)
}

pub fn is_braces(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

pub fn holds_marker(group: &Group) -> bool {
    group.stream().into_iter().any(|token| match &token {
        TokenTree::Group(inner) => holds_marker(inner),
        token => is_word(token, MARKER),
    })
}

/// How many of the tokens are attributes and a visibility.
pub fn head_length(tokens: &[TokenTree]) -> usize {
    let is_attribute =
        |pair: &&[TokenTree]| matches!(pair, [hash, TokenTree::Group(_)] if is_mark(hash, '#'));
    let attributes = 2 * tokens.chunks(2).take_while(is_attribute).count();
    match &tokens[attributes..] {
        [word, TokenTree::Group(_), ..] if is_word(word, "pub") => attributes + 2,
        [word, ..] if is_word(word, "pub") => attributes + 1,
        _ => attributes,
    }
}

/// How many of the tokens declare a type or a module, or import one.
pub fn declaration_length(tokens: &[TokenTree]) -> Option<usize> {
    let [TokenTree::Ident(keyword), second, ..] = tokens else {
        return None;
    };
    let is_named = matches!(second, TokenTree::Ident(_));
    let ends_at_braces = match keyword.to_string().as_str() {
        "struct" | "enum" | "mod" if is_named => true,
        "type" if is_named => false,
        "use" if !is_mark(second, '<') => false,
        "extern" if is_word(second, "crate") => false,
        _ => return None,
    };
    let is_end = |token| is_mark(token, ';') || (ends_at_braces && is_braces(token));
    Some(tokens.iter().position(is_end)? + 1)
}

pub fn explicit_path(attribute: &Attribute) -> Option<String> {
    let pair = attribute.meta.require_name_value().ok()?;
    pair.path
        .is_ident("path")
        .then(|| constant_text(quote::ToTokens::to_token_stream(&pair.value)))?
}

/// The value of string literals, `concat!` and `env!`, one after the other.
pub fn constant_text(tokens: TokenStream) -> Option<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let part = |part: &[TokenTree]| match part {
        [] => Some(String::new()),
        [literal] => Some(
            syn::parse2::<syn::LitStr>(literal.clone().into())
                .ok()?
                .value(),
        ),
        [.., name, _, TokenTree::Group(inner)] if is_word(name, "concat") => {
            constant_text(inner.stream())
        }
        [.., name, _, TokenTree::Group(inner)] if is_word(name, "env") => {
            std::env::var(constant_text(inner.stream())?).ok()
        }
        _ => None,
    };
    tokens
        .split(|token| is_mark(token, ','))
        .map(part)
        .collect()
}
