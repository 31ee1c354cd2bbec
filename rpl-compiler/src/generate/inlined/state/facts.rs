//! What is learnt about a template over the passes. Each fact only ever widens, so they settle.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::generate::inlined::types::Ty;
use crate::project::File;

#[derive(Debug, Default)]
pub(in crate::generate::inlined) struct Facts {
    /// Whether this pass learnt something that earlier code should have known.
    pub changed: bool,
    /// Whether the template has turned out not to suit this form of code.
    pub is_declined: bool,
    /// Whether a macro can write to the buffer of a function.
    pub functions_call_macros: bool,
    /// The names that are read where no `{foreach}` holds them, so that one has to leave them behind.
    pub read_outside_loops: HashSet<String>,
    pub variables: Vec<Variable>,
    by_name: HashMap<Owner, HashMap<String, usize>>,
    pub routines: Vec<Routine>,
    routine_ids: HashMap<(*const File, usize, usize), usize>,
    pub instances: Vec<Instance>,
    /// The imported files. Namespace 0 is the main one.
    pub imports: Vec<String>,
}

/// Whose a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::generate::inlined) enum Owner {
    Global,
    Namespace(usize),
    Instance(usize),
}

#[derive(Debug)]
pub(in crate::generate::inlined) struct Variable {
    pub name: String,
    pub owner: Owner,
    pub ty: Ty,
    /// Whether it is read where it may not be set yet.
    pub may_be_unset: bool,
    /// Whether more than one Rust function uses it.
    pub is_in_struct: bool,
}

/// A macro or function, and the namespace that it is defined in.
#[derive(Debug)]
pub(in crate::generate::inlined) struct Routine {
    pub file: Rc<File>,
    pub index: usize,
    pub namespace: usize,
    pub instances: Vec<usize>,
}

/// A routine, specialised for the types of its arguments.
#[derive(Debug, Default)]
pub(in crate::generate::inlined) struct Instance {
    /// `None` for a parameter that is left to its default.
    pub arguments: Vec<Option<Ty>>,
    /// The variables that are set at every call.
    pub entry: Option<Assigned>,
    pub result: Option<Ty>,
    /// The types that `<#nested>` passes.
    pub nested: HashMap<usize, Ty>,
}

impl Facts {
    /// Turns a flag on.
    pub(in crate::generate::inlined) fn learn(
        &mut self,
        flag: impl FnOnce(&mut Self) -> &mut bool,
    ) {
        let was_known = std::mem::replace(flag(self), true);
        self.changed |= !was_known;
    }

    /// Widens `known` to hold `ty` too, and gives the result.
    pub(in crate::generate::inlined) fn widen(changed: &mut bool, known: &mut Ty, ty: &Ty) -> Ty {
        let joined = known.join(ty);
        *changed |= joined != *known;
        *known = joined.clone();
        joined
    }

    pub(in crate::generate::inlined) fn variable(&self, owner: Owner, name: &str) -> Option<usize> {
        self.by_name.get(&owner)?.get(name).copied()
    }

    /// Notes that the variable is assigned a `ty`.
    pub(in crate::generate::inlined) fn assign(
        &mut self,
        owner: Owner,
        name: &str,
        ty: &Ty,
    ) -> usize {
        if let Some(id) = self.variable(owner, name) {
            let known = &mut self.variables[id].ty;
            self.is_declined |= (known.is_static() || ty.is_static()) && known != ty;
            Self::widen(&mut self.changed, known, ty);
            return id;
        }
        let ty = ty.clone();
        self.variables.push(Variable {
            name: name.to_owned(),
            owner,
            ty,
            may_be_unset: false,
            is_in_struct: false,
        });
        self.by_name
            .entry(owner)
            .or_default()
            .insert(name.to_owned(), self.variables.len() - 1);
        self.changed = true;
        self.variables.len() - 1
    }

    pub(in crate::generate::inlined) fn routine(
        &mut self,
        file: &Rc<File>,
        index: usize,
        namespace: usize,
    ) -> usize {
        *self
            .routine_ids
            .entry((Rc::as_ptr(file), index, namespace))
            .or_insert_with(|| {
                self.routines.push(Routine {
                    file: Rc::clone(file),
                    index,
                    namespace,
                    instances: Vec::new(),
                });
                self.routines.len() - 1
            })
    }

    pub(in crate::generate::inlined) fn known_instance(
        &self,
        routine: usize,
        arguments: &[Option<Ty>],
    ) -> Option<usize> {
        self.routines[routine]
            .instances
            .iter()
            .copied()
            .find(|id| self.instances[*id].arguments == arguments)
    }

    pub(in crate::generate::inlined) fn instance(
        &mut self,
        routine: usize,
        arguments: Vec<Option<Ty>>,
    ) -> usize {
        self.known_instance(routine, &arguments).unwrap_or_else(|| {
            self.instances.push(Instance {
                arguments,
                ..Instance::default()
            });
            self.routines[routine]
                .instances
                .push(self.instances.len() - 1);
            self.instances.len() - 1
        })
    }
}

/// The variables that are sure to be set at some point.
#[derive(Clone, Debug, Default)]
pub(in crate::generate::inlined) struct Assigned(Vec<u64>);

impl Assigned {
    pub(in crate::generate::inlined) fn contains(&self, variable: usize) -> bool {
        self.0
            .get(variable / 64)
            .is_some_and(|bits| bits >> (variable % 64) & 1 == 1)
    }

    pub(in crate::generate::inlined) fn insert(&mut self, variable: usize) {
        self.0.resize(self.0.len().max(variable / 64 + 1), 0);
        self.0[variable / 64] |= 1 << (variable % 64);
    }

    /// Keeps what `other` has too, and says whether that lost any.
    pub(in crate::generate::inlined) fn intersect(&mut self, other: &Self) -> bool {
        let mut lost = false;
        for (position, bits) in self.0.iter_mut().enumerate() {
            let kept = *bits & other.0.get(position).copied().unwrap_or(0);
            lost |= kept != std::mem::replace(bits, kept);
        }
        lost
    }
}
