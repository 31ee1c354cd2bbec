//! The errors of one parse, and the limits that end it early.

use std::sync::Arc;

use rpl_runtime::env::stack_position;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::syntax::{ParseOptions, Parsed};

/// The depth that one directive or one operand inside another adds.
pub(super) const LEVEL: usize = 4;
/// The depth that one more link adds to `a + b + c` or `x?a?b`.
pub(super) const LINK: usize = 1;

/// Recovery may scan the rest of the text, so only a cap on errors keeps the cost linear.
const MOST_ERRORS: usize = 100;
/// A node takes a hundred times the memory of its shortest text, so a text's size is no bound.
const MOST_NODES: usize = 1_000_000;
/// Enough stack to drop one node of the tree, which recurses, in a debug build.
const STACK_PER_NODE: usize = 256;

pub(super) struct Report {
    source: Arc<Source>,
    options: ParseOptions,
    stack_start: usize,
    nodes: usize,
    pub errors: Vec<Diagnostic>,
    /// The error that ended the parse.
    last_straw: Option<Diagnostic>,
}

impl Report {
    pub fn new(source: &Arc<Source>, options: &ParseOptions) -> Self {
        Self {
            source: Arc::clone(source),
            options: *options,
            stack_start: stack_position(),
            nodes: 0,
            errors: Vec::new(),
            last_straw: None,
        }
    }

    /// An error in this source, still to be added.
    pub fn error(
        &self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, &self.source, span, message, hint)
    }

    pub fn add(&mut self, error: Diagnostic) {
        if self.errors.len() == MOST_ERRORS {
            let message = format!("more than {MOST_ERRORS} syntax errors: the rest is not read");
            let hint = "mend the first ones, and check that the file is a template of this dialect";
            self.give_up(self.error(Code::TooComplex, error.place.span, message, hint));
        } else if !self.has_given_up() {
            self.errors.push(error);
        }
    }

    pub fn give_up(&mut self, error: Diagnostic) {
        self.last_straw.get_or_insert(error);
    }

    pub fn has_given_up(&self) -> bool {
        self.last_straw.is_some()
    }

    /// Whether the tree may be `depth` deep, and the stack as it is. If not, the parse is over.
    pub fn allows(&mut self, depth: usize, span: Span) -> bool {
        let ParseOptions {
            nesting,
            stack_size,
            ..
        } = self.options;
        let stack = self.stack_start.abs_diff(stack_position());
        if depth > nesting.saturating_mul(LEVEL) {
            self.exceed("nesting", nesting, span);
        } else if stack.max(depth * STACK_PER_NODE) > stack_size {
            self.exceed("stack_size", stack_size, span);
        }
        !self.has_given_up()
    }

    /// Counts a node, and says whether the tree has room for it. If not, the parse is over.
    pub fn counts(&mut self, span: Span) -> bool {
        self.nodes += 1;
        if self.nodes == MOST_NODES + 1 {
            let message = format!("more than {MOST_NODES} tags and operands: the rest is not read");
            let hint = "keep long lists in the record or in a table";
            self.give_up(self.error(Code::TooComplex, span, message, hint));
        }
        self.nodes <= MOST_NODES
    }

    #[cold]
    fn exceed(&mut self, name: &str, limit: usize, span: Span) {
        let message = format!("the limit `{name}` ({limit}) was exceeded");
        let hint = "nest less deeply: assign parts to variables, or move them into macros";
        self.give_up(self.error(Code::TooComplex, span, message, hint));
    }

    pub fn finish<T>(mut self, tree: T) -> Parsed<T> {
        self.errors.sort_by_key(|error| error.place.span.start);
        self.errors.extend(self.last_straw);
        Parsed {
            tree,
            errors: self.errors,
            nodes: self.nodes,
        }
    }
}

/// The start of `text`, short enough for a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let start = &text[..text.floor_char_boundary(LONGEST)];
    let line = start.split(['\r', '\n']).next().unwrap_or_default();
    let ellipsis = if line.len() < text.len() { "..." } else { "" };
    format!("{line}{ellipsis}")
}
