//! Reading text and tags.

mod blocks;

use self::blocks::Open;
use super::expressions::{Parse, Parser};
use super::lexer::starts_with_space;
use super::lower::{self, Mode};
use super::smarty;
use crate::diagnostics::{Code, suggest};
use crate::source::Span;
use crate::syntax::ParseOptions;
use crate::syntax::ast::{Block, Branch, Each, Expr, ExprKind, Name, Stmt, StmtKind};
use crate::syntax::report::{LEVEL, Report, excerpt};

/// The words that white space and more must follow.
const HEADS: [&str; 4] = ["if", "elseif", "foreach", "assign"];
/// The words that make a tag alone.
const WORDS: [&str; 10] = [
    "else",
    "/if",
    "endif",
    "foreachelse",
    "/foreach",
    "ldelim",
    "rdelim",
    "literal",
    "/literal",
    "escape",
];

pub(super) fn read(text: &str, start: usize, options: &ParseOptions, report: &mut Report) -> Block {
    let mode = if options.escapes_html {
        Mode::HtmlOnce
    } else {
        Mode::RAW
    };
    let mut reader = Reader {
        text,
        start,
        report,
        mode,
        block: Vec::new(),
        open: Vec::new(),
    };
    let mut offset = start;
    while offset < text.len() && !reader.report.has_given_up() {
        let mut braces = text[offset..].match_indices('{').map(|(at, _)| offset + at);
        let tag = braces.find(|at| !starts_with_space(&text[at + 1..]));
        reader.copy((offset..tag.unwrap_or(text.len())).into());
        offset = tag.map_or(text.len(), |at| reader.tag(at));
    }
    while !reader.open.is_empty() {
        reader.close_unclosed();
    }
    reader.block
}

struct Reader<'t, 'r> {
    text: &'t str,
    start: usize,
    report: &'r mut Report,
    mode: Mode,
    /// The innermost block so far.
    block: Block,
    open: Vec<Open>,
}

impl Reader<'_, '_> {
    fn copy(&mut self, span: Span) {
        self.write(&self.text[span.range()], span);
    }

    fn write(&mut self, text: &str, span: Span) {
        match self.block.last_mut() {
            _ if text.is_empty() => {}
            Some(Stmt {
                kind: StmtKind::Text(before),
                span: whole,
            }) => {
                before.push_str(text);
                *whole = whole.to(span);
            }
            _ => self.push(StmtKind::Text(text.to_owned()), span),
        }
    }

    fn push(&mut self, kind: StmtKind, span: Span) {
        self.report.counts(span);
        self.block.push(Stmt { kind, span });
    }

    fn object(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.report
            .add(self.report.error(code, span, message, hint));
    }

    /// Reads the rest of a tag with `rule`. Gives the result unless there was a mistake, and the tag.
    fn parse<T>(
        &mut self,
        opener: Span,
        rule: impl FnOnce(&mut Parser<'_, '_>) -> Parse<T>,
    ) -> (Option<T>, Span) {
        let mut parser = Parser::new(self.text, self.report, opener, self.open.len() * LEVEL);
        let result = rule(&mut parser).and_then(|result| parser.close().map(|()| result));
        (result.ok(), parser.finish())
    }

    /// Reads the tag whose `{` is at `start`, and gives the offset to carry on from.
    fn tag(&mut self, start: usize) -> usize {
        let inside = &self.text[start + 1..];
        let after = inside.strip_prefix('/').unwrap_or(inside);
        let after = after.trim_start_matches(|next: char| next.is_ascii_alphabetic());
        let word = inside[..inside.len() - after.len()].to_ascii_lowercase();
        let opener = Span::from(start..self.text.len() - after.len());
        let tag = match word.as_str() {
            "" | "not" | "true" | "false" => self.print_or_assign(start),
            "mode" if after.starts_with('=') => self.mode((start..opener.end + 1).into()),
            word if WORDS.contains(&word) && after.starts_with('}') => {
                self.word(word, (start..opener.end + 1).into())
            }
            word if HEADS.contains(&word) => {
                // Without anything after the word, the parser has a better complaint.
                if !starts_with_space(after) && !after.starts_with('}') && !after.is_empty() {
                    self.object(
                        Code::Syntax,
                        opener,
                        format!("white space must follow `{{{word}`"),
                        "put a space after the word",
                    );
                }
                self.head(word, opener)
            }
            word => self.unknown(word, opener),
        };
        tag.end
    }

    fn print_or_assign(&mut self, start: usize) -> Span {
        let mode = self.mode;
        let (kind, tag) = self.parse((start..start + 1).into(), |parser| {
            let value = parser.value()?;
            match plain_variable(&value.expr).filter(|_| parser.eat("=")) {
                Some(name) => Ok(StmtKind::Bind {
                    name,
                    value: parser.value()?.expr,
                }),
                None => Ok(StmtKind::Print(value.printed(mode))),
            }
        });
        self.block.extend(kind.map(|kind| Stmt { kind, span: tag }));
        tag
    }

    fn mode(&mut self, opener: Span) -> Span {
        let (name, tag) = self.parse(opener, |parser| parser.name("the name of a mode"));
        if let Some(name) = name {
            let mode = Mode::named(&name.text);
            self.set_mode(mode, tag);
            if mode.is_none() {
                self.push(StmtKind::Print(lower::unknown_mode(name)), tag);
            }
        }
        tag
    }

    fn set_mode(&mut self, mode: Option<Mode>, tag: Span) {
        if tag.start == self.start {
            self.mode = mode.unwrap_or(self.mode);
        } else {
            let hint = "move it before all other text, white space included";
            self.object(
                Code::MisplacedDirective,
                tag,
                "the mode must be set at the very start",
                hint,
            );
        }
    }

    /// A tag that is a word alone.
    fn word(&mut self, word: &str, tag: Span) -> Span {
        match word {
            "ldelim" => self.write("{", tag),
            "rdelim" => self.write("}", tag),
            "escape" => self.set_mode(Mode::named("html"), tag),
            "literal" => return self.literal(tag),
            "else" => self.divide("if", tag, None),
            "foreachelse" => self.divide("foreach", tag, None),
            "endif" => self.end("if", tag),
            end_tag => self.end(&end_tag[1..], tag),
        }
        tag
    }

    fn literal(&mut self, tag: Span) -> Span {
        const END: &str = "{/literal}";
        let text = self.text;
        let is_end = |at: &usize| {
            text.get(*at..at + END.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(END))
        };
        let Some(end) = text[tag.end..]
            .match_indices('{')
            .map(|(at, _)| tag.end + at)
            .find(is_end)
        else {
            self.object(
                Code::Unclosed,
                tag,
                "this `{literal}` is never closed",
                "add `{/literal}`",
            );
            return (tag.start..text.len()).into();
        };
        self.copy((tag.end..end).into());
        (tag.start..end + END.len()).into()
    }

    /// A tag with more after its word. One with a mistake still opens its block.
    fn head(&mut self, word: &str, opener: Span) -> Span {
        let invalid = Expr {
            kind: ExprKind::Invalid,
            span: opener,
        };
        match word {
            "assign" => {
                let (kind, tag) = self.parse(opener, assignment);
                self.block.extend(kind.map(|kind| Stmt { kind, span: tag }));
                tag
            }
            "foreach" => {
                let mut each = Each {
                    items: invalid,
                    key: None,
                    value: Name {
                        text: String::new(),
                        span: opener,
                    },
                    body: Vec::new(),
                    otherwise: Vec::new(),
                };
                let (_, tag) = self.parse(opener, |parser| loop_head(parser, &mut each));
                self.begin(StmtKind::Each(each.into()), tag);
                tag
            }
            _ => {
                let (condition, span) =
                    self.parse(opener, |parser| Ok(parser.value()?.truth().expr));
                let branch = Branch {
                    condition: condition.unwrap_or(invalid),
                    body: Vec::new(),
                    span,
                };
                if word == "if" {
                    self.begin(
                        StmtKind::If {
                            branches: vec![branch],
                            otherwise: Vec::new(),
                        },
                        span,
                    );
                } else {
                    self.divide("if", span, Some(branch));
                }
                span
            }
        }
    }

    #[cold]
    fn unknown(&mut self, word: &str, opener: Span) -> Span {
        let (before, after) = (&self.text[..opener.start], &self.text[opener.end..]);
        let advice = smarty::tag(word, after).or_else(|| {
            let is_interpolation = before.ends_with('$');
            is_interpolation.then(|| "the `$` goes inside the braces: `{$name}`".to_owned())
        });
        let (_, tag) = self.parse(opener, |parser| -> Parse<()> {
            if WORDS.contains(&word) {
                let hint = if parser.at("if") { "write `{elseif ...}`" } else { "not even white space may follow the word" };
                return parser.fail(Code::Syntax, opener, format!("`}}` must follow `{{{word}`"), hint);
            }
            // Smarty's end tags are the same mistake as their start tags.
            let word = excerpt(if advice.is_some() { word.trim_start_matches('/') } else { word });
            let hint = advice
                .or_else(|| suggest::did_you_mean(&word, HEADS.into_iter().chain(WORDS)))
                .unwrap_or_else(|| "a variable starts with `$`; for a brace that is text, put a space after it or use `{literal}`".to_owned());
            parser.fail(Code::UnknownDirective, opener, format!("there is no tag `{word}`"), &hint)
        });
        tag
    }
}

/// The variable, if that is all there is to `expr`.
fn plain_variable(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        // Parentheses and `raw` leave no trace but in the span.
        ExprKind::LooseName(name) if expr.span.range().len() == name.len() + 1 => Some(Name {
            text: name.clone(),
            span: expr.span,
        }),
        _ => None,
    }
}

/// `value to $name`.
fn assignment(parser: &mut Parser<'_, '_>) -> Parse<StmtKind> {
    let value = parser.value()?.expr;
    parser.expect("to")?;
    Ok(StmtKind::Bind {
        name: parser.variable()?,
        value,
    })
}

/// `$value in items`, `items as $value` or `items as $key => $value`. What is read before a mistake
/// stays in `each`, so that the body's variables are not reported as unknown too.
fn loop_head(parser: &mut Parser<'_, '_>, each: &mut Each) -> Parse<()> {
    let first = source(parser)?;
    if let Some(name) = plain_variable(&first).filter(|_| parser.eat("in")) {
        each.value = name;
        each.items = source(parser)?;
    } else if parser.eat("as") {
        (each.items, each.value) = (first, parser.variable()?);
        if parser.eat("=>") {
            each.key = Some(std::mem::replace(&mut each.value, parser.variable()?));
        }
    } else {
        return parser.expected("`in` after a variable, or `as`");
    }
    Ok(())
}

fn source(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    match parser.path()? {
        path if path.is_path() => Ok(path.expr),
        literal => parser.fail(
            Code::Syntax,
            literal.expr.span,
            "a loop cannot go through a literal",
            "name a list or a map of the record",
        ),
    }
}
