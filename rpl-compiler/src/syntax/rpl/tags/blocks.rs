//! The directives that are open, and the tags that divide and end them.

use super::Builder;
use super::escape::Escaping;
use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::ast::Expr;
use crate::syntax::rpl::outline::{NodeId, Piece, ROOT};
use crate::syntax::rpl::report::LEVEL;

/// A directive whose end tag is still to come.
pub(super) struct Open<'t> {
    /// The directive's name, or `@` for a call.
    pub name: &'t str,
    /// What a call calls, as it is written.
    pub callee: &'t str,
    /// The start tag.
    pub tag: Span,
    /// Whether an error has been reported that leaves it unclear if an end tag follows.
    pub may_stay_open: bool,
    /// If it stands in for a misspelt or missing start tag: the directive that was meant.
    pub meant: Option<&'t str>,
    /// The start tag inside it that, by the indentation, took its end tag.
    pub suspect: Option<Span>,
    /// Its `<#else>`, `<#default>` or `<#recover>`.
    last_arm: Option<Span>,
    awaits_case: bool,
    node: NodeId,
    /// The node that takes what follows: itself, or its latest arm.
    parent: NodeId,
    outer_escaping: Escaping,
}

impl Open<'_> {
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.meant == Some(name)
    }

    fn is_routine(&self) -> bool {
        matches!(self.name, "macro" | "function")
    }
}

#[derive(Default)]
pub(super) struct Blocks<'t> {
    /// Outermost first.
    pub open: Vec<Open<'t>>,
    /// The directives that were reported as unclosed, each with the index of its error.
    pub unclosed: Vec<(&'t str, usize)>,
}

impl<'t> Blocks<'t> {
    /// The node that takes what follows.
    pub fn parent(&self) -> NodeId {
        self.open.last().map_or(ROOT, |block| block.parent)
    }

    pub fn innermost_name(&self) -> Option<&'t str> {
        self.open.last().map(|block| block.name)
    }

    /// The macro or function that is open.
    pub fn routine(&self) -> Option<&Open<'t>> {
        self.open.iter().rfind(|block| block.is_routine())
    }

    /// What is open, from the innermost up to the macro or function.
    pub fn within_routine(&self) -> impl Iterator<Item = &Open<'t>> {
        self.open.iter().rev().take_while(|it| !it.is_routine())
    }

    /// Whether this is between a `<#switch>` and its first case.
    pub fn awaits_case(&self) -> bool {
        self.open.last().is_some_and(|block| block.awaits_case)
    }

    /// The same, but only once for each `<#switch>`.
    pub fn take_case_awaited(&mut self) -> bool {
        let innermost = self.open.last_mut();
        innermost.is_some_and(|block| std::mem::take(&mut block.awaits_case))
    }

    /// Notes that the rest of the text, with its end tags, is not going to be read.
    pub fn excuse_all(&mut self) {
        for block in &mut self.open {
            block.may_stay_open = true;
        }
    }

    /// The position of the innermost open directive called `name`.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.open.iter().rposition(|block| block.answers_to(name))
    }
}

impl<'t> Builder<'t, '_> {
    /// Opens the directive whose start tag has just been read.
    pub(super) fn open(&mut self, name: &'t str, piece: Piece) -> &mut Open<'t> {
        let tag = self.parser.whole();
        let node = self.add(piece, tag);
        self.parser.depth += LEVEL;
        self.parser.report.allows(self.parser.depth, tag);
        self.blocks.open.push_mut(Open {
            name,
            callee: "",
            tag,
            may_stay_open: false,
            meant: None,
            suspect: None,
            last_arm: None,
            awaits_case: name == "switch",
            node,
            parent: node,
            outer_escaping: self.escapes.current,
        })
    }

    /// After an error, opens something that the other tags of `meant` can belong to. If it gets an end
    /// tag, what it holds is left out of the tree, since the names that it binds are not known.
    pub(super) fn open_stand_in(&mut self, name: &'t str, meant: &'t str) {
        self.blocks.take_case_awaited();
        let block = self.open(name, Piece::Group);
        (block.meant, block.may_stay_open, block.awaits_case) = (Some(meant), true, false);
    }

    /// Takes the innermost directive off the stack.
    pub(super) fn pop(&mut self, end_tag: Span) -> Option<Open<'t>> {
        let block = self.blocks.open.pop()?;
        self.outline.close(block.node, end_tag);
        self.parser.depth -= LEVEL;
        self.escapes.current = block.outer_escaping;
        Some(block)
    }

    /// Closes the directive at `position` with its own end tag.
    pub(super) fn close(&mut self, position: usize, end_tag: Span) {
        self.unwind(position + 1, end_tag);
        let Some(block) = self.pop(end_tag) else {
            return;
        };
        if block.meant.is_some() {
            *self.outline.piece_mut(block.node) = Piece::Comment;
        } else if block.name == "attempt" && block.last_arm.is_none() {
            let (message, hint) = (
                "`<#attempt>` has no `<#recover>`",
                "add `<#recover>` before the end tag; nothing need follow it",
            );
            self.mistake(Code::Syntax, block.tag, message, hint);
        }
        self.compare_indentation(&block, end_tag);
    }

    /// Whether one of `names` is open in this routine, or seems meant to be.
    pub(super) fn is_inside(&self, names: &[&str]) -> bool {
        let mut blocks = self.blocks.within_routine().chain(self.blocks.routine());
        blocks.any(|block| names.iter().any(|name| block.answers_to(name)))
    }

    /// Reports that the tag just read cannot stand here.
    pub(super) fn misplaced(&mut self, message: &str, hint: &str) {
        self.mistake(Code::MisplacedDirective, self.parser.whole(), message, hint);
    }

    /// Reports a tag that belongs directly in an `owner`, unless a mistake has hidden that.
    pub(super) fn orphan(&mut self, name: &str, owner: &'t str) {
        let mut doubtful = self
            .blocks
            .open
            .iter()
            .rev()
            .take_while(|it| it.may_stay_open);
        if !doubtful.any(|block| block.answers_to(owner)) {
            let message = format!("`<#{name}>` does not stand directly in a `<#{owner}>`");
            let hint = format!("look for a missing `<#{owner}>`, or an end tag that comes early");
            self.misplaced(&message, &hint);
            self.open_stand_in(owner, owner);
        }
    }

    /// Starts a branch, a case or a `<#recover>`.
    pub(super) fn arm(&mut self, name: &str, value: Option<Expr>) {
        let owner = match name {
            "elseif" | "else" => "if",
            "case" | "default" => "switch",
            _ => "attempt",
        };
        let tag = self.parser.whole();
        if name == "else" && self.is_else_of_list() {
            return;
        }
        let Some(position) = self.owner_of_arm(owner) else {
            return self.orphan(name, owner);
        };
        self.unwind(position + 1, tag);
        let block = &mut self.blocks.open[position];
        if block.meant.is_some() {
            return;
        }
        let earlier = block.last_arm.filter(|_| name != "case");
        if value.is_none() {
            block.last_arm = Some(tag);
        }
        block.awaits_case = false;
        block.parent = self
            .outline
            .push(block.node, Piece::Arm(value, Vec::new()), tag);
        if let Some(earlier) = earlier {
            let report = &mut *self.parser.report;
            let message = format!("`<#{name}>` follows the last part of its `<#{owner}>`");
            let error = report
                .error(
                    Code::MisplacedDirective,
                    tag,
                    message,
                    format!("remove one, or look for a missing `</#{owner}>`"),
                )
                .with_related(earlier, "the last part starts here");
            report.add(error);
        }
    }

    /// The position of the directive that an arm belongs to. That is the innermost `owner`, unless
    /// it is complete and the indentation shows that only its end tag is missing.
    fn owner_of_arm(&self, owner: &str) -> Option<usize> {
        let innermost = self.blocks.find(owner)?;
        let open = &self.blocks.open;
        if open[innermost].last_arm.is_none() || owner == "switch" {
            return Some(innermost);
        }
        let indentation = self.indentation(self.parser.whole());
        let outer = open[..innermost].iter().rposition(|block| {
            block.name == owner
                && block.last_arm.is_none()
                && self.indentation(block.tag) == indentation
        });
        outer
            .filter(|_| self.indentation(open[innermost].tag) != indentation)
            .or(Some(innermost))
    }
}
