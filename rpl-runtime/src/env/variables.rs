//! What a top-level name means, and assigning to one.
//!
//! A name is a local or loop variable, or else the current namespace's, a global one, a field of
//! the record or one of the campaign's hashes. Compiled code knows its slots, and the evaluator
//! asks for each by name.

use std::cell::{Cell, Ref, RefMut};

use super::store::{Entry, Store};
use super::{Env, Namespace, Slot};
use crate::names::{Name, is_same};
use crate::services::namespaces;
use crate::value::{Callable, Hash, Text};
use crate::{Error, Record, Result, Value, functions};

const RECENT_NAMES: usize = 128;

/// Names by their address and length, with their slots. A loop asks for the same few in each round.
pub(super) type RecentNames = [Cell<((usize, usize), Slot)>; RECENT_NAMES];

/// Which variable of a name an assignment sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// `<#assign>`.
    Current,
    /// `<#global>`.
    Global,
    /// `<#local>`.
    Local,
    /// `<#assign ... in namespace>`.
    In(Namespace),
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store(&self) -> Ref<'_, Store<'a>> {
        self.shared().variables.borrow()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store_mut(&self) -> RefMut<'_, Store<'a>> {
        self.shared().variables.borrow_mut()
    }

    /// The same as [`store`](Self::store) with no slow path, which spares its callers from saving registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance(&self) -> Option<Ref<'_, Store<'a>>> {
        self.shared.get()?.variables.try_borrow().ok()
    }

    /// The namespace that `<#assign>` writes to.
    #[inline]
    pub fn namespace(&self) -> Namespace {
        self.visibility().namespace
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn known_slot(&self, name: &str) -> Option<Slot> {
        match self.program.names.position(name) {
            Some(index) => Some(Slot::new(index, name)),
            None => self.store().added.get(&Name(name)).copied(),
        }
    }

    /// The slot for `name`, which gets one if it has none.
    #[inline]
    pub fn slot(&self, name: &'a str) -> Slot {
        // The name outlives the rendering, so its address and length stand for it.
        let key = (name.as_ptr().addr(), name.len());
        let recent = self
            .shared()
            .recent_names
            .get_or_init(|| Box::new([const { Cell::new(((0, 0), Slot(0))) }; RECENT_NAMES]));
        let entry = &recent[(key.0 >> 4 ^ key.0 >> 11) % RECENT_NAMES];
        if entry.get().0 != key {
            entry.set((key, self.find_slot(name)));
        }
        entry.get().1
    }

    #[inline(never)]
    fn find_slot(&self, name: &'a str) -> Slot {
        self.known_slot(name).unwrap_or_else(|| self.add_slot(name))
    }

    #[inline(never)]
    fn add_slot(&self, name: &'a str) -> Slot {
        let mut store = self.store_mut();
        let slot = Slot::new(store.entries.len(), name);
        store.added.insert(Name(name), slot);
        store.added_names.push(name);
        store.entries.push(Entry::default());
        slot
    }

    /// The name that has this slot.
    pub fn name_of(&self, slot: Slot) -> &'a str {
        let compiled = self.program.names.all;
        match slot.index().checked_sub(compiled.len()) {
            None => compiled[slot.index()],
            Some(added) => self.store().added_names[added],
        }
    }

    /// The variable that the name means here, if any. A call looks no further, as no field is callable.
    pub fn variable(&self, slot: Slot) -> Option<Value<'a>> {
        let store = self.store();
        match store.peek::<false>(slot) {
            Some(value) => Some(value.clone()),
            None if store.is_untouched(slot) => None,
            None => self.search_variables(slot),
        }
    }

    #[inline(never)]
    fn search_variables(&self, slot: Slot) -> Option<Value<'a>> {
        let store = self.store();
        let counter = (slot.may_count_rounds()).then(|| self.loop_counter(self.name_of(slot)));
        match (store.bound(slot), counter.flatten()) {
            (Some((own, _)), Some((counted, counter))) if counted > own => Some(counter),
            (Some((_, value)), _) | (None, Some((_, value))) => Some(value),
            (None, None) => (store.get(store.visibility.namespace, slot))
                .or_else(|| store.get(Namespace::GLOBAL, slot))
                .cloned(),
        }
    }

    /// Whether a variable hides the record's field of this name.
    pub fn hides_field(&self, slot: Slot) -> bool {
        !self.store().is_untouched(slot) && self.variable(slot).is_some()
    }

    /// What `read` makes of the variable or field that the name means here, if there is one. The
    /// value is lent where it lies, so `read` must not assign.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<T>(&self, slot: Slot, read: impl FnOnce(Option<&Value<'a>>) -> T) -> T {
        if let Some(value) = self.store().peek::<true>(slot) {
            return read(Some(value));
        }
        read(self.search(slot).as_ref())
    }

    /// The same, only if the meaning can be seen at a glance.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek<T>(&self, slot: Slot, read: impl FnOnce(&Value<'a>) -> T) -> Option<T> {
        self.glance()?.peek::<true>(slot).map(read)
    }

    /// The record that the name means, if that can be seen at a glance.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek_record(&self, slot: Slot) -> Option<&'a dyn Record> {
        self.peek(slot, Value::as_record)?
    }

    /// `name == text`, likewise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek_equals(&self, slot: Slot, text: &str) -> Option<bool> {
        /// Comparing more is charged for.
        const SHORT: usize = 64;
        match self.glance()?.peek::<true>(slot)? {
            Value::Text(own) if text.len() <= SHORT => Some(is_same(own, text)),
            _ => None,
        }
    }

    /// `name.key[index]` of an XML node, likewise.
    #[inline]
    pub fn peek_key_item(&self, slot: Slot, key: &str, index: usize) -> Option<Value<'a>> {
        crate::xml::key_item(self, self.glance()?.peek::<true>(slot)?, key, index)
    }

    #[inline(never)]
    fn search(&self, slot: Slot) -> Option<Value<'a>> {
        self.variable(slot).or_else(|| {
            let field = self.model_entry(self.name_of(slot))?;
            self.store_mut().remember_field(slot, &field);
            Some(field)
        })
    }

    /// The variable or field that a computed name means here, if any.
    pub fn lookup(&self, name: &str) -> Option<Value<'a>> {
        let variable = match self.known_slot(name) {
            Some(slot) => self.variable(slot),
            None => self.loop_counter(name).map(|(_, counter)| counter),
        };
        variable.or_else(|| self.model_entry(name))
    }

    /// The record's field called `name`, or else the campaign's hash.
    fn model_entry(&self, name: &str) -> Option<Value<'a>> {
        self.record
            .field(name)
            .or_else(|| namespaces::hash(self, name))
    }

    /// What a name is worth that nothing defines, at a place of compiled code.
    #[cold]
    #[inline(never)]
    pub fn unknown_name(&self, name: &str, site: u32) -> Text<'a> {
        crate::warnings::unknown_name(name, || Some(self.program.sites.get(site)));
        Text::EMPTY
    }

    /// SmartTpl's `$name`: the variable, or else the record's field, or else missing.
    pub fn variable_or_field(&self, slot: Slot) -> Value<'a> {
        (self.variable(slot)).unwrap_or_else(|| self.record.field_or_missing(self.name_of(slot)))
    }

    /// The method or directive of the language that `name` means when nothing hides it. Compiled
    /// code resolves these ahead of time, and so links only what it names.
    pub fn predefined(name: &str) -> Option<Value<'static>> {
        let filter = super::Filter::named(name).map(Callable::Filter);
        filter
            .or_else(|| functions::find(functions::Form::Method, name).map(Callable::Method))
            .map(Value::from)
    }

    /// Sets a variable. `Missing` lets go of its value, just before a new one is set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn assign(&self, scope: Scope, slot: Slot, value: Value<'a>) {
        let mut store = self.store_mut();
        let namespace = match scope {
            Scope::Current => store.visibility.namespace,
            Scope::Global => Namespace::GLOBAL,
            Scope::In(namespace) => namespace,
            Scope::Local => return store.set_local(slot, value),
        };
        store.set(namespace, slot, value);
    }

    /// SmartTpl's `{assign}`. A missing value is kept as NULL, so that it hides the record's field.
    pub fn assign_or_null(&self, slot: Slot, value: Value<'a>) {
        self.assign(Scope::Global, slot, value.given().unwrap_or(Value::NULL));
    }

    pub(crate) fn view_entry(&self, view: View, key: &str) -> Option<Value<'a>> {
        let stored = |namespace| self.store().get(namespace, self.known_slot(key)?).cloned();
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
                let store = self.store();
                let slots = (0..store.entries.len() as u32).map(Slot);
                let set = slots.filter(|slot| store.get(namespace, *slot).is_some());
                let mut names = Vec::from_iter(set.map(|slot| self.name_of(slot)));
                names.sort_unstable();
                Ok(names.into_iter().map(Text::new).collect())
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

    /// Applies the `ns_prefixes` of `file`, unless it is merely included.
    pub fn declare_prefixes(
        &self,
        file: &str,
        prefixes: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) {
        let (namespace, mut store) = (self.namespace(), self.store_mut());
        let module = store.module_mut(namespace);
        if (module.file.as_deref()).map_or(self.depth.get() == 0, |owner| owner == file) {
            module
                .prefixes
                .get_or_insert_with(|| prefixes.into_iter().collect());
        }
    }

    /// Whether the current namespace has any `ns_prefixes`.
    #[inline]
    pub fn has_prefixes(&self) -> bool {
        let store = self.store();
        store.module(store.visibility.namespace).prefixes.is_some()
    }

    /// A namespace's `ns_prefixes`: each prefix with its URI.
    pub fn prefixes(&self, namespace: Namespace) -> Vec<(&'a str, &'a str)> {
        let store = self.store();
        store.module(namespace).prefixes.clone().unwrap_or_default()
    }
}

#[doc(hidden)]
impl From<Namespace> for Value<'_> {
    fn from(namespace: Namespace) -> Self {
        Hash::View(View::Namespace(namespace)).into()
    }
}
