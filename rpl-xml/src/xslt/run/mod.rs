//! Runs a [`Program`] on a source document.

mod count;
mod functions;
mod machine;
mod scope;
mod sort;
mod write;

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use foldhash::HashMap;
use typed_arena::Arena;

use self::machine::Machine;
use super::Host;
use super::pattern::Selections;
use super::program::{Key, MAIN, Number, Program};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::names::{XML_NAMESPACE, is_blank};
use crate::xpath::object::Object;
use crate::{Document, Node, NodeId, NodeKind};

/// The result tree.
pub(super) fn transform(
    program: &Program,
    source: &Document,
    host: &dyn Host,
    budget: &Budget,
) -> Result<Document> {
    let arena = Arena::new();
    let run = Run {
        program,
        host,
        budget,
        arena: &arena,
        globals: program.globals.iter().map(|_| OnceCell::new()).collect(),
        awaited_global: Cell::new(None),
        loaded: RefCell::default(),
        locations: RefCell::default(),
        document_numbers: RefCell::default(),
        key_indexes: RefCell::default(),
        key_nesting: Cell::new(0),
        selections: Selections::default(),
        counts: RefCell::default(),
    };
    let root = run.prepare(source);
    let location = host.source_location().to_owned();
    run.locations.borrow_mut().insert(root.document(), location);
    run.evaluate_globals(root)?;
    Machine::new(&run, root).result_of(MAIN)
}

/// What lasts for a whole transform.
struct Run<'d> {
    program: &'d Program,
    host: &'d dyn Host,
    budget: &'d Budget,
    /// Keeps the documents that appear along the way, so that nodes can borrow them.
    arena: &'d Arena<Arc<Document>>,
    globals: Vec<OnceCell<Object<'d>>>,
    /// The global variable that was read before it had a value.
    awaited_global: Cell<Option<usize>>,
    /// The root of each document that `document()` has loaded.
    loaded: RefCell<HashMap<String, Node<'d>>>,
    /// Where the source and each loaded document came from.
    locations: RefCell<HashMap<*const Document, String>>,
    /// Tells documents apart in `generate-id()`, in the same way on every run.
    document_numbers: RefCell<HashMap<*const Document, usize>>,
    key_indexes: RefCell<HashMap<(*const Key, *const Document), functions::KeyIndex<'d>>>,
    key_nesting: Cell<usize>,
    selections: Selections<'d>,
    /// The numbers that each `xsl:number` has given, so that it counts on from the last.
    counts: RefCell<HashMap<(*const Number, *const Document, NodeId), u64>>,
}

impl<'d> Run<'d> {
    fn keep(&self, document: Arc<Document>) -> &'d Document {
        self.arena.alloc(document)
    }

    /// The root of a source document as the stylesheet sees it, after `xsl:strip-space`.
    fn prepare(&self, document: &'d Document) -> Node<'d> {
        let (document, rules) = (document.for_xslt(), &self.program.strip_space);
        if rules.iter().all(|(_, strips)| !strips) {
            return document.root();
        }
        let strips = |parent: Node<'_>| {
            rules
                .iter()
                .find(|(test, _)| test.matches(parent))
                .is_some_and(|rule| rule.1)
        };
        // The open elements that have `xml:space`, with whether it says `preserve`.
        let mut marked: Vec<(NodeId, bool)> = Vec::new();
        let stripped = document.filtered(|node| {
            while marked
                .pop_if(|(element, _)| !document.node(*element).contains(node))
                .is_some()
            {}
            match (node.kind(), node.parent()) {
                (NodeKind::Attribute, Some(element)) if node.has_name(XML_NAMESPACE, "space") => {
                    marked.push((element.id(), node.value() == "preserve"));
                    true
                }
                (NodeKind::Text, Some(parent)) if is_blank(node.value()) => {
                    marked.last().is_some_and(|&(_, preserve)| preserve) || !strips(parent)
                }
                _ => true,
            }
        });
        self.keep(stripped.into()).root()
    }

    /// Globals may read each other in any order. One that reads another too early is abandoned
    /// and tried again after it, which has no effects to undo and needs no recursion.
    fn evaluate_globals(&self, root: Node<'d>) -> Result<()> {
        let mut started = vec![false; self.globals.len()];
        let mut waiting: Vec<usize> = (0..self.globals.len()).rev().collect();
        while let Some(&global) = waiting.last() {
            if self.globals[global].get().is_some() {
                waiting.pop();
                continue;
            }
            started[global] = true;
            let outcome = Machine::new(self, root).value_of(self.program.globals[global].1);
            match (outcome, self.awaited_global.take()) {
                (Ok(value), _) => drop(self.globals[global].set(value)),
                (Err(_), Some(awaited)) if !started[awaited] => waiting.push(awaited),
                (Err(error), _) => return Err(error),
            }
        }
        Ok(())
    }

    fn global(&self, index: usize) -> Result<Object<'d>> {
        self.globals[index].get().cloned().ok_or_else(|| {
            self.awaited_global.set(Some(index));
            Error::new(format!(
                "the variable `${}` depends on itself",
                self.program.globals[index].0.local
            ))
        })
    }
}
