//! Recognising shapes in a tree that the generator and the evaluator have a quicker way for.

use std::collections::HashSet;

use rpl_runtime::Data;
use rpl_runtime::functions::{escapes, general, links};
use rpl_runtime::output::Escape;

use super::ast::{
    Apply, Binary, Branch, Case, Each, Expr, ExprKind, Name, Routine, Scope, Stmt, StmtKind,
    Target, Unary,
};
use crate::source::Span;

/// Fewer tests than this are quicker made one by one than looked up.
pub const SHORTEST_CHAIN: usize = 4;

/// Tests that all compare one value with string literals, so that a table can replace them.
#[derive(Debug)]
pub struct TextChain<'t> {
    /// The value.
    pub subject: &'t Expr,
    /// The first comparison, which is the one that fails if the value is not a string.
    pub first_test: Span,
    /// Each distinct string, with the position of the first branch that it leads to.
    pub texts: Vec<(&'t str, usize)>,
}

impl<'t> TextChain<'t> {
    /// The chain of `<#if x == "a"> <#elseif x == "b" || x == "c"> ...`.
    pub fn of_branches(branches: &'t [Branch]) -> Option<Self> {
        Self::of_conditions(branches.iter().map(|branch| &branch.condition))
    }

    /// The same for any conditions, of which the first that holds counts.
    pub fn of_conditions(conditions: impl IntoIterator<Item = &'t Expr>) -> Option<Self> {
        let (mut first, mut texts) = (None, Vec::new());
        for (position, condition) in conditions.into_iter().enumerate() {
            let mut pending = vec![condition];
            while let Some(test) = pending.pop() {
                if let ExprKind::Binary(Binary::Or, left, right) = &test.bare().kind {
                    pending.extend([&**right, left]);
                    continue;
                }
                let (comparison, subject, text) = test.first_text_test()?;
                let (_, known) = *first.get_or_insert((comparison.span, subject));
                if !known.is_same_reading(subject) {
                    return None;
                }
                texts.push((text, position));
            }
        }
        let (first_test, subject) = first.filter(|_| texts.len() >= SHORTEST_CHAIN)?;
        Some(Self::new(subject, first_test, texts))
    }

    /// The chain of a `<#switch>` whose cases are all string literals.
    pub fn of_switch(subject: &'t Expr, cases: &'t [Case]) -> Option<Self> {
        let values = cases.iter().enumerate();
        let values = values.filter_map(|(position, case)| Some((case.value.as_ref()?, position)));
        let first_test = values.clone().next()?.0.span;
        let texts = values.map(|(value, position)| Some((value.literal_text()?, position)));
        Some(Self::new(
            subject,
            first_test,
            texts.collect::<Option<_>>()?,
        ))
    }

    fn new(subject: &'t Expr, first_test: Span, mut texts: Vec<(&'t str, usize)>) -> Self {
        let mut seen = HashSet::new();
        texts.retain(|(text, _)| seen.insert(*text));
        Self {
            subject,
            first_test,
            texts,
        }
    }
}

impl Case {
    /// Whether its last statement is `<#break>`.
    pub fn ends_in_break(&self) -> bool {
        (self.body.last()).is_some_and(|last| matches!(last.kind, StmtKind::Break))
    }

    /// Its statements without that.
    pub fn body_before_break(&self) -> &[Stmt] {
        &self.body[..self.body.len() - usize::from(self.ends_in_break())]
    }
}

impl Each {
    /// Whether anything in the body sets the variable called `wanted`.
    pub fn sets(&self, wanted: &str) -> bool {
        let mut is_set = false;
        for statement in &self.body {
            statement.walk(&mut |statement| match &statement.kind {
                StmtKind::Bind { name, .. } => is_set |= name.text == wanted,
                StmtKind::Each(each) => {
                    is_set |=
                        (each.key.iter().chain([&each.value])).any(|name| name.text == wanted);
                }
                _ => {}
            });
        }
        is_set
    }
}

impl Stmt {
    /// Whether it neither writes nor jumps, so that literal text around it can be joined up.
    pub fn is_silent(&self) -> bool {
        matches!(
            self.kind,
            StmtKind::Assign { .. }
                | StmtKind::Bind { .. }
                | StmtKind::Define(_)
                | StmtKind::Setting { .. }
                | StmtKind::Import { .. }
        )
    }

    /// The content, if this is `<#compress><#join>content</#join></#compress>`.
    pub fn compressed_join(&self) -> Option<&[Self]> {
        match &self.kind {
            StmtKind::Compress(body) if let [only] = &body[..] => match &only.kind {
                StmtKind::Join {
                    separator: None,
                    body,
                } => Some(body),
                _ => None,
            },
            _ => None,
        }
    }

    /// The URL, if this is what `track_links` made of an `href` without interpolations.
    pub fn literal_href(&self) -> Option<&str> {
        let StmtKind::If {
            branches,
            otherwise,
        } = &self.kind
        else {
            return None;
        };
        match (&branches.first()?.condition.kind, &otherwise[..]) {
            (
                ExprKind::Apply(test),
                [
                    Self {
                        kind: StmtKind::Text(url),
                        ..
                    },
                ],
            ) if std::ptr::eq(test.overloads[0], &links::declared::is_link) => Some(url),
            _ => None,
        }
    }
}

impl Routine {
    /// Each parameter that has a default, with that.
    pub fn optional(&self) -> impl Iterator<Item = (&Name, &Expr)> {
        self.parameters[self.required()..]
            .iter()
            .zip(&self.defaults)
    }

    /// The names of the parameters, of `rest...`, and then of the other `<#local>` variables.
    pub fn local_names(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.parameters.iter().chain(&self.rest).map(AsRef::as_ref));
        let mut seen: HashSet<&str> = names.iter().copied().collect();
        for statement in &self.body {
            statement.walk(&mut |statement| {
                if let StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } =
                    &statement.kind
                    && matches!(target.scope, Scope::Local)
                    && seen.insert(&target.name.text)
                {
                    names.push(&target.name.text);
                }
            });
        }
        names
    }
}

impl Target {
    /// The expression after `in`.
    pub fn namespace(&self) -> Option<&Expr> {
        match &self.scope {
            Scope::In(namespace) => Some(namespace),
            _ => None,
        }
    }

    /// Whether `value` is `a + name + b`, with this variable's own name anywhere. Such an assignment
    /// can grow the variable in place.
    #[inline]
    pub fn is_grown_by(&self, mut value: &Expr) -> bool {
        while let ExprKind::Binary(Binary::Add, left, right) = &value.kind {
            if self.is_read_by(left) || self.is_read_by(right) {
                return true;
            }
            value = left;
        }
        false
    }

    /// If `value` is `"...${name}..."` with this variable's name: the parts before it, the name, and
    /// the parts after it.
    #[inline]
    pub fn interpolated<'t>(&self, value: &'t Expr) -> Option<(&'t [Expr], &'t Expr, &'t [Expr])> {
        let ExprKind::Interpolated(parts) = &value.kind else {
            return None;
        };
        let own = parts.iter().position(|part| self.is_read_by(part))?;
        Some((&parts[..own], &parts[own], &parts[own + 1..]))
    }

    /// The same for the content of a capturing assignment.
    pub fn captured<'t>(&self, body: &'t [Stmt]) -> Option<(&'t [Stmt], &'t Expr, &'t [Stmt])> {
        body.iter()
            .enumerate()
            .find_map(|(own, statement)| match &statement.kind {
                StmtKind::Print(expr) if self.is_read_by(expr) => {
                    Some((&body[..own], expr, &body[own + 1..]))
                }
                _ => None,
            })
    }

    /// Whether `expr` is this variable, with or without a default.
    pub fn is_read_by(&self, expr: &Expr) -> bool {
        let read = match &expr.bare().kind {
            ExprKind::Default(value, _) => value,
            _ => expr,
        };
        read.bare().name() == Some(&self.name.text) && self.namespace().is_none()
    }
}

impl Expr {
    /// The expression inside any parentheses.
    #[inline]
    pub fn bare(mut self: &Self) -> &Self {
        while let ExprKind::Parenthesised(inner) = &self.kind {
            self = inner;
        }
        self
    }

    /// The name, if this is a top-level name, perhaps in parentheses.
    #[inline]
    pub fn name(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The manner and the operand, if this is `operand?html` or the `escape` option's
    /// equivalent.
    #[inline]
    pub fn html_escape(&self) -> Option<(Escape, &Self)> {
        let ExprKind::Apply(Apply {
            overloads: [function],
            arguments,
            ..
        }) = &self.kind
        else {
            return None;
        };
        let is = |escape| std::ptr::eq(escape, *function);
        match &arguments[..] {
            [operand] if is(&escapes::declared::html) => Some((Escape::Html, operand)),
            [operand] if is(&general::declared::auto_escape) => Some((Escape::Xhtml, operand)),
            _ => None,
        }
    }

    /// The target and the key, if this is `target.key` or `target["key"]`.
    pub fn as_field(&self) -> Option<(&Self, &str)> {
        match &self.kind {
            ExprKind::Field(target, name) => Some((target, &name.text)),
            ExprKind::Index(target, key) => Some((target, key.literal_text()?)),
            _ => None,
        }
    }

    /// The string, if this is a string literal, perhaps in parentheses.
    #[inline]
    pub fn literal_text(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Text(text) => Some(text),
            _ => None,
        }
    }

    /// If this is `subject == "text"`, perhaps before `||`: that comparison, the subject and the text.
    pub fn first_text_test(&self) -> Option<(&Self, &Self, &str)> {
        match &self.bare().kind {
            ExprKind::Binary(Binary::Or, left, _) => left.first_text_test(),
            ExprKind::Binary(Binary::Equal, subject, text) => {
                Some((self.bare(), subject, text.literal_text()?))
            }
            _ => None,
        }
    }

    /// Whether the two are plain, and read the same thing in the same way.
    fn is_same_reading(&self, other: &Self) -> bool {
        match (&self.bare().kind, &other.bare().kind) {
            (ExprKind::Name(a), ExprKind::Name(b)) | (ExprKind::Text(a), ExprKind::Text(b)) => {
                a == b
            }
            (ExprKind::Number(a), ExprKind::Number(b)) => a == b,
            (ExprKind::Field(a, key), ExprKind::Field(b, other_key)) => {
                key.text == other_key.text && a.is_same_reading(b)
            }
            (ExprKind::Index(a, key), ExprKind::Index(b, other_key)) => {
                key.is_same_reading(other_key) && a.is_same_reading(b)
            }
            (ExprKind::Apply(a), ExprKind::Apply(b)) => {
                let function = a.overloads[0];
                // Parentheses matter to a built-in that guards.
                std::ptr::eq(function, b.overloads[0])
                    && !(function.needs_caller() || function.guards(0))
                    && a.arguments.len() == b.arguments.len()
                    && (a.arguments.iter().zip(&b.arguments)).all(|(a, b)| a.is_same_reading(b))
            }
            _ => false,
        }
    }

    /// If this is `target.key` or `target.@key` with a key of ASCII letters, digits and underscores,
    /// and `index` is a small whole number: the target, the key and the number.
    #[inline]
    pub fn field_item(&self, index: &Self) -> Option<(&Self, &str, u16)> {
        let (ExprKind::Field(target, key), ExprKind::Number(index)) = (&self.kind, &index.kind)
        else {
            return None;
        };
        let name = key.text.strip_prefix('@').unwrap_or(&key.text);
        let is_simple = name.starts_with(|first: char| !first.is_ascii_digit())
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        match index.small_parts()? {
            (units, 0) if is_simple => Some((target, &key.text, units.try_into().ok()?)),
            _ => None,
        }
    }

    /// The first operand of `a + b + c`, and each later one with the span of the sum that it ends.
    pub fn summands(&self) -> (&Self, Vec<(Span, &Self)>) {
        let (mut first, mut rest) = (self, Vec::new());
        while let ExprKind::Binary(Binary::Add, left, right) = &first.kind {
            rest.push((first.span, &**right));
            first = left;
        }
        rest.reverse();
        (first, rest)
    }

    /// Whether this only reads: it is made of literals, names, keys, `+` and ordinary built-ins.
    /// Evaluating it once more or once less makes no difference to the message.
    pub fn is_plain(&self) -> bool {
        match &self.kind {
            ExprKind::Text(_)
            | ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Name(_)
            | ExprKind::LooseName(_)
            | ExprKind::Special(_) => true,
            ExprKind::Field(inner, _) | ExprKind::Parenthesised(inner) => inner.is_plain(),
            ExprKind::Index(left, right)
            | ExprKind::LooseIndex(left, right)
            | ExprKind::Binary(Binary::Add, left, right) => left.is_plain() && right.is_plain(),
            ExprKind::Apply(apply) => {
                !apply.overloads[0].needs_caller() && apply.arguments.iter().all(Self::is_plain)
            }
            ExprKind::Interpolated(_)
            | ExprKind::Sequence(_)
            | ExprKind::Hash(_)
            | ExprKind::Range(..)
            | ExprKind::Call(..)
            | ExprKind::Default(..)
            | ExprKind::Exists(_)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Rows(_)
            | ExprKind::Invalid => false,
        }
    }

    /// The value, if this is a sequence or hash of literals that is not empty.
    pub fn literal_collection(&self) -> Option<Data> {
        match &self.kind {
            ExprKind::Sequence(items) if !items.is_empty() => self.literal(),
            ExprKind::Hash(entries) if !entries.is_empty() => self.literal(),
            _ => None,
        }
    }

    fn literal(&self) -> Option<Data> {
        Some(match &self.bare().kind {
            ExprKind::Text(text) => text.as_str().into(),
            ExprKind::Bool(truth) => (*truth).into(),
            ExprKind::Number(number) => number.clone().into(),
            ExprKind::Unary(Unary::Minus, number) => {
                number.literal()?.as_number()?.negated().into()
            }
            ExprKind::Sequence(items) => {
                Data::List(items.iter().map(Self::literal).collect::<Option<_>>()?)
            }
            ExprKind::Hash(entries) => {
                let entries = entries.iter();
                let entries =
                    entries.map(|(key, value)| Some((key.literal_text()?, value.literal()?)));
                Data::Map(entries.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }
}
