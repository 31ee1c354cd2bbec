//! Evaluating expressions.

use rpl_compiler::syntax::ast::{Apply, Binary, Expr, ExprKind, Query, Unary};
use rpl_runtime::compiled::{equals_text, html_value, lend};
use rpl_runtime::functions::{self};
use rpl_runtime::number::Number;
use rpl_runtime::output::{Escape, Out};
use rpl_runtime::services::tables::{self, Request};
use rpl_runtime::value::{Range, Seq, Text};
use rpl_runtime::{Env, Error, Limits, Result, ToValue, Value, operators, warnings};

use super::{Walker, gather};

impl<'a> Walker<'_, 'a> {
    /// The expression's value, which may be missing.
    pub(crate) fn value(&self, expr: &'a Expr) -> Result<Value<'a>> {
        match &expr.kind {
            ExprKind::Text(text) => Ok(text.as_str().into()),
            ExprKind::Number(number) => Ok(number.clone().into()),
            ExprKind::Bool(truth) => Ok((*truth).into()),
            ExprKind::Name(name) => {
                Ok((self.defined(name)).unwrap_or_else(|| self.unknown(name, expr)))
            }
            // The commonest expression of all, and one that does not recurse.
            ExprKind::Field(target, key) if matches!(target.kind, ExprKind::Name(_)) => {
                self.at(expr.span, self.field(target, &key.text))
            }
            _ => self.at(expr.span, self.pace().and_then(|()| self.compound(expr))),
        }
    }

    fn compound(&self, expr: &'a Expr) -> Result<Value<'a>> {
        match &expr.kind {
            ExprKind::Field(target, name) => self.field(target, &name.text),
            ExprKind::Index(target, key) => self.index(target, key),
            ExprKind::LooseName(name) => Ok(self.env.variable_or_field(self.env.slot(name))),
            ExprKind::LooseIndex(target, key) => self.loose_index(target, key),
            ExprKind::Apply(apply) => self.apply(apply, |arguments| {
                self.via(
                    expr.span,
                    functions::call(self.env, apply.overloads, arguments),
                )
            }),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Parenthesised(inner) => self.value(inner),
            ExprKind::Default(value, default) => self.default(value, default.as_deref()),
            ExprKind::Exists(value) => self.guarded(value).map(|value| value.is_given().into()),
            ExprKind::Call(callee, arguments) => self.call_function(expr, callee, arguments),
            ExprKind::Interpolated(parts) => self.interpolated(parts).map(Value::from),
            ExprKind::Sequence(_) | ExprKind::Hash(_)
                if let Some(literal) = self.unit.tables.literal(expr) =>
            {
                Ok(literal.to_value())
            }
            ExprKind::Sequence(items) => self.sequence(items),
            ExprKind::Hash(entries) => self.hash(entries),
            ExprKind::Range(first, last) => self.range(first, last.as_deref()),
            ExprKind::Special(special) => self.env.special(*special, self.file()),
            ExprKind::Rows(query) => self.rows(query),
            ExprKind::Text(_) | ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Name(_) => {
                self.value(expr)
            }
            ExprKind::Invalid => Err(Error::new("this expression could not be parsed")),
        }
    }

    #[inline]
    fn defined(&self, name: &'a str) -> Option<Value<'a>> {
        let value = self.env.read(self.env.slot(name), |value| value.cloned());
        value.or_else(|| Env::predefined(name))
    }

    #[cold]
    fn unknown(&self, name: &str, expr: &Expr) -> Value<'a> {
        let (source, span) = (&self.unit.source, expr.span);
        warnings::unknown_name(name, || {
            (!source.is_tested(span)).then(|| source.site(span))
        });
        Text::EMPTY.into()
    }

    /// The expression's value, converted.
    #[inline]
    pub(super) fn operand<T>(
        &self,
        expr: &'a Expr,
        convert: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<T> {
        self.at(expr.span, convert(self.value(expr)?))
    }

    #[inline]
    pub(super) fn present(&self, expr: &'a Expr) -> Result<Value<'a>> {
        self.operand(expr, Value::present)
    }

    pub(super) fn optional(&self, expr: &'a Option<Expr>) -> Result<Option<Value<'a>>> {
        expr.as_ref().map(|expr| self.present(expr)).transpose()
    }

    /// A condition. The commonest kinds make no `Value` of their answer.
    pub(super) fn truth(&self, expr: &'a Expr) -> Result<bool> {
        match &expr.kind {
            ExprKind::Binary(operator @ (Binary::Equal | Binary::NotEqual), left, right) => {
                let equals = self.pace().and_then(|()| self.equals(left, right));
                Ok(self.at(expr.span, equals)? == (*operator == Binary::Equal))
            }
            _ => match lend(&self.value(expr))? {
                Value::Bool(truth) => Ok(*truth),
                other => self.at(expr.span, other.clone().into_bool()),
            },
        }
    }

    #[inline]
    fn equals(&self, left: &'a Expr, right: &'a Expr) -> Result<bool> {
        if let (ExprKind::Name(name), ExprKind::Text(literal)) = (&left.kind, &right.kind)
            && let Some(answer) = self.env.peek_equals(self.env.slot(name), literal)
        {
            return Ok(answer);
        }
        let value = self.value(left);
        let value = self.at(left.span, lend(&value)?.as_present())?;
        match &right.kind {
            ExprKind::Text(literal) => equals_text(self.env, value, literal),
            _ => operators::equals(self.env, value, &self.present(right)?),
        }
    }

    fn number(&self, expr: &'a Expr) -> Result<Number> {
        self.at(expr.span, lend(&self.value(expr))?.to_number())
    }

    pub(super) fn printed(&self, expr: &'a Expr) -> Result<Text<'a>> {
        self.operand(expr, |value| value.into_printed(self.env))
    }

    /// `${expr}`. A built-in that writes its result does so without a copy.
    pub(super) fn print(&self, out: &mut Out, expr: &'a Expr) -> Result<()> {
        self.at(expr.span, self.pace())?;
        self.write(out, expr)
    }

    fn write(&self, out: &mut Out, expr: &'a Expr) -> Result<()> {
        if let Some((escape, operand)) = expr.html_escape() {
            return self.at(expr.span, self.print_escaped(out, escape, operand));
        }
        match &expr.kind {
            ExprKind::Apply(apply) => self.apply(apply, |arguments| {
                self.via(
                    expr.span,
                    functions::write(self.env, out, apply.overloads, arguments),
                )
            }),
            _ => self.at(expr.span, lend(&self.value(expr))?.print(self.env, out)),
        }
    }

    fn print_escaped(&self, out: &mut Out, escape: Escape, operand: &'a Expr) -> Result<()> {
        match &operand.kind {
            ExprKind::Apply(Apply {
                overloads,
                arguments,
                ..
            }) if overloads.iter().all(|function| {
                function.writes_plain_text() || !function.takes(arguments.len())
            }) =>
            {
                let start = out.mark();
                self.at(operand.span, self.env.check_stack())?;
                self.write(out, operand)?;
                out.escape_since(start, escape)
            }
            _ => {
                let value = self.value(operand);
                html_value(
                    self.env,
                    out,
                    escape,
                    self.at(operand.span, lend(&value)?.as_present())?,
                )
            }
        }
    }

    /// The left side of `!` or `??`.
    fn guarded(&self, expr: &'a Expr) -> Result<Value<'a>> {
        match &expr.kind {
            ExprKind::Parenthesised(inner) => {
                operators::optional(|| self.value(inner)).map(Option::unwrap_or_default)
            }
            _ => self.value(expr),
        }
    }

    fn default(&self, value: &'a Expr, default: Option<&'a Expr>) -> Result<Value<'a>> {
        match (self.guarded(value)?.given(), default) {
            (Some(value), _) => Ok(value),
            (None, Some(default)) => self.value(default),
            (None, None) => Ok(Value::Nothing),
        }
    }

    /// What a key is looked up in. There, a name that nothing defines is missing rather than `""`.
    fn container(&self, target: &'a Expr) -> Result<Value<'a>> {
        match target.name() {
            Some(name) => self.at(
                target.span,
                self.defined(name).unwrap_or_default().present(),
            ),
            None => self.present(target),
        }
    }

    #[inline]
    fn field(&self, target: &'a Expr, key: &str) -> Result<Value<'a>> {
        if let Some(record) =
            (target.name()).and_then(|name| self.env.peek_record(self.env.slot(name)))
        {
            return record.field_as_result(key);
        }
        operators::field(self.env, &self.container(target)?, key)
    }

    fn index(&self, target: &'a Expr, key: &'a Expr) -> Result<Value<'a>> {
        if let Some((owner, field, index)) = target.field_item(key)
            && let Some(name) = owner.name()
            && let Some(item) = (self.env).peek_key_item(self.env.slot(name), field, index.into())
        {
            return Ok(item);
        }
        operators::index(self.env, self.container(target)?, self.present(key)?)
    }

    /// Evaluates a built-in's arguments, on the stack if they are few, and hands them to `call`.
    fn apply<T>(
        &self,
        apply: &'a Apply,
        call: impl FnOnce(&mut [Value<'a>]) -> Result<T>,
    ) -> Result<T> {
        let function = apply.overloads[0];
        let argument = |position: usize| {
            let expr = &apply.arguments[position];
            // Only parentheses and a missing value make a guard matter.
            match expr.kind {
                ExprKind::Parenthesised(_) if function.guards(position) => self.guarded(expr),
                _ => match self.value(expr) {
                    Ok(Value::Missing) if !function.guards(position) => {
                        self.at(expr.span, Err(Error::missing()))
                    }
                    value => value,
                },
            }
        };
        let call = |arguments: &mut [Value<'a>]| {
            if function.needs_caller() {
                self.env.set_file(self.file());
            }
            call(arguments)
        };
        match apply.arguments.len() {
            1 => call(&mut [argument(0)?]),
            2 => call(&mut [argument(0)?, argument(1)?]),
            count => call(&mut gather(0..count, argument)?),
        }
    }

    fn unary(&self, operator: Unary, operand: &'a Expr) -> Result<Value<'a>> {
        Ok(match operator {
            Unary::Minus => self.number(operand)?.negated().into(),
            Unary::Plus => self.number(operand)?.into(),
            Unary::Not => (!self.truth(operand)?).into(),
        })
    }

    fn binary(&self, operator: Binary, left: &'a Expr, right: &'a Expr) -> Result<Value<'a>> {
        let arithmetic = |operation: fn(&Number, &Number, &Limits) -> Result<Number>| {
            Ok(operation(&self.number(left)?, &self.number(right)?, self.env.limits())?.into())
        };
        let equality = |wanted: bool| Ok((self.equals(left, right)? == wanted).into());
        let order = |holds: fn(std::cmp::Ordering) -> bool| {
            Ok(holds(operators::compare(
                self.env,
                &self.present(left)?,
                &self.present(right)?,
            )?)
            .into())
        };
        let logic = |decisive: bool| {
            Ok((if self.truth(left)? == decisive {
                decisive
            } else {
                self.truth(right)?
            })
            .into())
        };
        let sum = || operators::add(self.env, self.present(left)?, self.present(right)?);
        match operator {
            Binary::Add => sum(),
            Binary::Subtract => arithmetic(Number::minus),
            Binary::Multiply => arithmetic(Number::times),
            Binary::Divide => arithmetic(Number::divided_by),
            Binary::Remainder => arithmetic(|left, right, _| left.remainder(right)),
            Binary::Equal => equality(true),
            Binary::NotEqual => equality(false),
            Binary::Less => order(std::cmp::Ordering::is_lt),
            Binary::LessOrEqual => order(std::cmp::Ordering::is_le),
            Binary::Greater => order(std::cmp::Ordering::is_gt),
            Binary::GreaterOrEqual => order(std::cmp::Ordering::is_ge),
            Binary::And => logic(false),
            Binary::Or => logic(true),
        }
    }

    pub(super) fn interpolated(&self, parts: &'a [Expr]) -> Result<Text<'a>> {
        self.env.collect(|out| {
            parts.iter().try_for_each(|part| {
                self.print(out, part)?;
                self.at(part.span, self.env.pay_for(out))
            })
        })
    }

    fn sequence(&self, items: &'a [Expr]) -> Result<Value<'a>> {
        operators::sequence(self.env, gather(items, |item| self.present(item))?)
    }

    fn hash(&self, entries: &'a [(Expr, Expr)]) -> Result<Value<'a>> {
        let entries = entries
            .iter()
            .map(|(key, value)| Ok((self.printed(key)?, self.present(value)?)));
        operators::hash(self.env, entries.collect::<Result<Vec<_>>>()?)
    }

    fn range(&self, first: &'a Expr, last: Option<&'a Expr>) -> Result<Value<'a>> {
        let (first, last) = (
            self.number(first)?,
            last.map(|last| self.number(last)).transpose()?,
        );
        Ok(Seq::Range(Range::new(&first, last.as_ref())).into())
    }

    fn rows(&self, query: &'a Query) -> Result<Value<'a>> {
        let (limit, single_key) = (
            self.optional(&query.limit)?,
            self.optional(&query.single_key)?,
        );
        let filters = query.filters.iter().map(|(column, comparison, value)| {
            Ok((column.as_ref(), *comparison, self.present(value)?))
        });
        let filters = &filters.collect::<Result<Vec<_>>>()?;
        let fields: &Vec<&str> = &query.fields.iter().map(AsRef::as_ref).collect();
        let request = Request {
            directive: query.directive,
            source: &query.source.text,
            limit,
            single_key,
            filters,
            fields,
        };
        tables::rows(self.env, &request).map(Value::from)
    }
}
