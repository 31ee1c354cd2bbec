//! A parsed text, as something that the runtime can call into.

use std::sync::Arc;

use rpl_compiler::diagnostics::Diagnostic;
use rpl_compiler::source::{Source, Span};
use rpl_compiler::syntax::ast::{Expr, Template};
use rpl_compiler::syntax::{ParseOptions, Parsed, parse_expression, parse_template};
use rpl_runtime::env::{Arguments, Code, Nested};
use rpl_runtime::output::Out;
use rpl_runtime::{Env, Result};

use crate::tables::Tables;
use crate::walk::Walker;

/// A file, an evaluated template or an evaluated expression.
#[derive(Debug)]
pub(crate) struct Unit {
    pub(crate) source: Arc<Source>,
    pub(crate) template: Template,
    /// What `?eval` parsed, in place of a template.
    expression: Option<Expr>,
    pub(crate) tables: Tables,
    pub(crate) nodes: usize,
}

fn accepted<T>(parsed: Parsed<T>) -> Result<T> {
    parsed
        .errors
        .first()
        .map(Diagnostic::to_error)
        .map_or(Ok(parsed.tree), Err)
}

impl Unit {
    pub(crate) fn template(source: Source, part: Span, options: &ParseOptions) -> Result<Self> {
        let source = Arc::new(source);
        let parsed = parse_template(&source, part, options);
        Ok(Self {
            nodes: parsed.nodes,
            tables: Tables::of(&parsed.tree),
            template: accepted(parsed)?,
            source,
            expression: None,
        })
    }

    pub(crate) fn expression(source: Source, options: &ParseOptions) -> Result<Self> {
        let source = Arc::new(source);
        let parsed = parse_expression(&source, options);
        Ok(Self {
            nodes: parsed.nodes,
            expression: Some(accepted(parsed)?),
            source,
            tables: Tables::default(),
            template: Template::default(),
        })
    }
}

/// Routine 0 is the whole text. Its macros and functions follow.
impl Code for Unit {
    fn run<'a>(
        &'a self,
        routine: u32,
        env: &Env<'a>,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        let walker = Walker {
            env,
            unit: self,
            nested,
        };
        match (routine.checked_sub(1), &self.expression) {
            (Some(index), _) => walker.routine(index as usize, out, arguments),
            (None, Some(expression)) => walker.value(expression).map(|value| env.set_result(value)),
            (None, None) => walker.template(out),
        }
    }
}
