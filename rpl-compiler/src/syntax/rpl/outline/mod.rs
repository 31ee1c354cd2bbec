//! A template as it is laid out, with the comments, trim directives and line numbers that decide
//! which white space is kept.

mod lower;
mod white_space;

pub(super) use self::white_space::is_java_space;
use crate::source::Span;
use crate::syntax::ast::{Block, Expr, Stmt, StmtKind};

/// An index into [`Outline::nodes`].
pub(super) type NodeId = usize;

pub(super) const ROOT: NodeId = 0;

/// A tree whose nodes are stored in the order of the text, so that no pass has to recurse.
pub(super) struct Outline {
    nodes: Vec<Node>,
    line_starts: Vec<usize>,
}

struct Node {
    piece: Piece,
    /// The text, or the start tag.
    span: Span,
    /// The lines of its first and of its last character.
    first_line: usize,
    last_line: usize,
    parent: NodeId,
    previous: Option<NodeId>,
    next: Option<NodeId>,
    first_child: Option<NodeId>,
    last_child: Option<NodeId>,
}

/// What a node is.
#[derive(Default)]
pub(super) enum Piece {
    Text(String),
    Comment,
    /// `<#t>` and `<#lt>` trim on the left, `<#t>` and `<#rt>` on the right, `<#nt>` nowhere.
    Trim {
        left: bool,
        right: bool,
    },
    /// `<#filter>` or `<#fields>`, whose content has gone to its `<#data>`.
    Clause,
    /// A tag without content, or a directive that has been lowered.
    Statements(Vec<Stmt>),
    /// A directive whose blocks are still empty. Its children will fill them.
    Directive(Box<StmtKind>),
    /// A branch, a case or a `<#recover>`, with its expression. The block is filled last.
    Arm(Option<Expr>, Block),
    /// What only holds its children, such as `<#escape>`.
    #[default]
    Group,
}

impl Piece {
    pub fn directive(kind: StmtKind) -> Self {
        Self::Directive(Box::new(kind))
    }
}

impl Outline {
    /// An empty outline of `text` from `start` on.
    pub fn new(text: &str, start: usize) -> Self {
        let bytes = &text.as_bytes()[start..];
        let line_starts = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
            .map(|at| start + at + 1);
        let mut outline = Self {
            nodes: Vec::new(),
            line_starts: std::iter::once(start).chain(line_starts).collect(),
        };
        outline.create(ROOT, Piece::Group, Span::from(start..start));
        outline
    }

    fn line(&self, offset: usize) -> usize {
        let after = self.line_starts.partition_point(|&start| start <= offset);
        after.saturating_sub(1)
    }

    /// Where the line of `offset` starts.
    pub fn line_start(&self, offset: usize) -> usize {
        self.line_starts[self.line(offset)]
    }

    fn create(&mut self, parent: NodeId, piece: Piece, span: Span) -> NodeId {
        self.nodes.push(Node {
            piece,
            span,
            first_line: self.line(span.start),
            last_line: self.line(span.end.saturating_sub(1)),
            parent,
            previous: None,
            next: None,
            first_child: None,
            last_child: None,
        });
        self.nodes.len() - 1
    }

    /// Adds a last child to `parent`.
    pub fn push(&mut self, parent: NodeId, piece: Piece, span: Span) -> NodeId {
        let id = self.create(parent, piece, span);
        let previous = self.nodes[parent].last_child.replace(id);
        self.nodes[id].previous = previous;
        match previous {
            Some(previous) => self.nodes[previous].next = Some(id),
            None => self.nodes[parent].first_child = Some(id),
        }
        id
    }

    /// Notes where a directive's end tag is.
    pub fn close(&mut self, id: NodeId, end_tag: Span) {
        self.nodes[id].last_line = self.line(end_tag.end.saturating_sub(1));
    }

    pub fn has_children(&self, id: NodeId) -> bool {
        self.nodes[id].first_child.is_some()
    }

    pub fn piece_mut(&mut self, id: NodeId) -> &mut Piece {
        &mut self.nodes[id].piece
    }

    fn remove(&mut self, id: NodeId) {
        let Node {
            parent,
            previous,
            next,
            ..
        } = self.nodes[id];
        match previous {
            Some(previous) => self.nodes[previous].next = next,
            None => self.nodes[parent].first_child = next,
        }
        match next {
            Some(next) => self.nodes[next].previous = previous,
            None => self.nodes[parent].last_child = previous,
        }
    }
}

/// Whether `text` is only what Java's `trim` removes.
pub(super) fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| byte <= b' ')
}
