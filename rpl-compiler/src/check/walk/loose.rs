//! The operations that take a missing value in their stride. Since they cannot fail, a misspelt
//! name would go unseen without these checks.

use rpl_runtime::functions::smarttpl::{collections, encodings, operators, patterns};
use rpl_runtime::functions::{self, Form, Function, Kind};
use rpl_runtime::text::regex::PerlRegex;

use super::Checker;
use super::access::Lookup;
use super::expressions::Guard;
use super::reporting::listed;
use crate::check::findings::{Finding, UnsetName};
use crate::check::model::{Key, Keys, Namespace, Place, Traits, Type};
use crate::diagnostics::suggest::did_you_mean;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Each, Expr, ExprKind, Name, Stmt};

pub(super) const SMARTY_HINT: &str = "of Smarty's `$smarty`, SmartTpl has only `$smarty.now`";

const SMARTY_MODIFIERS: [&str; 10] = [
    "count_sentences",
    "from_charset",
    "implode",
    "json_encode",
    "string_format",
    "strip",
    "strip_tags",
    "to_charset",
    "unescape",
    "wordwrap",
];

impl Checker<'_> {
    pub(super) fn loose_name(&mut self, expr: &Expr, name: &str) -> Type {
        let symbol = self.store.symbol(name);
        let variable = self.variable(symbol);
        if !variable.has(Traits::UNSET) {
            return variable;
        }
        let Some(((record, _), schema)) = self.closed_record().zip(self.options.schema) else {
            if name == "smarty" {
                self.warn(
                    Code::UnknownName,
                    expr.span,
                    "this is always missing",
                    SMARTY_HINT,
                );
            }
            return Type::ANY;
        };
        let field = self.store.record_field(schema, record, name);
        if field.is_none() && !variable.has(Traits::TYPES) {
            self.record(Finding {
                diagnostic: self.unset_name(expr.span),
                rests_on_argument: false,
                unset: Some(UnsetName {
                    name: symbol,
                    frame: self.run.frame,
                    namespace: self.run.namespace,
                    may_be_field: false,
                    is_loose: true,
                }),
            });
            return Type::ANY;
        }
        self.store
            .join(variable.without(Traits::UNSET), field.unwrap_or_default())
    }

    pub(super) fn loose_index(&mut self, whole: &Expr, target: &Expr, key: &Expr) -> Type {
        let container = self.value(target);
        self.value(key);
        let name = key
            .literal_text()
            .filter(|name| !container.has(Traits::SEQUENCE) || name.parse::<usize>().is_err());
        let lacks = match name {
            Some(name) if container.may_be(Traits::HASH) => {
                let lookup = Lookup {
                    whole,
                    key: name,
                    key_span: key.span,
                    guard: Guard::None,
                    code: Code::UnknownField,
                };
                return self.field(target, container, lookup);
            }
            Some(name) => format!("field `{}`", name.escape_debug()),
            None if has_members(container) => return self.member(container),
            None => "members".to_owned(),
        };
        let message = format!(
            "{} is {}, which has no {lacks}",
            self.quote(target.span),
            container.describe()
        );
        let hint =
            "only lists and maps have members; a modifier follows a `|`, as in `$items|count`";
        self.report(self.error(Code::UnknownField, key.span, message, hint));
        Type::ANY
    }

    /// The type of any member of a list or map.
    fn member(&mut self, container: Type) -> Type {
        match container.keys {
            _ if container.is_only(Traits::SEQUENCE) => self.store.item(container),
            Keys::Map(value) if container.is_only(Traits::HASH) => self.store.stored(value),
            _ => Type::ANY,
        }
    }

    pub(super) fn bind_variable(&mut self, name: &Name, value: Type) {
        let key = Key(
            Place::Namespace(Namespace::GLOBAL),
            self.store.symbol(&name.text),
        );
        self.variables.set(key, value);
    }

    pub(super) fn each(&mut self, statement: &Stmt, each: &Each) {
        let items = self.value(&each.items);
        if !has_members(items) {
            let message = format!(
                "{} is {}, so this loop never runs",
                self.quote(each.items.span),
                items.describe()
            );
            self.report(
                self.error(
                    Code::WrongType,
                    each.items.span,
                    message,
                    "name a list or a map",
                )
                .warning_if(true),
            );
        }
        let member = self.member(items);
        self.repeat(statement, &|checker| {
            if let Some(key) = &each.key {
                checker.bind_variable(key, Type::of(Traits::NUMBER | Traits::TEXT));
            }
            checker.bind_variable(&each.value, member);
            checker.block(&each.body);
        });
        self.partly(|checker| checker.block(&each.otherwise));
    }

    /// Finds the calls of SmartTpl's functions that do nothing, or are sure to fail.
    pub(super) fn loose_call(
        &mut self,
        function: &'static Function,
        arguments: &[Expr],
        types: &[Type],
    ) {
        let is = |declaration: &'static Function| {
            function.form == declaration.form && function.name == declaration.name
        };
        let found = match arguments {
            [value]
                if function.form == Form::Intrinsic
                    && function.result == Kind::Written
                    && function.guards(0) =>
            {
                self.printed_collection(value, types[0])
            }
            [_, name] if is(&collections::declared::idle_modifier) => self.idle_modifier(name),
            [_, name] if is(&encodings::declared::escape) => self.unknown_encoding(name),
            [_, pattern] if is(&patterns::declared::pattern_found) => self.bad_pattern(pattern),
            [_, pattern, _] if is(&patterns::declared::regex_replace) => self
                .bad_pattern(pattern)
                .map(|found| found.warning_if(true)),
            [
                _,
                Expr {
                    kind: ExprKind::Number(divisor),
                    span,
                },
            ] if divisor.is_zero()
                && (is(&operators::declared::divide) || is(&operators::declared::remainder)) =>
            {
                Some(self.error(
                    Code::BadValue,
                    *span,
                    "division by zero",
                    "divide by another number",
                ))
            }
            _ => None,
        };
        if let Some(found) = found {
            self.report(found);
        }
    }

    fn printed_collection(&self, value: &Expr, found: Type) -> Option<Diagnostic> {
        found.is_only(Traits::SEQUENCE | Traits::HASH).then(|| {
            let message = format!(
                "{} is {}, which prints as nothing",
                self.quote(value.span),
                found.describe()
            );
            let hint = "name one of its members, or go through them with `{foreach}`";
            self.error(Code::NotPrintable, value.span, message, hint)
                .warning_if(true)
        })
    }

    fn idle_modifier(&self, name: &Expr) -> Option<Diagnostic> {
        let (span, name) = (name.span, name.literal_text()?);
        if let Some([.., modifier]) = functions::find(Form::Modifier, name) {
            let message = format!("`{name}` lacks a parameter, and so does nothing");
            let hint = format!("give it {}, each after a `:`", modifier.arity().start() - 1);
            return Some(
                self.error(Code::ArgumentCount, span, message, hint)
                    .warning_if(true),
            );
        }
        let modifiers = functions::all().filter(|function| function.form == Form::Modifier);
        let hint = SMARTY_MODIFIERS
            .contains(&name)
            .then(|| "this modifier is Smarty's, and SmartTpl lacks it".to_owned())
            .or_else(|| did_you_mean(name, modifiers.map(|modifier| modifier.name)))
            .unwrap_or_else(|| "an unknown modifier would do nothing; remove it".to_owned());
        Some(self.error(
            Code::UnknownBuiltin,
            span,
            format!("there is no modifier `{name}`"),
            hint,
        ))
    }

    fn unknown_encoding(&self, name: &Expr) -> Option<Diagnostic> {
        let text = name
            .literal_text()
            .filter(|text| !encodings::NAMES.contains(text))?;
        let message = format!(
            "there is no encoding `{}`, so it encodes nothing",
            text.escape_debug()
        );
        let hint = format!("the encodings are {}", listed(encodings::NAMES));
        Some(
            self.error(Code::BadValue, name.span, message, hint)
                .warning_if(true),
        )
    }

    fn bad_pattern(&self, pattern: &Expr) -> Option<Diagnostic> {
        let error = PerlRegex::new(pattern.literal_text()?, usize::MAX).err()?;
        Some(self.error(
            Code::BadRegex,
            pattern.span,
            error.message(),
            "the syntax is Perl's, without delimiters",
        ))
    }
}

fn has_members(container: Type) -> bool {
    container.may_be(Traits::SEQUENCE | Traits::HASH)
}
