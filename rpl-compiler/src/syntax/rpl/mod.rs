//! The RPL parser.
//!
//! A template goes through three stages, none of which recurses into directives:
//!
//! 1. [`tags`] reads text, comments, interpolations and tags into an [`outline`], with the help of
//!    [`expressions`] for what stands inside them.
//! 2. [`outline`] strips white space, which depends on comments and on the lines of tags.
//! 3. It then drops all that, and what is left is the syntax tree.

mod expressions;
mod freemarker;
mod outline;
mod tags;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::expressions::{Enclosure, Parser};
use super::report::{self, Report};
use super::{ParseOptions, Parsed, ast};
use crate::source::{Source, Span};

pub(super) fn template(
    source: &Arc<Source>,
    part: Span,
    options: &ParseOptions,
) -> Parsed<ast::Template> {
    let mut report = Report::new(source, options);
    let (text, encoding) = (&source.text[..part.end], source.encoding.clone());
    let tree = tags::read(text, part.start, encoding, options, &mut report);
    report.finish(tree)
}

pub(super) fn expression(source: &Arc<Source>, options: &ParseOptions) -> Parsed<ast::Expr> {
    let mut report = Report::new(source, options);
    let mut parser = Parser::new(&source.text, &mut report);
    parser.begin(Enclosure::Nothing, 0..0);
    let tree = parser.last_value();
    report.finish(tree)
}
