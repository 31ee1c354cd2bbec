//! Built-ins whose literal arguments show that they fail, or give nothing.

use rpl_runtime::date::{self, Date, DateKind, DateStyle};
use rpl_runtime::error::quoted;
use rpl_runtime::functions::{Form, Function, Kind};
use rpl_runtime::number::Number;
use rpl_runtime::output::{Bound, Out};
use rpl_runtime::settings::{self, Setting};

use super::Checker;
use crate::check::model::{Content, Traits, Type};
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Unary};

/// Past this many different settings, those in force count as unknown.
const MOST_SETTINGS: usize = 16;

impl Checker<'_> {
    /// Notes that `setting` may have this value from here on. `None` is a computed one.
    pub(super) fn note_setting(&mut self, setting: &Setting, value: Option<&str>) {
        let is_about_dates = setting.name == settings::LOCALE.name
            || ["date_format", "time_format", "datetime_format"].contains(&setting.name);
        let Some(mut changed) = self.settings.last().filter(|_| is_about_dates).cloned() else {
            return;
        };
        match value.map(|value| (setting.apply)(&mut changed, value)) {
            Some(Ok(())) if self.settings.contains(&changed) => {}
            Some(Ok(())) if self.settings.len() < MOST_SETTINGS => self.settings.push(changed),
            _ => self.settings.clear(),
        }
    }

    /// What is known of the text that a call of one of the `chosen` overloads gives.
    pub(super) fn content(
        &mut self,
        chosen: &[&Function],
        arguments: &[Expr],
        first: Type,
    ) -> Content {
        let takes = |kind| {
            let mut formats = chosen.iter().filter_map(|function| function.parameter(1));
            formats.any(|format| format.kind == kind)
        };
        match (chosen[0].name, arguments) {
            ("trim", _) => first.content,
            ("string", [_, format]) if takes(Kind::DateFormat) && !takes(Kind::NumberFormat) => {
                let pattern = format.literal_text();
                let pattern = pattern.filter(|pattern| !date::is_named_format(pattern));
                pattern.map_or(Content::Unknown, |it| Content::Date(self.store.symbol(it)))
            }
            _ => Content::Unknown,
        }
    }

    pub(super) fn conversion(
        &mut self,
        function: &Function,
        span: Span,
        arguments: &[Expr],
        first: Type,
    ) {
        match (function.form, function.name, arguments) {
            (Form::Builtin, "date", _) => self.read_date(DateKind::Date, span, arguments, first),
            (Form::Builtin, "time", _) => self.read_date(DateKind::Time, span, arguments, first),
            (Form::Builtin, "datetime", _) => {
                self.read_date(DateKind::DateTime, span, arguments, first);
            }
            (Form::Builtin, "number", [value]) => self.read_number(span, value, first),
            (Form::Builtin, "substring", [_, start, end]) if is_below(end, start) => {
                let message = "this ends before it starts, so `?substring` fails";
                let hint = "the second argument is the position of the end, not a length";
                self.warn(Code::BadValue, end.span, message, hint);
            }
            (Form::Builtin, "chunk", [_, size, ..])
                if number(size).is_some_and(|it| it < Number::from(1)) =>
            {
                let message = "a chunk holds at least one item, so `?chunk` fails";
                self.warn(
                    Code::BadValue,
                    size.span,
                    message,
                    "give the size of each chunk",
                );
            }
            (Form::Modifier, "range", [_, bounds @ ..]) => self.range(bounds),
            _ => {}
        }
    }

    fn range(&mut self, bounds: &[Expr]) {
        let (start, end) = match bounds {
            [end] => (Some(Number::from(0)), end),
            [start, end, ..] => (number(start), end),
            [] => return,
        };
        if number(end)
            .zip(start)
            .is_some_and(|(end, start)| end <= start)
        {
            let message = "this `range` does not end after its start, so it is always empty";
            let hint = "give the start and then the end, not a length: `range:3:5` is two members";
            self.warn(Code::BadValue, end.span, message, hint);
        }
    }

    /// A text that `value` gives under `style`, if its form is known.
    fn example(&self, value: &Expr, found: Type, style: &DateStyle) -> Option<String> {
        const THURSDAY_AFTERNOON: Date = Date::new(1_732_808_730_000, DateKind::DateTime);
        let Content::Date(pattern) = found.content else {
            return value.literal_text().map(str::to_owned);
        };
        let bound = Bound {
            name: "string_size",
            bytes: 1 << 16,
        };
        let (mut out, pattern) = (Out::new(String::new(), bound), self.store.name(pattern));
        style.write_as(&mut out, THURSDAY_AFTERNOON, pattern).ok()?;
        found.is_only(Traits::TEXT).then(|| out.into_string())
    }

    fn read_date(&mut self, kind: DateKind, span: Span, arguments: &[Expr], first: Type) {
        let format = match arguments.get(1).map(Expr::literal_text) {
            Some(None) => return,
            // A malformed pattern has its own diagnostic.
            Some(Some(it)) if !date::is_named_format(it) && date::parse_pattern(it).is_err() => {
                return;
            }
            format => format.flatten(),
        };
        let errors = self.settings.iter().map(|settings| {
            let text = self.example(&arguments[0], first, &settings.dates)?;
            settings.dates.parse(&text, kind, format).err()
        });
        let Some(error) = errors
            .collect::<Option<Vec<_>>>()
            .and_then(|mut all| all.pop())
        else {
            return;
        };
        let hint = match first.content {
            Content::Date(pattern) => format!(
                "the text was written by the pattern {}: read it by the same, or keep the date itself",
                quoted(self.store.name(pattern))
            ),
            _ => "give the pattern that the text has, as in `?date(\"yyyy-MM-dd\")`".to_owned(),
        };
        let message = format!("this conversion fails: {}", error.message());
        self.warn(Code::BadConversion, span, message, hint);
    }

    fn read_number(&mut self, span: Span, value: &Expr, found: Type) {
        let text = self.example(value, found, &DateStyle::DEFAULT);
        if let Some(Err(error)) = text.as_deref().map(Number::parse) {
            let message = format!("this conversion fails: {}", error.message());
            let hint = "`?number` reads only digits, a sign and a `.`";
            self.warn(Code::BadConversion, span, message, hint);
        }
    }
}

/// The value of a number literal, which may have a minus sign.
fn number(expr: &Expr) -> Option<Number> {
    match &expr.bare().kind {
        ExprKind::Number(number) => Some(number.clone()),
        ExprKind::Unary(Unary::Minus, operand) => Some(number(operand)?.negated()),
        _ => None,
    }
}

fn is_below(a: &Expr, b: &Expr) -> bool {
    number(a).zip(number(b)).is_some_and(|(a, b)| a < b)
}
