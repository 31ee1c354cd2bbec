//! Recording findings, and the words that many of them share.

use super::Checker;
use crate::check::findings::{Event, Finding};
use crate::check::literals::Fault;
use crate::check::model::{Traits, Type};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::Expr;

impl Checker<'_> {
    pub(super) fn error(
        &self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, &self.run.file.source, span, message, hint)
    }

    /// The diagnostic of an [`UnsetName`](crate::check::findings::UnsetName), which gets its words
    /// once the whole template has been walked.
    pub(super) fn unset_name(&self, span: Span) -> Diagnostic {
        self.error(Code::UnknownName, span, "", "")
    }

    pub(super) fn record(&mut self, finding: Finding) {
        self.run
            .events
            .push((Event::Found(Box::new(finding)), self.run.guards));
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.report_about(Type::NEVER, diagnostic);
    }

    pub(super) fn warn(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.report(self.error(code, span, message, hint).warning_if(true));
    }

    /// Reports a mistake that is only as certain as the type of `subject`.
    pub(super) fn report_about(&mut self, subject: Type, diagnostic: Diagnostic) {
        // The parser refuses some literals of the wrong type itself.
        let (errors, span) = (&self.run.file.errors, diagnostic.place.span);
        let next = errors.get(errors.partition_point(|error| error.place.span.start < span.start));
        if diagnostic.code == Code::WrongType
            && next.is_some_and(|error| error.place.span.start < span.end)
        {
            return;
        }
        self.record(Finding {
            diagnostic: diagnostic.warning_if(subject.has(Traits::DOUBTFUL)),
            rests_on_argument: subject.has(Traits::ARGUMENT),
            unset: None,
        });
    }

    pub(super) fn report_literal(&mut self, span: Span, fault: Fault) {
        let is_suspicion = fault.is_suspicion();
        self.report(
            self.error(fault.code, span, fault.message, fault.hint)
                .warning_if(is_suspicion),
        );
    }

    /// Reports that `user` needs `expected`, and cannot have it from `expr`.
    #[cold]
    pub(super) fn mismatch(&mut self, expr: &Expr, found: Type, user: &str, expected: &str) {
        self.report_about(found, self.mismatched(expr, found, user, expected));
    }

    pub(super) fn mismatched(
        &self,
        expr: &Expr,
        found: Type,
        user: &str,
        expected: &str,
    ) -> Diagnostic {
        let message = format!(
            "{user} needs {expected}, but {} is {}",
            self.quote(expr.span),
            found.describe()
        );
        self.error(
            Code::WrongType,
            expr.span,
            message,
            conversion(found, expected),
        )
    }

    /// A short piece of the template for a message.
    pub(super) fn quote(&self, span: Span) -> String {
        const MOST_BYTES: usize = 48;
        match self.run.file.source.slice(span) {
            text if text.is_empty()
                || text.len() > MOST_BYTES
                || text.contains(char::is_control) =>
            {
                "this".to_owned()
            }
            text => format!("`{text}`"),
        }
    }
}

/// How to get from `found` to what is `expected`.
pub(super) fn conversion(found: Type, expected: &str) -> &'static str {
    let wants = |noun| expected.contains(noun);
    match () {
        () if found.has(Traits::MACRO) => "call a macro as `<@name/>`",
        () if found.has(Traits::FUNCTION) => "call a function as `name(...)`",
        () if wants("macro") || wants("function") => {
            "a variable may be hiding the routine of that name"
        }
        () if wants("boolean") => "compare it with something, or test it with `?has_content`",
        () if found.has(Traits::BOOL) => "choose the words with `?string(\"yes\", \"no\")`",
        () if found.has(Traits::SEQUENCE) => {
            "go through it with `<#list>`, or use `[0]`, `?size` or `?join(\", \")`"
        }
        () if found.has(Traits::HASH) && wants("sequence") => "list its `?keys` or its `?values`",
        () if found.has(Traits::HASH) => "name one of its fields",
        () if wants("hash") => {
            "only records, hashes and rows have fields; a built-in follows a `?`"
        }
        () if found.has(Traits::TEXT) && wants("number") => "convert it with `?number`",
        () if found.has(Traits::TEXT) && wants("date") => "read it with `?date(\"yyyy-MM-dd\")`",
        () if found.has(Traits::TEXT) && wants("sequence") => {
            "cut it into parts with `?split(\",\")`"
        }
        () if found.has(Traits::NUMBER) && wants("date") => {
            "convert milliseconds with `?number_to_datetime`"
        }
        () if found.has(Traits::NUMBER) && wants("sequence") => {
            "count up to it with a range, as in `1..n`"
        }
        () if found.has(Traits::DATE) && wants("number") => {
            "move a date with `dayadd`, or take its milliseconds with `?long`"
        }
        () if wants("string") => "convert it with `?string`",
        () => "use a value of that type",
    }
}

/// The first few of `names`, as the end of a sentence.
pub(super) fn listed<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<String> = names
        .into_iter()
        .take(MOST + 1)
        .map(|name| format!("`{name}`"))
        .collect();
    if let Some(surplus) = shown.get_mut(MOST) {
        *surplus = "...".to_owned();
    }
    if shown.is_empty() {
        "none".to_owned()
    } else {
        shown.join(", ")
    }
}
