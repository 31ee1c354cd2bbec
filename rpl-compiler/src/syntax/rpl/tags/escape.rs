//! `<#escape>`, `<#noescape>` and the `escape = html` option, which rewrite interpolations.

use rpl_runtime::functions::Trait;

use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Apply, Expr, ExprKind, Name};
use crate::syntax::rpl::expressions::{Operand, intrinsic, pairs};
use crate::syntax::rpl::report::{LEVEL, LINK, Report};

/// The escapes that apply at some place.
#[derive(Clone, Copy)]
pub(super) struct Escaping {
    /// The innermost `<#escape>`, as an index into [`Escapes::rules`].
    rule: Option<usize>,
    is_automatic: bool,
}

/// One `<#escape placeholder as expression>`.
struct Rule {
    placeholder: String,
    expression: Expr,
    outer: Option<usize>,
}

pub(super) struct Escapes {
    rules: Vec<Rule>,
    pub current: Escaping,
    /// How many more bytes of tree may be made by copying. An escape that uses its placeholder
    /// twice doubles what it wraps, so without this, nested ones would grow exponentially.
    allowance: usize,
}

impl Escapes {
    pub fn new(is_automatic: bool, text_length: usize) -> Self {
        Self {
            rules: Vec::new(),
            current: Escaping {
                rule: None,
                is_automatic,
            },
            allowance: text_length.saturating_mul(200).clamp(4 << 20, 256 << 20),
        }
    }

    /// Enters an `<#escape>`.
    pub fn push(&mut self, placeholder: String, expression: Expr) {
        self.rules.push(Rule {
            placeholder,
            expression,
            outer: self.current.rule.replace(self.rules.len()),
        });
    }

    /// Enters a `<#noescape>`.
    pub fn undo_one(&mut self) {
        match self.current.rule {
            Some(index) => self.current.rule = self.rules[index].outer,
            None => self.current.is_automatic = false,
        }
    }

    /// What an interpolation of `value` prints here, at `depth`.
    pub fn apply(&mut self, mut value: Operand, depth: usize, report: &mut Report) -> Expr {
        let span = value.expr.span;
        let mut next = self.current.rule;
        while let Some(index) = next {
            let rule = &self.rules[index];
            let mut copier = Copier {
                allowance: &mut self.allowance,
                report,
            };
            match copier.copy(
                &rule.expression,
                Some((&rule.placeholder, &value)),
                Some(span),
            ) {
                Some(wrapped) if report.allows(depth + wrapped.height, span) => value = wrapped,
                _ => break,
            }
            next = rule.outer;
        }
        if !self.current.is_automatic || is_safe(&value.expr) {
            return *value.expr;
        }
        report.allows(depth + value.height + LINK, span);
        let kind = intrinsic("auto_escape", span, vec![*value.expr]);
        Expr { kind, span }
    }

    /// A copy of `expr`, which counts against the same allowance.
    pub fn duplicate(&mut self, expr: &Expr, report: &mut Report) -> Option<Box<Expr>> {
        let allowance = &mut self.allowance;
        Some(Copier { allowance, report }.copy(expr, None, None)?.expr)
    }
}

fn is_safe(value: &Expr) -> bool {
    matches!(&value.bare().kind, ExprKind::Apply(apply) if apply
        .overloads
        .iter()
        .all(|function| {
// `?url` leaves `'`.
function.has(Trait::Markup) || function.has(Trait::HtmlSafe) && function.name != "url" }))
}

/// `root` and the parts of what `enters` accepts, each before its operands, without recursion.
pub(super) fn parts(root: &Expr, enters: impl Fn(&Expr) -> bool) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(expr) = pending.pop() {
        found.push(expr);
        if enters(expr) {
            pending.extend(expr.operands());
        }
    }
    found
}

struct Copier<'c> {
    allowance: &'c mut usize,
    report: &'c mut Report,
}

impl Copier<'_> {
    /// A copy of `root`, in which the value of a `substitution` stands for its name. With a `place`,
    /// that is the span of every other node.
    fn copy(
        &mut self,
        root: &Expr,
        substitution: Option<(&str, &Operand)>,
        place: Option<Span>,
    ) -> Option<Operand> {
        let mut finished: Vec<Operand> = Vec::new();
        // As in FreeMarker, a name inside a string literal is not the placeholder.
        let is_sealed =
            |part: &Expr| substitution.is_some() && matches!(part.kind, ExprKind::Interpolated(_));
        for part in parts(root, |part| !is_sealed(part)).into_iter().rev() {
            let span = place.unwrap_or(part.span);
            self.spend(part, span)?;
            let copy = match (&part.kind, substitution) {
                (ExprKind::Name(name), Some((placeholder, value))) if name == placeholder => {
                    self.copy(&value.expr, None, None)?
                }
                _ if is_sealed(part) => self.copy(part, None, place)?,
                (kind, _) => {
                    let operands = finished.split_off(finished.len() - part.operands().len());
                    assemble(kind, operands, span, place)
                }
            };
            finished.push(copy);
        }
        finished.pop()
    }

    fn spend(&mut self, part: &Expr, span: Span) -> Option<()> {
        let text = match &part.kind {
            ExprKind::Text(text) | ExprKind::Name(text) => text.len(),
            ExprKind::Field(_, name) => name.text.len(),
            _ => 0,
        };
        let left = self.allowance.checked_sub(size_of::<Expr>() + text);
        *self.allowance = left.unwrap_or(0);
        if left.is_none() {
            let message = "repeating this expression makes the template too large";

            let hint = "let each `<#escape>` use its placeholder once, or call a function there";
            let error = self.report.error(Code::TooComplex, span, message, hint);
            self.report.give_up(error);
        }
        left.and(self.report.counts(span).then_some(()))
    }
}

/// A node like `model` with other operands.
fn assemble(model: &ExprKind, operands: Vec<Operand>, span: Span, place: Option<Span>) -> Operand {
    use ExprKind::*;
    let is_chain = matches!(
        model,
        Field(..) | Index(..) | Call(..) | Apply(_) | Default(..) | Exists(_) | Binary(..)
    );
    let step = |position| {
        if is_chain && position == 0 {
            LINK
        } else {
            LEVEL
        }
    };
    let heights = operands.iter().enumerate();
    let height = heights.map(|(at, it)| it.height + step(at)).max();
    let mut rest = operands.into_iter().map(|operand| operand.expr);
    let mut next = || rest.next().expect("there are as many as in the model");
    let kind = match model {
        Field(_, name) => {
            let (text, span) = (name.text.clone(), place.unwrap_or(name.span));
            Field(next(), self::Name { text, span })
        }
        Range(_, last) => Range(next(), last.as_ref().map(|_| next())),
        Default(_, default) => Default(next(), default.as_ref().map(|_| next())),
        Index(..) => Index(next(), next()),
        Exists(_) => Exists(next()),
        Parenthesised(_) => Parenthesised(next()),
        Unary(operator, _) => Unary(*operator, next()),
        Binary(operator, ..) => Binary(*operator, next(), next()),
        Call(..) => Call(next(), rest.map(|it| *it).collect()),
        Interpolated(_) => Interpolated(rest.map(|it| *it).collect()),
        Sequence(_) => Sequence(rest.map(|it| *it).collect()),
        Hash(_) => Hash(pairs(rest.map(|it| *it).collect())),
        Apply(apply) => Apply(self::Apply {
            arguments: rest.map(|it| *it).collect(),
            ..*apply
        }),
        Text(_) | Number(_) | Bool(_) | Name(_) | Special(_) | Rows(_) | Invalid => model.clone(),
        ExprKind::LooseName(_) | ExprKind::LooseIndex(..) => model.clone(),
    };
    Operand {
        expr: Box::new(Expr { kind, span }),
        height: height.unwrap_or(0),
    }
}
