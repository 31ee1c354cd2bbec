//! The functions that XSLT adds to XPath.

use std::borrow::Cow;
use std::iter::once;
use std::ptr;

use foldhash::HashMap;

use super::scope::{Current, Scope};
use crate::document::Builder;
use crate::error::{Error, Limit, Result};
use crate::xpath::eval::{Evaluator, to_nodes};
use crate::xpath::functions as core_functions;
use crate::xpath::object::{NodeSet, Object, Text};
use crate::xslt::program::{Function, Key, Name, Place, XSLT_NAMESPACE};
use crate::xslt::{compile, decimal};
use crate::{Document, Node};

/// The nodes of one document that have each value of one key.
pub(super) type KeyIndex<'d> = HashMap<Cow<'d, str>, NodeSet<'d>>;

/// Keys may be defined by other keys this deep, which also ends a circle of them.
const MAX_KEY_NESTING: usize = 3;

impl<'d> Scope<'_, 'd> {
    pub(super) fn call_function(
        &self,
        function: &Function,
        place: Place,
        arguments: &[Object<'d>],
        context: Node<'d>,
    ) -> Result<Object<'d>> {
        let (program, evaluator) = (self.run.program, self.evaluator());
        let text = |index: usize| evaluator.to_text(arguments[index].clone());
        let name = |index| Name::resolve(&text(index)?, place.element(&program.modules));
        Ok(match function {
            Function::Current => Object::Nodes(NodeSet::One(self.current.node)),
            Function::Key => {
                Object::Nodes(self.key(&name(0)?, arguments[1].clone(), context.document())?)
            }
            Function::Document => {
                let hrefs = evaluator.each_text(arguments[0].clone())?;
                let roots = hrefs.iter().map(|href| self.document(href, place));
                Object::Nodes(NodeSet::from_unordered(roots.collect::<Result<_>>()?))
            }
            Function::GenerateId => {
                let nodes = arguments
                    .first()
                    .cloned()
                    .map_or(Ok(NodeSet::One(context)), to_nodes)?;
                Object::String(
                    nodes
                        .first()
                        .map_or(Text::Borrowed(""), |&node| self.generate_id(node).into()),
                )
            }
            Function::FormatNumber => {
                let format = if arguments.len() == 3 {
                    name(2)?
                } else {
                    Name::default()
                };
                let unknown = || {
                    Error::new(format!(
                        "there is no decimal format named `{}`",
                        format.local
                    ))
                };
                let symbols = program.decimal_formats.get(&format).ok_or_else(unknown)?;
                let number = evaluator.to_number(arguments[0].clone())?;
                Object::String(decimal::format(number, &text(1)?, symbols)?.into())
            }
            Function::NodeSet => Object::Nodes(self.node_set(arguments[0].clone())?),
            Function::SystemProperty => Object::String(Text::Borrowed(system_property(&name(0)?))),
            Function::ElementAvailable => {
                let name = name(0)?;
                Object::Boolean(
                    &*name.namespace == XSLT_NAMESPACE && compile::is_instruction(&name.local),
                )
            }
            Function::Available => Object::Boolean(
                Function::named(&name(0)?).is_some() || core_functions::find(&text(0)?).is_some(),
            ),
            Function::Unsupported(name) => return Err(core_functions::unknown(name)),
        })
    }

    fn generate_id(&self, node: Node<'d>) -> String {
        let mut numbers = self.run.document_numbers.borrow_mut();
        let next = numbers.len();
        format!(
            "d{}{}",
            numbers.entry(node.document()).or_insert(next),
            node.unique_name()
        )
    }

    fn node_set(&self, value: Object<'d>) -> Result<NodeSet<'d>> {
        Ok(match value {
            Object::Nodes(nodes) => nodes,
            Object::Fragment(tree) => NodeSet::One(self.run.keep(tree).root()),
            other => {
                self.run.budget.spend(32)?;
                let mut tree = Builder::new(&self.run.budget.limits);
                tree.text(&self.evaluator().to_text(other)?, false)?;
                let text = self.run.keep(tree.finish().into()).root().children().next();
                text.map_or(NodeSet::Empty, NodeSet::One)
            }
        })
    }

    /// The root of a document. The empty `href` is the stylesheet that holds the call.
    fn document(&self, href: &str, place: Place) -> Result<Node<'d>> {
        let module = &self.run.program.modules[place.module];
        let name = if href.is_empty() {
            module.href.as_deref().unwrap_or_default()
        } else {
            href
        };
        if let Some(&root) = self.run.loaded.borrow().get(name) {
            return Ok(root);
        }
        let document = if href.is_empty() {
            module.document.clone()
        } else {
            crate::xslt::load(self.run.host, href)?
        };
        self.run.budget.spend_on_text(document.size())?;
        let root = self.run.prepare(self.run.keep(document));
        self.run.loaded.borrow_mut().insert(name.into(), root);
        Ok(root)
    }

    fn key(&self, name: &Name, values: Object<'d>, document: &'d Document) -> Result<NodeSet<'d>> {
        let run = self.run;
        let unknown = || Error::new(format!("there is no key named `{}`", name.local));
        let keys = run.program.keys.get(name).ok_or_else(unknown)?;
        let id = (keys.as_ptr(), ptr::from_ref(document));
        if !run.key_indexes.borrow().contains_key(&id) {
            let nesting = run.key_nesting.get();
            if nesting == MAX_KEY_NESTING {
                return Err(Error::over(
                    Limit::Fixed,
                    "the nesting of keys that use keys",
                    MAX_KEY_NESTING,
                ));
            }
            run.key_nesting.set(nesting + 1);
            let index = self.build_index(keys, document);
            run.key_nesting.set(nesting);
            run.key_indexes.borrow_mut().insert(id, index?);
        }
        let values = self.evaluator().each_text(values)?;
        let index = &run.key_indexes.borrow()[&id];
        let sets = values.iter().filter_map(|value| index.get(&**value));
        self.evaluator().unite(sets.cloned().map(Ok))
    }

    fn build_index(&self, keys: &[Key], document: &'d Document) -> Result<KeyIndex<'d>> {
        let mut index = KeyIndex::default();
        let tree = once(document.root()).chain(document.root().descendants());
        for node in tree.flat_map(|node| once(node).chain(node.attributes())) {
            let scope = Scope {
                current: Current::alone(node),
                ..*self
            };
            for key in keys {
                if !scope.matcher().matches(&key.pattern, node)? {
                    continue;
                }
                for value in scope
                    .evaluator()
                    .each_text(scope.eval(&key.value, Evaluator::evaluate)?)?
                {
                    let nodes = index.entry(value.into_cow()).or_default();
                    if nodes.last() != Some(&node) {
                        nodes.push(node);
                    }
                }
            }
        }
        Ok(index)
    }
}

fn system_property(name: &Name) -> &'static str {
    match (&*name.namespace, &*name.local) {
        (XSLT_NAMESPACE, "version") => "1.0",
        (XSLT_NAMESPACE, "vendor") => "rpl",
        _ => "",
    }
}
