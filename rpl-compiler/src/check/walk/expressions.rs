//! Literals and operators.

use rpl_runtime::env::{Arena, Program, Special};
use rpl_runtime::number::Number;
use rpl_runtime::{Context, Env, Fields, Value, operators};

use super::Checker;
use super::markup::ends_in_url;
use crate::check::model::{Keys, Namespace, Traits, Type};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Binary, Expr, ExprKind, Unary};

/// Which missing values the template copes with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guard {
    None,
    /// That of the last step, as in `a.b!`.
    Last,
    /// That of any step, as in `(a.b)!`.
    All,
}

impl Checker<'_> {
    /// The type of `expr`, which may be missing.
    pub(super) fn value(&mut self, expr: &Expr) -> Type {
        self.guarded_by(Guard::None, expr)
    }

    /// The type of an `expr` that may not be missing.
    pub(super) fn present(&mut self, expr: &Expr) -> Type {
        let found = self.value(expr);
        if !found.is_missing() {
            return found;
        }
        self.missing(expr);
        Type::ANY
    }

    #[cold]
    fn missing(&mut self, expr: &Expr) {
        let message = format!("{} never has a value", self.quote(expr.span));
        let hint = "end the function with `<#return value>`, or add a default with `!`";
        self.report(self.error(Code::MissingValue, expr.span, message, hint));
    }

    /// The type of an `expr` that `user` needs to be `wanted`.
    pub(super) fn expect(&mut self, expr: &Expr, wanted: Traits, user: &str) -> Type {
        let found = self.present(expr);
        let fits_nothing = Type::of(wanted).has(Traits::TEXT | Traits::SEQUENCE | Traits::HASH)
            && found.has(Traits::NOTHING);
        if found.may_be(wanted) || fits_nothing {
            return found;
        }
        self.mismatch(expr, found, user, &Type::of(wanted).describe());
        Type::ANY
    }

    /// The left side of `!`, `??` or a built-in that guards.
    pub(super) fn guarded(&mut self, expr: &Expr) -> Type {
        let outer = self.run.guard;
        let is_parenthesised = matches!(expr.kind, ExprKind::Parenthesised(_));
        if is_parenthesised {
            self.run.guard = Guard::All;
        }
        let found = self.guarded_by(Guard::Last, expr);
        self.run.guard = outer;
        // Any step inside may have found nothing, unless there is only one.
        let has_steps = is_parenthesised
            && !matches!(expr.bare().kind, ExprKind::Name(_) | ExprKind::Field(..));
        if has_steps {
            found.with(Traits::ABSENT)
        } else {
            found
        }
    }

    fn guarded_by(&mut self, guard: Guard, expr: &Expr) -> Type {
        self.units.spend(1);
        if self.is_deep(1.0) {
            return Type::ANY;
        }
        let guard = if self.run.guard == Guard::All {
            Guard::All
        } else {
            guard
        };
        match &expr.kind {
            ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Index(..) => self.path(guard, expr),
            ExprKind::LooseName(name) => self.loose_name(expr, name),
            ExprKind::LooseIndex(target, key) => self.loose_index(expr, target, key),
            ExprKind::Parenthesised(inner) => self.guarded_by(guard, inner),
            ExprKind::Apply(apply) => self.apply(
                expr.span,
                apply.overloads,
                apply.name_span,
                &apply.arguments,
            ),
            ExprKind::Binary(operator, left, right) => {
                self.binary(expr.span, *operator, left, right)
            }
            ExprKind::Call(callee, arguments) => self.call_function(expr.span, callee, arguments),
            _ => self.other(expr),
        }
    }

    #[inline(never)]
    fn other(&mut self, expr: &Expr) -> Type {
        match &expr.kind {
            ExprKind::Text(_) => Type::TEXT,
            ExprKind::Number(number) if number.is_integer() && *number >= Number::new(1000, 0) => {
                Type::NUMBER.with(Traits::GROUPED)
            }
            ExprKind::Number(_) => Type::NUMBER,
            ExprKind::Bool(_) => Type::BOOL,
            ExprKind::Interpolated(parts) => self.interpolated(parts),
            ExprKind::Sequence(items) => {
                let items: Vec<Type> = items.iter().map(|item| self.present(item)).collect();
                let item = self.store.join_all(items);
                self.store.sequence_of(item)
            }
            ExprKind::Hash(entries) => self.hash(entries),
            ExprKind::Range(..) => {
                for bound in expr.operands() {
                    self.expect(bound, Traits::NUMBER, "a range");
                }
                self.store.sequence_of(Type::NUMBER)
            }
            ExprKind::Special(special) => self.special(*special),
            ExprKind::Default(value, default) => self.default(value, default.as_deref()),
            ExprKind::Exists(value) => {
                self.guarded(value);
                self.run.tests.note_presence(value);
                Type::BOOL
            }
            ExprKind::Unary(Unary::Not, operand) => {
                self.expect(operand, Traits::BOOL, "`!`");
                Type::BOOL
            }
            ExprKind::Unary(_, operand) => Type::NUMBER.with(
                self.expect(operand, Traits::NUMBER, "a sign")
                    .among(Traits::GROUPED),
            ),
            ExprKind::Rows(query) => self.rows(query),
            _ => Type::ANY,
        }
    }

    fn interpolated(&mut self, parts: &[Expr]) -> Type {
        let (mut text, mut in_url) = (Type::TEXT, false);
        for part in parts {
            let printed = self.printed(part);
            match part.literal_text() {
                Some(literal) => in_url = ends_in_url(literal, in_url),
                None if in_url => self.in_url(part, printed),
                None => {}
            }
            text = text.with(tainted(printed));
        }
        text
    }

    fn hash(&mut self, entries: &[(Expr, Expr)]) -> Type {
        let mut fields = Some(Vec::new());
        for (key, value) in entries {
            self.printed(key);
            let value = self.present(value);
            match (key.literal_text(), &mut fields) {
                (Some(key), Some(fields)) => fields.push((self.store.symbol(key), value)),
                _ => fields = None,
            }
        }
        fields.map_or(Type::hash(Keys::Unknown), |fields| {
            self.store.hash_of("this hash", fields)
        })
    }

    fn special(&mut self, special: Special) -> Type {
        self.has_hidden_reads |= matches!(
            special,
            Special::Vars | Special::Globals | Special::Locals | Special::Main | Special::Namespace
        );
        match special {
            Special::Error
            | Special::Lang
            | Special::Locale
            | Special::OutputEncoding
            | Special::TemplateName
            | Special::Version => Type::TEXT,
            Special::UrlEscapingCharset => Type::TEXT.with(Traits::ABSENT),
            Special::Now | Special::Today => Type::of(Traits::DATETIME),
            Special::Main => Type::hash(Keys::Namespace(Namespace::MAIN)),
            Special::Namespace => Type::hash(Keys::Namespace(self.run.namespace)),
            Special::Node => Type::ANY.with(Traits::XML),
            Special::DataModel
            | Special::Fields
            | Special::FieldTypes
            | Special::Globals
            | Special::Locals
            | Special::Vars => Type::hash(Keys::Unknown).with(Traits::ABSENT),
        }
    }

    fn default(&mut self, value: &Expr, default: Option<&Expr>) -> Type {
        // A default stands in for what is absent, so it guards nothing beyond itself.
        let found_absent = self.run.tests.found_absent;
        let found = self.guarded(value);
        self.run.tests.found_absent = found_absent;
        let Some(default) = default else {
            return self
                .store
                .join(found.without(Traits::ABSENT), Type::of(Traits::NOTHING));
        };
        if self.is_rpl()
            && !found.is_unknown()
            && !found.has(Traits::ABSENT | Traits::ARGUMENT | Traits::DOUBTFUL)
        {
            self.useless_default(value, default);
        }
        let default = self.value(default);
        self.store.join(found.without(Traits::ABSENT), default)
    }

    #[cold]
    fn useless_default(&mut self, value: &Expr, default: &Expr) {
        let message = format!(
            "this default can never apply, because {} is never missing",
            self.quote(value.span)
        );
        let hint = "`!` does not replace an empty string, which is also what an unset variable gives; test with `?has_content`";
        self.report(
            self.error(Code::UselessDefault, default.span, message, hint)
                .warning_if(true),
        );
    }

    fn binary(&mut self, span: Span, operator: Binary, left: &Expr, right: &Expr) -> Type {
        match operator {
            Binary::And | Binary::Or => {
                let (user, guards) = (
                    if operator == Binary::And {
                        "`&&`"
                    } else {
                        "`||`"
                    },
                    self.run.guards,
                );
                self.deciding(|checker| checker.expect(left, Traits::BOOL, user));
                self.expect(right, Traits::BOOL, user);
                self.run.guards = guards;
                Type::BOOL
            }
            Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Remainder => {
                self.arithmetic(operator, left, right)
            }
            _ => {
                let (a, b) = (self.present(left), self.present(right));
                if operator == Binary::Add {
                    return self.sum(span, (left, a), (right, b));
                }
                self.comparison(
                    span,
                    !matches!(operator, Binary::Equal | Binary::NotEqual),
                    a,
                    b,
                );
                Type::BOOL
            }
        }
    }

    fn arithmetic(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Type {
        let (a, b) = (
            self.expect(left, Traits::NUMBER, "arithmetic"),
            self.expect(right, Traits::NUMBER, "arithmetic"),
        );
        if matches!(operator, Binary::Subtract | Binary::Multiply) {
            return Type::NUMBER.with(a.among(b.among(Traits::GROUPED)));
        }
        if matches!(&right.bare().kind, ExprKind::Number(divisor) if divisor.is_zero()) {
            self.report(self.error(
                Code::BadValue,
                right.span,
                "division by zero",
                "divide by another number",
            ));
        }
        Type::NUMBER
    }

    #[inline(never)]
    fn sum(&mut self, span: Span, (left, a): (&Expr, Type), (right, b): (&Expr, Type)) -> Type {
        let text_before = match &left.kind {
            ExprKind::Binary(Binary::Add, _, last) => last.literal_text(),
            _ => left.literal_text(),
        };
        if text_before.is_some_and(|text| ends_in_url(text, false)) {
            self.in_url(right, b);
        }
        let marks = tainted(a) | tainted(b);
        if a.is_unknown() || b.is_unknown() {
            let is_text = a.is_only(Traits::TEXT) || b.is_only(Traits::TEXT);
            return if is_text { Type::TEXT } else { Type::ANY }.with(marks);
        }
        let both = |types| a.has(types) && b.has(types);
        let printable = Traits::TEXT | Traits::DATE | Traits::NOTHING;
        let mut sum = Type::NEVER;
        if both(Traits::NUMBER) {
            sum = Type::NUMBER.with(a.among(Traits::GROUPED) | b.among(Traits::GROUPED));
        }
        if both(printable | Traits::NUMBER) && (a.has(printable) || b.has(printable)) {
            sum = sum.with(Traits::TEXT | marks);
        }
        let (containers, doubts) = (self.store.join(a, b), Traits::DOUBTFUL | Traits::ARGUMENT);
        if both(Traits::SEQUENCE | Traits::NOTHING) || both(Traits::HASH | Traits::NOTHING) {
            let mut merged = containers.without(Traits::ABSENT);
            if matches!(merged.keys, Keys::Namespace(_)) {
                merged.keys = Keys::Unknown;
            }
            sum = self.store.join(sum, merged);
        }
        if sum.has(Traits::TYPES) {
            return sum.with(containers.among(doubts));
        }
        let message = format!("cannot add {} and {}", a.describe(), b.describe());
        let hint = if containers.has(Traits::BOOL) {
            "choose words for the boolean with `?string(\"yes\", \"no\")`"
        } else {
            "a sequence adds only to a sequence, as in `items + [item]`, and a hash to a hash"
        };
        self.report_about(containers, self.error(Code::WrongType, span, message, hint));
        // An unknown total would hide this mistake from a loop's next round.
        if a.is_only(Traits::NUMBER | Traits::TEXT) {
            a
        } else {
            Type::ANY
        }
    }

    #[inline(never)]
    pub(super) fn comparison(&mut self, span: Span, is_order: bool, a: Type, b: Type) {
        let is_plain = |types| a.may_be(types) && b.may_be(types);
        if is_plain(Traits::NUMBER) || (!is_order && is_plain(Traits::TEXT)) {
            return;
        }
        let (context, record, program, arena) = (
            Context::default(),
            Fields::default(),
            Program::new(""),
            Arena::default(),
        );
        let env = &Env::new(&context, &record, &program, &arena);
        let works = |a: &Value<'static>, b: Value<'static>| {
            if is_order {
                operators::compare(env, a, &b).is_ok()
            } else {
                operators::equals(env, a, &b).is_ok()
            }
        };
        if a.samples().any(|a| b.samples().any(|b| works(&a, b))) {
            return;
        }
        let known = if a.is_unknown() { b } else { a };
        let message = match (a.describe(), b.describe()) {
            (first, second) if first != second && !a.is_unknown() && !b.is_unknown() => {
                format!("cannot compare {first} with {second}")
            }
            _ if is_order => format!(
                "only numbers and dates have an order, but this compares {}",
                known.describe()
            ),
            _ => format!("cannot compare {}", known.describe()),
        };
        let either = |types| a.has(types) || b.has(types);
        let hint = match () {
            () if either(Traits::SEQUENCE | Traits::HASH) => {
                "test it with `?has_content`, `?size` or `?seq_contains`"
            }
            () if either(Traits::BOOL) => {
                "a boolean is a condition by itself, and equals only `true` or `false`"
            }
            () if either(Traits::DATE) => {
                "make both sides the same kind of date, with `?date`, `?time` or `?datetime`"
            }
            () => "convert the string with `?number`, or leave the quotes off a number",
        };
        let doubts = Traits::DOUBTFUL | Traits::ARGUMENT;
        self.report_about(
            a.with(b.among(doubts)),
            self.error(Code::WrongType, span, message, hint),
        );
    }
}

/// The mark of text that is made of `part`, if the record's text may be in it.
pub(super) fn tainted(part: Type) -> Traits {
    if part.may_be(Traits::TEXT | Traits::SEQUENCE) {
        part.among(Traits::FROM_RECORD)
    } else {
        Traits::NONE
    }
}
