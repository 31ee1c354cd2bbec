//! `<@macro>` and `function()`.

use std::rc::Rc;

use rpl_runtime::env::Filter;
use rpl_runtime::functions::{self, Form};

use super::Checker;
use super::expressions::Guard;
use super::reporting::listed;
use super::units::{Arguments, Summary};
use crate::check::model::{Callee, Keys, Namespace, Place, Traits, Type, UnitId};
use crate::diagnostics::suggest::did_you_mean;
use crate::diagnostics::{Code, Diagnostic, Label};
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Call, Expr, ExprKind, Name, Routine, Stmt};

/// An argument as it is passed.
struct Passed<'e> {
    name: Option<&'e Name>,
    span: Span,
    value: Type,
}

impl Checker<'_> {
    pub(super) fn call_macro(&mut self, statement: &Stmt, call: &Call) {
        let callee = self.callee(&call.callee, Traits::MACRO);
        let tests = self.run.tests.count();
        let passed: Vec<Passed<'_>> = call
            .arguments
            .iter()
            .map(|(name, value)| self.pass(name.as_ref(), value))
            .collect();
        self.run.tests.truncate(tests);
        let escapes = matches!(callee, Some(Callee::Predefined(name)) if Filter::named(self.store.name(name)) == Some(Filter::HtmlEscape));
        let run = |checker: &mut Self| match callee {
            Some(Callee::Routine(unit)) => checker.call_routine(unit, statement.span, &passed),
            Some(Callee::Unknown) => checker.call_unknown(),
            Some(Callee::Predefined(_)) | None => None,
        };
        if call.body.is_empty() {
            run(self);
            return;
        }
        // The macro and its content take turns, so each sees what the other assigns.
        self.repeat(statement, &|checker| {
            let (summary, guards) = (run(checker), checker.run.guards);
            checker.run.guards.is_guarded |= summary
                .as_ref()
                .is_some_and(|summary| summary.guards_nested);
            let values = summary
                .and_then(|summary| summary.nested.clone())
                .unwrap_or_default();
            let values = values.into_iter().chain(std::iter::repeat(Type::ANY));
            let variables: Vec<_> = call
                .loop_variables
                .iter()
                .map(AsRef::as_ref)
                .zip(values)
                .collect();
            let was_escaped = checker.run.output.is_escaped;
            checker.run.output.is_escaped |= escapes;
            checker.with_loop_variables(&variables, &call.body);
            (checker.run.output.is_escaped, checker.run.guards) = (was_escaped, guards);
        });
    }

    #[inline(never)]
    pub(super) fn call_function(&mut self, span: Span, callee: &Expr, arguments: &[Expr]) -> Type {
        let target = self.callee(callee, Traits::FUNCTION);
        if let Some(Callee::Predefined(name)) = target
            && let Some(overloads) = functions::find(Form::Method, self.store.name(name))
        {
            return self.apply(span, overloads, callee.span, arguments);
        }
        let passed: Vec<Passed<'_>> = arguments
            .iter()
            .map(|value| self.pass(None, value))
            .collect();
        let summary = match target {
            Some(Callee::Routine(unit)) => self.call_routine(unit, span, &passed),
            Some(_) => self.call_unknown(),
            None => None,
        };
        let from_arguments = passed
            .iter()
            .any(|argument| argument.value.has(Traits::ARGUMENT));
        summary.map_or(Type::ANY, |summary| {
            summary.result.with(if from_arguments {
                Traits::ARGUMENT
            } else {
                Traits::NONE
            })
        })
    }

    fn pass<'e>(&mut self, name: Option<&'e Name>, value: &Expr) -> Passed<'e> {
        let found = self.value(value);
        Passed {
            name,
            span: value.span,
            value: self.without_plain_cell(found),
        }
    }

    fn call_unknown(&mut self) -> Option<Rc<Summary>> {
        self.variables.blur();
        // It may be the result of `?interpret`, which runs only now.
        if self.has_hidden_reads {
            self.variables.evaluate();
        }
        None
    }

    /// What `expr` calls, where `kind` is a macro or a function. `None` runs no template code.
    fn callee(&mut self, expr: &Expr, kind: Traits) -> Option<Callee> {
        let is_macro = kind == Traits::MACRO;
        let code = if is_macro {
            Code::UnknownMacro
        } else {
            Code::UnknownFunction
        };
        let found = match &expr.bare().kind {
            _ if self.run.tests.has_type_of(expr) => Type::ANY,
            ExprKind::Name(name) => self.callable(expr, name, code)?,
            ExprKind::Field(target, name) => self.dotted(Guard::None, expr, target, name, code),
            _ => self.present(expr),
        };
        if found.may_be(kind) {
            return Some(found.callee);
        }
        self.mismatch(
            expr,
            found,
            if is_macro { "`<@...>`" } else { "a call" },
            &Type::of(kind).describe(),
        );
        None
    }

    /// What a call's name means. Fields are passed over, since none can be called.
    fn callable(&mut self, expr: &Expr, name: &str, code: Code) -> Option<Type> {
        let symbol = self.store.symbol(name);
        let variable = self.variable(symbol);
        if !variable.has(Traits::UNSET) {
            return Some(variable);
        }
        let is_host = code == Code::UnknownFunction
            && self.options.functions.iter().any(|known| known == name);
        let predefined = self.predefined(name);
        if variable.has(Traits::TYPES) {
            return Some(if is_host || predefined.is_some() {
                Type::ANY
            } else {
                variable
            });
        }
        if predefined.is_none() && !is_host && !self.run.tests.has_presence_of(expr) {
            let diagnostic = self.unknown_callee(expr.span, name, code);
            self.report(diagnostic.warning_if(variable.has(Traits::DOUBTFUL) || self.is_foreign));
        }
        predefined
    }

    #[cold]
    fn unknown_callee(&mut self, span: Span, name: &str, code: Code) -> Diagnostic {
        let variables = self.names_in(&[
            Place::Namespace(self.run.namespace),
            Place::Namespace(Namespace::GLOBAL),
        ]);
        let variables = variables.iter().map(String::as_str);
        if code == Code::UnknownMacro {
            let hint = did_you_mean(name, variables).unwrap_or_else(|| {
                "define it with `<#macro>`, or include or import the file that does".to_owned()
            });
            return self.error(code, span, format!("there is no macro `{name}`"), hint);
        }
        let methods = functions::all()
            .filter(|function| function.form == Form::Method)
            .map(|function| function.name);
        let known = variables
            .chain(self.options.functions.iter().map(String::as_str))
            .chain(methods.map(|name| name as &str));
        let hint = match functions::find(Form::Builtin, name) {
            Some(_) => format!("it is a built-in: write `value?{name}`"),
            None if name == "lookup" => "RPL reads a field by its name alone".to_owned(),
            None => did_you_mean(name, known).unwrap_or_else(|| "define it with `<#function>`, or declare it as one of the application's functions".to_owned()),
        };
        self.error(
            code,
            span,
            format!("there is no method or function `{name}`"),
            hint,
        )
    }

    fn call_routine(
        &mut self,
        unit: UnitId,
        span: Span,
        passed: &[Passed<'_>],
    ) -> Option<Rc<Summary>> {
        let (file, index) = self.units.routine(unit)?;
        let routine = &file.template.routines[index];
        let arguments = self.bind(&file, routine, span, passed);
        self.enter(
            unit,
            arguments,
            span,
            format!("in `{}`, called", routine.name.text),
        )
    }

    #[inline(never)]
    fn bind(
        &mut self,
        file: &File,
        routine: &Routine,
        span: Span,
        passed: &[Passed<'_>],
    ) -> Arguments {
        let Routine {
            name,
            parameters,
            rest,
            ..
        } = routine;
        let names = || parameters.iter().map(AsRef::as_ref);
        let (mut arguments, mut faults) = (vec![None; parameters.len()], Vec::new());
        for (position, argument) in passed.iter().enumerate() {
            let position = argument.name.map_or(Some(position), |key| {
                names().position(|known| known == key.text)
            });
            match (
                position.and_then(|position| arguments.get_mut(position)),
                argument.name,
            ) {
                (Some(slot), _) => *slot = Some(argument.value),
                (None, _) if rest.is_some() => {}
                (None, Some(key)) => {
                    let hint = did_you_mean(&key.text, names())
                        .unwrap_or_else(|| format!("it takes {}", listed(names())));
                    faults.push(self.error(
                        Code::UnknownParameter,
                        key.span,
                        format!("`{}` has no parameter `{}`", name.text, key.text),
                        hint,
                    ));
                }
                (None, None) if faults.is_empty() => {
                    let message = format!(
                        "too many arguments for `{}`: it takes {}, but got {}",
                        name.text,
                        parameters.len(),
                        passed.len()
                    );
                    faults.push(self.error(
                        Code::ArgumentCount,
                        argument.span,
                        message,
                        format!("it takes {}", listed(names())),
                    ));
                }
                (None, None) => {}
            }
        }
        let lacking: Vec<&str> = names()
            .zip(&arguments)
            .take(routine.required())
            .filter(|(_, given)| given.is_none())
            .map(|(name, _)| name)
            .collect();
        // A misspelt parameter is one mistake, not two.
        if lacking.len() > faults.len() {
            let message = format!("`{}` needs a value for {}", name.text, listed(lacking));
            faults.push(self.error(
                Code::ArgumentCount,
                span,
                message,
                "pass one, or give the parameter a default",
            ));
        }
        for mut fault in faults {
            fault
                .related
                .push(Label::new(&file.source, name.span, "it is defined here"));
            self.report(fault);
        }
        let is_positional =
            passed.first().is_some_and(|first| first.name.is_none()) || routine.is_function;
        arguments.push(Some(match () {
            () if rest.is_none() || (passed.is_empty() && !is_positional) => Type::ANY,
            () if is_positional => Type::of(Traits::SEQUENCE),
            () => Type::hash(Keys::Unknown),
        }));
        arguments
    }
}
