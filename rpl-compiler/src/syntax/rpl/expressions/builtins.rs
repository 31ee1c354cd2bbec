//! `value?name(arguments)`.

use rpl_runtime::functions::{self, Form, Kind as Type, Overloads};

use super::operators::{Operand, Operands};
use super::{Bracket, Kind, Parser};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Apply, Expr, ExprKind, Name};
use crate::syntax::rpl::freemarker;
use crate::syntax::rpl::report::LEVEL;

/// A call of the function that stands for some other syntax.
pub(in crate::syntax::rpl) fn intrinsic(
    name: &str,
    name_span: Span,
    arguments: Vec<Expr>,
) -> ExprKind {
    ExprKind::Apply(Apply {
        overloads: find_intrinsic(name),
        name_span,
        arguments,
    })
}

fn find_intrinsic(name: &str) -> Overloads {
    functions::find(Form::Intrinsic, name).expect("the runtime declares each intrinsic")
}

impl Parser<'_, '_> {
    pub(super) fn builtin(&mut self, target: Operand) -> Operand {
        self.advance();
        let name = self.name("a built-in's name after `?`");
        let Some(mut overloads) = functions::find(Form::Builtin, &name.text) else {
            return self.undeclared_builtin(target, &name);
        };
        let mut arguments = Operands::default();
        match self.token.kind {
            _ if self.is_cut_off() => {}
            Kind::Open(Bracket::Round) if self.takes_parentheses(overloads) => {
                arguments = self.enclosed_list(Bracket::Round);
            }
            Kind::Dot if name.text == "string" => arguments.push(self.format_name()),
            Kind::Open(Bracket::Square) if name.text == "string" => {
                let key = self.enclosed(Bracket::Square);
                if !matches!(key.expr.kind, ExprKind::Text(_)) {
                    overloads = find_intrinsic("string_key");
                }
                arguments.push(key);
            }
            _ => {}
        }
        self.apply(overloads, name.span, target, arguments)
    }

    /// Whether the parentheses that are next hold its arguments. If not, they call its result.
    fn takes_parentheses(&self, overloads: Overloads) -> bool {
        let may_give_function = overloads
            .iter()
            .any(|function| matches!(function.result, Type::Any | Type::Item));
        overloads.iter().any(|function| *function.arity().end() > 1)
            || !(may_give_function || self.second().kind == Kind::Close(Bracket::Round))
    }

    /// The `.currency` of `?string.currency`, as a string.
    fn format_name(&mut self) -> Operand {
        self.advance();
        let format = self.word("a format's name after `.`");
        self.node(format.span, 0, ExprKind::Text(format.text))
    }

    fn apply(
        &mut self,
        overloads: Overloads,
        name_span: Span,
        target: Operand,
        Operands { mut exprs, height }: Operands,
    ) -> Operand {
        self.link(target, height, |target| {
            exprs.insert(0, *target);
            ExprKind::Apply(Apply {
                overloads,
                name_span,
                arguments: exprs,
            })
        })
    }

    /// An old spelling of something else, or a mistake.
    #[cold]
    fn undeclared_builtin(&mut self, target: Operand, name: &Name) -> Operand {
        let html = functions::find(Form::Builtin, "html");
        match (name.text.as_str(), html) {
            ("exists", _) => return self.link(target, 0, ExprKind::Exists),
            ("if_exists", _) => return self.link(target, 0, |it| ExprKind::Default(it, None)),
            ("web_safe", Some(html)) => {
                return self.apply(html, name.span, target, Operands::default());
            }
            _ => {}
        }
        self.report_unknown_builtin(name);
        if self.at(Kind::Open(Bracket::Round)) {
            // Their arguments may be lambdas, which need no error of their own.
            if matches!(&*name.text, "filter" | "map" | "take_while" | "drop_while") {
                self.abandon();
            }
            self.enclosed_list(Bracket::Round);
        }
        self.link(target, LEVEL, |_| ExprKind::Invalid)
    }

    fn report_unknown_builtin(&mut self, name: &Name) {
        let known = functions::all()
            .filter(|function| function.form == Form::Builtin)
            .map(|function| function.name);
        let code = Code::UnknownBuiltin;
        let mut error = freemarker::unknown(
            self.report,
            code,
            "built-in",
            name,
            known,
            freemarker::builtin,
        );
        if error.code == code && functions::find(Form::Method, &name.text).is_some() {
            error.hint = format!("it is a method: write `{}(value)`", name.text);
        }
        self.complain(error);
    }
}
