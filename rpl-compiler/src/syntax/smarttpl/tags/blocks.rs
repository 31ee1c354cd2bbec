//! The blocks that are open, and the tags that divide and end them.

use super::Reader;
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::{Block, Branch, Stmt, StmtKind};
use crate::syntax::report::LEVEL;

/// An `{if}` or a `{foreach}` that has not ended.
pub(super) struct Open {
    /// It, without the block that is being read.
    statement: Stmt,
    /// The block that it stands in.
    outer: Block,
    /// Its `{else}` or `{foreachelse}`, once that has been read.
    otherwise: Option<Span>,
}

impl Open {
    fn word(&self) -> &'static str {
        if matches!(self.statement.kind, StmtKind::If { .. }) {
            "if"
        } else {
            "foreach"
        }
    }

    /// Puts `block` where the last tag said.
    fn fill(&mut self, block: Block) {
        let place = match (&mut self.statement.kind, self.otherwise) {
            (StmtKind::If { otherwise, .. }, Some(_)) => Some(otherwise),
            (StmtKind::If { branches, .. }, None) => branches.last_mut().map(|last| &mut last.body),
            (StmtKind::Each(each), Some(_)) => Some(&mut each.otherwise),
            (StmtKind::Each(each), None) => Some(&mut each.body),
            _ => None,
        };
        if let Some(place) = place {
            *place = block;
        }
    }
}

impl Reader<'_, '_> {
    pub(super) fn begin(&mut self, kind: StmtKind, span: Span) {
        if self.report.allows((self.open.len() + 1) * LEVEL, span) {
            let outer = std::mem::take(&mut self.block);
            self.open.push(Open {
                statement: Stmt { kind, span },
                outer,
                otherwise: None,
            });
        }
    }

    /// Starts the next part of the innermost block, which must be a `word`: a branch, or else its last part.
    pub(super) fn divide(&mut self, word: &str, tag: Span, branch: Option<Branch>) {
        let Some(open) = self.open.last_mut().filter(|open| open.word() == word) else {
            let message = format!("this tag must stand directly inside `{{{word}}}`");
            return self.object(
                Code::MisplacedDirective,
                tag,
                message,
                "check that the tags before it are closed",
            );
        };
        if let Some(last) = open.otherwise {
            let error = self.report.error(
                Code::MisplacedDirective,
                tag,
                format!("this `{{{word}}}` has had its last part"),
                format!("remove one, or look for a missing `{{/{word}}}`"),
            );
            return self
                .report
                .add(error.with_related(last, "which starts here"));
        }
        open.fill(std::mem::take(&mut self.block));
        match (&mut open.statement.kind, branch) {
            (StmtKind::If { branches, .. }, Some(branch)) => branches.push(branch),
            _ => open.otherwise = Some(tag),
        }
    }

    pub(super) fn end(&mut self, word: &str, tag: Span) {
        let Some(position) = self.open.iter().rposition(|open| open.word() == word) else {
            let message = format!("there is no open `{{{word}}}` to close");
            return self.object(
                Code::CrossedTags,
                tag,
                message,
                "remove it, or add the tag that it closes",
            );
        };
        while self.open.len() > position + 1 {
            self.close_unclosed();
        }
        self.close();
    }

    pub(super) fn close_unclosed(&mut self) {
        if let Some((word, tag)) = self
            .open
            .last()
            .map(|open| (open.word(), open.statement.span))
        {
            self.object(
                Code::Unclosed,
                tag,
                format!("this `{{{word}}}` is never closed"),
                format!("add `{{/{word}}}`"),
            );
        }
        self.close();
    }

    fn close(&mut self) {
        if let Some(mut open) = self.open.pop() {
            open.fill(std::mem::take(&mut self.block));
            self.block = open.outer;
            self.block.push(open.statement);
        }
    }
}
