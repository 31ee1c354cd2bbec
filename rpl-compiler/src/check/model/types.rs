//! The set of values that an expression may have.

use std::ops::BitOr;

use rpl_runtime::Value;
use rpl_runtime::date::DateKind;
use rpl_runtime::env::Filter;
use rpl_runtime::value::{Callable, Entries, Hash, Moment, Seq};

use super::Namespace;

/// A set of the types that a value may have, and of facts about where it comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits(u32);

impl Traits {
    pub const NONE: Self = Self(0);
    pub const TEXT: Self = Self(1);
    pub const NUMBER: Self = Self(1 << 1);
    pub const BOOL: Self = Self(1 << 2);
    pub const DAY: Self = Self(1 << 3);
    pub const TIME: Self = Self(1 << 4);
    pub const DATETIME: Self = Self(1 << 5);
    pub const SEQUENCE: Self = Self(1 << 6);
    pub const HASH: Self = Self(1 << 7);
    pub const MACRO: Self = Self(1 << 8);
    pub const FUNCTION: Self = Self(1 << 9);
    /// The empty default of `x!`.
    pub const NOTHING: Self = Self(1 << 10);
    /// Nothing is known, so no use of it is a mistake.
    pub const ANY: Self = Self(1 << 11);
    pub const DATE: Self = Self(Self::DAY.0 | Self::TIME.0 | Self::DATETIME.0);
    pub const TYPES: Self = Self((1 << 12) - 1);

    /// It may be missing or NULL.
    pub const ABSENT: Self = Self(1 << 12);
    /// Of a variable: it may not have been assigned.
    pub const UNSET: Self = Self(1 << 13);
    /// Evaluated text may have replaced it.
    pub const DOUBTFUL: Self = Self(1 << 14);
    /// It was passed to a routine, which may be written for several types.
    pub const ARGUMENT: Self = Self(1 << 15);
    /// It comes from the record, and has not been escaped.
    pub const FROM_RECORD: Self = Self(1 << 16);
    /// An integer that may print with grouping separators, or text that was made of one.
    pub const GROUPED: Self = Self(1 << 17);
    /// It is part of an XML document.
    pub const XML: Self = Self(1 << 18);
    /// What a value's fields and items take over from it.
    pub const ORIGIN: Self =
        Self(Self::DOUBTFUL.0 | Self::ARGUMENT.0 | Self::FROM_RECORD.0 | Self::XML.0);

    pub fn of_date(kind: DateKind) -> Self {
        match kind {
            DateKind::Date => Self::DAY,
            DateKind::Time => Self::TIME,
            DateKind::DateTime => Self::DATETIME,
        }
    }
}

impl BitOr for Traits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A name, by its number in the [`Store`](super::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(super) u32);

/// A routine or a file's body, by its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct UnitId(pub u32);

/// What is known of a hash's keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Keys {
    #[default]
    Unknown,
    /// Any key may be there, with a value of this stored type.
    Map(u32),
    /// The struct at this index of the schema.
    Record(u32),
    /// These stored fields.
    Fields(u32),
    Namespace(Namespace),
}

/// Which macro or function a value is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Callee {
    #[default]
    Unknown,
    Routine(UnitId),
    /// The language's method or directive of this name.
    Predefined(Symbol),
}

/// What is known of a string's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Content {
    /// It is a date, written by this pattern.
    Date(Symbol),
    #[default]
    Unknown,
    /// It may be a cell of this data source and column.
    Cell(Symbol, Symbol),
}

/// The values that an expression may have. Without any type, it has none: nothing reaches it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type {
    pub(super) traits: Traits,
    /// The stored type of a sequence's items, if it is known.
    pub(super) items: Option<u32>,
    pub keys: Keys,
    pub callee: Callee,
    pub content: Content,
    /// How many sequences and hashes lie inside each other.
    pub(super) depth: u8,
}

impl Type {
    pub const NEVER: Self = Self::of(Traits::NONE);
    pub const ANY: Self = Self::of(Traits::ANY);
    pub const TEXT: Self = Self::of(Traits::TEXT);
    pub const NUMBER: Self = Self::of(Traits::NUMBER);
    pub const BOOL: Self = Self::of(Traits::BOOL);

    pub const fn of(traits: Traits) -> Self {
        Self {
            traits,
            items: None,
            keys: Keys::Unknown,
            callee: Callee::Unknown,
            content: Content::Unknown,
            depth: 0,
        }
    }

    pub fn hash(keys: Keys) -> Self {
        Self {
            keys,
            ..Self::of(Traits::HASH)
        }
    }

    pub fn callable(is_function: bool, callee: Callee) -> Self {
        Self {
            callee,
            ..Self::of(if is_function {
                Traits::FUNCTION
            } else {
                Traits::MACRO
            })
        }
    }

    /// Whether it has any of `traits`.
    pub fn has(self, traits: Traits) -> bool {
        self.traits.0 & traits.0 != 0
    }

    /// Those of `traits` that it has.
    pub fn among(self, traits: Traits) -> Traits {
        Traits(self.traits.0 & traits.0)
    }

    /// Whether it has a type, and none outside `types`.
    pub fn is_only(self, types: Traits) -> bool {
        self.has(types) && !self.without(types).has(Traits::TYPES)
    }

    pub fn with(self, traits: Traits) -> Self {
        Self {
            traits: self.traits | traits,
            ..self
        }
    }

    pub fn without(self, traits: Traits) -> Self {
        Self {
            traits: Traits(self.traits.0 & !traits.0),
            ..self
        }
    }

    /// Whether there is nothing to hold its uses against.
    pub fn is_unknown(self) -> bool {
        self.has(Traits::ANY) || !self.has(Traits::TYPES)
    }

    /// Whether a use that needs one of `types` can succeed.
    pub fn may_be(self, types: Traits) -> bool {
        self.is_unknown() || self.has(types)
    }

    /// Whether it is known to be missing every time.
    pub fn is_missing(self) -> bool {
        self.has(Traits::ABSENT) && !self.has(Traits::TYPES)
    }

    /// A value of each type that it may have, for the runtime's own functions to judge.
    pub fn samples(self) -> impl Iterator<Item = Value<'static>> {
        let samples = SAMPLES
            .iter()
            .filter(move |(traits, ..)| self.may_be(*traits));
        samples.map(|(.., sample)| sample())
    }

    /// Its types, each with its article, for messages.
    pub fn describe(self) -> String {
        let is_any_date = self.among(Traits::DATE) == Traits::DATE;
        let shown = if is_any_date {
            self.without(Traits::TIME | Traits::DATETIME)
        } else {
            self
        };
        let names = SAMPLES.iter().filter(|(traits, ..)| shown.has(*traits));
        names
            .map(|(_, name, _)| *name)
            .collect::<Vec<_>>()
            .join(" or ")
    }
}

type Sample = (Traits, &'static str, fn() -> Value<'static>);

const SAMPLES: [Sample; 11] = [
    (Traits::TEXT, "a string", || "".into()),
    (Traits::NUMBER, "a number", || 1.into()),
    (Traits::BOOL, "a boolean", || true.into()),
    (Traits::DAY, "a date", || {
        Moment::null(DateKind::Date).into()
    }),
    (Traits::TIME, "a time", || {
        Moment::null(DateKind::Time).into()
    }),
    (Traits::DATETIME, "a datetime", || {
        Moment::null(DateKind::DateTime).into()
    }),
    (Traits::SEQUENCE, "a sequence", || Seq::EMPTY.into()),
    (Traits::HASH, "a hash", || {
        Hash::from(Entries::default()).into()
    }),
    (Traits::MACRO, "a macro", || {
        Callable::Filter(Filter::Compress).into()
    }),
    (Traits::FUNCTION, "a function", || {
        Callable::Method(&[]).into()
    }),
    (Traits::NOTHING, "the empty default of `!`", || {
        Value::Nothing
    }),
];
