//! Values of several types at once: regular-expression matches and XML nodes.

use std::any::Any;
use std::fmt::Debug;
use std::rc::Rc;

use super::{Seq, Text, Value};
use crate::{Env, Result};

/// A value that answers for itself which types it has. Each method's default is "not that type".
///
/// Behind a trait, the code of a kind of value is linked only where a template creates one.
pub trait Foreign: Any + Debug {
    /// The type's name, with its article, for messages.
    fn describe(&self) -> &'static str;

    /// The value as a string. An XML element is one, yet reading it can fail.
    fn text(&self) -> Option<Result<Text<'static>>> {
        None
    }

    /// What [`text`](Self::text) gives, if it can be lent without a copy and without failing.
    fn as_str(&self) -> Option<&str> {
        None
    }

    /// Whether the value is the empty string.
    fn is_empty_text(&self) -> bool {
        match self.as_str() {
            Some(text) => text.is_empty(),
            None => matches!(self.text(), Some(Ok(text)) if text.is_empty()),
        }
    }

    /// Whether [`text`](Self::text) answers.
    fn is_text(&self) -> bool {
        self.text().is_some()
    }

    /// The value as a boolean.
    fn boolean(&self) -> Option<bool> {
        None
    }

    /// The value as a sequence.
    fn sequence(&self) -> Option<Seq<'static>> {
        None
    }

    /// An item of [`sequence`](Self::sequence), or `Missing`, perhaps without building it.
    fn item(&self, index: usize) -> Value<'static> {
        self.sequence()
            .map_or(Value::Missing, |items| items.get(index))
    }

    /// Whether [`sequence`](Self::sequence) answers.
    fn is_sequence(&self) -> bool {
        self.sequence().is_some()
    }

    /// Whether [`key`](Self::key) answers.
    fn is_hash(&self) -> bool {
        false
    }

    /// The value of a key. `env` gives the variables and prefixes that an XPath key may name.
    fn key<'a>(&self, _env: &Env<'a>, _key: &str) -> Option<Result<Value<'a>>> {
        None
    }

    /// The result of calling the value as a function.
    fn call<'a>(&self, _env: &Env<'a>, _arguments: &[Value<'a>]) -> Option<Result<Value<'a>>> {
        None
    }

    /// What `?is_node` answers.
    fn is_node(&self) -> bool {
        false
    }

    /// What `?has_content` answers.
    fn has_content(&self) -> bool {
        match (self.sequence(), self.text()) {
            (Some(items), _) => !items.is_empty(),
            (None, Some(Ok(text))) => !text.is_empty(),
            (None, _) => true,
        }
    }
}

/// A [`Foreign`] value as a `Value` holds it.
#[derive(Clone, Debug)]
pub struct Held(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Shared(Rc<dyn Foreign>),
    /// A message reads hundreds of nodes, so each is spared an allocation.
    #[cfg(feature = "xml")]
    Node(crate::xml::XmlNode),
}

impl std::ops::Deref for Held {
    type Target = dyn Foreign;

    #[inline]
    fn deref(&self) -> &dyn Foreign {
        match &self.0 {
            Storage::Shared(foreign) => &**foreign,
            #[cfg(feature = "xml")]
            Storage::Node(node) => node,
        }
    }
}

impl Value<'_> {
    pub(crate) fn foreign(foreign: impl Foreign) -> Self {
        Self::Foreign(Held(Storage::Shared(Rc::new(foreign))))
    }

    #[cfg(feature = "xml")]
    #[inline]
    pub(crate) fn node(node: crate::xml::XmlNode) -> Self {
        Self::Foreign(Held(Storage::Node(node)))
    }

    #[cfg(feature = "xml")]
    #[inline]
    pub(crate) fn as_node(&self) -> Option<&crate::xml::XmlNode> {
        match self {
            Self::Foreign(Held(Storage::Node(node))) => Some(node),
            _ => None,
        }
    }
}
