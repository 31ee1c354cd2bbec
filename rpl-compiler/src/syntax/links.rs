//! Implicit link tracking: an anchor whose `href` is written as a URL of the link table becomes a
//! tracked link. The table comes with the context, so each `href` turns into an `<#if>`.

use rpl_runtime::functions::{self, Form};
use rpl_runtime::services::links::is_trackable;

use super::ast::{Apply, Block, Branch, Expr, ExprKind, Stmt, StmtKind, Template};
use crate::source::{Source, Span};

pub(super) fn track(template: &mut Template, source: &Source) {
    let routines = template
        .routines
        .iter_mut()
        .map(|routine| &mut routine.body);
    for block in routines.chain([&mut template.body]) {
        rewrite(block, source, Place::Outside);
    }
}

/// Where in the HTML a scan stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    /// Among the attributes of an `<a>`.
    Anchor,
    /// In an attribute's value, which this quote ends.
    Value(u8),
    Href(u8),
}

/// A block as it is put together again.
struct Rewriter<'s> {
    source: &'s Source,
    place: Place,
    block: Block,
    /// Where in `block` the open `href` starts, if it began there.
    href_start: Option<usize>,
}

/// Gives the place in which the block ends.
fn rewrite(block: &mut Block, source: &Source, place: Place) -> Place {
    let mut rewriter = Rewriter {
        source,
        place,
        block: Vec::with_capacity(block.len()),
        href_start: None,
    };
    for mut statement in block.drain(..) {
        if let StmtKind::Text(text) = &statement.kind {
            rewriter.text(text, statement.span);
            continue;
        }
        // A branch may open or close a tag or a value for what follows it.
        let before = rewriter.place;
        for inner in blocks(&mut statement) {
            let after = rewrite(inner, source, before);
            if after != before {
                (rewriter.place, rewriter.href_start) = (after, None);
            }
        }
        rewriter.block.push(statement);
    }
    for statement in rewriter.block {
        match (block.last_mut().map(|last| &mut last.kind), &statement.kind) {
            (Some(StmtKind::Text(before)), StmtKind::Text(text)) => before.push_str(text),
            _ => block.push(statement),
        }
    }
    rewriter.place
}

fn blocks(statement: &mut Stmt) -> Vec<&mut Block> {
    match &mut statement.kind {
        StmtKind::If {
            branches,
            otherwise,
        } => branches
            .iter_mut()
            .map(|branch| &mut branch.body)
            .chain([otherwise])
            .collect(),
        StmtKind::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
        StmtKind::Attempt { body, recover } => vec![body, recover],
        StmtKind::Call(call) => vec![&mut call.body],
        StmtKind::Each(each) => vec![&mut each.body, &mut each.otherwise],
        StmtKind::Compress(body)
        | StmtKind::Join { body, .. }
        | StmtKind::Capture { body, .. }
        | StmtKind::List { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

impl Rewriter<'_> {
    fn text(&mut self, text: &str, span: Span) {
        let bytes = text.as_bytes();
        let mut copied = 0;
        for (at, &byte) in bytes.iter().enumerate() {
            self.place = match (self.place, byte) {
                (Place::Outside, b'<') if starts_anchor(&bytes[at..]) => Place::Anchor,
                (Place::Anchor, b'>') => Place::Outside,
                (Place::Anchor, b'"' | b'\'') if ends_with_href(&bytes[..at]) => {
                    self.push_text(&text[copied..=at], span);
                    (copied, self.href_start) = (at + 1, Some(self.block.len()));
                    Place::Href(byte)
                }
                (Place::Anchor, b'"' | b'\'') => Place::Value(byte),
                (Place::Value(quote), _) if byte == quote => Place::Anchor,
                (Place::Href(quote), _) if byte == quote => {
                    self.push_text(&text[copied..at], span);
                    copied = at;
                    self.close_href(quote);
                    Place::Anchor
                }
                (place, _) => place,
            };
        }
        self.push_text(&text[copied..], span);
    }

    fn push_text(&mut self, text: &str, span: Span) {
        if !text.is_empty() {
            self.block.push(Stmt {
                kind: StmtKind::Text(text.to_owned()),
                span,
            });
        }
    }

    fn close_href(&mut self, quote: u8) {
        let Some(start) = self.href_start.take() else {
            return;
        };
        // Responsys ends an `href` at its quote even inside `${...}`, and so does not track it.
        let written = self
            .written(&self.block[start..])
            .filter(|href| !href.contains(char::from(quote)) && is_trackable(href));
        let Some(href) = written else { return };
        let otherwise = self.block.split_off(start);
        let span = otherwise[0].span;
        let body = vec![Stmt {
            kind: StmtKind::Print(intrinsic("tracked_link", &href, span)),
            span,
        }];
        let branches = vec![Branch {
            condition: intrinsic("is_link", &href, span),
            body,
            span,
        }];
        self.block.push(Stmt {
            kind: StmtKind::If {
                branches,
                otherwise,
            },
            span,
        });
    }

    /// The source of statements that are only text and interpolations.
    fn written(&self, statements: &[Stmt]) -> Option<String> {
        let pieces = statements.iter().map(|statement| match &statement.kind {
            StmtKind::Text(text) if !text.contains("${") => Some(text.as_str()),
            StmtKind::Print(_) => Some(self.source.slice(statement.span)),
            _ => None,
        });
        pieces.collect()
    }
}

fn starts_anchor(text: &[u8]) -> bool {
    matches!(text, [b'<', b'a' | b'A', space, ..] if space.is_ascii_whitespace())
}

fn ends_with_href(text: &[u8]) -> bool {
    let name = text
        .trim_ascii_end()
        .strip_suffix(b"=")
        .map(<[u8]>::trim_ascii_end);
    name.and_then(<[u8]>::split_last_chunk::<4>)
        .is_some_and(|(before, name)| {
            name.eq_ignore_ascii_case(b"href")
                && before
                    .last()
                    .is_none_or(|byte| byte.is_ascii_whitespace() || b"\"'".contains(byte))
        })
}

fn intrinsic(name: &str, href: &str, span: Span) -> Expr {
    let overloads = functions::find(Form::Intrinsic, name)
        .expect("the runtime declares the intrinsics of links");
    let arguments = vec![Expr {
        kind: ExprKind::Text(href.to_owned()),
        span,
    }];
    Expr {
        kind: ExprKind::Apply(Apply {
            overloads,
            name_span: span,
            arguments,
        }),
        span,
    }
}
