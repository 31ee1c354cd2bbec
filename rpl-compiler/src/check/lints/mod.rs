//! Mistakes that show in the text of an RPL template, whatever the types.

mod bindings;
mod comparison;

use std::rc::Rc;

pub(super) use bindings::Bindings;
pub(super) use comparison::cut_comparison;
use foldhash::{HashMap, HashSet};

use crate::diagnostics::{Code, Diagnostic};
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Case, Expr, ExprKind, Stmt, StmtKind};

/// Calls `visit` for each statement of the file, those of its routines too.
fn each_statement<'f>(file: &'f File, mut visit: impl FnMut(&'f Stmt)) {
    let routines = file
        .template
        .routines
        .iter()
        .flat_map(|routine| &routine.body);
    for statement in file.template.body.iter().chain(routines) {
        statement.walk(&mut visit);
    }
}

fn each_expression<'f>(file: &'f File, mut visit: impl FnMut(&'f Expr)) {
    for default in file
        .template
        .routines
        .iter()
        .flat_map(|routine| &routine.defaults)
    {
        default.walk(&mut visit);
    }
    each_statement(file, |statement| {
        for expression in statement.expressions() {
            expression.walk(&mut visit);
        }
    });
}

fn warning(
    file: &File,
    code: Code,
    span: Span,
    message: impl Into<String>,
    hint: &str,
) -> Diagnostic {
    Diagnostic::error(code, &file.source, span, message, hint).warning_if(true)
}

/// Adds what one file shows by itself.
pub(super) fn in_file(file: &File, found: &mut Vec<Diagnostic>) {
    each_statement(file, |statement| match &statement.kind {
        StmtKind::Switch { cases, .. } => duplicate_cases(file, cases, found),
        StmtKind::Print(value) => found.extend(unprintable_default(file, value)),
        StmtKind::Assign { value, .. } => {
            let trap = cut_comparison(&file.source, value, statement.span)
                .filter(|trap| trap.is_plain && trap.is_spaced);
            found.extend(trap.map(|trap| trap.diagnostic.warning_if(true)));
        }
        _ => {}
    });
    each_expression(file, |expression| {
        if let ExprKind::Default(_, Some(default)) = &expression.kind
            && let ExprKind::Binary(..) = default.kind
        {
            let hint =
                "write `(x!1) + y` to go on after the default, or `x!(1 + y)` if this is meant";
            found.push(warning(
                file,
                Code::DefaultPrecedence,
                default.span,
                "all of this is the default, since `!` takes everything on its right",
                hint,
            ));
        }
    });
}

/// `${x!false}` prints for as long as `x` is there, which can be years.
fn unprintable_default(file: &File, mut printed: &Expr) -> Option<Diagnostic> {
    while let ExprKind::Apply(escape) = &printed.kind {
        printed = escape
            .arguments
            .first()
            .filter(|inner| inner.span == printed.span)?;
    }
    let ExprKind::Default(_, Some(default)) = &printed.bare().kind else {
        return None;
    };
    let is_unprintable = matches!(
        default.bare().kind,
        ExprKind::Bool(_) | ExprKind::Sequence(_) | ExprKind::Hash(_)
    );
    let (message, hint) = (
        "this default cannot be printed",
        "give a string or a number, or write `!` alone for nothing",
    );
    is_unprintable.then(|| warning(file, Code::NotPrintable, default.span, message, hint))
}

fn duplicate_cases(file: &File, cases: &[Case], found: &mut Vec<Diagnostic>) {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Constant<'c> {
        Number(&'c rpl_runtime::number::Number),
        Text(&'c str),
        Other(&'c str),
    }
    let mut seen = std::collections::BTreeMap::new();
    for value in cases.iter().flat_map(|case| &case.value) {
        let constant = match &value.bare().kind {
            ExprKind::Number(number) => Constant::Number(number),
            ExprKind::Text(text) => Constant::Text(text),
            ExprKind::Bool(_) | ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Unary(..) => {
                Constant::Other(file.source.slice(value.bare().span))
            }
            _ => continue,
        };
        let first = *seen.entry(constant).or_insert(value.span);
        if first != value.span {
            let diagnostic = warning(
                file,
                Code::DuplicateCase,
                value.span,
                "an earlier `<#case>` has this value, so this one never matches",
                "change the value, or merge the two cases",
            );
            found.push(diagnostic.with_related(first, "the earlier case"));
        }
    }
}

/// Adds each variable that `main` assigns and none of `files` names.
///
/// What an included file assigns may be meant for another of the templates that include it.
pub(super) fn unused_variables(main: &File, files: &[Rc<File>], found: &mut Vec<Diagnostic>) {
    let mut read = HashSet::default();
    for file in files {
        each_expression(file, |expression| read.extend(expression.name()));
    }
    let mut first: HashMap<&str, Span> = HashMap::default();
    each_statement(main, |statement| {
        if let StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } = &statement.kind
            && target.namespace().is_none()
        {
            first.entry(&target.name.text).or_insert(target.name.span);
        }
    });
    for (name, span) in first
        .into_iter()
        .filter(|(name, _)| !read.contains(name) && !name.starts_with('_'))
    {
        let hint = "check its spelling; if it is meant to stay unused, start its name with `_`";
        found.push(warning(
            main,
            Code::UnusedVariable,
            span,
            format!("`{name}` is assigned and never read"),
            hint,
        ));
    }
}
