//! Compiles a stylesheet's elements into a [`Program`].

mod declarations;
mod expressions;
mod instructions;
mod modules;
mod nodes;
mod syntax;

use std::sync::Arc;

use foldhash::HashMap;

pub(super) use self::syntax::is_instruction;
use super::Host;
use super::program::{Module, Name, Op, Place, Program, Routine};
use crate::error::Result;
use crate::{Document, Limits, Node};

pub(super) fn compile(
    document: Arc<Document>,
    host: &dyn Host,
    limits: &Limits,
) -> Result<Program> {
    let (modules, declarations) = modules::load(document, host, limits)?;
    let mut compiler = Compiler {
        modules: &modules,
        module: 0,
        element: modules[0].document.for_xslt().root(),
        program: Program::default(),
        templates: HashMap::default(),
        attribute_sets: HashMap::default(),
        globals: HashMap::default(),
        modes: HashMap::default(),
        aliases: HashMap::default(),
        locals: Vec::new(),
        first_sibling: 0,
        most_locals: 0,
        depth: 0,
    };
    // A failure leaves the compiler at the element that caused it.
    compiler
        .declarations(&declarations)
        .map_err(|error| compiler.place().blame(&modules, error))?;
    let program = compiler.program;
    Ok(Program { modules, ..program })
}

struct Compiler<'s> {
    modules: &'s [Module],
    /// The element being compiled, and its module.
    element: Node<'s>,
    module: usize,
    program: Program,
    /// The routine of each named template and attribute set, and the index of each global and mode.
    templates: HashMap<Name, usize>,
    attribute_sets: HashMap<Name, usize>,
    globals: HashMap<Name, usize>,
    modes: HashMap<Name, usize>,
    /// For a namespace of the stylesheet, the one that `xsl:namespace-alias` puts in its place.
    aliases: HashMap<&'s str, &'s str>,
    /// The local variables in scope, by slot.
    locals: Vec<Name>,
    /// The slot of the first variable that the innermost sequence declares.
    first_sibling: usize,
    most_locals: usize,
    depth: usize,
}

impl<'s> Compiler<'s> {
    fn place(&self) -> Place {
        Place {
            module: self.module,
            element: self.element.id(),
        }
    }

    fn go_to(&mut self, place: Place) {
        (self.module, self.element) = (place.module, place.element(self.modules));
    }

    /// Runs `compile` with `element` as the one being compiled.
    fn inside<T>(
        &mut self,
        element: Node<'s>,
        compile: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.element, element);
        syntax::check_attributes(element)?;
        let compiled = compile(self)?;
        self.element = outer;
        Ok(compiled)
    }

    fn attribute(&self, name: &str) -> Option<&'s str> {
        self.element.attribute("", name)
    }

    fn required(&self, name: &str) -> Result<&'s str> {
        syntax::required(self.element, name)
    }

    /// The value of a `yes` or `no` attribute. As in Java, any other word means no.
    fn flag(&self, name: &str) -> Option<bool> {
        self.attribute(name).map(|value| value.trim() == "yes")
    }

    /// What `read` makes of an optional attribute. A later version's value counts as absent.
    fn optional<T>(&self, name: &str, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        match self.attribute(name).map(read) {
            Some(Err(_)) if syntax::is_forwards_compatible(self.element) => Ok(None),
            value => value.transpose(),
        }
    }

    /// The element's `name` attribute, resolved.
    fn name(&self) -> Result<Name> {
        Name::resolve(self.required("name")?, self.element)
    }

    /// Adds an op, and returns its address.
    fn emit(&mut self, op: Op) -> usize {
        self.program.places.push(self.place());
        self.program.ops.push(op);
        self.program.ops.len() - 1
    }

    /// Makes the op at `jump` lead to the next op that is added.
    fn land(&mut self, jump: usize) {
        let here = self.program.ops.len();
        match &mut self.program.ops[jump] {
            Op::Jump(target)
            | Op::JumpUnless(_, target)
            | Op::Next(target)
            | Op::Parameter { passed: target, .. }
            | Op::Copy { end: target, .. } => *target = here,
            _ => unreachable!("only jumps are landed"),
        }
    }

    fn new_routine(&mut self) -> usize {
        self.program.routines.push(Routine::default());
        self.program.routines.len() - 1
    }

    /// Makes what `compile` emits the code of `routine`.
    fn define(
        &mut self,
        routine: usize,
        compile: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let entry = self.program.ops.len();
        compile(self)?;
        self.emit(Op::Return);
        self.locals.clear();
        self.program.routines[routine] = Routine {
            entry,
            locals: std::mem::take(&mut self.most_locals),
        };
        Ok(())
    }

    /// The index of the mode that the element's `mode` attribute names.
    fn mode(&mut self) -> Result<usize> {
        let Some(name) = self.optional("mode", |name| Name::resolve(name, self.element))? else {
            return Ok(0);
        };
        let modes = &mut self.program.modes;
        Ok(*self.modes.entry(name).or_insert_with(|| {
            modes.push(Default::default());
            modes.len() - 1
        }))
    }
}
