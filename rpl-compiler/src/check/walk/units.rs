//! Running routines and included files, once for each situation in which they are reached.
//!
//! A run is summed up by the variables that it used and what it did to them. A later call with the
//! same argument types, and the same types in those variables, takes the summary instead.

use std::rc::Rc;

use foldhash::HashMap;

use super::{Checker, Run};
use crate::check::findings::{Event, Trace};
use crate::check::model::{Callee, Effects, Key, Namespace, Place, Traits, Type, UnitId};
use crate::diagnostics::Label;
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Block, Routine, Scope, StmtKind};

/// A unit that is reached in more situations than this is no longer followed.
const MOST_RUNS: usize = 32;
/// No unit is followed once the checker has taken this many steps for each byte of the files.
const STEPS_PER_BYTE: usize = 32;
const FREE_STEPS: usize = 200_000;

/// Which part of a file a unit is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Routine(usize),
    /// The body, with this frame's variables in sight.
    Body(UnitId),
}

struct Unit {
    file: Rc<File>,
    part: Part,
    namespace: Namespace,
    is_running: bool,
    runs: Vec<Rc<Summary>>,
}

#[derive(Default)]
pub(super) struct Units {
    all: Vec<Unit>,
    numbers: HashMap<(*const File, Part, Namespace), UnitId>,
    steps: usize,
    bytes: usize,
}

impl Units {
    pub fn spend(&mut self, steps: usize) {
        self.steps += steps;
    }

    pub fn number(&mut self, file: &Rc<File>, part: Part, namespace: Namespace) -> UnitId {
        *self
            .numbers
            .entry((Rc::as_ptr(file), part, namespace))
            .or_insert_with(|| {
                self.all.push(Unit {
                    file: Rc::clone(file),
                    part,
                    namespace,
                    is_running: false,
                    runs: Vec::new(),
                });
                UnitId(self.all.len() as u32 - 1)
            })
    }

    fn get(&mut self, unit: UnitId) -> &mut Unit {
        &mut self.all[unit.0 as usize]
    }

    /// The file and the index of a routine.
    pub fn routine(&self, unit: UnitId) -> Option<(Rc<File>, usize)> {
        let unit = &self.all[unit.0 as usize];
        let Part::Routine(index) = unit.part else {
            return None;
        };
        Some((Rc::clone(&unit.file), index))
    }
}

/// One for each parameter and then the surplus. `None` takes the default.
pub(super) type Arguments = Vec<Option<Type>>;

pub(super) struct Summary {
    arguments: Arguments,
    inputs: Vec<(Key, Type)>,
    effects: Effects,
    trace: Rc<Trace>,
    pub result: Type,
    /// What `<#nested>` passes, if there is one.
    pub nested: Option<Vec<Type>>,
    pub guards_nested: bool,
}

impl Checker<'_> {
    pub(super) fn main_file(&mut self, main: &Rc<File>) {
        let unit = self
            .units
            .number(main, Part::Body(UnitId::default()), Namespace::MAIN);
        self.units.get(unit).is_running = true;
        self.meet(main);
        self.body(main);
    }

    /// Takes note of a file before it first runs.
    pub(super) fn meet(&mut self, file: &Rc<File>) {
        if self.files.add(file) {
            self.units.bytes += file.source.text.len();
            for routine in &file.template.routines {
                self.note_volatile(&routine.body);
            }
        }
    }

    fn note_volatile(&mut self, body: &Block) {
        for statement in body {
            statement.walk(&mut |statement| {
                let name = match &statement.kind {
                    StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. }
                        if !matches!(target.scope, Scope::Local) =>
                    {
                        &target.name
                    }
                    StmtKind::Import { name, .. } => name,
                    _ => return,
                };
                self.variables
                    .volatile
                    .insert(self.store.symbol(&name.text));
            });
        }
    }

    fn body(&mut self, file: &File) {
        (0..file.template.routines.len()).for_each(|index| self.define(index));
        self.block(&file.template.body);
    }

    pub(super) fn define(&mut self, index: usize) {
        let (file, namespace) = (Rc::clone(&self.run.file), self.run.namespace);
        let (routine, unit) = (
            &file.template.routines[index],
            self.units.number(&file, Part::Routine(index), namespace),
        );
        let key = Key(
            Place::Namespace(namespace),
            self.store.symbol(&routine.name.text),
        );
        self.variables.set(
            key,
            Type::callable(routine.is_function, Callee::Routine(unit)),
        );
    }

    /// Checks each routine that nothing was seen to call, with unknown arguments.
    pub(super) fn uncalled_routines(&mut self, main: &Rc<File>) {
        self.variables.forget_values();
        let mut next = UnitId(0);
        while (next.0 as usize) < self.units.all.len() {
            if let Some((file, index)) = self
                .units
                .routine(next)
                .filter(|_| self.units.all[next.0 as usize].runs.is_empty())
            {
                // A library serves many templates, which define what its other routines need.
                self.is_foreign = !Rc::ptr_eq(&file, main);
                self.variables.blur();
                let routine = &file.template.routines[index];
                let summary =
                    self.summarise(next, vec![Some(Type::ANY); routine.parameters.len() + 1]);
                self.run.events.push((
                    Event::Entered(Rc::clone(&summary.trace), None),
                    Default::default(),
                ));
            }
            next.0 += 1;
        }
        self.is_foreign = false;
    }

    /// Runs `unit` from the tag or call at `span`, unless it cannot be followed.
    pub(super) fn enter(
        &mut self,
        unit: UnitId,
        arguments: Arguments,
        span: Span,
        link: String,
    ) -> Option<Rc<Summary>> {
        let Some(summary) = self.summary(unit, arguments) else {
            self.variables.blur();
            return None;
        };
        self.units.spend(summary.inputs.len());
        for (key, _) in &summary.inputs {
            // What the unit used, its caller has used too.
            self.variables.get(*key);
        }
        self.variables.apply(&summary.effects);
        let link = Label::new(&self.run.file.source, span, link);
        let mut guards = self.run.guards;
        guards.is_guarded |= self.run.guard == super::expressions::Guard::All;
        self.run.events.push((
            Event::Entered(Rc::clone(&summary.trace), Some(link)),
            guards,
        ));
        Some(summary)
    }

    fn summary(&mut self, number: UnitId, arguments: Arguments) -> Option<Rc<Summary>> {
        let is_spent =
            self.units.steps > FREE_STEPS + STEPS_PER_BYTE * self.units.bytes || self.is_deep(0.5);
        let unit = self.units.get(number);
        let (file, part, is_running, runs) = (
            Rc::clone(&unit.file),
            unit.part,
            unit.is_running,
            unit.runs.clone(),
        );
        if is_spent {
            self.lose_sight();
            return None;
        }
        let mut holds = |(key, value): &(Key, Type)| {
            self.units.spend(1);
            self.variables.get(*key) == *value
        };
        let known = runs.iter().rev().find(|run| {
            !is_running && run.arguments == arguments && run.inputs.iter().all(&mut holds)
        });
        if let Some(known) = known {
            return Some(Rc::clone(known));
        }
        if !is_running && runs.len() < MOST_RUNS {
            return Some(self.summarise(number, arguments));
        }
        if let Part::Body(_) = part {
            self.note_volatile(&file.template.body);
        }
        None
    }

    fn summarise(&mut self, number: UnitId, arguments: Arguments) -> Rc<Summary> {
        let unit = self.units.get(number);
        unit.is_running = true;
        let (file, part) = (Rc::clone(&unit.file), unit.part);
        let frame = if let Part::Body(frame) = part {
            frame
        } else {
            number
        };
        let mut run = Box::new(Run::new(Rc::clone(&file), frame, unit.namespace));
        std::mem::swap(&mut self.run, &mut run);
        let mark = self.variables.mark();
        self.variables.start_unit();
        match part {
            Part::Routine(index) => self.routine(&file.template.routines[index], &arguments),
            Part::Body(_) => {
                file.errors
                    .iter()
                    .for_each(|error| self.report(error.clone()));
                self.body(&file);
            }
        }
        let mut effects = match self.run.result {
            Some(_) => self.variables.take_possible_effects(&mut self.store, mark),
            None => self.variables.take_effects(mark),
        };
        let is_shared = |key: &Key| frame != number || key.is_in_namespace();
        effects.writes.retain(|key, _| is_shared(key));
        let inputs = self
            .variables
            .finish_unit()
            .into_iter()
            .filter(|(key, _)| is_shared(key))
            .collect();
        std::mem::swap(&mut self.run, &mut run);
        if run.nested.is_some() {
            // The caller's content runs somewhere between these assignments.
            effects
                .writes
                .values_mut()
                .for_each(|value| *value = Type::ANY);
        }
        let result = run.result.map_or(Type::of(Traits::ABSENT), |result| {
            if result.has(Traits::TYPES) {
                result
            } else {
                Type::ANY
            }
            .with(Traits::ABSENT)
        });
        let routine = self.units.routine(number).map(|(_, index)| index);
        let trace = Rc::new(Trace {
            code: (Rc::as_ptr(&file), routine),
            events: run.events,
        });
        let summary = Rc::new(Summary {
            arguments,
            inputs,
            effects,
            trace,
            result: result.without(Traits::ARGUMENT),
            nested: run.nested,
            guards_nested: run.guards_nested,
        });
        let unit = self.units.get(number);
        unit.is_running = false;
        unit.runs.push(Rc::clone(&summary));
        summary
    }

    fn routine(&mut self, routine: &Routine, arguments: &Arguments) {
        let place = Place::Local(self.run.frame);
        let names = routine.parameters.iter().chain(&routine.rest);
        let keys: Vec<Key> = names
            .map(|name| Key(place, self.store.symbol(&name.text)))
            .collect();
        for (key, argument) in keys.iter().zip(arguments) {
            self.variables
                .set(*key, argument.unwrap_or(Type::ANY).with(Traits::ARGUMENT));
        }
        for (position, default) in (routine.required()..).zip(&routine.defaults) {
            let default = self.present(default);
            let value = match arguments[position] {
                Some(given) if given.has(Traits::ABSENT) => {
                    self.store.join(given.without(Traits::ABSENT), default)
                }
                given => given.unwrap_or(default),
            };
            self.variables
                .set(keys[position], value.with(Traits::ARGUMENT));
        }
        self.block(&routine.body);
    }
}
