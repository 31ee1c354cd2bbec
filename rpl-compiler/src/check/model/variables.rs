//! The type of each variable at one point of a template.
//!
//! There is one table. A branch changes it in place and is then undone, so it costs as much as it
//! assigns, however many variables there are.

use foldhash::{HashMap, HashSet};

use super::{Callee, Keys, Store, Symbol, Traits, Type, UnitId};

/// The main template's variables, the global ones, or those of an imported file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Namespace(pub u32);

impl Namespace {
    pub const MAIN: Self = Self(0);
    pub const GLOBAL: Self = Self(1);
}

/// Where a variable lives. No routine is entered twice at once, so it can stand for its call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Loop(UnitId),
    Local(UnitId),
    Namespace(Namespace),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub Place, pub Symbol);

impl Key {
    pub fn is_in_namespace(self) -> bool {
        matches!(self.0, Place::Namespace(_))
    }
}

/// What running some statements does to the variables.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub writes: HashMap<Key, Type>,
    /// Text was evaluated: see [`Variables::evaluate`].
    pub evaluates: bool,
    /// A routine was not followed: see [`Variables::blur`].
    pub blurs: bool,
}

#[derive(Clone, Copy)]
struct Slot {
    value: Type,
    written: u64,
}

/// When variables last may have changed out of sight.
#[derive(Clone, Copy, Default)]
struct Clocks {
    evaluated: u64,
    blurred: u64,
}

/// A point to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    log: usize,
    clocks: Clocks,
}

#[derive(Default)]
pub struct Variables {
    slots: HashMap<Key, Slot>,
    /// What each assignment on the way here replaced.
    trail: Vec<(Key, Option<Slot>)>,
    /// Every assignment, those of undone branches too.
    log: Vec<(Key, Type)>,
    now: u64,
    clocks: Clocks,
    /// For each unit that is running, the variables that it has used, as they were at its start.
    inputs: Vec<(Clocks, HashMap<Key, Type>)>,
    /// The names that some routine assigns.
    pub volatile: HashSet<Symbol>,
    /// Every variable that anything has set.
    pub assigned: HashSet<Key>,
}

impl Variables {
    pub fn get(&mut self, key: Key) -> Type {
        self.note_input(key);
        self.seen(key, self.clocks)
    }

    fn seen(&self, key: Key, clocks: Clocks) -> Type {
        let unset = Slot {
            value: Type::of(Traits::UNSET),
            written: 0,
        };
        let Slot { value, written } = self.slots.get(&key).copied().unwrap_or(unset);
        if !key.is_in_namespace() {
            value
        } else if written < clocks.blurred && self.volatile.contains(&key.1) {
            Type::ANY
        } else if written < clocks.evaluated {
            value.with(Traits::DOUBTFUL)
        } else {
            value
        }
    }

    fn note_input(&mut self, key: Key) {
        if let Some((clocks, _)) = self
            .inputs
            .last()
            .filter(|(_, inputs)| !inputs.contains_key(&key))
        {
            let (value, innermost) = (self.seen(key, *clocks), self.inputs.len() - 1);
            self.inputs[innermost].1.insert(key, value);
        }
    }

    pub fn set(&mut self, key: Key, value: Type) {
        self.note_input(key);
        self.assigned.insert(key);
        self.now += 1;
        let replaced = self.slots.insert(
            key,
            Slot {
                value,
                written: self.now,
            },
        );
        self.trail.push((key, replaced));
        if !matches!(key.0, Place::Loop(_)) {
            self.log.push((key, value));
        }
    }

    /// Text that cannot be seen runs now. It may assign any variable, though it seldom does.
    pub fn evaluate(&mut self) {
        self.now += 1;
        self.clocks.evaluated = self.now;
    }

    /// A routine runs now that is not followed, so what routines assign may hold anything.
    pub fn blur(&mut self) {
        self.now += 1;
        self.clocks.blurred = self.now;
    }

    /// Forgets all but the routines and imports, for checking what nothing calls.
    pub fn forget_values(&mut self) {
        for Slot { value, .. } in self.slots.values_mut() {
            if value.callee == Callee::Unknown && !matches!(value.keys, Keys::Namespace(_)) {
                *value = Type::ANY;
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            log: self.log.len(),
            clocks: self.clocks,
        }
    }

    /// Goes back to `mark`, and gives the variables that had changed.
    pub fn undo(&mut self, mark: Mark) -> HashMap<Key, Type> {
        let mut changes = HashMap::default();
        for (key, replaced) in self.trail.split_off(mark.trail).into_iter().rev() {
            if !matches!(key.0, Place::Loop(_)) {
                changes
                    .entry(key)
                    .or_insert_with(|| self.seen(key, self.clocks));
            }
            match replaced {
                Some(slot) => self.slots.insert(key, slot),
                None => self.slots.remove(&key),
            };
        }
        changes
    }

    /// Goes on after branches of which exactly one ran, each given as what it changed.
    pub fn merge(&mut self, store: &mut Store, branches: Vec<HashMap<Key, Type>>) {
        let count = branches.len();
        let mut merged: HashMap<Key, (Type, usize)> = HashMap::default();
        for (key, value) in branches.into_iter().flatten() {
            let (all, writers) = merged.entry(key).or_default();
            (*all, *writers) = (store.join(*all, value), *writers + 1);
        }
        for (key, (value, writers)) in merged {
            let kept = if writers < count {
                self.get(key)
            } else {
                Type::NEVER
            };
            self.set(key, store.join(kept, value));
        }
    }

    /// Goes back to `mark`, and gives the effects of running from there to here.
    pub fn take_effects(&mut self, mark: Mark) -> Effects {
        self.log.truncate(mark.log);
        Effects {
            writes: self.undo(mark),
            evaluates: self.clocks.evaluated != mark.clocks.evaluated,
            blurs: self.clocks.blurred != mark.clocks.blurred,
        }
    }

    /// Goes back to `mark`, and gives the effects of running from there to any point before here.
    pub fn take_possible_effects(&mut self, store: &mut Store, mark: Mark) -> Effects {
        let log = self.log.split_off(mark.log);
        let mut effects = self.take_effects(mark);
        effects.writes.clear();
        for (key, value) in log {
            let all = effects.writes.entry(key).or_insert_with(|| self.get(key));
            *all = store.join(*all, value);
        }
        effects
    }

    pub fn apply(&mut self, effects: &Effects) {
        for (key, value) in &effects.writes {
            self.set(*key, *value);
        }
        if effects.evaluates {
            self.evaluate();
        }
        if effects.blurs {
            self.blur();
        }
    }

    /// Starts to note which variables are used.
    pub fn start_unit(&mut self) {
        self.inputs.push((self.clocks, HashMap::default()));
    }

    /// The variables used since the matching `start_unit`, as they were then.
    pub fn finish_unit(&mut self) -> HashMap<Key, Type> {
        self.inputs.pop().unwrap_or_default().1
    }
}
