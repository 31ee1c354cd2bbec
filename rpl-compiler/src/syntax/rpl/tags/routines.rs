//! Macros and functions: their definitions, and calls of macros.

use std::collections::HashMap;

use super::Builder;
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Call, Expr, ExprKind, Name, Routine, StmtKind};
use crate::syntax::rpl::expressions::{Bracket, Kind};
use crate::syntax::rpl::outline::Piece;

/// The names in one list of parameters or arguments, and where each is.
type Seen = HashMap<String, Span>;

impl<'t> Builder<'t, '_> {
    pub(super) fn definition(&mut self, directive: &'t str) {
        let mut routine = Routine {
            name: self
                .parser
                .quotable_name(&format!("the {directive}'s name")),
            is_function: directive == "function",
            parameters: Vec::new(),
            defaults: Vec::new(),
            rest: None,
            body: Vec::new(),
        };
        self.parser.eat(Kind::Open(Bracket::Round));
        let mut seen = Seen::new();
        while self.parser.at(Kind::Name) {
            self.parameter(&mut routine, &mut seen);
            self.parser.eat(Kind::Comma);
        }
        self.parser.eat(Kind::Close(Bracket::Round));
        let is_empty = self.close_without_slash();
        self.leave_outer_routine(directive);
        self.routines.push(routine);
        let piece = Piece::directive(StmtKind::Define(self.routines.len() - 1));
        self.open(directive, piece).may_stay_open = is_empty;
    }

    fn parameter(&mut self, routine: &mut Routine, seen: &mut Seen) {
        let name = self.parser.name("a parameter");
        let is_rest = self.parser.eat(Kind::Ellipsis);
        let default = self.parser.eat(Kind::Equals).then(|| self.parser.value());
        let mut object = |message, hint| self.parser.object(Code::Syntax, name.span, message, hint);
        if routine.rest.is_some() {
            object(
                "no parameter can follow one with `...`",
                "put this one first",
            );
        } else if is_rest && default.is_some() {
            object(
                "a parameter with `...` has no default",
                "remove the default",
            );
        } else if !is_rest && default.is_none() && !routine.defaults.is_empty() {
            let message = "a parameter without a default follows one with a default";
            object(message, "put this one first, or give it a default");
        }
        if !self.is_new(&name, seen) {
            return;
        }
        if is_rest {
            routine.rest = Some(name);
            return;
        }
        let stand_in = (!routine.defaults.is_empty()).then_some(Expr {
            kind: ExprKind::Invalid,
            span: name.span,
        });
        routine.defaults.extend(default.or(stand_in));
        routine.parameters.push(name);
    }

    fn is_new(&mut self, name: &Name, seen: &mut Seen) -> bool {
        let Some(first) = seen.insert(name.text.clone(), name.span) else {
            return true;
        };
        let message = format!("the parameter `{}` is given twice", name.text);
        let hint = "remove one of them";
        let error = self
            .parser
            .report
            .error(Code::Syntax, name.span, message, hint);
        self.parser
            .complain(error.with_related(first, "first given here"));
        false
    }

    pub(super) fn return_tag(&mut self) {
        let value = self.last_optional_value();
        match self.blocks.routine().map(|routine| routine.name) {
            Some("macro") if value.is_some() => self.misplaced(
                "a macro cannot return a value",
                "write `<#return>`, or make it a `<#function>`",
            ),
            Some("function") if value.is_none() && !self.parser.has_failed() => self.misplaced(
                "a function must return a value",
                "write `<#return value>`, or make it a `<#macro>`",
            ),
            Some(_) => self.statement(StmtKind::Return(value)),
            None if self.is_inside(&["macro", "function"]) => {}
            None => self.misplaced(
                "`<#return>` stands outside any macro or function",
                "`<#skip>` drops the recipient; `<#if>` leaves a part out",
            ),
        }
    }

    /// Adds a statement that has a meaning only in a macro.
    pub(super) fn macro_statement(&mut self, directive: &str, kind: StmtKind) {
        self.parser.close();
        if self.blocks.routine().is_some_and(|it| it.name == "macro") {
            self.statement(kind);
        } else if !self.is_inside(&["macro"]) {
            let message = format!("`<#{directive}>` stands outside any macro");
            self.misplaced(&message, "move it into a `<#macro>`");
        }
    }

    /// `<@callee arguments; loop_variables>`.
    pub(super) fn call(&mut self) {
        let callee = self.parser.callee();
        let name = &self.text[callee.span.range()];
        let arguments = self.arguments();
        let mut loop_variables = Vec::new();
        if self.parser.eat(Kind::Semicolon) && self.parser.at(Kind::Name) {
            loop_variables.push(self.parser.name("a loop variable"));
            while self.parser.eat(Kind::Comma) {
                loop_variables.push(self.parser.name("a loop variable"));
            }
        }
        let is_empty = self.parser.close();
        let piece = Piece::directive(StmtKind::Call(Box::new(Call {
            callee: self.parser.if_sound(callee),
            arguments,
            loop_variables,
            body: Vec::new(),
        })));
        if is_empty {
            self.leaf(piece);
        } else {
            let has_failed = self.parser.has_failed();
            let block = self.open("@", piece);
            (block.callee, block.may_stay_open) = (name, has_failed);
        }
    }

    fn arguments(&mut self) -> Vec<(Option<Name>, Expr)> {
        if !self.parser.at(Kind::Name) || self.parser.second().kind != Kind::Equals {
            let values = self.parser.values();
            return values.into_iter().map(|value| (None, value)).collect();
        }
        let (mut arguments, mut seen) = (Vec::new(), Seen::new());
        while self.parser.at(Kind::Name) {
            let name = self.parser.name("a parameter");
            self.parser.expect(Kind::Equals, "`=`");
            let value = self.parser.value();
            if self.is_new(&name, &mut seen) {
                arguments.push((Some(name), value));
            }
        }
        arguments
    }
}
