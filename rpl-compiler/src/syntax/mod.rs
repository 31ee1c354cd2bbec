//! From text to a syntax tree. Each dialect has a parser, and both give the same kind of tree.

pub mod ast;
mod links;
mod report;
mod rpl;
pub mod shapes;
mod smarttpl;
mod walk;

use std::sync::Arc;

use crate::diagnostics::Diagnostic;
use crate::source::{Source, Span};

/// A template language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Responsys Personalization Language.
    #[default]
    Rpl,
    /// Copernica's SmartTpl.
    SmartTpl,
}

impl Dialect {
    /// The language that the `dialect` option calls `name`.
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "rpl" => Some(Self::Rpl),
            "smarttpl" => Some(Self::SmartTpl),
            _ => None,
        }
    }

    /// The language that a file's extension suggests.
    #[doc(hidden)]
    pub fn of_file(name: &str) -> Self {
        match name.rsplit_once('.') {
            Some((_, extension)) if extension.eq_ignore_ascii_case("tpl") => Self::SmartTpl,
            _ => Self::Rpl,
        }
    }
}

/// What changes how a text is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParseOptions {
    /// The language.
    pub dialect: Dialect,
    /// The `escape = html` option.
    pub escapes_html: bool,
    /// The `track_links` option.
    pub tracks_links: bool,
    /// The most levels of directives and expressions inside each other.
    pub nesting: usize,
    /// The most bytes of stack that the parser may take.
    pub stack_size: usize,
}

impl Default for ParseOptions {
    fn default() -> Self {
        let limits = rpl_runtime::Limits::DEFAULT;
        Self {
            dialect: Dialect::Rpl,
            escapes_html: false,
            tracks_links: false,
            nesting: limits.nesting,
            stack_size: limits.stack_size,
        }
    }
}

/// A tree, with the mistakes met on the way. Parsing recovers, so there is always a tree.
#[derive(Debug)]
pub struct Parsed<T> {
    /// What could be made of the text.
    pub tree: T,
    /// The syntax errors, in order.
    pub errors: Vec<Diagnostic>,
    /// About how many nodes the tree has.
    pub nodes: usize,
}

/// Parses `part` of a source as a template.
pub fn parse_template(
    source: &Arc<Source>,
    part: Span,
    options: &ParseOptions,
) -> Parsed<ast::Template> {
    let mut parsed = match options.dialect {
        Dialect::Rpl => rpl::template(source, part, options),
        Dialect::SmartTpl => smarttpl::template(source, part, options),
    };
    if options.tracks_links {
        links::track(&mut parsed.tree, source);
    }
    parsed
}

/// Parses a whole source as one RPL expression, for `?eval`.
pub fn parse_expression(source: &Arc<Source>, options: &ParseOptions) -> Parsed<ast::Expr> {
    rpl::expression(source, options)
}
