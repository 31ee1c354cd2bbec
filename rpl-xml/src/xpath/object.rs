//! XPath's values while an expression runs. Each is cheap to clone.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::sync::Arc;

use crate::Node;
use crate::names::is_space;

#[derive(Clone)]
pub(crate) enum Object<'d> {
    Nodes(NodeSet<'d>),
    String(Text<'d>),
    Number(f64),
    Boolean(bool),
    /// XSLT's result tree fragment: a tree that acts as a string, and is always true.
    #[cfg(feature = "xslt")]
    Fragment(Arc<crate::Document>),
}

impl Object<'_> {
    pub(crate) fn is_true(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::String(text) => !text.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Boolean(boolean) => *boolean,
            #[cfg(feature = "xslt")]
            Self::Fragment(_) => true,
        }
    }

    pub(crate) fn describe(&self) -> &'static str {
        match self {
            Self::Nodes(_) => "a node-set",
            Self::String(_) => "a string",
            Self::Number(_) => "a number",
            Self::Boolean(_) => "a boolean",
            #[cfg(feature = "xslt")]
            Self::Fragment(_) => "a result tree fragment (which EXSLT's `node-set` converts)",
        }
    }
}

/// Nodes in document order, each once. The commonest sets need no allocation.
#[derive(Clone, Default)]
pub(crate) enum NodeSet<'d> {
    #[default]
    Empty,
    One(Node<'d>),
    Many(Rc<Vec<Node<'d>>>),
}

impl<'d> NodeSet<'d> {
    pub(crate) fn from_unordered(nodes: Vec<Node<'d>>) -> Self {
        let mut set = Self::Many(Rc::new(nodes));
        set.restore_order();
        set
    }

    #[inline]
    pub(crate) fn push(&mut self, node: Node<'d>) {
        match self {
            Self::Empty => *self = Self::One(node),
            Self::One(first) => {
                let mut nodes = Vec::with_capacity(8);
                nodes.extend([*first, node]);
                *self = Self::Many(Rc::new(nodes));
            }
            Self::Many(nodes) => Rc::make_mut(nodes).push(node),
        }
    }

    /// Reverses the nodes from `start` on.
    pub(super) fn reverse_from(&mut self, start: usize) {
        if let Self::Many(nodes) = self {
            Rc::make_mut(nodes)[start..].reverse();
        }
    }

    /// Sorts and removes repeats, after pushes in any order.
    pub(crate) fn restore_order(&mut self) {
        if let Self::Many(nodes) = self
            && !nodes.is_sorted_by(|a, b| a < b)
        {
            let nodes = Rc::make_mut(nodes);
            // The stable sort merges runs, and the nodes come as a few ordered runs.
            nodes.sort();
            nodes.dedup();
        }
    }

    pub(crate) fn into_vec(self) -> Vec<Node<'d>> {
        match self {
            Self::Many(nodes) => Rc::unwrap_or_clone(nodes),
            few => few.to_vec(),
        }
    }
}

impl<'d> Deref for NodeSet<'d> {
    type Target = [Node<'d>];

    #[inline]
    fn deref(&self) -> &[Node<'d>] {
        match self {
            Self::Empty => &[],
            Self::One(node) => std::slice::from_ref(node),
            Self::Many(nodes) => nodes,
        }
    }
}

impl<'d> Extend<Node<'d>> for NodeSet<'d> {
    fn extend<I: IntoIterator<Item = Node<'d>>>(&mut self, nodes: I) {
        nodes.into_iter().for_each(|node| self.push(node));
    }
}

/// A string, which is usually part of a document.
#[derive(Clone)]
pub(crate) enum Text<'d> {
    Borrowed(&'d str),
    Shared(Arc<str>),
}

impl<'d> Text<'d> {
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(&text[range]),
            Self::Shared(text) => Self::Shared(text[range].into()),
        }
    }

    pub(crate) fn into_cow(self) -> Cow<'d, str> {
        match self {
            Self::Borrowed(text) => Cow::Borrowed(text),
            Self::Shared(text) => Cow::Owned(text.to_string()),
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<'d> From<Cow<'d, str>> for Text<'d> {
    fn from(text: Cow<'d, str>) -> Self {
        match text {
            Cow::Borrowed(text) => Self::Borrowed(text),
            Cow::Owned(text) => text.into(),
        }
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self::Shared(text.into())
    }
}

/// XPath's `number()`. Like Java's engines and libxml2, it also reads an exponent.
pub(crate) fn parse_number(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    // Rust would also read `inf` and `nan`, in any letter case.
    if unsigned.starts_with(char::is_alphabetic) && unsigned != "Infinity" {
        return f64::NAN;
    }
    text.parse().unwrap_or(f64::NAN)
}

/// XPath's `string()` of a number: the shortest digits that identify it, with no exponent.
pub(crate) fn format_number(number: f64) -> Text<'static> {
    match number {
        0.0 => Text::Borrowed("0"),
        f64::INFINITY => Text::Borrowed("Infinity"),
        f64::NEG_INFINITY => Text::Borrowed("-Infinity"),
        _ => number.to_string().into(),
    }
}

/// XPath's `round()`: halves go up.
pub(crate) fn round(number: f64) -> f64 {
    let floor = number.floor();
    (if number - floor >= 0.5 {
        floor + 1.0
    } else {
        floor
    })
    .copysign(number)
}
