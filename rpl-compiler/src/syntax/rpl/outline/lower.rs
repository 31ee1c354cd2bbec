//! From an outline to the syntax tree.

use std::mem::take;

use super::{NodeId, Outline, Piece, ROOT, is_blank};
use crate::source::Span;
use crate::syntax::ast::{Block, Branch, Case, Routine, Stmt, StmtKind};

/// A branch, a case or a `<#recover>`.
type Arm = Case;

impl Outline {
    /// The template's body. The bodies of macros and functions go to `routines`.
    pub fn lower(mut self, routines: &mut [Routine]) -> Block {
        // Children come after their parent, so backwards they are ready before it.
        for id in (ROOT + 1..self.nodes.len()).rev() {
            let span = self.nodes[id].span;
            self.nodes[id].piece = match take(&mut self.nodes[id].piece) {
                Piece::Group => Piece::Statements(self.content(id).0),
                Piece::Arm(value, _) => Piece::Arm(value, self.content(id).0),
                Piece::Directive(mut kind) => {
                    let (body, arms) = self.content(id);
                    fill(&mut kind, body, arms, routines);
                    Piece::Statements(vec![Stmt { kind: *kind, span }])
                }
                other => other,
            };
        }
        self.content(ROOT).0
    }

    /// Takes the statements and the arms out of a node.
    fn content(&mut self, id: NodeId) -> (Block, Vec<Arm>) {
        let (mut block, mut arms) = (Block::new(), Vec::new());
        let mut next = self.nodes[id].first_child;
        while let Some(child) = next {
            let node = &mut self.nodes[child];
            let span = node.span;
            next = node.next;
            match take(&mut node.piece) {
                Piece::Text(text) => append_text(&mut block, text, span),
                Piece::Arm(value, body) => arms.push(Arm { value, body, span }),
                Piece::Statements(statements) => {
                    for Stmt { kind, span } in statements {
                        match kind {
                            StmtKind::Text(text) => append_text(&mut block, text, span),
                            kind => block.push(Stmt { kind, span }),
                        }
                    }
                }
                // White space among the tags of a query's head is no part of its rows.
                Piece::Clause => {
                    if matches!(&block[..], [Stmt { kind: StmtKind::Text(text), .. }] if is_blank(text))
                    {
                        block.clear();
                    }
                }
                _ => {}
            }
        }
        (block, arms)
    }
}

fn append_text(block: &mut Block, text: String, span: Span) {
    match block.last_mut() {
        _ if text.is_empty() => {}
        Some(Stmt {
            kind: StmtKind::Text(earlier),
            span: whole,
        }) => {
            earlier.push_str(&text);
            *whole = whole.to(span);
        }
        _ => block.push(Stmt {
            kind: StmtKind::Text(text),
            span,
        }),
    }
}

fn fill(kind: &mut StmtKind, content: Block, arms: Vec<Arm>, routines: &mut [Routine]) {
    match kind {
        StmtKind::If {
            branches,
            otherwise,
        } => {
            for Arm { value, body, span } in arms {
                match value {
                    Some(condition) => branches.push(Branch {
                        condition,
                        body,
                        span,
                    }),
                    None => *otherwise = body,
                }
            }
        }
        StmtKind::Switch { cases, .. } => *cases = arms,
        StmtKind::Attempt { body, recover } => {
            *body = content;
            recover.extend(arms.into_iter().take(1).flat_map(|arm| arm.body));
        }
        StmtKind::List { body, .. }
        | StmtKind::Capture { body, .. }
        | StmtKind::Compress(body)
        | StmtKind::Join { body, .. } => *body = content,
        StmtKind::Call(call) => call.body = content,
        StmtKind::Define(index) => routines[*index].body = content,
        _ => {}
    }
}
