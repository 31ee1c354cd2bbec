//! Built-ins and methods, as their declarations describe them.

use foldhash::HashMap;
use rpl_runtime::Value;
use rpl_runtime::functions::{self, Form, Function, Kind, Overloads, Trait};

use super::Checker;
use super::expressions::tainted;
use crate::check::literals::{self, Fault};
use crate::check::model::{Keys, Traits, Type};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

/// Why an overload cannot take the argument at some position.
enum Misfit {
    Type(Kind),
    Literal(Fault),
}

impl Checker<'_> {
    pub(super) fn apply(
        &mut self,
        span: Span,
        overloads: Overloads,
        name_span: Span,
        arguments: &[Expr],
    ) -> Type {
        let mut types = Vec::with_capacity(arguments.len());
        for (position, argument) in arguments.iter().enumerate() {
            // `xs?seq_contains(x)` takes a missing `x`, but is no way to ask whether `x` exists.
            let guards = overloads[0].guards(position) && overloads[0].guards(0);
            types.push(if guards {
                self.guarded(argument)
            } else {
                self.present(argument)
            });
        }
        self.applied(span, overloads, name_span, arguments, &types)
    }

    #[inline(never)]
    fn applied(
        &mut self,
        span: Span,
        overloads: Overloads,
        name_span: Span,
        arguments: &[Expr],
        types: &[Type],
    ) -> Type {
        let mut chosen = self.overloads.chosen(overloads, arguments, types);
        if chosen.is_empty() {
            self.no_overload(span, overloads, name_span, arguments, types);
            return Type::ANY;
        }
        let mut misfits: Vec<_> = chosen
            .iter()
            .map(|function| misfits(function, arguments, types))
            .collect();
        if misfits.iter().any(Vec::is_empty) {
            let mut misfits = misfits.iter();
            chosen.retain(|_| misfits.next().is_some_and(Vec::is_empty));
        } else {
            for (position, misfit) in misfits.swap_remove(0) {
                match misfit {
                    Misfit::Type(kind) => self.mismatch(
                        &arguments[position],
                        types[position],
                        &title(chosen[0]),
                        kind.describe(),
                    ),
                    Misfit::Literal(fault) => self.report_literal(arguments[position].span, fault),
                }
            }
        }
        let first = types.first().copied().unwrap_or(Type::ANY);
        if chosen[0].has(Trait::Evaluates) {
            self.evaluate_cells(chosen[0].name, span, first);
        }
        self.side_effects(chosen[0], arguments);
        self.conversion(chosen[0], span, arguments, first);
        self.link_call(chosen[0], span, arguments);
        self.loose_call(chosen[0], arguments, types);
        let results: Vec<Type> = chosen
            .iter()
            .map(|function| self.result(function, types))
            .collect();
        let mut result = self.store.join_all(results);
        result.content = self.content(&chosen, arguments, first);
        result
    }

    fn side_effects(&mut self, function: &Function, arguments: &[Expr]) {
        // An XPath key can name variables.
        self.has_hidden_reads |= function.sees_variables() || function.feature == Some("xml");
        if function.has(Trait::Evaluates) {
            self.variables.evaluate();
            self.variables.blur();
        }
        match (function.parameters, function.result, arguments) {
            ([only], Kind::Bool, [value]) if only.kind == Kind::Guarded => {
                self.run.tests.note_presence(value)
            }
            ([only], Kind::Bool, [value]) if only.kind == Kind::Any => {
                self.run.tests.note_type(value)
            }
            ([first, ..], _, [path, ..]) if first.kind == Kind::FilePath => {
                self.loaded_file(path, function.result == Kind::Bool)
            }
            _ => {}
        }
    }

    fn result(&mut self, function: &Function, types: &[Type]) -> Type {
        let first = types.first().copied().unwrap_or(Type::ANY);
        let is_clean = function.form != Form::Builtin
            || function.has(Trait::HtmlSafe)
            || function.has(Trait::Markup);
        let is_choice = function
            .parameter(0)
            .is_some_and(|parameter| parameter.kind == Kind::Bool);
        let taint = if is_clean || is_choice {
            Traits::NONE
        } else {
            tainted(first)
        };
        let prints_first = matches!(function.parameters, [only] if only.kind == Kind::Printable);
        match function.result {
            Kind::Num | Kind::Int => Type::NUMBER,
            Kind::Bool => Type::BOOL,
            Kind::Instant => Type::of(Traits::DATE),
            Kind::Sequence => Type::of(Traits::SEQUENCE),
            Kind::Strings => self.store.sequence_of(Type::TEXT).with(taint),
            Kind::SameItems => {
                let item = self.store.item(first);
                self.store
                    .sequence_of(item)
                    .with(first.among(Traits::ORIGIN))
            }
            Kind::Chunks => {
                let is_filler = |position: &usize| {
                    function
                        .parameter(*position)
                        .is_some_and(|parameter| parameter.kind == Kind::Any)
                };
                let fillers = (1..types.len())
                    .filter(is_filler)
                    .map(|position| types[position]);
                let item = self.store.join_all(fillers.chain([self.store.item(first)]));
                let chunk = self.store.sequence_of(item);
                self.store.sequence_of(chunk)
            }
            Kind::Item => self.store.item(first).with(Traits::ABSENT),
            Kind::Mapping => Type::hash(Keys::Unknown),
            Kind::Any if function.feature == Some("xml") => Type::ANY.with(Traits::XML),
            Kind::Any | Kind::Guarded => Type::ANY.with(taint),
            _ if prints_first => Type::TEXT.with(taint | first.among(Traits::GROUPED)),
            _ => Type::TEXT.with(taint),
        }
    }

    #[cold]
    fn no_overload(
        &mut self,
        span: Span,
        overloads: Overloads,
        name_span: Span,
        arguments: &[Expr],
        types: &[Type],
    ) {
        let fitting = overloads
            .iter()
            .filter(|function| function.takes(arguments.len()));
        let mut expected: Vec<&str> = fitting
            .filter_map(|function| function.parameter(0))
            .map(|parameter| parameter.kind.describe())
            .collect();
        expected.sort_unstable();
        expected.dedup();
        let (name, receivers) = (
            title(overloads[0]),
            usize::from(overloads[0].form == Form::Builtin),
        );
        match (arguments.first(), expected.is_empty()) {
            // What `<#escape>` wraps around an interpolation has no place of its own.
            (Some(first), false)
                if first.span == span
                    && !types[0].samples().any(|sample| sample.is_printable()) =>
            {
                self.not_printable(first, types[0])
            }
            (Some(first), false) => {
                let has_others = overloads
                    .iter()
                    .any(|function| !function.takes(arguments.len()));
                let user = if has_others {
                    format!("{name} with {}", count(arguments.len() - receivers))
                } else {
                    name
                };
                self.mismatch(first, types[0], &user, &expected.join(" or "));
            }
            _ => {
                let message = format!(
                    "wrong number of arguments for {name}: it got {}",
                    arguments.len() - receivers
                );
                let mut forms: Vec<String> = overloads
                    .iter()
                    .map(|function| takes(function, receivers))
                    .collect();
                forms.sort();
                forms.dedup();
                self.report(self.error(
                    Code::ArgumentCount,
                    name_span,
                    message,
                    format!("it takes {}", forms.join(" or ")),
                ));
            }
        }
    }
}

/// The overloads that a rendering may choose, by the first argument's types and their number.
#[derive(Default)]
pub(super) struct Choices(HashMap<(*const (), Traits, usize), Vec<&'static Function>>);

impl Choices {
    fn chosen(
        &mut self,
        overloads: Overloads,
        arguments: &[Expr],
        types: &[Type],
    ) -> Vec<&'static Function> {
        let first = types.first().copied().unwrap_or(Type::TEXT);
        let key = (
            overloads.as_ptr().cast(),
            first.among(Traits::TYPES),
            types.len(),
        );
        let selected = || selected(overloads, first, types.len());
        let mut chosen = self.0.entry(key).or_insert_with(selected).clone();
        // Of a value that may be a number or a date, the format says which it is.
        let suits = |function: &&'static Function| {
            let format = arguments
                .get(1)
                .and_then(Expr::literal_text)
                .zip(function.parameter(1));
            format
                .is_none_or(|(format, parameter)| literals::may_be_meant_as(parameter.kind, format))
        };
        if chosen.len() > 1 && chosen.iter().any(suits) {
            chosen.retain(suits);
        }
        chosen
    }
}

fn selected(overloads: Overloads, first: Type, count: usize) -> Vec<&'static Function> {
    let mut values = vec![Value::Missing; count];
    let mut chosen: Vec<&'static Function> = Vec::new();
    for sample in first.samples() {
        if let Some(first) = values.first_mut() {
            *first = sample;
        }
        let function = functions::select(overloads, &values).ok();
        chosen.extend(
            function.filter(|function| !chosen.iter().any(|known| std::ptr::eq(*known, *function))),
        );
    }
    chosen
}

fn misfits(function: &Function, arguments: &[Expr], types: &[Type]) -> Vec<(usize, Misfit)> {
    let kinds = (0..arguments.len())
        .map_while(|position| function.parameter(position))
        .map(|parameter| parameter.kind);
    let flags = kinds
        .clone()
        .position(|kind| kind == Kind::Flags)
        .map_or(Some(""), |position| arguments[position].literal_text());
    let misfit = |(position, kind): (usize, Kind)| {
        let misfit = match &arguments[position].bare().kind {
            _ if !types[position]
                .samples()
                .any(|sample| kind.accepts(&sample)) =>
            {
                Misfit::Type(kind)
            }
            ExprKind::Text(text) => Misfit::Literal(literals::argument(kind, text, flags).err()?),
            _ => return None,
        };
        Some((position, misfit))
    };
    kinds.enumerate().filter_map(misfit).collect()
}

fn title(function: &Function) -> String {
    match function.form {
        Form::Builtin => format!("`?{}`", function.name),
        Form::Method | Form::Modifier => format!("`{}`", function.name),
        Form::Intrinsic => "this".to_owned(),
    }
}

fn count(arguments: usize) -> String {
    match arguments {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{arguments} arguments"),
    }
}

/// The parameters of one overload, in words.
fn takes(function: &Function, receivers: usize) -> String {
    let parameters =
        function
            .parameters
            .iter()
            .skip(receivers)
            .map(|parameter| match parameter.arity {
                functions::Arity::Required => parameter.kind.describe().to_owned(),
                functions::Arity::Optional => format!("optionally {}", parameter.kind.describe()),
                functions::Arity::Rest => "any number more".to_owned(),
            });
    let parameters: Vec<String> = parameters.collect();
    if parameters.is_empty() {
        count(0)
    } else {
        format!("({})", parameters.join(", "))
    }
}
