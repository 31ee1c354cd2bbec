//! The SmartTpl parser.
//!
//! [`tags`] reads text and tags without recursion, with the help of [`expressions`] for what stands
//! inside them. [`lower`] turns the dialect's rules into calls of intrinsics, so that nothing after
//! the parser needs to know which dialect it was.

mod expressions;
mod lexer;
mod lower;
mod smarty;
mod tags;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::report::Report;
use super::{ParseOptions, Parsed, ast};
use crate::source::{Source, Span};

pub(super) fn template(
    source: &Arc<Source>,
    part: Span,
    options: &ParseOptions,
) -> Parsed<ast::Template> {
    let mut report = Report::new(source, options);
    let body = tags::read(&source.text[..part.end], part.start, options, &mut report);
    report.finish(ast::Template {
        body,
        ..ast::Template::default()
    })
}
