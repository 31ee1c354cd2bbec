//! The shape of a record, as templates see it. It comes from Rust definitions or from a sample.

use rpl_runtime::date::DateKind;

/// A record type and every record that it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    /// The whole record: a [`Shape::Record`], or something that is looked into at run time.
    pub root: Shape,
    /// The structs that [`Shape::Record`] refers to.
    pub records: Vec<RecordShape>,
}

impl Schema {
    /// A record of which nothing is known, such as `serde_json::Value`.
    pub const UNKNOWN: Self = Self {
        root: Shape::Unknown,
        records: Vec::new(),
    };
}

/// A field's type. References, `Box`, `Rc` and `Arc` do not show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A string, or an enum without fields.
    Text,
    /// One of Rust's integers.
    Integer,
    /// An exact decimal.
    Decimal,
    /// `f32` or `f64`. NaN and the infinities are missing values.
    Float,
    /// `bool`.
    Bool,
    /// One of chrono's types.
    Date(DateKind),
    /// `Option`, never directly around another.
    Optional(Box<Shape>),
    /// A `Vec`, slice or array.
    List {
        /// The shape of an item.
        item: Box<Shape>,
        /// The item's exact Rust type, written so that generated code can name it, with `'a` for
        /// every lifetime. Without one, the list is read at run time.
        item_type: Option<String>,
    },
    /// A map with strings for keys.
    Map(Box<Shape>),
    /// The struct at this index of [`Schema::records`].
    Record(usize),
    /// JSON, or a type whose definition is out of sight. It is read at run time through `ToValue`.
    Unknown,
}

/// A struct that derives `Record`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordShape {
    /// Its name, for messages.
    pub name: String,
    /// Its Rust type, written so that generated code can name it, with `'a` for every lifetime.
    /// Without one, it is still checked, but read at run time.
    pub rust_type: Option<String>,
    /// The fields that templates see.
    pub fields: Vec<FieldShape>,
    /// What the derive puts in `Derived::FINGERPRINT`, if this was read from Rust source.
    pub fingerprint: Option<u64>,
}

impl RecordShape {
    /// The field that templates call `name`.
    pub fn field(&self, name: &str) -> Option<&FieldShape> {
        self.fields.iter().find(|field| field.name == name)
    }
}

/// One field of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldShape {
    /// Its name in templates.
    pub name: String,
    /// Its name in Rust, with any `r#`. Without one it is private to another module: it is still
    /// checked, but read at run time.
    pub member: Option<String>,
    /// Its type.
    pub shape: Shape,
}
