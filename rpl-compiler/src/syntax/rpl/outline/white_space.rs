//! White-space stripping and the trim directives.
//!
//! The manual says that a line with nothing but tags leaves nothing behind. What Responsys does is
//! FreeMarker's approximation of that, and templates' bytes depend on its details:
//!
//! - A text looks along its first and its last line at *leaves* only. Start and end tags are not
//!   seen, and a macro or a capture counts as one leaf.
//! - Texts are handled in order, and each sees what the earlier ones have become.
//! - Once all children of a directive are handled, its trim directives and empty texts are
//!   removed, so they no longer affect the text after its end tag.

use std::collections::HashSet;

use super::{NodeId, Outline, Piece, ROOT, is_blank};
use crate::syntax::ast::StmtKind;

#[derive(Clone, Copy)]
enum Direction {
    Backward,
    Forward,
}

impl Outline {
    /// Applies the trim directives and, if `strips`, white-space stripping.
    pub fn trim(&mut self, strips: bool) {
        self.cancel_trims();
        self.measure_arms();
        let mut current = ROOT;
        loop {
            while let Some(child) = self.nodes[current].first_child {
                current = child;
            }
            self.trim_text(current, strips);
            while self.nodes[current].next.is_none() {
                if current == ROOT {
                    return;
                }
                current = self.nodes[current].parent;
                self.remove_ignorable_children(current, strips);
            }
            current = self.nodes[current].next.unwrap_or(ROOT);
            // What an `<#attempt>` tries is a block of its own, which its `<#recover>` ends.
            let node = &self.nodes[current];
            if matches!(node.piece, Piece::Arm(..))
                && matches!(self.kind(node.parent), Some(StmtKind::Attempt { .. }))
            {
                self.remove_ignorable_children(node.parent, strips);
            }
        }
    }

    /// `<#nt>` turns the other trim directives on its line into its like.
    fn cancel_trims(&mut self) {
        let is_nt = |piece: &Piece| matches!(piece, Piece::Trim { left, right } if !left && !right);
        let nts = self.nodes.iter().filter(|node| is_nt(&node.piece));
        let lines: HashSet<_> = nts.map(|node| node.first_line).collect();
        for node in &mut self.nodes {
            if let Piece::Trim { left, right } = &mut node.piece
                && lines.contains(&node.first_line)
            {
                (*left, *right) = (false, false);
            }
        }
    }

    /// An arm ends with its last child, except that the only branch of an `<#if>` is all of it.
    fn measure_arms(&mut self) {
        for id in ROOT..self.nodes.len() {
            let node = &self.nodes[id];
            if matches!(node.piece, Piece::Arm(..)) {
                let is_whole = node.previous.is_none()
                    && node.next.is_none()
                    && matches!(self.kind(node.parent), Some(StmtKind::If { .. }));
                let last = is_whole.then_some(node.parent).or(node.last_child);
                self.nodes[id].last_line = self.nodes[last.unwrap_or(id)].last_line;
            }
        }
    }

    fn kind(&self, id: NodeId) -> Option<&StmtKind> {
        match &self.nodes[id].piece {
            Piece::Directive(kind) => Some(kind),
            Piece::Statements(statements) => statements.first().map(|first| &first.kind),
            _ => None,
        }
    }

    fn text(&self, id: NodeId) -> &str {
        match &self.nodes[id].piece {
            Piece::Text(text) => text,
            _ => "",
        }
    }

    fn edit(&mut self, id: NodeId, change: impl FnOnce(&mut String)) {
        if let Piece::Text(text) = &mut self.nodes[id].piece {
            change(text);
        }
    }

    fn trim_text(&mut self, id: NodeId, strips: bool) {
        let start = self.nodes[id].span.start;
        let mut starts_line = self.line_start(start) == start;
        // The first text has no tag before it, so its first line is not what is left of one.
        // The content of a `<#noparse>`, which has, is shorter than its span.
        let is_first = starts_line
            && id == ROOT + 1
            && self.text(id).len() == self.nodes[id].span.range().len();

        // Only the texts at the two ends of a line look along it, which keeps the cost linear.
        if self.text(id).is_empty() || !(starts_line || after_first_line(self.text(id)).is_some()) {
            return;
        }
        let keeps_last_line = self.trim_left(id, starts_line);
        let line = self.nodes[id].first_line;
        let keeps_first_line = self.trim_right(id);
        starts_line |= self.nodes[id].first_line != line;
        if !strips {
            return;
        }
        let text = self.text(id);
        let end = last_line_start(text, starts_line)
            .filter(|&at| !keeps_last_line && self.is_bare(id, &text[at..], Direction::Forward));
        let start = after_first_line(text)
            .filter(|_| !keeps_first_line && !is_first)
            .filter(|&at| self.is_bare(id, &text[..at], Direction::Backward));
        self.edit(id, |text| {
            text.truncate(end.unwrap_or(text.len()));
            text.drain(..start.unwrap_or(0));
        });
        self.nodes[id].first_line += usize::from(start.is_some());
    }

    /// Whether `part` of a text is white space on a line that prints nothing in that direction.
    fn is_bare(&self, id: NodeId, part: &str, direction: Direction) -> bool {
        is_blank(part)
            && !self
                .along_line(id, direction)
                .any(|leaf| self.prints(leaf, direction))
    }

    /// The trim directives on a text's first or last line, as `(left, right)`.
    fn trims(&self, id: NodeId, direction: Direction) -> impl Iterator<Item = (bool, bool)> {
        self.along_line(id, direction)
            .filter_map(|leaf| match self.nodes[leaf].piece {
                Piece::Trim { left, right } => Some((left, right)),
                _ => None,
            })
    }

    /// Obeys the directives on a text's last line. Tells whether they rule stripping out there.
    fn trim_left(&mut self, id: NodeId, starts_line: bool) -> bool {
        let (mut trims, mut is_ruled) = (false, false);
        for (left, right) in self.trims(id, Direction::Forward) {
            trims |= left;
            is_ruled |= left || !right;
        }
        if trims && let Some(start) = last_line_start(self.text(id), starts_line) {
            self.edit(id, |text| {
                let line = &text[start..];
                let kept = if is_blank(line) { "" } else { line };
                let end = text.len() - kept.trim_start_matches(is_java_space).len();
                text.drain(start..end);
            });
        }
        is_ruled
    }

    /// Obeys the directives on a text's first line. Tells whether they rule stripping out there.
    fn trim_right(&mut self, id: NodeId) -> bool {
        let (mut count, mut is_ruled) = (0, false);
        for (left, right) in self.trims(id, Direction::Backward) {
            count += usize::from(right);
            is_ruled |= right || !left;
        }
        let text = self.text(id);
        let Some(first_end) = after_first_line(text).filter(|_| count > 0) else {
            return is_ruled;
        };
        if is_blank(&text[..first_end]) {
            self.edit(id, |text| drop(text.drain(..first_end)));
            self.nodes[id].first_line += 1;
            return true;
        }
        // After other text, each directive takes one more line break away.
        let content_end = text.trim_end_matches(|character| character <= ' ').len();
        let drops_blank_rest = self.next_line_is_trimmed_or_bare(id);
        let (mut joined, mut rest) = (String::new(), text);
        for _ in 0..count {
            let Some(end) = after_first_line(rest) else {
                is_ruled = false;
                break;
            };
            joined.push_str(&rest[..end]);
            joined.truncate(joined.trim_end_matches(is_java_space).len());
            rest = &rest[end..];
            if drops_blank_rest && text.len() - rest.len() >= content_end {
                rest = "";
            }
        }
        joined.push_str(rest);
        self.edit(id, |text| *text = joined);
        is_ruled
    }

    fn next_line_is_trimmed_or_bare(&self, id: NodeId) -> bool {
        self.trims(id, Direction::Forward).any(|(left, _)| left)
            || !self
                .along_line(id, Direction::Forward)
                .any(|leaf| self.prints(leaf, Direction::Backward))
    }

    /// The leaves before a node on its first line, or after it on its last.
    fn along_line(&self, id: NodeId, direction: Direction) -> impl Iterator<Item = NodeId> {
        let node = &self.nodes[id];
        let first = self.neighbouring_leaf(id, direction);
        std::iter::successors(first, move |&leaf| self.neighbouring_leaf(leaf, direction))
            .take_while(move |&leaf| match direction {
                Direction::Backward => self.nodes[leaf].last_line == node.first_line,
                Direction::Forward => self.nodes[leaf].first_line == node.last_line,
            })
    }

    fn neighbouring_leaf(&self, mut id: NodeId, direction: Direction) -> Option<NodeId> {
        let links = |id: NodeId| {
            let node = &self.nodes[id];
            match direction {
                Direction::Backward => (node.previous, node.last_child),
                Direction::Forward => (node.next, node.first_child),
            }
        };
        while id != ROOT && links(id).0.is_none() {
            id = self.nodes[id].parent;
        }
        id = links(id).0?;
        while let Some(child) = links(id).1
            && !matches!(
                self.kind(id),
                Some(StmtKind::Define(_) | StmtKind::Capture { .. })
            )
        {
            id = child;
        }
        Some(id)
    }

    /// Whether a leaf puts something on the line from which it is approached.
    fn prints(&self, id: NodeId, direction: Direction) -> bool {
        let Piece::Text(text) = &self.nodes[id].piece else {
            return matches!(self.kind(id), Some(StmtKind::Print(_)));
        };
        let decides = |character: &char| is_line_break(*character) || !is_java_space(*character);
        let nearest = match direction {
            Direction::Backward => text.chars().rfind(decides),
            Direction::Forward => text.chars().find(decides),
        };
        !nearest.is_some_and(is_line_break) && !self.is_ignorable(id, true)
    }

    fn remove_ignorable_children(&mut self, parent: NodeId, strips: bool) {
        let mut next = self.nodes[parent].first_child;
        while let Some(child) = next {
            next = self.nodes[child].next;
            if self.is_ignorable(child, strips) {
                self.remove(child);
            }
        }
    }

    fn is_ignorable(&self, id: NodeId, strips: bool) -> bool {
        let node = &self.nodes[id];
        let is_silent = |sibling: Option<NodeId>| {
            sibling.map_or(node.parent == ROOT, |sibling| self.is_silent(sibling))
        };
        match &node.piece {
            Piece::Text(text) => {
                text.is_empty()
                    || (strips
                        && is_silent(node.previous)
                        && is_silent(node.next)
                        && is_blank(text))
            }
            Piece::Trim { .. } => true,
            _ => matches!(self.kind(id), Some(StmtKind::Compress(_))) && node.first_child.is_none(),
        }
    }

    /// Whether white space between two such nodes is dropped.
    fn is_silent(&self, id: NodeId) -> bool {
        matches!(self.nodes[id].piece, Piece::Comment)
            || matches!(
                self.kind(id),
                Some(
                    StmtKind::Define(_)
                        | StmtKind::Assign { .. }
                        | StmtKind::Setting { .. }
                        | StmtKind::Import { .. }
                )
            )
    }
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

/// Java's `Character.isWhitespace`, which leaves out the no-break spaces.
pub(in crate::syntax::rpl) fn is_java_space(character: char) -> bool {
    match character {
        '\u{1c}'..='\u{1f}' => true,
        '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}' => false,
        _ => character.is_whitespace(),
    }
}

/// The offset after the first line break.
fn after_first_line(text: &str) -> Option<usize> {
    let at = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    Some(at + if text[at..].starts_with("\r\n") { 2 } else { 1 })
}

/// Where the last line starts, if that is within `text`.
fn last_line_start(text: &str, starts_line: bool) -> Option<usize> {
    let after_break = memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map(|at| at + 1);
    after_break.or(starts_line.then_some(0))
}
