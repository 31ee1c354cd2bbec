//! Where the variables of one rendering are kept.
//!
//! Each name has a [`Slot`]. The slot's entry says where the name's values are, so reading a
//! variable costs the same however many there are, and however deep the calls go.

use super::bindings::{Binding, Visibility};
use crate::Value;
use crate::names::Name;

/// The number of a variable's name, which is the same in every namespace and scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub u32);

impl Slot {
    /// Marks names such as `item_index`, which a loop over `item` answers for. The mark puts the
    /// slot past the end of the entries, so the usual read needs no test for it.
    const LOOP_COUNTER: u32 = 1 << 31;

    /// The slot with this index, for a variable called `name`.
    #[inline]
    pub fn new(index: usize, name: &str) -> Self {
        let is_counter = name.ends_with("_index") || name.ends_with("_has_next");
        Self(index as u32 | if is_counter { Self::LOOP_COUNTER } else { 0 })
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 & !Self::LOOP_COUNTER) as usize
    }

    pub(super) fn may_count_rounds(self) -> bool {
        self.0 & Self::LOOP_COUNTER != 0
    }
}

/// The main template's variables, the global ones, or those of an imported file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Namespace(pub(super) u32);

impl Namespace {
    /// The main template's.
    pub const MAIN: Self = Self(0);
    /// Where `<#global>` puts its variables.
    pub const GLOBAL: Self = Self(1);
    const FIRST_IMPORT: usize = 2;
}

/// A position in a list, counted from 1. It is 0 where there is none, so new tables are all zeros.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Link(u32);

impl Link {
    pub(super) const NONE: Self = Self(0);

    /// Adds `item` to `list`, and gives its position.
    #[inline]
    pub(super) fn push<T>(list: &mut Vec<T>, item: T) -> Self {
        list.push(item);
        Self(list.len() as u32)
    }

    /// The index, which for `NONE` is past the end of any list.
    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 as usize).wrapping_sub(1)
    }

    #[inline]
    fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

/// Where one name's values are.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// Its latest local or loop variable, in [`Store::bindings`].
    pub binding: Link,
    main: Link,
    global: Link,
    /// The record's field, once it has been read.
    field: Link,
}

/// What belongs to the main template or to an imported file.
#[derive(Default)]
pub(super) struct Module<'a> {
    /// An imported file's variables, by slot. The main template's are in the entries.
    variables: Vec<Link>,
    /// The name of an imported file.
    pub file: Option<String>,
    pub prefixes: Option<Vec<(&'a str, &'a str)>>,
}

impl Module<'_> {
    #[inline(never)]
    fn link_mut(&mut self, index: usize) -> &mut Link {
        let links = &mut self.variables;
        links.resize(links.len().max(index + 1), Link::NONE);
        &mut links[index]
    }
}

#[derive(Default)]
pub(super) struct Store<'a> {
    /// One for each slot.
    pub entries: Vec<Entry>,
    /// The values of fields and of namespace and global variables. One that is `Missing` is not set.
    values: Vec<Value<'a>>,
    /// The local and loop variables of all running code, oldest first.
    pub bindings: Vec<Binding<'a>>,
    pub visibility: Visibility,
    main: Module<'a>,
    imports: Vec<Module<'a>>,
    /// Names that compiled code does not know. Their slots follow the program's.
    pub added: foldhash::HashMap<Name<'a>, Slot>,
    /// The same, in the order of their slots.
    pub added_names: Vec<&'a str>,
}

impl<'a> Store<'a> {
    /// Makes the entries for the names of compiled code.
    pub(super) fn reserve(&mut self, names: usize) {
        const USUAL_MOST_SET: usize = 512;
        self.entries = vec![Entry::default(); names];
        self.values.reserve(names.min(USUAL_MOST_SET));
    }

    #[inline]
    pub(super) fn module(&self, Namespace(number): Namespace) -> &Module<'a> {
        let import = (number as usize).wrapping_sub(Namespace::FIRST_IMPORT);
        self.imports.get(import).unwrap_or(&self.main)
    }

    pub(super) fn module_mut(&mut self, Namespace(number): Namespace) -> &mut Module<'a> {
        let import = (number as usize).wrapping_sub(Namespace::FIRST_IMPORT);
        self.imports.get_mut(import).unwrap_or(&mut self.main)
    }

    /// The namespace of an imported file, and whether it is new.
    pub(super) fn namespace_for(&mut self, file: &str) -> (Namespace, bool) {
        let is_its = |module: &Module<'_>| module.file.as_deref() == Some(file);
        let known = self.imports.iter().position(is_its);
        let number = Namespace::FIRST_IMPORT + known.unwrap_or(self.imports.len());
        if known.is_none() {
            self.imports.push(Module {
                file: Some(file.to_owned()),
                ..Module::default()
            });
        }
        (Namespace(number as u32), known.is_none())
    }

    #[inline]
    fn link(&self, namespace: Namespace, entry: &Entry, index: usize) -> Link {
        match namespace {
            Namespace::MAIN => entry.main,
            Namespace::GLOBAL => entry.global,
            import => {
                std::hint::cold_path();
                *(self.module(import).variables.get(index)).unwrap_or(&Link::NONE)
            }
        }
    }

    #[inline]
    fn value(&self, link: Link) -> Option<&Value<'a>> {
        let value = self.values.get(link.index());
        value.filter(|value| !matches!(value, Value::Missing))
    }

    /// The variable of one namespace.
    #[inline]
    pub(super) fn get(&self, namespace: Namespace, slot: Slot) -> Option<&Value<'a>> {
        self.value(self.link(namespace, &self.entries[slot.index()], slot.index()))
    }

    /// What the name means, in the usual cases: the latest binding, a variable, or a field that was
    /// read before. `None` says only that a full search is needed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek<const WITH_FIELDS: bool>(&self, slot: Slot) -> Option<&Value<'a>> {
        let entry = self.entries.get(slot.0 as usize)?;
        if let Some(binding) = self.bindings.get(entry.binding.index()) {
            return binding.value_in(self.visibility);
        }
        let own = self.link(self.visibility.namespace, entry, slot.0 as usize);
        self.value(
            own.or(entry.global)
                .or(if WITH_FIELDS { entry.field } else { Link::NONE }),
        )
    }

    /// Whether nothing has ever bound or assigned the name, as far as a glance can tell.
    #[inline]
    pub(super) fn is_untouched(&self, slot: Slot) -> bool {
        self.entries.get(slot.0 as usize).is_some_and(|entry| {
            let own = self.link(self.visibility.namespace, entry, slot.0 as usize);
            entry.binding.or(own).or(entry.global) == Link::NONE
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn set(&mut self, namespace: Namespace, slot: Slot, value: Value<'a>) {
        let index = slot.index();
        let link = match namespace {
            Namespace::MAIN => &mut self.entries[index].main,
            Namespace::GLOBAL => &mut self.entries[index].global,
            Namespace(number) => {
                self.imports[number as usize - Namespace::FIRST_IMPORT].link_mut(index)
            }
        };
        match self.values.get_mut(link.index()) {
            Some(stored) => stored.replace(value),
            None => *link = Link::push(&mut self.values, value),
        }
    }

    /// Keeps the record's field for [`peek`](Self::peek).
    pub(super) fn remember_field(&mut self, slot: Slot, value: &Value<'a>) {
        let link = &mut self.entries[slot.index()].field;
        if *link == Link::NONE {
            *link = Link::push(&mut self.values, value.clone());
        }
    }
}
