//! Conditions and assignments in a loop that read nothing which the loop changes. Each is worked
//! out in the first round that reaches it, so it fails or not just as it would have.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rpl_runtime::functions::{Function, Kind, general};
use rpl_runtime::modular::Invariants;

use super::Generator;
use crate::generate::tokens::unsuffixed;
use crate::project::File;
use crate::syntax::ast::{Binary, Expr, ExprKind, Stmt, StmtKind, Target};

/// The innermost `<#list>`.
pub(super) struct Loop {
    /// How many statements of the loop give each name a value.
    changes: HashMap<String, usize>,
    /// The Rust local for its `Invariants`.
    local: Ident,
    invariants: usize,
}

/// Whether the function looks only at scalars. A hash could be a view of the variables.
fn reads_scalars(function: &Function) -> bool {
    let is_scalar = |kind: Kind| {
        !kind.is_loose()
            && !matches!(
                kind,
                Kind::Any | Kind::Guarded | Kind::Sequence | Kind::Mapping | Kind::Collection
            )
    };
    std::ptr::eq(function, &general::declared::isnull)
        || !function.needs_caller()
            && function
                .parameters
                .iter()
                .all(|parameter| is_scalar(parameter.kind))
}

impl Loop {
    fn new(file: &File, item: &str, body: &[Stmt], local: Ident) -> Self {
        let mut changes = HashMap::<String, usize>::new();
        let mut note = |name: &str| *changes.entry(name.to_owned()).or_default() += 1;
        note(item);
        for statement in body {
            statement.walk(&mut |statement| match &statement.kind {
                StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } => {
                    note(&target.name.text)
                }
                StmtKind::Import { name, .. } => note(&name.text),
                StmtKind::Define(index) => note(&file.template.routines[*index].name.text),
                _ => {}
            });
        }
        Self {
            changes,
            local,
            invariants: 0,
        }
    }

    fn changes(&self, name: &str) -> bool {
        let counted = name
            .strip_suffix("_index")
            .or_else(|| name.strip_suffix("_has_next"));
        [Some(name), counted]
            .into_iter()
            .flatten()
            .any(|name| self.changes.contains_key(name))
    }

    fn is_invariant(&self, expr: &Expr) -> bool {
        let operands = || {
            expr.operands()
                .into_iter()
                .all(|operand| self.is_invariant(operand))
        };
        match &expr.kind {
            ExprKind::Text(_) | ExprKind::Number(_) | ExprKind::Bool(_) => true,
            ExprKind::Name(name) => !self.changes(name),
            // A key can name a variable: in a namespace, or as `$name` in XPath.
            ExprKind::Field(_, key) => {
                !self.changes(&key.text) && !key.text.contains('$') && operands()
            }
            ExprKind::Apply(apply) => {
                apply
                    .overloads
                    .iter()
                    .all(|function| reads_scalars(function))
                    && operands()
            }
            ExprKind::Binary(Binary::Add, ..) => {
                expr.summands().0.literal_text().is_some() && operands()
            }
            ExprKind::Binary(..)
            | ExprKind::Unary(..)
            | ExprKind::Exists(_)
            | ExprKind::Parenthesised(_) => operands(),
            _ => false,
        }
    }

    /// The local and the next number, if `expr` is invariant and there is a number left.
    fn claim(&mut self, expr: &Expr) -> Option<(Ident, Literal)> {
        (self.invariants < Invariants::MOST && self.is_invariant(expr)).then(|| {
            self.invariants += 1;
            (self.local.clone(), unsuffixed(self.invariants - 1))
        })
    }
}

impl Generator<'_> {
    /// Writes the body of a loop over `item`, and gives what has to stand before the loop too.
    pub(super) fn with_invariants<T>(
        &mut self,
        item: &str,
        body: &[Stmt],
        write: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, T) {
        let local = self.local("invariants");
        let inner = Loop::new(&self.frame.file, item, body, local.clone());
        let outer = self.frame.innermost_loop.replace(inner);
        let written = self.with_local(&local, quote!(&op::Invariants), write);
        self.frame.innermost_loop = outer;
        (quote!(let #local = &op::Invariants::default();), written)
    }

    /// Writes code that runs with other variables in sight than the loop around it.
    pub(super) fn without_invariants<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.frame.innermost_loop.take();
        let written = write(self);
        self.frame.innermost_loop = outer;
        written
    }

    /// The condition of an `<#if>`.
    pub(super) fn condition(&mut self, condition: &Expr) -> TokenStream {
        let truth = self.truth(condition);
        match self
            .frame
            .innermost_loop
            .as_mut()
            .and_then(|inner| inner.claim(condition))
        {
            Some((kept, number)) => {
                quote!(match #kept.get(env, #number) { Some(answer) => answer, None => #kept.keep(#number, #truth) })
            }
            None => truth,
        }
    }

    /// The `statement` that assigns `value`, unless the variable is sure to hold that already.
    pub(super) fn unless_assigned(
        &mut self,
        target: &Target,
        value: &Expr,
        statement: TokenStream,
    ) -> TokenStream {
        let is_only_change = |inner: &&mut Loop| inner.changes.get(&target.name.text) == Some(&1);
        match self
            .frame
            .innermost_loop
            .as_mut()
            .filter(is_only_change)
            .and_then(|inner| inner.claim(value))
        {
            Some((kept, number)) => {
                quote!(if #kept.get(env, #number).is_none() { #statement #kept.keep(#number, true); })
            }
            None => statement,
        }
    }
}
