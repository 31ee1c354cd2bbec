//! Namespace and global variables, for templates that share them with the evaluator.
//!
//! Compiled code reaches a variable by its slot, and evaluated text by its name.

use std::mem;

use super::Env;
use crate::output::Out;
use crate::services::namespaces;
use crate::value::{Callable, Hash, Text};
use crate::{Error, Result, Value, functions};

/// A variable's position in every namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// The main template's variables, the global ones, or those of an imported file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Namespace(usize);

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

#[derive(Default)]
struct Table<'a> {
    /// `Missing` where there is no such variable.
    values: Vec<Value<'a>>,
    /// The imported file that owns it.
    file: Option<String>,
    prefixes: Option<Vec<(&'a str, &'a str)>>,
}

pub(super) struct Variables<'a> {
    tables: Vec<Table<'a>>,
    /// Names that compiled code does not know. Their slots follow the program's.
    added: indexmap::IndexSet<&'a str, foldhash::fast::RandomState>,
}

impl Default for Variables<'_> {
    fn default() -> Self {
        Self {
            tables: vec![Table::default(), Table::default()],
            added: Default::default(),
        }
    }
}

impl<'a> Variables<'a> {
    /// Lets go of all values, faster than dropping the tables would.
    pub(super) fn clear(&mut self) {
        for table in &mut self.tables {
            let owners = table
                .values
                .iter_mut()
                .filter(|value| !value.owns_nothing());
            owners.for_each(|value| *value = Value::Missing);
            mem::take(&mut table.values)
                .into_iter()
                .for_each(mem::forget);
        }
    }

    #[inline]
    fn visible(&self, namespace: Namespace, slot: Slot) -> Option<&Value<'a>> {
        self.get(namespace, slot)
            .or_else(|| self.get(Namespace::GLOBAL, slot))
    }

    #[inline]
    fn get(&self, namespace: Namespace, slot: Slot) -> Option<&Value<'a>> {
        self.tables[namespace.0]
            .values
            .get(slot.0)
            .filter(|value| !matches!(value, Value::Missing))
    }
}

/// Where `name` is among sorted names. They mostly differ early, so a loop beats calling `memcmp`.
#[inline]
fn position(names: &[&str], name: &str) -> Option<usize> {
    names
        .binary_search_by(|known| known.bytes().cmp(name.bytes()))
        .ok()
}

impl<'a> Env<'a> {
    /// The namespace that `<#assign>` writes to.
    #[inline]
    pub fn namespace(&self) -> Namespace {
        self.shared().place.get().namespace
    }

    /// The variable of the current namespace, or else the global one.
    #[inline]
    pub fn variable(&self, slot: Slot) -> Option<Value<'a>> {
        let variables = self.shared().variables.borrow();
        variables.visible(self.namespace(), slot).cloned()
    }

    /// Prints [`variable`](Self::variable) without a copy of it, and says whether it is set.
    pub fn print_variable(&self, out: &mut Out, slot: Slot) -> Result<bool> {
        let variables = self.shared().variables.borrow();
        match variables.visible(self.namespace(), slot) {
            None => return Ok(false),
            Some(Value::Text(text)) => out.str(text)?,
            Some(other) => other.clone().print(self, out)?,
        }
        Ok(true)
    }

    /// Sets a variable. `Missing` lets go of its value, just before a new one is set.
    pub fn assign(&self, namespace: Namespace, slot: Slot, value: Value<'a>) {
        self.store(namespace, slot, value);
    }

    /// Sets a variable to a literal, as production templates do by the hundred.
    pub fn assign_text(&self, namespace: Namespace, slot: Slot, text: &'a str) {
        self.store(namespace, slot, text.into());
    }

    #[inline(always)]
    fn store(&self, namespace: Namespace, slot: Slot, value: Value<'a>) {
        let mut variables = self.shared().variables.borrow_mut();
        let values = &mut variables.tables[namespace.0].values;
        if slot.0 >= values.len() {
            values.resize_with(self.program.names.len().max(slot.0 + 1), Value::default);
        }
        let stored = &mut values[slot.0];
        if !stored.owns_nothing() {
            *stored = Value::Missing;
        }
        mem::forget(mem::replace(stored, value));
    }

    #[inline]
    fn known_slot(&self, name: &str) -> Option<Slot> {
        let names = self.program.names;
        let added =
            || Some(names.len() + self.shared().variables.borrow().added.get_index_of(name)?);
        position(names, name).or_else(added).map(Slot)
    }

    /// The slot for `name`, which gets one if it has none.
    pub fn slot(&self, name: &'a str) -> Slot {
        let names = self.program.names;
        let add = || {
            names.len()
                + self
                    .shared()
                    .variables
                    .borrow_mut()
                    .added
                    .insert_full(name)
                    .0
        };
        Slot(position(names, name).unwrap_or_else(add))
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
                .cloned()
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
        let tables = &mut self.shared().variables.borrow_mut().tables;
        if let Some(known) = tables
            .iter()
            .position(|table| table.file.as_deref() == Some(file))
        {
            return (Namespace(known), false);
        }
        tables.push(Table {
            file: Some(file.to_owned()),
            ..Table::default()
        });
        (Namespace(tables.len() - 1), true)
    }

    /// Applies the `ns_prefixes` of `file`, unless it is merely included.
    pub fn declare_prefixes(
        &self,
        file: &str,
        prefixes: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) {
        let table = &mut self.shared().variables.borrow_mut().tables[self.namespace().0];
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
        self.shared().variables.borrow().tables[namespace.0]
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
