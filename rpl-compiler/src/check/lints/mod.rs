//! Mistakes that show in the text of a template, whatever the types.

mod bindings;
mod comparison;
mod repeats;
mod stray;
mod unused;

use std::rc::Rc;

pub(super) use bindings::{Bindings, loop_name};
pub(super) use comparison::cut_comparison;

use self::unused::Uses;
use crate::diagnostics::{Code, Diagnostic};
use crate::project::File;
use crate::source::Span;
use crate::syntax::Dialect;
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};

/// Calls `visit` for each statement of the file, those of its routines too.
pub(super) fn each_statement<'f>(file: &'f File, mut visit: impl FnMut(&'f Stmt)) {
    let routines = file
        .template
        .routines
        .iter()
        .flat_map(|routine| &routine.body);
    for statement in file.template.body.iter().chain(routines) {
        statement.walk(&mut visit);
    }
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

/// Adds what `files` show, of which the first is the main one. `sees_every_read` says that nothing
/// reads a variable without naming it.
pub(super) fn run(
    files: &[Rc<File>],
    dialect: Dialect,
    sees_every_read: bool,
    found: &mut Vec<Diagnostic>,
) {
    let mut uses = Uses::default();
    for (position, file) in files.iter().enumerate() {
        stray::markup(file, dialect, found);
        each_statement(file, |statement| {
            if let StmtKind::If { branches, .. } = &statement.kind {
                repeats::conditions(file, branches, found);
            }
            if dialect != Dialect::Rpl {
                return;
            }
            in_statement(file, statement, found);
            if let StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } =
                &statement.kind
                && target.namespace().is_none()
            {
                let name = &target.name;
                uses.assigned
                    .entry((position, &name.text))
                    .or_insert(name.span);
            }
            for expression in statement.expressions() {
                expression.walk(&mut |part| in_expression(file, part, &mut uses, found));
            }
        });
        for default in file.template.routines.iter().flat_map(|it| &it.defaults) {
            default.walk(&mut |part| in_expression(file, part, &mut uses, found));
        }
    }
    if files.iter().all(|file| file.errors.is_empty()) {
        uses.unused(files, sees_every_read, found);
    }
}

fn in_statement(file: &File, statement: &Stmt, found: &mut Vec<Diagnostic>) {
    match &statement.kind {
        StmtKind::Switch { cases, .. } => repeats::cases(file, cases, found),
        StmtKind::Print(value) => found.extend(unprintable_default(file, value)),
        StmtKind::Assign { value, .. } => {
            let trap = cut_comparison(&file.source, value, statement.span)
                .filter(|trap| trap.is_plain && trap.is_spaced);
            found.extend(trap.map(|trap| trap.diagnostic.warning_if(true)));
        }
        _ => {}
    }
}

fn in_expression<'f>(
    file: &File,
    expr: &'f Expr,
    uses: &mut Uses<'f>,
    found: &mut Vec<Diagnostic>,
) {
    match &expr.kind {
        ExprKind::Name(name) => _ = uses.read.insert(name),
        ExprKind::Hash(entries) => repeats::keys(file, entries, found),
        ExprKind::Default(_, Some(default)) if matches!(default.kind, ExprKind::Binary(..)) => {
            found.push(warning(
                file,
                Code::DefaultPrecedence,
                default.span,
                "all of this is the default, since `!` takes everything on its right",
                "write `(x!1) + y` to go on after the default, or `x!(1 + y)` if this is meant",
            ));
        }
        _ => {}
    }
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
