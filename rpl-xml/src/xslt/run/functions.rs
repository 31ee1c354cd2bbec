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
use crate::xslt::{compile, decimal, exslt};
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
        // What is no name is the name of nothing.
        let known_name = |index| {
            text(index).map(|text| Name::resolve(&text, place.element(&program.modules)).ok())
        };
        Ok(match function {
            Function::Current => Object::Nodes(NodeSet::One(self.current.node)),
            Function::Key => Object::Nodes(match known_name(0)? {
                Some(name) => self.key(&name, arguments[1].clone(), context.document())?,
                None => NodeSet::Empty,
            }),
            Function::Document => Object::Nodes(self.documents(arguments, place)?),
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
                // Java takes the default for a format that is not declared.
                let formats = &program.decimal_formats;
                let symbols = formats
                    .get(&format)
                    .unwrap_or_else(|| &formats[&Name::default()]);
                let number = evaluator.to_number(arguments[0].clone())?;
                Object::String(decimal::format(number, &text(1)?, symbols)?.into())
            }
            Function::NodeSet => Object::Nodes(self.node_set(arguments[0].clone())?),
            Function::SystemProperty => Object::String(Text::Borrowed(system_property(&name(0)?))),
            Function::ElementAvailable => Object::Boolean(known_name(0)?.is_some_and(|name| {
                &*name.namespace == XSLT_NAMESPACE && compile::is_instruction(&name.local)
            })),
            Function::Available => Object::Boolean(
                known_name(0)?.is_some_and(|name| Function::named(&name).is_some())
                    || core_functions::find(&text(0)?).is_some(),
            ),
            Function::Exslt((.., body)) => body(&exslt::Call {
                arguments,
                evaluator,
                host: self.run.host,
                keep: &|tree| self.run.keep(tree.into()),
            })?,
            Function::Fail(error) => return Err(error.clone()),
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

    /// `document()`. A relative path starts at the document of the second argument, or else at that
    /// of the node that holds the path, or else at the stylesheet.
    fn documents(&self, arguments: &[Object<'d>], place: Place) -> Result<NodeSet<'d>> {
        let bases = arguments.get(1).cloned().map(to_nodes).transpose()?;
        let base = bases.and_then(|nodes| nodes.first().copied());
        let roots = match &arguments[0] {
            Object::Nodes(nodes) => nodes
                .iter()
                .map(|&node| {
                    self.document(
                        &self.evaluator().string_value(node)?,
                        base.or(Some(node)),
                        place,
                    )
                })
                .collect::<Result<_>>()?,
            other => vec![self.document(&self.evaluator().to_text(other.clone())?, base, place)?],
        };
        Ok(NodeSet::from_unordered(roots))
    }

    /// The root of a document. The empty `href` is the stylesheet that holds the call.
    fn document(&self, href: &str, base: Option<Node<'d>>, place: Place) -> Result<Node<'d>> {
        let (run, module) = (self.run, &self.run.program.modules[place.module]);
        // XSLT's recovery from a fragment identifier that is not understood.
        let href = href.split('#').next().unwrap_or_default();
        let location = {
            let locations = run.locations.borrow();
            let base = base.and_then(|node| locations.get(&ptr::from_ref(node.document())));
            match (href, module.location(run.host)) {
                ("", own) => own.to_owned(),
                (_, own) => run.host.resolve(href, base.map_or(own, String::as_str)),
            }
        };
        // The main stylesheet's location may be no more than where its paths start.
        let key = if href.is_empty() && module.href.is_none() {
            ""
        } else {
            &location
        };
        if let Some(&root) = run.loaded.borrow().get(key) {
            return Ok(root);
        }
        let document = if href.is_empty() {
            module.document.clone()
        } else {
            crate::xslt::load(run.host, &location)?
        };
        run.budget.spend_on_text(document.size())?;
        let root = run.prepare(run.keep(document));
        run.loaded.borrow_mut().insert(key.into(), root);
        run.locations.borrow_mut().insert(root.document(), location);
        Ok(root)
    }

    /// As in Java, a key that is not declared finds nothing.
    fn key(&self, name: &Name, values: Object<'d>, document: &'d Document) -> Result<NodeSet<'d>> {
        let run = self.run;
        let Some(keys) = run.program.keys.get(name) else {
            return Ok(NodeSet::Empty);
        };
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
