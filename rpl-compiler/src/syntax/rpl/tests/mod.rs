//! The parser's tests, which compare trees in a compact printed form.

mod directives;
mod errors;
mod expressions;
mod limits;
mod printer;
mod white_space;

use std::sync::Arc;

use crate::source::{Source, Span};
use crate::syntax::ast::Template;
use crate::syntax::{ParseOptions, Parsed, parse_template};

fn parse_with(text: &str, options: &ParseOptions) -> Parsed<Template> {
    let source = Arc::new(Source::new("test.htm", text));
    parse_template(&source, Span::from(0..text.len()), options)
}

fn parse(text: &str) -> Parsed<Template> {
    parse_with(text, &ParseOptions::default())
}

/// Checks that each template has no errors and prints as given.
#[track_caller]
fn assert_trees_with(options: &ParseOptions, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let parsed = parse_with(text, options);
        let messages: Vec<_> = parsed.errors.iter().map(|error| &error.message).collect();
        assert!(messages.is_empty(), "{text:?}: {messages:?}");
        assert_eq!(printer::template(&parsed.tree), *expected, "{text:?}");
    }
}

#[track_caller]
fn assert_trees(cases: &[(&str, &str)]) {
    assert_trees_with(&ParseOptions::default(), cases);
}
