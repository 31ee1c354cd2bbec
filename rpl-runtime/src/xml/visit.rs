//! `<#visit>`, `<#recurse>`, `<#fallback>` and `.node`.

use std::rc::Rc;

use rpl_xml::{Node, NodeKind};

use super::nodes::{XmlNode, name_of, namespace_of, type_handler};
use super::prefixes::Prefixes;
use crate::env::Arguments;
use crate::output::{Out, escape_xhtml};
use crate::value::Hash;
use crate::{Env, Error, Result, Value};

/// The namespaces and plain hashes to look for macros in, in order.
type Libraries<'a> = Rc<[Library<'a>]>;

struct Library<'a> {
    macros: Hash<'a>,
    prefixes: Prefixes<'a>,
}

/// A `<#visit>` that has not finished.
pub(crate) struct Visit<'a> {
    node: Value<'a>,
    libraries: Libraries<'a>,
    /// Whether the search is for the handler of the node's type, as there is none for its name.
    by_type: bool,
    /// The library where the search goes on.
    next: usize,
}

impl<'a> Visit<'a> {
    fn next_handler(&mut self, env: &Env<'a>) -> Result<Option<Value<'a>>> {
        let node = XmlNode::of(&self.node)?.node();
        while let Some(library) = self.libraries.get(self.next) {
            env.steps(1)?;
            self.next += 1;
            let handler = if self.by_type {
                library.get(env, type_handler(node))
            } else {
                library.named_for(env, node)
            };
            if handler.is_some() {
                return Ok(handler);
            }
        }
        Ok(None)
    }
}

impl<'a> Library<'a> {
    /// `value` is a namespace, a plain hash, or the path of a file to import.
    fn new(env: &Env<'a>, from: &str, mut value: Value<'a>) -> Result<Self> {
        if value.is_text() {
            value = env.import(from, &value.into_text()?, None)?.into();
        }
        if !value.is_hash() {
            return Err(value.mismatch("a namespace, a hash or a path after `using`"));
        }
        let namespace = env.namespace_of(&value).unwrap_or_else(|_| env.namespace());
        Ok(Self {
            macros: value.into_hash()?,
            prefixes: Prefixes::of(env, namespace),
        })
    }

    fn get(&self, env: &Env<'a>, name: &str) -> Option<Value<'a>> {
        let is_macro = |value: &Value<'_>| matches!(value, Value::Callable(callable) if callable.is_directive());
        Some(self.macros.get(env, name)).filter(is_macro)
    }

    fn named_for(&self, env: &Env<'a>, node: Node<'_>) -> Option<Value<'a>> {
        let name = name_of(node);
        let Some(namespace) = namespace_of(node) else {
            return self.get(env, &name);
        };
        self.prefixes
            .spellings(namespace)
            .find_map(|prefix| match prefix {
                "" => self.get(env, &name),
                _ => self.get(env, &[prefix, ":", &name].concat()),
            })
    }
}

/// What `using` names, or else what the unfinished visit uses, or else the current namespace.
fn libraries<'a>(env: &Env<'a>, from: &str, using: Option<Value<'a>>) -> Result<Libraries<'a>> {
    let inherited = env
        .visit()
        .borrow()
        .as_ref()
        .map(|visit| Rc::clone(&visit.libraries));
    let values = match (using, inherited) {
        (None, Some(libraries)) => return Ok(libraries),
        (None, None) => vec![env.namespace().into()],
        (Some(Value::Seq(values)), _) => values.to_vec(env)?,
        (Some(value), _) => vec![value],
    };
    values
        .into_iter()
        .map(|value| Library::new(env, from, value))
        .collect()
}

/// `.node`.
pub fn current_node<'a>(env: &Env<'a>) -> Value<'a> {
    env.visit()
        .borrow()
        .as_ref()
        .map(|visit| visit.node.clone())
        .unwrap_or_default()
}

/// `<#visit node using handlers>` in the template called `from`.
pub fn visit<'a>(
    env: &Env<'a>,
    out: &mut Out,
    from: &str,
    node: Value<'a>,
    using: Option<Value<'a>>,
) -> Result<()> {
    handle(env, out, node, &libraries(env, from, using)?)
}

/// `<#recurse node using handlers>` in the template called `from`.
pub fn recurse<'a>(
    env: &Env<'a>,
    out: &mut Out,
    from: &str,
    node: Option<Value<'a>>,
    using: Option<Value<'a>>,
) -> Result<()> {
    let parent = node.or_else(|| current_node(env).given());
    let parent = parent.ok_or_else(|| {
        Error::new("<#recurse> needs a node, except in a macro that <#visit> called")
    })?;
    handle_children(env, out, &parent, &libraries(env, from, using)?)
}

/// `<#fallback>`.
pub fn fallback(env: &Env<'_>, out: &mut Out) -> Result<()> {
    let handler = match &mut *env.visit().borrow_mut() {
        Some(visit) => visit.next_handler(env)?,
        None => {
            return Err(Error::new(
                "<#fallback> works only in a macro that <#visit> called",
            ));
        }
    };
    handler.map_or(Ok(()), |handler| {
        env.call_macro(out, &handler, Arguments::NONE, None)
    })
}

fn handle_children<'a>(
    env: &Env<'a>,
    out: &mut Out,
    parent: &Value<'a>,
    libraries: &Libraries<'a>,
) -> Result<()> {
    let parent = XmlNode::of(parent)?;
    for child in parent.node().children() {
        handle(env, out, parent.relative(child), libraries)?;
    }
    Ok(())
}

fn handle<'a>(
    env: &Env<'a>,
    out: &mut Out,
    node: Value<'a>,
    libraries: &Libraries<'a>,
) -> Result<()> {
    let mut visit = Visit {
        node,
        libraries: Rc::clone(libraries),
        by_type: false,
        next: 0,
    };
    let mut handler = visit.next_handler(env)?;
    if handler.is_none() {
        (visit.by_type, visit.next) = (true, 0);
        handler = visit.next_handler(env)?;
    }
    let Some(handler) = handler else {
        return handle_by_default(env, out, &visit.node, libraries);
    };
    let outer = env.visit().replace(Some(visit));
    let outcome = env.call_macro(out, &handler, Arguments::NONE, None);
    env.visit().replace(outer);
    outcome
}

fn handle_by_default<'a>(
    env: &Env<'a>,
    out: &mut Out,
    value: &Value<'a>,
    libraries: &Libraries<'a>,
) -> Result<()> {
    let node = XmlNode::of(value)?.node();
    env.steps_for_text(node.value().len())?;
    match node.kind() {
        NodeKind::Document => handle_children(env, out, value, libraries),
        NodeKind::Text if env.escapes_html() => escape_xhtml(out, node.value()),
        NodeKind::Text => out.str(node.value()),
        NodeKind::Comment | NodeKind::Instruction | NodeKind::Doctype => Ok(()),
        NodeKind::Element | NodeKind::Attribute | NodeKind::Namespace => Err(unhandled(node)),
    }
}

#[cold]
fn unhandled(node: Node<'_>) -> Error {
    let (name, general) = (name_of(node), type_handler(node));
    Error::new(match node.namespace() {
        "" => format!("no macro handles the node `{name}`; define it, or `{general}`"),
        namespace => format!(
            "no macro handles the node `{name}` of the namespace {namespace}; define it with its prefix from `ns_prefixes`, or `{general}`"
        ),
    })
}
