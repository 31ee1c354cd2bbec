//! `<#assign>`, `<#global>` and `<#local>`.

use super::Builder;
use crate::diagnostics::Code;
use crate::syntax::ast::{Expr, Name, Scope, Stmt, StmtKind, Target};
use crate::syntax::rpl::expressions::{Bracket, Kind};
use crate::syntax::rpl::outline::Piece;

impl<'t> Builder<'t, '_> {
    pub(super) fn assignment(&mut self, directive: &'t str, mut scope: Scope) {
        let name = self.target();
        let mut assignments = Vec::new();
        let captured = if self.parser.at(Kind::Equals) {
            self.assignments(name, &mut assignments);
            None
        } else {
            Some(name)
        };
        self.namespace(&mut scope);
        let is_empty = self.parser.close();
        if matches!(scope, Scope::Local) && !self.is_inside(&["macro", "function"]) {
            let hint = "write `<#assign>`";
            self.misplaced("`<#local>` stands outside any macro or function", hint);
            scope = Scope::Current;
        }
        match captured {
            Some(name) => self.capture(directive, Target { name, scope }, is_empty),
            None => self.assign(assignments, &scope),
        }
    }

    fn target(&mut self) -> Name {
        let name = self.parser.quotable_name("a variable's name");
        let parser = &mut self.parser;
        let is_operator = |operator: &&str| parser.rest().starts_with(operator);
        let operators = ["+=", "-=", "*=", "/=", "%=", "++", "--"];
        if let Some(operator) = operators.into_iter().find(is_operator) {
            let operand = if operator.ends_with('=') { "..." } else { "1" };
            let instead = format!("write `{0} = {0} {1} {operand}`", name.text, &operator[..1]);
            parser.fail_as_freemarker(&format!("the operator `{operator}`"), &instead);
        } else if matches!(parser.token.kind, Kind::Dot | Kind::Open(Bracket::Square)) {
            let message = "only a whole variable can be assigned";

            let hint = format!(
                "build a new value: `{0} = {0} + {{\"key\": value}}`",
                name.text
            );
            parser.fail(
                parser
                    .report
                    .error(Code::Syntax, parser.span(), message, hint),
            );
        }
        name
    }

    fn assignments(&mut self, mut name: Name, assignments: &mut Vec<(Name, Expr)>) {
        loop {
            self.parser.expect(Kind::Equals, "`=`");
            assignments.push((name, self.parser.value()));
            let is_next =
                matches!(
                    self.parser.token.kind,
                    Kind::Name | Kind::String | Kind::RawString
                ) && matches!(self.parser.second().kind, Kind::Equals | Kind::Operator(_));
            if !self.parser.eat(Kind::Comma) && !is_next {
                return;
            }
            name = self.target();
        }
    }

    fn namespace(&mut self, scope: &mut Scope) {
        let keyword = self.parser.span();
        if self.parser.eat_keyword("in") {
            let namespace = Box::new(self.parser.value());
            if matches!(scope, Scope::Current) {
                *scope = Scope::In(namespace);
            } else {
                let message = "only `<#assign>` can name a namespace";
                let hint = "write `<#assign>`, or leave `in` out";
                self.parser.object(Code::Syntax, keyword, message, hint);
            }
        }
    }

    fn capture(&mut self, directive: &'t str, target: Target, is_empty: bool) {
        let body = Vec::new();
        let piece = Piece::directive(StmtKind::Capture { target, body });
        if is_empty {
            let (tag, hint) = (self.parser.whole(), "write `name = value`");
            self.parser
                .object(Code::Syntax, tag, "nothing is assigned", hint);
            self.leaf(piece);
        } else {
            self.open(directive, piece).may_stay_open = self.parser.has_failed();
        }
    }

    fn assign(&mut self, assignments: Vec<(Name, Expr)>, scope: &Scope) {
        let span = self.parser.whole();
        let mut statements = Vec::new();
        for (name, value) in assignments {
            let scope = match scope {
                Scope::In(namespace) => match self.escapes.duplicate(namespace, self.parser.report)
                {
                    Some(namespace) => Scope::In(namespace),
                    None => break,
                },
                other => other.clone(),
            };
            if !name.text.is_empty() || !self.parser.has_failed() {
                let (target, value) = (Target { name, scope }, self.parser.if_sound(value));
                let kind = StmtKind::Assign { target, value };
                statements.push(Stmt { kind, span });
            }
        }
        self.leaf(Piece::Statements(statements));
    }
}
