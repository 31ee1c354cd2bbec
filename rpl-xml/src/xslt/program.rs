//! A compiled stylesheet.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::decimal::Symbols;
use super::output::Output;
use super::pattern::{Alternative, Pattern};
use super::{Host, exslt};
use crate::error::{Error, Result};
use crate::names::{is_qualified_name, same, split_name};
use crate::xpath::ast::{Expr, NodeTest};
use crate::xpath::parser::unknown_prefix;
use crate::{Document, Node, NodeId};

pub(super) const XSLT_NAMESPACE: &str = "http://www.w3.org/1999/XSL/Transform";

#[derive(Default)]
pub(super) struct Program {
    pub(super) modules: Vec<Module>,
    pub(super) ops: Vec<Op>,
    /// The element that each op came from.
    pub(super) places: Vec<Place>,
    /// Templates, attribute sets and the values of global variables.
    pub(super) routines: Vec<Routine>,
    /// The default mode comes first.
    pub(super) modes: Vec<Mode>,
    /// Each global variable's name, and the routine that leaves its value on the stack.
    pub(super) globals: Vec<(Name, usize)>,
    pub(super) keys: HashMap<Name, Vec<Key>>,
    /// The default format has the empty name.
    pub(super) decimal_formats: HashMap<Name, Symbols>,
    /// Whether to strip white space in the elements that pass a test. The first that fits decides.
    pub(super) strip_space: Vec<(NodeTest, bool)>,
    /// Each call of one of XSLT's own functions.
    pub(super) calls: Vec<(Function, Place)>,
    pub(super) output: Output,
}

/// The routine that starts a transform.
pub(super) const MAIN: usize = 0;
/// The built-in rule for elements and the root.
pub(super) const APPLY_TO_CHILDREN: usize = 1;

/// One file of a stylesheet. The main one has no `href`.
pub(super) struct Module {
    pub(super) href: Option<String>,
    pub(super) document: Arc<Document>,
}

impl Module {
    /// Where its relative paths start.
    pub(super) fn location<'m>(&'m self, host: &'m dyn Host) -> &'m str {
        self.href
            .as_deref()
            .unwrap_or_else(|| host.stylesheet_location())
    }
}

/// An element of the stylesheet.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) module: usize,
    pub(super) element: NodeId,
}

impl Place {
    pub(super) fn element(self, modules: &[Module]) -> Node<'_> {
        modules[self.module].document.for_xslt().node(self.element)
    }

    pub(super) fn blame(self, modules: &[Module], error: Error) -> Error {
        let file = modules[self.module]
            .href
            .as_deref()
            .unwrap_or("the stylesheet");
        match self.element(modules) {
            element if element.is_element() => error.at(format_args!(
                "<{}> on line {} of {file}",
                element.name(),
                element.line()
            )),
            _ => error,
        }
    }
}

/// The name of a variable, mode, key and the like, with its prefix resolved.
#[derive(Clone, Default, Eq)]
pub(super) struct Name {
    pub(super) namespace: Box<str>,
    pub(super) local: Box<str>,
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        same(&self.local, &other.local) && same(&self.namespace, &other.namespace)
    }
}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.local.hash(state);
    }
}

impl Name {
    /// Resolves `name` as written in `element`. The default namespace does not apply.
    pub(super) fn resolve(name: &str, element: Node<'_>) -> Result<Self> {
        let name = name.trim();
        if !is_qualified_name(name) {
            return Err(not_a_name(name));
        }
        let (prefix, local) = split_name(name);
        let namespace = if prefix.is_empty() {
            ""
        } else {
            namespace_of(prefix, element)?
        };
        Ok(Self {
            namespace: namespace.into(),
            local: local.into(),
        })
    }
}

pub(super) fn namespace_of<'d>(prefix: &str, element: Node<'d>) -> Result<&'d str> {
    element
        .resolve_prefix(prefix)
        .ok_or_else(|| unknown_prefix(prefix))
}

pub(super) fn not_a_name(name: &str) -> Error {
    Error::new(format!("`{name}` is not a valid XML name"))
}

/// Where a variable's value is kept. XPath sees this packed into one number.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    Local(usize),
    Global(usize),
}

impl Variable {
    pub(super) fn pack(self) -> usize {
        match self {
            Self::Local(index) => index * 2,
            Self::Global(index) => index * 2 + 1,
        }
    }

    pub(super) fn unpack(slot: usize) -> Self {
        if slot.is_multiple_of(2) {
            Self::Local(slot / 2)
        } else {
            Self::Global(slot / 2)
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Routine {
    pub(super) entry: usize,
    pub(super) locals: usize,
}

/// A mode's template rules, best first in each list.
#[derive(Default)]
pub(super) struct Mode {
    /// The rules that can match only one local name.
    pub(super) by_name: HashMap<Box<str>, Vec<Rule>>,
    pub(super) others: Vec<Rule>,
}

pub(super) struct Rule {
    pub(super) pattern: Alternative,
    pub(super) routine: usize,
    /// The import precedences of what the rule's stylesheet imports. Its own is the range's end.
    pub(super) imports: Range<usize>,
    /// The place among all rules: the lowest that matches wins.
    pub(super) rank: usize,
    pub(super) place: Place,
}

pub(super) struct Key {
    pub(super) pattern: Pattern,
    pub(super) value: Expression,
}

pub(super) struct Expression {
    pub(super) expr: Expr,
    pub(super) text: Box<str>,
}

/// An attribute value template, or content that is sure to be text.
pub(super) type Template = Vec<Part>;

pub(super) enum Part {
    Text(Box<str>),
    Value(Expression),
}

/// The computed name of an element or attribute.
pub(super) struct NodeName {
    pub(super) name: Template,
    pub(super) namespace: Option<Template>,
}

pub(super) struct LiteralElement {
    pub(super) name: Box<str>,
    pub(super) namespace: Box<str>,
    /// Prefixes and their namespaces.
    pub(super) declarations: Vec<(Box<str>, Box<str>)>,
}

pub(super) struct Sort {
    pub(super) select: Expression,
    pub(super) data_type: Template,
    pub(super) order: Template,
    pub(super) case_order: Template,
    pub(super) language: Template,
}

pub(super) struct Number {
    pub(super) value: Option<Expression>,
    pub(super) level: Level,
    pub(super) count: Option<Pattern>,
    pub(super) from: Option<Pattern>,
    pub(super) format: Template,
    pub(super) letter_value: Template,
    pub(super) grouping_separator: Template,
    pub(super) grouping_size: Template,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Single,
    Multiple,
    Any,
}

/// One step of the machine. A `usize` that is not named otherwise is the op to jump to.
pub(super) enum Op {
    Write(Write),
    /// Pushes a value on the stack.
    Push(Expression),
    PushText(Template),
    /// Diverts the output into a new tree, until `PushCaptured` puts that on the stack.
    Capture,
    PushCaptured,
    Store {
        local: usize,
    },
    /// Stores the argument of this name and jumps over the default, if the caller passed one.
    Parameter {
        name: Name,
        local: usize,
        passed: usize,
    },
    Drop {
        count: usize,
    },
    Jump(usize),
    JumpUnless(Expression, usize),
    /// Starts a loop over nodes.
    Select(Expression, Vec<Sort>),
    /// Makes the loop's next node current, or ends the loop and jumps.
    Next(usize),
    /// `arguments` names the values on top of the stack.
    Call {
        routine: usize,
        arguments: Vec<Name>,
    },
    Apply {
        mode: usize,
        arguments: Vec<Name>,
    },
    /// Applies templates with the mode and arguments that the running rule was given.
    ApplyAgain,
    ApplyImports,
    Return,
    /// Copies the current node. An element goes on to its attribute sets, the root to `content`.
    Copy {
        content: usize,
        end: usize,
    },
    /// Ends the transform, with the message on the stack.
    Terminate,
    /// Stands for something unsupported, which is an error only when it is reached.
    Fail(Error),
}

/// An op that adds to the result.
pub(super) enum Write {
    Text {
        text: Box<str>,
        unescaped: bool,
    },
    ValueOf {
        select: Expression,
        unescaped: bool,
    },
    CopyOf(Expression),
    /// Copies the tree on the stack, whose top cannot hold attributes.
    Captured,
    Number(Box<Number>),
    OpenLiteral(LiteralElement),
    Open(NodeName),
    Close,
    /// Closes what `Op::Copy` opened, if it opened anything.
    CloseCopy,
    LiteralAttribute {
        name: Box<str>,
        namespace: Box<str>,
        value: Template,
    },
    /// These three take their text from the stack.
    Attribute(NodeName),
    Comment,
    Instruction(Template),
}

/// The functions that a stylesheet has beside XPath's.
#[derive(Clone)]
pub(super) enum Function {
    Current,
    Document,
    ElementAvailable,
    FormatNumber,
    /// `function-available`.
    Available,
    GenerateId,
    Key,
    NodeSet,
    SystemProperty,
    Exslt(&'static exslt::Extension),
    /// Stands for something unsupported, which is an error only when it is called.
    Fail(Error),
}

impl Function {
    /// The function with this name, and how many arguments it takes.
    pub(super) fn named(name: &Name) -> Option<(Self, std::ops::RangeInclusive<usize>)> {
        Some(match (&*name.namespace, &*name.local) {
            ("", "current") => (Self::Current, 0..=0),
            ("", "document") => (Self::Document, 1..=2),
            ("", "element-available") => (Self::ElementAvailable, 1..=1),
            ("", "format-number") => (Self::FormatNumber, 2..=3),
            ("", "function-available") => (Self::Available, 1..=1),
            ("", "generate-id") => (Self::GenerateId, 0..=1),
            ("", "key") => (Self::Key, 2..=2),
            ("", "system-property") => (Self::SystemProperty, 1..=1),
            ("http://exslt.org/common", "node-set")
            | ("http://xml.apache.org/xalan", "nodeset") => (Self::NodeSet, 1..=1),
            (namespace, local) => {
                let extension = exslt::find(namespace, local)?;
                (Self::Exslt(extension), extension.1.clone())
            }
        })
    }
}
