//! SmartTpl's rules, spelt out as operations of the shared tree.

use rpl_runtime::functions::{self, Form, Kind, Overloads};
use rpl_runtime::number::Number;

use crate::source::Span;
use crate::syntax::ast::{Apply, Binary, Expr, ExprKind, Name, Unary};
use crate::syntax::report::LINK;

/// An operator between two operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Matches,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// How an expression is written, which decides how it is compared and whether it is encoded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Written {
    /// A number literal, or arithmetic.
    Number,
    /// `true`, `false`, a comparison or a logical operation.
    Truth,
    /// A string literal.
    Text,
    /// A variable, or anything with a key or a modifier.
    Path,
    /// A path that `escape` has just made into HTML.
    Html,
    /// A path with `raw` among its modifiers.
    Raw,
}

/// How printed paths are encoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// By the intrinsic of this name, whatever the modifiers did.
    Always(&'static str),
    /// For HTML, unless that has been done: the `escape = html` option.
    HtmlOnce,
}

const PRINT_RAW: &str = "print_raw";
const PRINT_HTML: &str = "print_html";

impl Mode {
    pub const RAW: Self = Self::Always(PRINT_RAW);

    pub fn named(name: &str) -> Option<Self> {
        Some(Self::Always(match name {
            "html" => PRINT_HTML,
            "url" => "print_url",
            "json" => "print_json",
            "base64" => "print_base64",
            "raw" | "null" => PRINT_RAW,
            _ => return None,
        }))
    }
}

/// An expression, with what the parser still has to know of it.
pub(super) struct Operand {
    pub expr: Expr,
    /// How much depth it adds to the tree.
    pub height: usize,
    written: Written,
}

impl Operand {
    fn new(kind: ExprKind, span: Span, written: Written, height: usize) -> Self {
        Self {
            expr: Expr { kind, span },
            height,
            written,
        }
    }

    pub fn literal(kind: ExprKind, span: Span) -> Self {
        let written = match kind {
            ExprKind::Number(_) => Written::Number,
            ExprKind::Bool(_) => Written::Truth,
            _ => Written::Text,
        };
        Self::new(kind, span, written, 0)
    }

    pub fn variable(name: Name) -> Self {
        Self::new(ExprKind::LooseName(name.text), name.span, Written::Path, 0)
    }

    pub fn is_path(&self) -> bool {
        matches!(self.written, Written::Path | Written::Html | Written::Raw)
    }

    /// What a path is after one more key or modifier.
    fn continued(&self) -> Written {
        if self.written == Written::Raw {
            Written::Raw
        } else {
            Written::Path
        }
    }

    fn call(
        overloads: Overloads,
        arguments: Vec<Self>,
        name_span: Span,
        span: Span,
        written: Written,
    ) -> Self {
        // Generated code nests a conversion and a call.
        let height = arguments
            .iter()
            .map(|argument| argument.height)
            .max()
            .unwrap_or(0)
            + 2 * LINK;
        let arguments = arguments
            .into_iter()
            .map(|argument| argument.expr)
            .collect();
        Self::new(
            ExprKind::Apply(Apply {
                overloads,
                name_span,
                arguments,
            }),
            span,
            written,
            height,
        )
    }

    fn intrinsic(name: &str, arguments: Vec<Self>, span: Span, written: Written) -> Self {
        Self::call(intrinsic(name), arguments, span, span, written)
    }

    /// `self.key` or `self[key]`, whose last token is `last`.
    pub fn member(self, key: Self, last: Span) -> Self {
        let (span, written) = (self.expr.span.to(last), self.continued());
        if matches!(&self.expr.kind, ExprKind::LooseName(name) if name == "smarty")
            && key.expr.literal_text() == Some("now")
        {
            return Self::intrinsic("unix_time", Vec::new(), span, written);
        }
        let height = self.height.max(key.height) + 2 * LINK;
        Self::new(
            ExprKind::LooseIndex(self.expr.into(), key.expr.into()),
            span,
            written,
            height,
        )
    }

    /// `self|name:parameters`, whose last token is `last`.
    pub fn modified(self, name: Name, parameters: Vec<Self>, last: Span) -> Self {
        let span = self.expr.span.to(last);
        let is_html = || {
            parameters
                .first()
                .is_none_or(|mode| mode.expr.literal_text() == Some("html"))
        };
        let written = match (name.text.as_str(), self.written) {
            ("raw", _) => return Self::new(self.expr.kind, span, Written::Raw, self.height),
            (_, Written::Raw) => Written::Raw,
            ("escape", _) if is_html() => Written::Html,
            ("nl2br", Written::Html) => Written::Html,
            _ => Written::Path,
        };
        let mut arguments = vec![self];
        arguments.extend(parameters);
        // An earlier overload may only be there to pass lists and maps through.
        let modifier = functions::find(Form::Modifier, &name.text)
            .and_then(|overloads| Some((overloads, overloads.last()?.arity())));
        let overloads = match modifier {
            Some((overloads, arity)) if arguments.len() >= *arity.start() => {
                arguments.truncate(*arity.end());
                overloads
            }
            _ => {
                arguments.truncate(1);
                arguments.push(Self::literal(ExprKind::Text(name.text), name.span));
                intrinsic("idle_modifier")
            }
        };
        Self::call(overloads, arguments, name.span, span, written)
    }

    /// The same as a boolean.
    pub fn truth(self) -> Self {
        if self.written == Written::Truth {
            return self;
        }
        let span = self.expr.span;
        Self::intrinsic("loose_truth", vec![self], span, Written::Truth)
    }

    pub fn not(self) -> Self {
        let Self {
            expr,
            height,
            written,
        } = self.truth();
        let span = expr.span;
        Self::new(
            ExprKind::Unary(Unary::Not, expr.into()),
            span,
            written,
            height + LINK,
        )
    }

    pub fn negated(self) -> Self {
        Self::literal(ExprKind::Number(Number::ZERO), self.expr.span)
            .joined(Operator::Subtract, self)
    }

    /// `self operator right`.
    pub fn joined(self, operator: Operator, right: Self) -> Self {
        let either = |written| self.written == written || right.written == written;
        let (name, written) = match operator {
            Operator::Or => return self.logic(Binary::Or, right),
            Operator::And => return self.logic(Binary::And, right),
            Operator::NotEqual => return self.joined(Operator::Equal, right).not(),
            Operator::LessOrEqual => return self.joined(Operator::Greater, right).not(),
            Operator::GreaterOrEqual => return self.joined(Operator::Less, right).not(),
            Operator::Equal if either(Written::Number) => ("equal_numbers", Written::Truth),
            Operator::Equal if either(Written::Truth) => return self.logic(Binary::Equal, right),
            Operator::Equal => ("equal_texts", Written::Truth),
            Operator::Matches => ("pattern_found", Written::Truth),
            Operator::Less => ("loose_less", Written::Truth),
            Operator::Greater => ("loose_greater", Written::Truth),
            Operator::Add => ("loose_plus", Written::Number),
            Operator::Subtract => ("loose_minus", Written::Number),
            Operator::Multiply => ("loose_times", Written::Number),
            Operator::Divide => ("loose_divide", Written::Number),
            Operator::Remainder => ("loose_remainder", Written::Number),
        };
        let span = self.expr.span.to(right.expr.span);
        Self::intrinsic(name, vec![self, right], span, written)
    }

    fn logic(self, operator: Binary, right: Self) -> Self {
        let (left, right) = (self.truth(), right.truth());
        let (span, height) = (
            left.expr.span.to(right.expr.span),
            left.height.max(right.height) + LINK,
        );
        Self::new(
            ExprKind::Binary(operator, left.expr.into(), right.expr.into()),
            span,
            Written::Truth,
            height,
        )
    }

    /// The text that `{self}` prints.
    pub fn printed(self, mode: Mode) -> Expr {
        let printer = match (mode, self.written) {
            (Mode::Always(printer), Written::Path | Written::Html) => printer,
            (Mode::HtmlOnce, Written::Path) => PRINT_HTML,
            _ => PRINT_RAW,
        };
        let is_text = match &self.expr.kind {
            ExprKind::Apply(apply) => apply
                .overloads
                .iter()
                .all(|function| function.result == Kind::Written),
            _ => self.written == Written::Text,
        };
        if is_text && printer == PRINT_RAW {
            return self.expr;
        }
        let span = self.expr.span;
        Self::intrinsic(printer, vec![self], span, Written::Text).expr
    }
}

fn intrinsic(name: &str) -> Overloads {
    functions::find(Form::Intrinsic, name).expect("the runtime declares SmartTpl's intrinsics")
}

/// What stands for a `{mode=name}` that is not known: it prints nothing, and shows the checker the name.
pub(super) fn unknown_mode(name: Name) -> Expr {
    let text = |text| Operand::literal(ExprKind::Text(text), name.span);
    let escape = Name {
        text: "escape".to_owned(),
        span: name.span,
    };
    text(String::new())
        .modified(escape, vec![text(name.text)], name.span)
        .printed(Mode::RAW)
}
