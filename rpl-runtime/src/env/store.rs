//! Where shared variables are kept: a table of slots for each namespace.

use super::{Constants, Namespace, Slot};
use crate::Value;

/// What a slot holds. Tables of these need no dropping, and most are literals.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Literal(&'a str),
    /// A position in [`Store::held`], counted from 1, which the slot keeps from then on.
    Held(usize),
}

/// The position of a slot that was never set. A new table is then all zeros.
const NOWHERE: usize = 0;

/// A variable that is set.
pub(super) enum Found<'s, 'a> {
    Literal(&'a str),
    Held(&'s Value<'a>),
}

impl<'a> Found<'_, 'a> {
    #[inline]
    pub(super) fn value(self) -> Value<'a> {
        match self {
            Self::Literal(text) => text.into(),
            Self::Held(value) => value.clone(),
        }
    }
}

/// One namespace.
#[derive(Default)]
pub(super) struct Table<'a> {
    entries: Vec<Entry<'a>>,
    /// The imported file that owns it.
    pub file: Option<String>,
    pub prefixes: Option<Vec<(&'a str, &'a str)>>,
}

impl<'a> Table<'a> {
    /// Grows to all `known` slots at once.
    #[inline]
    fn entry(&mut self, slot: Slot, known: usize) -> &mut Entry<'a> {
        if self.entries.len() <= slot.0 {
            self.entries
                .resize(known.max(slot.0 + 1), Entry::Held(NOWHERE));
        }
        &mut self.entries[slot.0]
    }
}

#[derive(Default)]
pub(super) struct Store<'a> {
    /// The main and the global namespace.
    own: [Table<'a>; 2],
    imported: Vec<Table<'a>>,
    /// `Missing` where a variable has let go of its value.
    held: Vec<Value<'a>>,
    /// The constants that are defined, which need no entries, and the first one's slot.
    constants: (Constants, usize),
    /// Names that compiled code does not know. Their slots follow the program's.
    pub added: indexmap::IndexSet<&'a str, foldhash::fast::RandomState>,
}

impl<'a> Store<'a> {
    #[inline]
    pub(super) fn table(&self, Namespace(number): Namespace) -> &Table<'a> {
        match self.own.get(number) {
            Some(table) => table,
            None => &self.imported[number - self.own.len()],
        }
    }

    /// The table, and the values that its entries refer to.
    #[inline]
    pub(super) fn table_mut(
        &mut self,
        Namespace(number): Namespace,
    ) -> (&mut Table<'a>, &mut Vec<Value<'a>>) {
        let table = match number.checked_sub(self.own.len()) {
            None => &mut self.own[number],
            Some(import) => &mut self.imported[import],
        };
        (table, &mut self.held)
    }

    /// The namespace of an imported file, and whether it is new.
    pub(super) fn namespace_for(&mut self, file: &str) -> (Namespace, bool) {
        let known = self
            .imported
            .iter()
            .position(|table| table.file.as_deref() == Some(file));
        let namespace = Namespace(self.own.len() + known.unwrap_or(self.imported.len()));
        if known.is_none() {
            self.imported.push(Table {
                file: Some(file.to_owned()),
                ..Table::default()
            });
        }
        (namespace, known.is_none())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn get(&self, namespace: Namespace, slot: Slot) -> Option<Found<'_, 'a>> {
        match self.table(namespace).entries.get(slot.0) {
            None | Some(Entry::Held(NOWHERE)) => {
                let (constants, first) = self.constants;
                let (owner, text) = *constants.get(slot.0.wrapping_sub(first))?;
                (owner == namespace).then_some(Found::Literal(text))
            }
            Some(Entry::Literal(text)) => Some(Found::Literal(text)),
            Some(Entry::Held(position)) => match self.held.get(position - 1)? {
                Value::Missing => None,
                value => Some(Found::Held(value)),
            },
        }
    }

    /// Gives the slots from `first` on these values, until they are set.
    pub(super) fn reveal(&mut self, first: Slot, constants: Constants) {
        self.constants = (constants, first.0);
    }

    /// The variable of `namespace`, or else the global one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visible(&self, namespace: Namespace, slot: Slot) -> Option<Found<'_, 'a>> {
        match self.get(namespace, slot) {
            None => self.get(Namespace::GLOBAL, slot),
            found => found,
        }
    }

    /// The same in the commonest case alone: a string, seen from the main namespace.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn main_text(&self, slot: Slot) -> Option<&str> {
        match self.visible(Namespace::MAIN, slot)? {
            Found::Literal(text) => Some(text),
            Found::Held(Value::Text(text)) => Some(text),
            Found::Held(_) => None,
        }
    }

    /// Sets one of at least `known` slots.
    #[inline]
    pub(super) fn set(&mut self, namespace: Namespace, slot: Slot, known: usize, value: Value<'a>) {
        const USUAL_COUNT: usize = 24;
        let (table, held) = self.table_mut(namespace);
        match table.entry(slot, known) {
            Entry::Held(position) if *position != NOWHERE => held[*position - 1] = value,
            entry => {
                *entry = Entry::Held(held.len() + 1);
                if held.is_empty() {
                    held.reserve(USUAL_COUNT);
                }
                held.push(value);
            }
        }
    }

    /// The same for a literal.
    #[inline]
    pub(super) fn set_text(
        &mut self,
        namespace: Namespace,
        slot: Slot,
        known: usize,
        text: &'a str,
    ) {
        let (table, held) = self.table_mut(namespace);
        match table.entry(slot, known) {
            Entry::Held(position) if *position != NOWHERE => held[*position - 1] = text.into(),
            entry => *entry = Entry::Literal(text),
        }
    }
}
