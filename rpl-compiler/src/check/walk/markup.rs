//! Interpolations, and where in the message they land.

use super::Checker;
use super::reporting::conversion;
use crate::check::model::{Traits, Type};
use crate::diagnostics::Code;
use crate::syntax::ast::{Expr, ExprKind};

/// What the text so far says about the place of the next interpolation.
#[derive(Clone, Copy, Default)]
pub(super) struct Output {
    is_html: bool,
    in_url: bool,
    /// Whether `<@html_escape>` is around.
    pub is_escaped: bool,
    /// Inside a capture, what is known of its text.
    capture: Option<Type>,
}

impl Output {
    pub fn follow(&mut self, text: &str) {
        let opens_tag = |(at, _)| {
            text[at + 1..].starts_with(|next: char| next == '/' || next.is_ascii_alphabetic())
        };
        self.is_html = self.is_html || text.match_indices('<').any(opens_tag);
        self.in_url = ends_in_url(text, self.in_url);
    }

    /// Gives the state to go back to after the capture.
    pub fn start_capture(&mut self) -> Self {
        std::mem::replace(
            self,
            Self {
                capture: Some(Type::TEXT),
                ..Self::default()
            },
        )
    }

    pub fn captured(self) -> Type {
        self.capture.unwrap_or(Type::TEXT)
    }
}

/// Whether a URL is still open at the end of `text`.
pub(super) fn ends_in_url(text: &str, started_in_url: bool) -> bool {
    let word = text
        .rsplit(|next: char| next.is_whitespace() || "\"'<>".contains(next))
        .next()
        .unwrap_or(text);
    let before = text[..text.len() - word.len()]
        .strip_suffix(['"', '\''])
        .unwrap_or_default()
        .as_bytes();
    let follows = |attribute: &str| {
        before[before.len().saturating_sub(attribute.len())..]
            .eq_ignore_ascii_case(attribute.as_bytes())
    };
    (started_in_url && word.len() == text.len())
        || word.contains("://")
        || follows("href=")
        || follows("src=")
}

impl Checker<'_> {
    /// `${value}`.
    pub(super) fn print(&mut self, value: &Expr) {
        let printed = self.printed(value);
        if self.run.output.in_url {
            self.in_url(value, printed);
        }
        let output = &mut self.run.output;
        if output.is_escaped || !printed.has(Traits::FROM_RECORD) || !printed.may_be(Traits::TEXT) {
            return;
        }
        if let Some(capture) = &mut output.capture {
            *capture = capture.with(Traits::FROM_RECORD);
        } else if output.is_html && self.is_rpl() && !self.run.file.source.name.ends_with(".txt") {
            let message = "text from the record goes into HTML unescaped";
            let hint = "add `?html`, or use the `escape = html` option";
            self.report(
                self.error(Code::UnescapedText, value.span, message, hint)
                    .warning_if(true),
            );
        }
    }

    /// The type of a value that becomes text.
    pub(super) fn printed(&mut self, value: &Expr) -> Type {
        let found = self.present(value);
        if found.samples().any(|sample| sample.is_printable()) {
            return found;
        }
        self.not_printable(value, found);
        Type::ANY
    }

    #[cold]
    pub(super) fn not_printable(&mut self, value: &Expr, found: Type) {
        let message = format!(
            "{} is {}, which cannot be printed",
            self.quote(value.span),
            found.describe()
        );
        self.report_about(
            found,
            self.error(
                Code::NotPrintable,
                value.span,
                message,
                conversion(found, "a string"),
            ),
        );
    }

    /// Notes that `value` becomes part of a URL.
    pub(super) fn in_url(&mut self, value: &Expr, printed: Type) {
        if printed.has(Traits::GROUPED)
            && self.is_rpl()
            && !matches!(value.kind, ExprKind::Interpolated(_))
        {
            let message = "this integer goes into a URL, and from 1000 up it prints as `1,000`";
            self.report(
                self.error(
                    Code::NumberInUrl,
                    value.span,
                    message,
                    "add `?c` to the number",
                )
                .warning_if(true),
            );
        }
    }
}
