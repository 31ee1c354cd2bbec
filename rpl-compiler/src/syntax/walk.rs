//! Going through the parts of a tree, and recognising shapes in it.

use rpl_runtime::functions::{Function, escapes, general};

use super::ast::{Apply, Binary, Block, Expr, ExprKind, Scope, Stmt, StmtKind, Target};

impl Stmt {
    /// The blocks directly inside. A routine's body is not among them.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::If {
                branches,
                otherwise,
            } => branches
                .iter()
                .map(|branch| &branch.body)
                .chain([otherwise])
                .collect(),
            StmtKind::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            StmtKind::List { body, .. }
            | StmtKind::Capture { body, .. }
            | StmtKind::Compress(body)
            | StmtKind::Join { body, .. } => vec![body],
            StmtKind::Call(call) => vec![&call.body],
            StmtKind::Each(each) => vec![&each.body, &each.otherwise],
            StmtKind::Attempt { body, recover } => vec![body, recover],
            _ => Vec::new(),
        }
    }

    /// The expressions directly inside.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StmtKind::Print(value) | StmtKind::Perform(value) | StmtKind::Setting { value, .. } => {
                vec![value]
            }
            StmtKind::List { items: value, .. } | StmtKind::Import { path: value, .. } => {
                vec![value]
            }
            StmtKind::If { branches, .. } => {
                branches.iter().map(|branch| &branch.condition).collect()
            }
            StmtKind::Switch { subject, cases } => [subject]
                .into_iter()
                .chain(cases.iter().flat_map(|case| &case.value))
                .collect(),
            StmtKind::Assign { target, value } => {
                target.namespace().into_iter().chain([value]).collect()
            }
            StmtKind::Capture { target, .. } => target.namespace().into_iter().collect(),
            StmtKind::Call(call) => [&call.callee]
                .into_iter()
                .chain(call.arguments.iter().map(|(_, value)| value))
                .collect(),
            StmtKind::Each(each) => vec![&each.items],
            StmtKind::Bind { value, .. } => vec![value],
            StmtKind::Nested(values) => values.iter().collect(),
            StmtKind::Return(value)
            | StmtKind::Join {
                separator: value, ..
            } => value.iter().collect(),
            StmtKind::Include(include) => {
                let options = [
                    &include.parse,
                    &include.encoding,
                    &include.cleanup,
                    &include.cleanup_mode,
                ];
                [&include.path]
                    .into_iter()
                    .chain(options.into_iter().flatten())
                    .collect()
            }
            StmtKind::Visit { node, using } => [node].into_iter().chain(using).collect(),
            StmtKind::Recurse { node, using } => node.iter().chain(using).collect(),
            StmtKind::Text(_)
            | StmtKind::Break
            | StmtKind::Define(_)
            | StmtKind::Attempt { .. }
            | StmtKind::Compress(_)
            | StmtKind::Fallback => Vec::new(),
        }
    }

    /// Calls `visit` for this statement and each one inside it, in order.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        visit(self);
        for statement in self.blocks().into_iter().flatten() {
            statement.walk(visit);
        }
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
    /// The expressions directly inside, in order of evaluation.
    pub fn operands(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Interpolated(parts) | ExprKind::Sequence(parts) => parts.iter().collect(),
            ExprKind::Apply(apply) => apply.arguments.iter().collect(),
            ExprKind::Hash(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            ExprKind::Range(first, second) | ExprKind::Default(first, second) => {
                [&**first].into_iter().chain(second.as_deref()).collect()
            }
            ExprKind::Field(inner, _)
            | ExprKind::Exists(inner)
            | ExprKind::Parenthesised(inner)
            | ExprKind::Unary(_, inner) => vec![inner],
            ExprKind::Index(first, second)
            | ExprKind::LooseIndex(first, second)
            | ExprKind::Binary(_, first, second) => {
                vec![first, second]
            }
            ExprKind::Call(callee, arguments) => [&**callee].into_iter().chain(arguments).collect(),
            ExprKind::Rows(query) => query
                .limit
                .iter()
                .chain(&query.single_key)
                .chain(query.filters.iter().map(|(.., value)| value))
                .collect(),
            ExprKind::Text(_)
            | ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Name(_)
            | ExprKind::LooseName(_)
            | ExprKind::Special(_)
            | ExprKind::Invalid => Vec::new(),
        }
    }

    /// Calls `visit` for this expression and each one inside it.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }

    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            ExprKind::Parenthesised(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The name, if this is a top-level name, perhaps in parentheses.
    pub fn name(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The declaration and the operand, if this is `operand?html` or the `escape` option's
    /// equivalent.
    pub fn html_escape(&self) -> Option<(&'static Function, &Self)> {
        let ExprKind::Apply(Apply {
            overloads: [function],
            arguments,
            ..
        }) = &self.kind
        else {
            return None;
        };
        let is_escape = [&escapes::declared::html, &general::declared::auto_escape]
            .into_iter()
            .any(|escape| std::ptr::eq(escape, *function));
        match &arguments[..] {
            [operand] if is_escape => Some((function, operand)),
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
    pub fn literal_text(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Text(text) => Some(text),
            _ => None,
        }
    }
}
