//! The parsed form of an expression, with every name resolved.

use std::sync::Arc;

use super::functions::Function;
use crate::{Node, NodeKind};

#[derive(Debug)]
pub(crate) enum Expr {
    Number(f64),
    Literal(Arc<str>),
    /// A slot that only the [`Environment`](super::eval::Environment) understands.
    Variable(usize),
    Call(Callee, Vec<Expr>),
    Negate(Box<Expr>),
    /// Operators to apply from left to right. Being flat, a long chain needs no deep recursion.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Union(Vec<Expr>),
    Filter(Box<Expr>, Vec<Predicate>),
    Path(Start, Vec<Step>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Core(&'static Function),
    /// A function that only the [`Environment`](super::eval::Environment) understands.
    #[cfg(feature = "xslt")]
    Host(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Debug)]
pub(crate) enum Start {
    Context,
    Root,
    Nodes(Box<Expr>),
}

#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) axis: Axis,
    pub(crate) test: NodeTest,
    pub(crate) predicates: Vec<Predicate>,
}

#[derive(Debug)]
pub(crate) struct Predicate {
    pub(crate) expr: Expr,
    /// Whether the outcome may depend on where the node stands among the candidates.
    pub(crate) positional: bool,
    /// Whether it calls `last()`, and so needs every candidate to be known first.
    pub(crate) needs_size: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
}

#[derive(Clone, Debug)]
pub(crate) enum NodeTest {
    /// `node()`.
    Any,
    /// `*`, `text()` and the like.
    Kind(NodeKind),
    /// `prefix:*`.
    InNamespace(NodeKind, Box<str>),
    /// A namespace and a local name.
    Named(NodeKind, Box<str>, Box<str>),
}

impl Operator {
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::And => 1,
            Self::Compare(Comparison::Equal | Comparison::NotEqual) => 2,
            Self::Compare(_) => 3,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide | Self::Modulo => 5,
        }
    }
}

impl Axis {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "ancestor" => Self::Ancestor,
            "ancestor-or-self" => Self::AncestorOrSelf,
            "attribute" => Self::Attribute,
            "child" => Self::Child,
            "descendant" => Self::Descendant,
            "descendant-or-self" => Self::DescendantOrSelf,
            "following" => Self::Following,
            "following-sibling" => Self::FollowingSibling,
            "namespace" => Self::Namespace,
            "parent" => Self::Parent,
            "preceding" => Self::Preceding,
            "preceding-sibling" => Self::PrecedingSibling,
            "self" => Self::Itself,
            _ => return None,
        })
    }

    /// The kind of node that a name or `*` selects.
    pub(super) fn principal_kind(self) -> NodeKind {
        match self {
            Self::Attribute => NodeKind::Attribute,
            Self::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        }
    }

    pub(super) fn is_reverse(self) -> bool {
        matches!(
            self,
            Self::Ancestor | Self::AncestorOrSelf | Self::Preceding | Self::PrecedingSibling
        )
    }
}

impl Step {
    /// The step `axis::node()`.
    pub(crate) fn along(axis: Axis) -> Self {
        Self {
            axis,
            test: NodeTest::Any,
            predicates: Vec::new(),
        }
    }

    pub(crate) fn is_positional(&self) -> bool {
        self.predicates.iter().any(|predicate| predicate.positional)
    }
}

impl NodeTest {
    #[inline]
    pub(crate) fn matches(&self, node: Node<'_>) -> bool {
        match self {
            Self::Any => node.kind() != NodeKind::Doctype,
            Self::Kind(kind) => node.kind() == *kind,
            Self::InNamespace(kind, uri) => node.kind() == *kind && *node.namespace() == **uri,
            Self::Named(kind, uri, local) => node.kind() == *kind && node.has_name(uri, local),
        }
    }
}

impl Expr {
    /// False only if the value is sure not to be a number.
    pub(super) fn may_be_number(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Union(_) | Self::Filter(..) | Self::Path(..) => false,
            Self::Call(Callee::Core(function), _) => function.gives_number(),
            Self::Chain(_, rest) => !matches!(
                rest.last(),
                Some((Operator::Or | Operator::And | Operator::Compare(_), _))
            ),
            _ => true,
        }
    }
}
