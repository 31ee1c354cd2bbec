//! Trees as short text: expressions as `(head operands)`, statements as `<head operands>[block]`.

use crate::syntax::ast::{Block, Expr, ExprKind, Name, Scope, Stmt, StmtKind, Target, Template};

pub fn template(template: &Template) -> String {
    block(&template.body, template)
}

pub fn expr(node: &Expr) -> String {
    let head = match &node.kind {
        ExprKind::Text(text) => return format!("'{text}'"),
        ExprKind::Number(number) => return number.to_string(),
        ExprKind::Bool(truth) => return format!("#{truth}"),
        ExprKind::Name(name) | ExprKind::LooseName(name) => return name.clone(),
        ExprKind::Special(special) => return format!(".{special:?}"),
        ExprKind::Invalid => return "INVALID".into(),
        ExprKind::Field(target, name) => return format!("{}.{}", expr(target), name.text),
        ExprKind::Interpolated(_) => "string".into(),
        ExprKind::Sequence(_) => "sequence".into(),
        ExprKind::Hash(_) => "hash".into(),
        ExprKind::Range(..) => "range".into(),
        ExprKind::Index(..) | ExprKind::LooseIndex(..) => "index".into(),
        ExprKind::Call(..) => "call".into(),
        ExprKind::Default(..) => "!".into(),
        ExprKind::Exists(_) => "??".into(),
        ExprKind::Parenthesised(_) => "group".into(),
        ExprKind::Apply(apply) => format!("?{}", apply.overloads[0].name),
        ExprKind::Unary(operator, _) => format!("{operator:?}"),
        ExprKind::Binary(operator, ..) => format!("{operator:?}"),
        ExprKind::Rows(query) => {
            let filters = query.filters.iter();
            let filters: String = filters
                .map(|(column, comparison, _)| format!(" {}:{comparison:?}", column.text))
                .collect();
            let (source, fields) = (&query.source.text, names(&query.fields));
            format!("{:?} {source}{filters} [{fields}]", query.directive)
        }
    };
    format!("({head}{})", operands(node.operands()))
}

fn operands<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> String {
    exprs
        .into_iter()
        .map(|it| " ".to_owned() + &expr(it))
        .collect()
}

fn names<'n>(names: impl IntoIterator<Item = &'n Name>) -> String {
    let names: Vec<_> = names.into_iter().map(Name::as_ref).collect();
    names.join(",")
}

fn block(statements: &Block, template: &Template) -> String {
    statements
        .iter()
        .map(|it| statement(it, template))
        .collect()
}

fn target(Target { name, scope }: &Target) -> String {
    match scope {
        Scope::In(_) => format!("In {}", name.text),
        scope => format!("{scope:?} {}", name.text),
    }
}

fn statement(node: &Stmt, template: &Template) -> String {
    let mut blocks = node.blocks();
    let head = match &node.kind {
        StmtKind::Text(text) => return text.clone(),
        StmtKind::Print(value) => return format!("{{{}}}", expr(value)),
        StmtKind::Assign { target: it, .. } | StmtKind::Capture { target: it, .. } => target(it),
        StmtKind::List { name, .. } => format!("List {}", name.text),
        StmtKind::Import { name, .. } => format!("Import {}", name.text),
        StmtKind::Setting { setting, .. } => setting.name.to_owned(),
        StmtKind::Call(call) => {
            let arguments = names(call.arguments.iter().flat_map(|(name, _)| name));
            format!("@({arguments};{})", names(&call.loop_variables))
        }
        StmtKind::Define(index) => {
            let routine = &template.routines[*index];
            blocks.push(&routine.body);
            format!(
                "{} {}({};{}){}",
                if routine.is_function {
                    "Function"
                } else {
                    "Macro"
                },
                routine.name.text,
                names(&routine.parameters),
                names(&routine.rest),
                operands(&routine.defaults),
            )
        }
        other => {
            let debug = format!("{other:?}");
            debug
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect()
        }
    };
    let blocks = blocks.iter().map(|it| format!("[{}]", block(it, template)));
    let blocks: String = blocks.collect();
    format!("<{head}{}>{blocks}", operands(node.expressions()))
}
