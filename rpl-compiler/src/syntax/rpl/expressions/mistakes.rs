//! Explaining a token that does not fit.

use super::lexer::is_curly_quote;
use super::{Bracket, END_OF_EXPRESSION, Enclosure, Kind, Parser, Token};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::rpl::freemarker;
use crate::syntax::rpl::report::excerpt;

impl Parser<'_, '_> {
    /// Fails because the next token starts something that only FreeMarker has.
    pub fn fail_as_freemarker(&mut self, feature: &str, instead: &str) {
        self.fail(freemarker::only(self.report, self.span(), feature, instead));
    }

    /// Fails because the next token is not `wanted`.
    #[cold]
    pub fn expected(&mut self, wanted: &str) {
        if self.has_failed() {
            return;
        }
        if let Some(string) = self.runaway_string() {
            self.token = string;
            let error = self.unclosed_string();
            let quote = self.written().find(['"', '\'']).unwrap_or_default();
            self.token.start += quote + 1;
            return self.fail(error);
        }
        let error = self.known_mistake().unwrap_or_else(|| self.misfit(wanted));
        self.fail(error);
    }

    /// The string that lacks its closing quote, if that is the likely mistake: it would have run
    /// past the end of the tag to some other string's opening quote.
    fn runaway_string(&self) -> Option<Token> {
        if self.at(Kind::UnclosedString) && self.previous.kind != Kind::String {
            return Some(self.token);
        }
        let content = &self.text[self.previous.start..self.previous.end];
        let closer = self.closer()?;
        let has_run_away = self.previous.kind == Kind::String
            && self.previous.end == self.token.start
            && content
                .split_once(closer)
                .is_some_and(|(_, after)| after.contains(['\n', '<', '{']));
        has_run_away
            .then_some(self.previous)
            .or(self.at(Kind::UnclosedString).then_some(self.token))
    }

    fn closer(&self) -> Option<char> {
        match self.enclosure {
            Enclosure::Tag => Some('>'),
            Enclosure::Interpolation => Some('}'),
            Enclosure::Nothing => None,
        }
    }

    fn unclosed_string(&self) -> Diagnostic {
        let start = self.token.start;
        let mut line = self.rest().split(['\n', '>', '}']);
        match line.next().and_then(|line| line.find(is_curly_quote)) {
            Some(at) => self.damaged_quote(start + at..start + at + '”'.len_utf8()),
            None => {
                let quote = self.span_of(start..start + 1);
                self.report.error(
                    Code::Unclosed,
                    quote,
                    "this string is never closed",
                    "add the closing quote",
                )
            }
        }
    }

    fn damaged_quote(&self, place: std::ops::Range<usize>) -> Diagnostic {
        let message = format!("`{}` is not a quote in RPL", &self.text[place.clone()]);
        self.report.error(
            Code::DamagedQuotes,
            self.span_of(place),
            message,
            "an editor may have rewritten it: write a plain `\"` or `'`",
        )
    }

    /// The error for a token that is wrong wherever it stands.
    fn known_mistake(&self) -> Option<Diagnostic> {
        let error = |code, message, hint| self.report.error(code, self.span(), message, hint);
        let only = |feature, instead| freemarker::only(self.report, self.span(), feature, instead);
        let starts = |starts: &[&str]| starts.iter().any(|start| self.rest().starts_with(start));
        let is_arrow = self.text[..self.token.start].ends_with('-')
            && starts(&[">", "&gt;"])
            && !self.brackets.is_empty();
        Some(match self.token.kind {
            Kind::DamagedQuote => self.damaged_quote(self.token.start..self.token.end),
            Kind::UnclosedComment => error(
                Code::Unclosed,
                "this comment is never closed",
                "end it with `-->`",
            ),
            _ if is_arrow => only("a lambda", "use a `<#list>` with an `<#if>` inside"),
            _ if starts(&["&amp;&amp;", "\\and"]) => only("this spelling of `&&`", "write `&&`"),
            _ if starts(&["\\-", "\\.", "\\:"]) => only(
                "an escape in a name",
                "write `hash['a-b']`, or `.vars['a-b']` for a top-level name",
            ),
            _ if starts(&["\u{a0}", "&nbsp;", "&#160;"]) => error(
                Code::Syntax,
                "a no-break space is not white space in RPL",
                "an editor may have put it in: write a plain space",
            ),
            _ => return None,
        })
    }

    fn misfit(&self, wanted: &str) -> Diagnostic {
        let found = match self.token.kind {
            Kind::End => "the end of the text".to_owned(),
            _ => format!("`{}`", excerpt(self.written())),
        };
        let complaint = format!("expected {wanted}, found {found}");
        if let (false, Some(closer)) = (self.find_end(self.token.start).is_closed, self.closer()) {
            let (span, what, closer) = match self.brackets.last() {
                Some(&(bracket, span)) => (span, "bracket", closer_of(bracket)),
                None if closer == '>' => (self.opener, "tag", closer),
                None => (self.opener, "interpolation", closer),
            };
            return self
                .report
                .error(
                    Code::Unclosed,
                    span,
                    format!("this {what} is never closed"),
                    format!("add the `{closer}`"),
                )
                .with_related(self.span(), complaint);
        }
        if self.at(Kind::Interpolation) {
            return self.interpolation_in_tag(self.span());
        }
        let hint = self
            .advice()
            .map_or_else(|| self.general_advice(wanted), str::to_owned);
        let mut error = self
            .report
            .error(Code::Syntax, self.span(), complaint, hint);
        if let (Some(&(_, span)), true) = (self.brackets.last(), wanted.starts_with('`')) {
            error = error.with_related(span, "opened here");
        }

        error
    }

    /// What to do about a token that is none of the well-known slips.
    fn general_advice(&self, wanted: &str) -> String {
        let previous = excerpt(&self.text[self.previous.start..self.previous.end]);
        let found = excerpt(self.written());
        let wants_end = matches!(wanted, "`>`" | "`}`" | "`)`" | "`]`" | END_OF_EXPRESSION);
        if wants_end && self.at_expression() && self.previous.kind != Kind::Stray {
            format!("join `{found}` to what precedes it with an operator, or remove it")
        } else if wants_end && matches!(self.token.kind, Kind::Close(_)) {
            format!("check that the brackets pair up: {wanted} is due before this one")
        } else if self.at_word() && !self.at(Kind::Name) && !wanted.starts_with('`') {
            format!(
                "`{found}` is a reserved word: write {wanted} before it, or choose another name"
            )
        } else if wants_end && !self.at(Kind::End) {
            format!("remove `{found}`, or put it in quotes if it is text")
        } else if previous.is_empty() {
            format!("start with {wanted}")
        } else {
            format!("write {wanted} after `{previous}`")
        }
    }

    /// What to do about a well-known slip.
    fn advice(&self) -> Option<&'static str> {
        let previous = &self.text[self.previous.start..self.previous.end];
        Some(match (self.previous.kind, self.written()) {
            (_, "and" | "AND") => "write `&&`",
            (_, "or" | "OR") => "write `||`",
            (_, "eq") => "write `==`",
            (_, "ne" | "neq") => "write `!=`",
            (Kind::Name, _) if previous == "not" => "write `!`",
            (Kind::Operator(_), "=") if matches!(previous, "==" | "!=") => "write `==` or `!=`",
            (Kind::Comma, ")" | "]" | "}") => "remove the last comma",
            (_, ",") if self.brackets.is_empty() && self.second().kind == Kind::Name => {
                "named parameters take no commas"
            }
            (Kind::Number, word) if word.starts_with(['e', 'E']) => {
                "a number has no exponent: write all its digits"
            }
            (Kind::Dot, _) if self.at(Kind::Number) => {
                "write `0.5` for a fraction, and `items[0]` for an item"
            }
            (_, ":") if self.brackets.is_empty() => "to choose a text, write `test?string(a, b)`",
            (_, "==" | "!=" | "<" | "<=" | "lt" | "lte" | "gt" | "gte")
                if !matches!(self.previous.kind, Kind::Operator(_) | Kind::Stray) =>
            {
                "one `=` assigns, and two comparisons are joined by `&&`"
            }
            _ => return None,
        })
    }

    pub(super) fn interpolation_in_tag(&self, span: Span) -> Diagnostic {
        let message = "an interpolation cannot stand inside a tag or an expression";
        self.report.error(
            Code::InterpolationInTag,
            span,
            message,
            "write the expression by itself: `name`, not `${name}`",
        )
    }
}

pub(super) fn closer_of(bracket: Bracket) -> char {
    match bracket {
        Bracket::Round => ')',
        Bracket::Square => ']',
        Bracket::Curly => '}',
    }
}
