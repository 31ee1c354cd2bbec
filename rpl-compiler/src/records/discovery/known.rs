//! The types of other crates that the runtime can read.

use rpl_runtime::date::DateKind;

/// A type of the standard library, chrono, rust_decimal, serde_json or rpl.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Known {
    pub name: &'static str,
    /// The path by which generated code names its module.
    pub module: &'static str,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Text,
    Integer,
    Decimal,
    Float,
    Bool,
    Date(DateKind),
    Optional,
    /// A list that can be borrowed as a slice.
    Vector,
    /// One that cannot.
    Queue,
    Map,
    Pointer,
    /// JSON or `Data`: it can be a whole record, of which nothing is known.
    Dynamic,
    /// It is read at run time, or is only an argument of another type.
    Other,
}

const PRIMITIVE: &str = "::core::primitive";
const COLLECTIONS: &str = "::std::collections";
const REEXPORTED: &str = "rt::record::types";

/// Rows of crate, module, kind and names.
#[rustfmt::skip]
const TABLE: &[(&str, &str, Kind, &str)] = &[
    ("std", PRIMITIVE, Kind::Text, "str char"),
    ("std", PRIMITIVE, Kind::Integer, "i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize"),
    ("std", PRIMITIVE, Kind::Float, "f32 f64"),
    ("std", PRIMITIVE, Kind::Bool, "bool"),
    ("std", "::core::num", Kind::Integer, "NonZero \
        NonZeroI8 NonZeroI16 NonZeroI32 NonZeroI64 NonZeroI128 NonZeroIsize \
        NonZeroU8 NonZeroU16 NonZeroU32 NonZeroU64 NonZeroU128 NonZeroUsize"),
    ("std", "::std::string", Kind::Text, "String"),
    ("std", "::core::option", Kind::Optional, "Option"),
    ("std", "::std::vec", Kind::Vector, "Vec"),
    ("std", COLLECTIONS, Kind::Queue, "VecDeque"),
    ("std", COLLECTIONS, Kind::Map, "HashMap BTreeMap"),
    ("std", "::std::boxed", Kind::Pointer, "Box"),
    ("std", "::std::rc", Kind::Pointer, "Rc"),
    ("std", "::std::sync", Kind::Pointer, "Arc"),
    ("std", "::std::borrow", Kind::Pointer, "Cow"),
    ("chrono", REEXPORTED, Kind::Date(DateKind::Date), "NaiveDate"),
    ("chrono", REEXPORTED, Kind::Date(DateKind::Time), "NaiveTime"),
    ("chrono", REEXPORTED, Kind::Date(DateKind::DateTime), "NaiveDateTime DateTime"),
    ("chrono", REEXPORTED, Kind::Other, "Utc FixedOffset"),
    ("rust_decimal", REEXPORTED, Kind::Decimal, "Decimal"),
    ("serde_json", REEXPORTED, Kind::Dynamic, "Value Map"),
    ("rpl", REEXPORTED, Kind::Decimal, "Number"),
    ("rpl", REEXPORTED, Kind::Dynamic, "Data Fields"),
    ("rpl", REEXPORTED, Kind::Other, "Moment"),
];

impl Known {
    pub fn is_crate(name: &str) -> bool {
        TABLE.iter().any(|(krate, ..)| *krate == name)
    }

    pub fn find(krate: &str, name: &str) -> Option<Self> {
        let krate = if matches!(krate, "core" | "alloc") {
            "std"
        } else {
            krate
        };
        TABLE
            .iter()
            .filter(|row| row.0 == krate)
            .find_map(|&(_, module, kind, names)| {
                let name = names.split(' ').find(|known| *known == name)?;
                Some(Self { name, module, kind })
            })
    }

    /// The type at a path. The crate may stand anywhere in it, as in `sqlx::types::chrono::Utc`.
    pub fn at(path: &[String]) -> Option<Self> {
        let (name, modules) = path.split_last()?;
        modules.iter().find_map(|krate| Self::find(krate, name))
    }

    pub fn is_in_prelude(self) -> bool {
        self.module == PRIMITIVE || matches!(self.name, "String" | "Option" | "Vec" | "Box")
    }

    pub fn lifetimes(self) -> usize {
        usize::from(self.name == "Cow")
    }
}
