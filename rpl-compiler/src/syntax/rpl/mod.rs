//! The RPL parser.

use std::sync::Arc;

use super::{ParseOptions, Parsed, ast};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};

pub(super) fn template(
    source: &Arc<Source>,
    part: Span,
    _: &ParseOptions,
) -> Parsed<ast::Template> {
    Parsed {
        tree: ast::Template::default(),
        errors: vec![Diagnostic::error(
            Code::Syntax,
            source,
            part,
            "templates cannot be parsed yet",
        )],
    }
}

pub(super) fn expression(source: &Arc<Source>, _: &ParseOptions) -> Parsed<ast::Expr> {
    let span = Span::from(0..source.text.len());
    Parsed {
        tree: ast::Expr {
            kind: ast::ExprKind::Invalid,
            span,
        },
        errors: vec![Diagnostic::error(
            Code::Syntax,
            source,
            span,
            "expressions cannot be parsed yet",
        )],
    }
}
