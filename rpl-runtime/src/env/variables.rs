//! Namespace and global variables, for templates that share them with the evaluator.
//!
//! Compiled code reaches a variable by its slot, and evaluated text by its name.

use super::Env;
use super::store::Found;
use crate::names::is_same;
use crate::output::Out;
use crate::services::namespaces;
use crate::value::{Callable, Hash, Text};
use crate::{Error, Result, Value, functions, operators};

/// A variable's position in every namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// The main template's variables, the global ones, or those of an imported file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Namespace(pub(super) usize);

impl Namespace {
    /// The main template's.
    pub const MAIN: Self = Self(0);
    /// Where `<#global>` puts its variables.
    pub const GLOBAL: Self = Self(1);
}

/// A hash that shows variables as they are when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// `.main`, `.namespace` or an import.
    Namespace(Namespace),
    /// `.globals`.
    Globals,
    /// `.data_model`.
    DataModel,
    /// `.vars`.
    Variables,
}

impl<'a> Env<'a> {
    /// The namespace that `<#assign>` writes to.
    #[inline]
    pub fn namespace(&self) -> Namespace {
        self.shared().place.get().namespace
    }

    /// What `read` makes of the variable of the current namespace, or else of the global one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<T>(&self, slot: Slot, read: impl FnOnce(Option<Found<'_, 'a>>) -> T) -> T {
        let Some(shared) = self.shared.get() else {
            return read(None);
        };
        read(
            shared
                .variables
                .borrow()
                .visible(shared.place.get().namespace, slot),
        )
    }

    /// What `read` makes of that variable, if it is a string and nothing could hide it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_text<T>(&self, slot: Slot, read: impl FnOnce(&str) -> T) -> Option<T> {
        let shared = self
            .shared
            .get()
            .filter(|shared| shared.place.get().is_plain())?;
        shared
            .variables
            .try_borrow()
            .ok()?
            .main_text(slot)
            .map(read)
    }

    /// The local variable that hides the slot's. Only a file that is compiled by itself can find one.
    #[inline]
    fn hiding(&self, slot: Slot) -> Option<Value<'a>> {
        self.place().innermost?;
        self.local(self.program.names.all.get(slot.0)?)
    }

    /// Whether [`print_variable`](Self::print_variable) finds a variable.
    pub fn is_set(&self, slot: Slot) -> bool {
        self.read(slot, |found| found.is_some()) || self.hiding(slot).is_some()
    }

    /// The variable of the current namespace, or else the global one.
    pub fn variable(&self, slot: Slot) -> Option<Value<'a>> {
        self.read(slot, |found| found.map(Found::value))
    }

    /// The same, or else `Missing`.
    pub fn variable_or_missing(&self, slot: Slot) -> Value<'a> {
        self.read(slot, |found| found.map_or(Value::Missing, Found::value))
    }

    /// The same, or else `""`.
    pub fn variable_or_blank(&self, slot: Slot) -> Value<'a> {
        self.read(slot, |found| found.unwrap_or(Found::Literal("")).value())
    }

    /// Whether that equals a literal.
    pub fn variable_equals(&self, slot: Slot, literal: &'static str) -> Result<bool> {
        #[inline(never)]
        fn any(env: &Env<'_>, slot: Slot, literal: &'static str) -> Result<bool> {
            operators::equals(env, &env.variable_or_blank(slot), &literal.into())
        }
        self.read_text(slot, |text| is_same(text, literal))
            .map_or_else(|| any(self, slot, literal), Ok)
    }

    /// Prints the variable, or a local variable which hides it.
    pub fn print_variable(&self, out: &mut Out, slot: Slot) -> Result<()> {
        #[inline(never)]
        fn any(env: &Env<'_>, out: &mut Out, slot: Slot) -> Result<()> {
            if let Some(local) = env.hiding(slot) {
                return local.print(env, out);
            }
            env.read(slot, |found| match found {
                None => Ok(()),
                Some(Found::Literal(text)) => out.str(text),
                Some(Found::Held(value)) => value.print(env, out),
            })
        }
        self.read_text(slot, |text| out.str(text))
            .unwrap_or_else(|| any(self, out, slot))
    }

    /// Sets a variable. `Missing` lets go of its value, just before a new one is set.
    pub fn assign(&self, namespace: Namespace, slot: Slot, value: Value<'a>) {
        self.note_assignment(slot);
        let mut variables = self.shared().variables.borrow_mut();
        variables.set(namespace, slot, self.first_constant(), value);
    }

    /// Sets variables of compiled code to literals.
    pub fn assign_texts(&self, namespace: Namespace, texts: &[(Slot, &'a str)]) {
        let mut variables = self.shared().variables.borrow_mut();
        for &(slot, text) in texts {
            self.note_assignment(slot);
            variables.set_text(namespace, slot, self.first_constant(), text);
        }
    }

    #[inline]
    fn known_slot(&self, name: &str) -> Option<Slot> {
        let names = &self.program.names;
        let added =
            || Some(names.all.len() + self.shared().variables.borrow().added.get_index_of(name)?);
        names.position(name).or_else(added).map(Slot)
    }

    /// The slot for `name`, which gets one if it has none.
    pub fn slot(&self, name: &'a str) -> Slot {
        let names = &self.program.names;
        let add = || {
            names.all.len()
                + self
                    .shared()
                    .variables
                    .borrow_mut()
                    .added
                    .insert_full(name)
                    .0
        };
        Slot(names.position(name).unwrap_or_else(add))
    }

    /// The variable that `name` means here, if any. A call looks no further, as no field is callable.
    #[inline]
    pub fn lookup_variable(&self, name: &str) -> Option<Value<'a>> {
        self.local(name)
            .or_else(|| self.variable(self.known_slot(name)?))
    }

    /// The variable or field that a top-level name means here, if any.
    #[inline]
    pub fn lookup(&self, name: &str) -> Option<Value<'a>> {
        self.lookup_variable(name)
            .or_else(|| self.model_entry(name))
    }

    /// The record's field called `name`, or else the campaign's hash.
    pub fn model_entry(&self, name: &str) -> Option<Value<'a>> {
        self.record
            .field(name)
            .or_else(|| namespaces::hash(self, name))
    }

    /// The method or directive of the language that `name` means when nothing hides it. Compiled
    /// code resolves these ahead of time, and so links only what it names.
    pub fn predefined(name: &str) -> Option<Value<'static>> {
        let filter = super::Filter::named(name).map(Callable::Filter);
        filter
            .or_else(|| functions::find(functions::Form::Method, name).map(Callable::Method))
            .map(Value::from)
    }

    pub(crate) fn view_entry(&self, view: View, key: &str) -> Option<Value<'a>> {
        let stored = |namespace| {
            let slot = self.known_slot(key)?;
            self.shared()
                .variables
                .borrow()
                .get(namespace, slot)
                .map(Found::value)
        };
        let top_level = match view {
            View::Namespace(namespace) => return stored(namespace),
            View::Globals => stored(Namespace::GLOBAL).or_else(|| self.model_entry(key)),
            View::DataModel => self.model_entry(key),
            View::Variables => self.lookup(key),
        };
        top_level.or(Some(Text::EMPTY.into()))
    }

    pub(crate) fn view_keys(&self, view: View) -> Result<Vec<Text<'a>>> {
        match view {
            View::Namespace(namespace) => {
                let variables = self.shared().variables.borrow();
                let names = self
                    .program
                    .names
                    .all
                    .iter()
                    .chain(&variables.added)
                    .enumerate();
                let mut set: Vec<&str> = names
                    .filter_map(|(slot, name)| variables.get(namespace, Slot(slot)).map(|_| *name))
                    .collect();
                set.sort_unstable();
                Ok(set.into_iter().map(Text::new).collect())
            }
            View::DataModel => Hash::Borrowed(self.record).keys(self),
            View::Globals => Err(Error::new("`.globals` cannot list its keys")),
            View::Variables => Err(Error::new("`.vars` cannot list its keys")),
        }
    }

    /// The namespace that `<#assign ... in value>` writes to.
    pub fn namespace_of(&self, value: &Value<'a>) -> Result<Namespace> {
        match value {
            Value::Hash(Hash::View(View::Namespace(namespace))) => Ok(*namespace),
            other => Err(other.mismatch("a namespace")),
        }
    }

    /// The namespace of an imported file, and whether it is new and so has yet to be filled.
    pub(super) fn namespace_for(&self, file: &str) -> (Namespace, bool) {
        self.shared().variables.borrow_mut().namespace_for(file)
    }

    /// Applies the `ns_prefixes` of `file`, unless it is merely included.
    pub fn declare_prefixes(
        &self,
        file: &str,
        prefixes: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) {
        let mut variables = self.shared().variables.borrow_mut();
        let (table, _) = variables.table_mut(self.namespace());
        if table
            .file
            .as_deref()
            .map_or(self.depth.get() == 0, |owner| owner == file)
        {
            table
                .prefixes
                .get_or_insert_with(|| prefixes.into_iter().collect());
        }
    }

    /// A namespace's `ns_prefixes`: each prefix with its URI.
    pub fn prefixes(&self, namespace: Namespace) -> Vec<(&'a str, &'a str)> {
        self.shared()
            .variables
            .borrow()
            .table(namespace)
            .prefixes
            .clone()
            .unwrap_or_default()
    }
}

#[doc(hidden)]
impl From<Namespace> for Value<'_> {
    fn from(namespace: Namespace) -> Self {
        Hash::View(View::Namespace(namespace)).into()
    }
}
