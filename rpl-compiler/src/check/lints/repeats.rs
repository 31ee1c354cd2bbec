//! Conditions, cases and keys that an earlier one makes pointless.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rpl_runtime::functions::{self, Form};

use super::warning;
use crate::diagnostics::{Code, Diagnostic};
use crate::project::File;
use crate::syntax::ast::{Binary, Branch, Case, Expr, ExprKind};

pub(super) fn cases(file: &File, cases: &[Case], found: &mut Vec<Diagnostic>) {
    for (value, first) in repeated(cases.iter().flat_map(|case| &case.value)) {
        let diagnostic = warning(
            file,
            Code::DuplicateCase,
            value.span,
            "an earlier `<#case>` has this value, so this one never matches",
            "change the value, or merge the two cases",
        );
        found.push(diagnostic.with_related(first.span, "the earlier case"));
    }
}

pub(super) fn keys(file: &File, entries: &[(Expr, Expr)], found: &mut Vec<Diagnostic>) {
    for (key, first) in repeated(entries.iter().map(|(key, _)| key)) {
        let diagnostic = warning(
            file,
            Code::DuplicateKey,
            key.span,
            "this hash has the key twice, and only the later value counts",
            "change one key, or remove one entry",
        );
        found.push(diagnostic.with_related(first.span, "the earlier key"));
    }
}

/// Each of `values` that repeats an earlier one, with that one.
fn repeated<'e>(
    values: impl Iterator<Item = &'e Expr>,
) -> impl Iterator<Item = (&'e Expr, &'e Expr)> {
    let mut seen = HashMap::default();
    values.filter_map(move |value| {
        let first = *seen.entry(fingerprint(value)?).or_insert(value);
        (!std::ptr::eq(first, value)).then_some((value, first))
    })
}

/// Finds each alternative of a condition that can hold only if an earlier branch has been taken.
pub(super) fn conditions(file: &File, branches: &[Branch], found: &mut Vec<Diagnostic>) {
    if branches.len() < 2 {
        return;
    }
    let mut ruled_out: HashMap<u64, &Expr> = HashMap::default();
    for branch in branches {
        let alternatives = joined_by(Binary::Or, &branch.condition);
        for &alternative in &alternatives {
            let mut needs = joined_by(Binary::And, alternative);
            needs.extend((needs.len() > 1).then_some(alternative));
            let mut needs = needs.into_iter().filter_map(fingerprint);
            if let Some(first) = needs.find_map(|need| ruled_out.get(&need)) {
                let diagnostic = warning(
                    file,
                    Code::DuplicateCondition,
                    alternative.span,
                    "this is never true here, because an earlier branch takes every such case",
                    "change the condition, or move this branch before the earlier one",
                );
                found.push(diagnostic.with_related(first.span, "the earlier condition"));
            }
        }
        for alternative in alternatives {
            if let Some(fingerprint) = fingerprint(alternative) {
                ruled_out.entry(fingerprint).or_insert(alternative);
            }
        }
    }
}

/// The operands of a chain of `operator`, or else `whole` itself.
fn joined_by(operator: Binary, whole: &Expr) -> Vec<&Expr> {
    let (mut operands, mut pending) = (Vec::new(), vec![whole]);
    while let Some(part) = pending.pop() {
        match &part.bare().kind {
            ExprKind::Binary(own, left, right) if *own == operator => {
                pending.extend([&**right, &**left]);
            }
            _ => operands.push(part),
        }
    }
    operands
}

/// A number that two expressions share if they differ only in spelling. One that may give another
/// value each time has none.
fn fingerprint(expr: &Expr) -> Option<u64> {
    let (expr, mut hasher) = (expr.bare(), FixedState::default().build_hasher());
    std::mem::discriminant(&expr.kind).hash(&mut hasher);
    match &expr.kind {
        ExprKind::Call(callee, _) if !callee.name().is_some_and(is_steady_method) => return None,
        ExprKind::Rows(_) | ExprKind::Invalid => return None,
        ExprKind::Apply(apply) if apply.overloads[0].sees_variables() => return None,
        ExprKind::Apply(apply) => apply.overloads[0].name.hash(&mut hasher),
        ExprKind::Text(text) | ExprKind::Name(text) | ExprKind::LooseName(text) => {
            text.hash(&mut hasher);
        }
        ExprKind::Field(_, name) => name.text.hash(&mut hasher),
        ExprKind::Number(number) => number.to_string().hash(&mut hasher),
        ExprKind::Bool(truth) => truth.hash(&mut hasher),
        ExprKind::Special(special) => std::mem::discriminant(special).hash(&mut hasher),
        ExprKind::Unary(operator, _) => (*operator as u8).hash(&mut hasher),
        ExprKind::Binary(operator, ..) => (*operator as u8).hash(&mut hasher),
        _ => {}
    }
    let operands = expr.operands().into_iter().map(fingerprint);
    let mut operands = operands.collect::<Option<Vec<u64>>>()?;
    if let ExprKind::Binary(Binary::Equal | Binary::NotEqual, ..) = expr.kind {
        operands.sort_unstable();
    }
    operands.hash(&mut hasher);
    Some(hasher.finish())
}

/// Whether `name` is one of the language's methods that give the same result each time.
fn is_steady_method(name: &str) -> bool {
    functions::find(Form::Method, name)
        .is_some_and(|overloads| !overloads[0].sees_variables() && overloads[0].feature.is_none())
        && !["rand", "randomsubset", "nonce"].contains(&name)
}
