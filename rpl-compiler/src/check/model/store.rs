//! Names, and the parts of sequence and hash types. Each is kept once, so types are small and
//! compare at once.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Callee, Content, Keys, Symbol, Traits, Type};
use crate::schema::{Schema, Shape};

/// What lies deeper is unknown, so that a value which wraps itself in a loop has a type.
const MOST_DEPTH: u8 = 6;
/// A hash that grows past this has unknown keys, so that growing it costs no more than this.
const MOST_MERGED_FIELDS: usize = 64;

/// The fields of a hash literal, a table row or one of the campaign's hashes.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Fields {
    /// What messages call the hash.
    pub owner: String,
    pub entries: BTreeMap<Symbol, Type>,
}

struct Numbered<T: ?Sized> {
    items: Vec<Rc<T>>,
    numbers: HashMap<Rc<T>, u32>,
}

impl<T: ?Sized> Default for Numbered<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            numbers: HashMap::default(),
        }
    }
}

impl<T: ?Sized + Hash + Eq> Numbered<T> {
    fn number(&mut self, item: Rc<T>) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(Rc::clone(item));
            self.items.len() as u32 - 1
        })
    }

    fn get(&self, number: u32) -> &Rc<T> {
        &self.items[number as usize]
    }
}

#[derive(Default)]
pub struct Store {
    names: Numbered<str>,
    types: Numbered<Type>,
    fields: Numbered<Fields>,
    joined_fields: HashMap<(u32, u32), Keys>,
}

impl Store {
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let known = self.names.numbers.get(name).copied();
        Symbol(known.unwrap_or_else(|| self.names.number(name.into())))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.names.get(symbol.0)
    }

    pub fn fields(&self, number: u32) -> Rc<Fields> {
        Rc::clone(self.fields.get(number))
    }

    pub fn stored(&self, number: u32) -> Type {
        **self.types.get(number)
    }

    pub fn sequence_of(&mut self, item: Type) -> Type {
        let item = shallow(item);
        Type {
            items: Some(self.types.number(item.into())),
            depth: item.depth + 1,
            ..Type::of(Traits::SEQUENCE)
        }
    }

    fn map_of(&mut self, value: Type) -> Type {
        let value = shallow(value);
        Type {
            depth: value.depth + 1,
            ..Type::hash(Keys::Map(self.types.number(value.into())))
        }
    }

    pub fn hash_of(
        &mut self,
        owner: &str,
        entries: impl IntoIterator<Item = (Symbol, Type)>,
    ) -> Type {
        let entries: BTreeMap<_, _> = entries
            .into_iter()
            .map(|(name, value)| (name, shallow(value)))
            .collect();
        let depth = entries.values().map(|value| value.depth).max().unwrap_or(0) + 1;
        let number = self.fields.number(
            Fields {
                owner: owner.to_owned(),
                entries,
            }
            .into(),
        );
        Type {
            depth,
            ..Type::hash(Keys::Fields(number))
        }
    }

    /// The type of a sequence's items.
    pub fn item(&self, sequence: Type) -> Type {
        let item = sequence
            .items
            .map_or(Type::ANY, |number| self.stored(number));
        item.with(sequence.among(Traits::ORIGIN))
    }

    pub fn of_shape(&mut self, shape: &Shape) -> Type {
        match shape {
            Shape::Text => Type::TEXT,
            Shape::Integer => Type::NUMBER.with(Traits::GROUPED),
            Shape::Decimal => Type::NUMBER,
            Shape::Float => Type::NUMBER.with(Traits::ABSENT),
            Shape::Bool => Type::BOOL,
            Shape::Date(kind) => Type::of(Traits::of_date(*kind)),
            Shape::Optional(inner) => self.of_shape(inner).with(Traits::ABSENT),
            Shape::List { item, .. } => {
                let item = self.of_shape(item);
                self.sequence_of(item)
            }
            Shape::Map(value) => {
                let value = self.of_shape(value);
                self.map_of(value)
            }
            Shape::Record(index) => Type::hash(Keys::Record(*index as u32)),
            Shape::Unknown => Type::ANY,
        }
    }

    /// The type of a record's field, if it has one called `name`.
    pub fn record_field(&mut self, schema: &Schema, record: usize, name: &str) -> Option<Type> {
        let record = &schema.records[record];
        let field = self.of_shape(&record.field(name)?.shape);
        // A sample cannot show that a field is never NULL.
        Some(if record.fingerprint.is_some() {
            field
        } else {
            field.with(Traits::ABSENT)
        })
    }

    /// The values of both.
    pub fn join(&mut self, a: Type, b: Type) -> Type {
        if a == b {
            return a;
        }
        let mut joined = Type::of(a.traits | b.traits);
        if [a, b]
            .iter()
            .any(|side| side.has(Traits::TYPES) && !side.has(Traits::XML))
        {
            joined = joined.without(Traits::XML);
        }
        joined.content = either(
            a,
            b,
            Traits::TEXT | Traits::ANY,
            |side| side.content,
            |a, b| a.max(b).max(Content::Unknown),
        );
        if joined.has(Traits::ANY) {
            return joined.without(Traits::TYPES).with(Traits::ANY);
        }
        joined.depth = a.depth.max(b.depth);
        joined.items = either(
            a,
            b,
            Traits::SEQUENCE,
            |side| side.items,
            |a, b| Some(self.join_stored(a?, b?)),
        );
        joined.keys = either(
            a,
            b,
            Traits::HASH,
            |side| side.keys,
            |a, b| self.join_keys(a, b),
        );
        joined.callee = either(
            a,
            b,
            Traits::MACRO | Traits::FUNCTION,
            |side| side.callee,
            |_, _| Callee::Unknown,
        );
        joined
    }

    pub fn join_all(&mut self, types: impl IntoIterator<Item = Type>) -> Type {
        types
            .into_iter()
            .fold(Type::NEVER, |all, next| self.join(all, next))
    }

    fn join_stored(&mut self, a: u32, b: u32) -> u32 {
        let joined = self.join(self.stored(a), self.stored(b));
        self.types.number(joined.into())
    }

    fn join_keys(&mut self, a: Keys, b: Keys) -> Keys {
        match (a, b) {
            (Keys::Map(a), Keys::Map(b)) => Keys::Map(self.join_stored(a, b)),
            (Keys::Fields(a), Keys::Fields(b)) => {
                self.joined_fields.get(&(a, b)).copied().unwrap_or_else(|| {
                    let joined = self.join_fields(&self.fields(a), &self.fields(b));
                    self.joined_fields.insert((a, b), joined);
                    joined
                })
            }
            _ => Keys::Unknown,
        }
    }

    fn join_fields(&mut self, a: &Fields, b: &Fields) -> Keys {
        if a.entries.len().max(b.entries.len()) > MOST_MERGED_FIELDS {
            return Keys::Unknown;
        }
        let entry = |fields: &Fields, name| {
            fields
                .entries
                .get(name)
                .copied()
                .unwrap_or(Type::of(Traits::ABSENT))
        };
        let names = a.entries.keys().chain(b.entries.keys());
        let entries: Vec<_> = names
            .map(|name| (*name, self.join(entry(a, name), entry(b, name))))
            .collect();
        self.hash_of(&a.owner, entries).keys
    }
}

/// A detail of whichever side has one of `types`, or `both` of them if they differ.
fn either<T: PartialEq>(
    a: Type,
    b: Type,
    types: Traits,
    detail: fn(Type) -> T,
    both: impl FnOnce(T, T) -> T,
) -> T {
    match (a.has(types), b.has(types)) {
        (true, true) if detail(a) != detail(b) => both(detail(a), detail(b)),
        (true, _) => detail(a),
        (false, _) => detail(b),
    }
}

fn shallow(part: Type) -> Type {
    if part.depth < MOST_DEPTH {
        part
    } else {
        Type::ANY
    }
}
