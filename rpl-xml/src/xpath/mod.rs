//! XPath 1.0: text is parsed into an [`ast::Expr`], which an [`eval::Evaluator`] walks.

pub(crate) mod ast;
mod compare;
pub(crate) mod eval;
pub(crate) mod functions;
mod lexer;
pub(crate) mod object;
pub(crate) mod parser;
mod path;

use std::borrow::Cow;

use self::ast::{Callee, Expr};
use self::eval::{Environment, Evaluator, Focus};
use self::object::{NodeSet, Object};
use crate::Node;
use crate::error::{Error, Limit, Result};
use crate::limits::Budget;

/// A compiled XPath 1.0 expression, to evaluate any number of times, on any document and thread.
///
/// Beside the core functions it has `ends-with`, `lower-case` and `upper-case`.
#[derive(Debug)]
pub struct XPath {
    text: Box<str>,
    expr: Expr,
    variables: Vec<String>,
}

/// What an expression gives, or a variable holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'d> {
    /// Nodes in document order, each once.
    Nodes(Vec<Node<'d>>),
    /// A string.
    String(Cow<'d, str>),
    /// A number, which may be infinite or not a number.
    Number(f64),
    /// A boolean.
    Boolean(bool),
}

impl XPath {
    /// Compiles an expression. `namespace` says which namespace a prefix stands for.
    ///
    /// # Errors
    ///
    /// As for [`XPath::check`], or if a prefix is unknown.
    pub fn compile<'a>(
        text: &str,
        namespace: impl Fn(&str) -> Option<&'a str>,
    ) -> Result<Self, Error> {
        let mut names = FreeNames {
            namespace: &|prefix| namespace(prefix).map(str::to_owned),
            variables: Vec::new(),
        };
        let expr = parser::parse(text, &mut names)?;
        Ok(Self {
            text: text.into(),
            expr,
            variables: names.variables,
        })
    }

    /// Checks an expression whose prefixes are not known yet, and lists the variables it reads.
    ///
    /// # Errors
    ///
    /// If the syntax is wrong, it nests too deep, or a function is unknown or has the wrong number
    /// of arguments.
    pub fn check(text: &str) -> Result<Vec<String>, Error> {
        Ok(Self::compile(text, |_| Some(""))?.variables)
    }

    /// Evaluates the expression. `variable` gives the value of each `$name` in it.
    ///
    /// `context` is usually one node. With more or none, paths start from all of them, so that
    /// `.` is the whole set.
    ///
    /// # Errors
    ///
    /// If a variable has no value, something that must be a node-set is not, or the work goes past
    /// the limits.
    pub fn evaluate<'d>(
        &self,
        context: &[Node<'d>],
        mut variable: impl FnMut(&str) -> Option<Value<'d>>,
        budget: &Budget,
    ) -> Result<Value<'d>, Error> {
        let values = self
            .variables
            .iter()
            .map(|name| (name.as_str(), variable(name).map(Object::from)));
        let evaluator = Evaluator {
            environment: &Variables(values.collect()),
            budget,
        };
        let nodes = match context {
            &[node] => NodeSet::One(node),
            _ => NodeSet::from_unordered(context.to_vec()),
        };
        let focus = Focus {
            nodes: &nodes,
            position: context.len().min(1),
            size: context.len(),
        };
        let result = evaluator
            .evaluate(&self.expr, focus)
            .map_err(|error| error.within(&self.text))?;
        Ok(match result {
            Object::Nodes(nodes) => Value::Nodes(nodes.into_vec()),
            Object::Number(number) => Value::Number(number),
            Object::Boolean(boolean) => Value::Boolean(boolean),
            other => Value::String(evaluator.to_text(other)?.into_cow()),
        })
    }
}

impl<'d> From<Value<'d>> for Object<'d> {
    fn from(value: Value<'d>) -> Self {
        match value {
            Value::Nodes(nodes) => Self::Nodes(NodeSet::from_unordered(nodes)),
            Value::String(text) => Self::String(text.into()),
            Value::Number(number) => Self::Number(number),
            Value::Boolean(boolean) => Self::Boolean(boolean),
        }
    }
}

/// The names in an expression that stands alone: any variable may turn out to exist.
struct FreeNames<'a> {
    namespace: &'a dyn Fn(&str) -> Option<String>,
    variables: Vec<String>,
}

impl parser::Names for FreeNames<'_> {
    fn namespace(&self, prefix: &str) -> Option<String> {
        (self.namespace)(prefix)
    }

    fn variable(&mut self, name: &str) -> Result<usize> {
        const MAX_VARIABLES: usize = 1_000;
        if let Some(slot) = self.variables.iter().position(|known| known == name) {
            return Ok(slot);
        }
        if self.variables.len() == MAX_VARIABLES {
            return Err(Error::over(
                Limit::Fixed,
                "the number of variables",
                MAX_VARIABLES,
            ));
        }
        self.variables.push(name.into());
        Ok(self.variables.len() - 1)
    }

    fn function(&mut self, name: &str, arguments: usize) -> Result<Callee> {
        functions::resolve(name, arguments).map(Callee::Core)
    }
}

struct Variables<'a, 'd>(Vec<(&'a str, Option<Object<'d>>)>);

impl<'d> Environment<'d> for Variables<'_, 'd> {
    fn variable(&self, slot: usize) -> Result<Object<'d>> {
        let (name, value) = &self.0[slot];
        let missing = || Error::new(format!("`${name}` is not a string, a number or a boolean"));
        value.clone().ok_or_else(missing)
    }

    #[cfg(feature = "xslt")]
    fn call(&self, _: usize, _: Vec<Object<'d>>, _: Focus<'_, 'd>) -> Result<Object<'d>> {
        Err(Error::new("XSLT's functions exist only in a stylesheet"))
    }
}
