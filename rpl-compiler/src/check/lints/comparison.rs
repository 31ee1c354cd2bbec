//! `<#if x > 1>`, where the first `>` ends the tag.

use std::sync::Arc;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::syntax::ast::{Binary, Expr, ExprKind};

/// The most bytes between the two `>`.
const REACH: usize = 120;

/// A tag whose end looks like the middle of a comparison.
pub struct CutComparison<'e> {
    /// What stands before the `>`.
    pub operand: &'e Expr,
    /// Whether the text says so by itself, even if the operand could be a boolean.
    pub is_plain: bool,
    /// Whether a space stands before the `>`.
    pub is_spaced: bool,
    pub diagnostic: Diagnostic,
}

/// Looks at the text after `tag`, whose last expression is `value`.
pub fn cut_comparison<'e>(
    source: &Arc<Source>,
    value: &'e Expr,
    tag: Span,
) -> Option<CutComparison<'e>> {
    let mut operand = value;
    while let ExprKind::Binary(Binary::And | Binary::Or, _, right) = &operand.kind {
        operand = right;
    }
    let (text, start) = (&source.text, value.span.end);
    let gap = text
        .get(start..tag.end)?
        .strip_suffix('>')
        .filter(|gap| gap.trim().is_empty())?;
    let after = &text[tag.end..text.floor_char_boundary(tag.end + REACH)];
    let (rest, _) = after
        .split_once('>')
        .filter(|(rest, _)| !rest.contains(['<', '\n', '\r', '{']))?;
    let (has_equals, is_spaced) = (rest.starts_with('='), !gap.is_empty());
    let right = rest.strip_prefix('=').unwrap_or(rest).trim();
    // `<#if a> class="b">` closes an HTML tag, and has no operand after the first `>`.
    let first_word = right.split_whitespace().next().filter(|word| {
        !word.contains('=')
            && word.starts_with(|first: char| first.is_alphanumeric() || "(-._".contains(first))
    })?;
    let is_number = first_word
        .trim_start_matches('-')
        .starts_with(|first: char| first.is_ascii_digit());
    let operator = if has_equals { "gte" } else { "gt" };
    let diagnostic = Diagnostic::error(
        Code::GreaterThanEndsTag,
        source,
        (tag.end - 1..tag.end).into(),
        "this `>` ends the tag instead of comparing",
        format!("write `{operator}`, or put the comparison in parentheses"),
    );
    Some(CutComparison {
        operand,
        is_plain: has_equals || is_number || is_spaced,
        is_spaced,
        diagnostic,
    })
}
