//! Going through the parts of a tree.

use super::ast::{Block, Expr, ExprKind, Stmt, StmtKind};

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
}
