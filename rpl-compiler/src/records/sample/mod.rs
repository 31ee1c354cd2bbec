//! Records inferred from sample data, and the Rust structs that hold such data.

pub(crate) mod names;
mod structs;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use names::Names;
use rpl_runtime::Data;
use rpl_runtime::date::{DateKind, Zone};
pub use structs::structs;

use crate::schema::{FieldShape, RecordShape, Schema, Shape};

/// The schema that fits all `samples`. Its types and members are those that `structs` writes,
/// and the whole record's is called `name`. Unless the samples are objects, nothing is known.
pub fn infer<'d>(name: &str, samples: impl IntoIterator<Item = &'d Data>) -> Schema {
    let mut root = Slot::default();
    samples.into_iter().for_each(|sample| root.observe(sample));
    let Seen::Object(object) = &root.seen else {
        return Schema::UNKNOWN;
    };
    let mut builder = Builder {
        records: Vec::new(),
        type_names: Names::of_types(),
    };
    Schema {
        root: builder.record(name, object),
        records: builder.records,
    }
}

/// All that has been seen at one place in the samples.
#[derive(Default)]
struct Slot<'d> {
    seen: Seen<'d>,
    values: usize,
    nulls: usize,
}

#[derive(Default)]
enum Seen<'d> {
    #[default]
    Nothing,
    Scalar(Shape),
    List(Box<Slot<'d>>),
    Object(Object<'d>),
    Mixed,
}

#[derive(Default)]
struct Object<'d> {
    count: usize,
    slots: Vec<(&'d str, Slot<'d>)>,
    positions: HashMap<&'d str, usize>,
}

impl<'d> Slot<'d> {
    fn observe(&mut self, data: &'d Data) {
        if matches!(data, Data::Null) {
            self.nulls += 1;
            return;
        }
        self.values += 1;
        if let Seen::Nothing = self.seen {
            self.seen = match data {
                Data::List(_) => Seen::List(Box::default()),
                Data::Map(_) => Seen::Object(Object::default()),
                _ => Seen::Scalar(scalar(data)),
            };
        }
        match (&mut self.seen, data) {
            (Seen::List(slot), Data::List(items)) => {
                items.iter().for_each(|item| slot.observe(item))
            }
            (Seen::Object(object), Data::Map(fields)) => {
                object.count += 1;
                fields
                    .iter()
                    .for_each(|(key, value)| object.slot(key).observe(value));
            }
            (Seen::Scalar(known), _) => match (&*known, scalar(data)) {
                (known, new) if *known == new => {}
                (Shape::Integer | Shape::Decimal, Shape::Integer | Shape::Decimal) => {
                    *known = Shape::Decimal
                }
                _ => self.seen = Seen::Mixed,
            },
            _ => self.seen = Seen::Mixed,
        }
    }
}

impl<'d> Object<'d> {
    fn slot(&mut self, key: &'d str) -> &mut Slot<'d> {
        let position = *self.positions.entry(key).or_insert(self.slots.len());
        if position == self.slots.len() {
            self.slots.push((key, Slot::default()));
        }
        &mut self.slots[position].1
    }
}

fn scalar(data: &Data) -> Shape {
    match data {
        Data::Bool(_) => Shape::Bool,
        Data::Text(_) => Shape::Text,
        Data::Number(number) if matches!(number.small_parts(), Some((_, 0))) => Shape::Integer,
        Data::Number(_) => Shape::Decimal,
        Data::Date(moment) => Shape::Date(moment.in_zone(&Zone::UTC).kind()),
        _ => Shape::Unknown,
    }
}

struct Builder {
    records: Vec<RecordShape>,
    type_names: Names,
}

impl Builder {
    fn record(&mut self, name: &str, object: &Object<'_>) -> Shape {
        let (index, name) = (self.records.len(), self.type_names.type_name(name));
        let rust_type = Some(name.clone());
        self.records.push(RecordShape {
            name,
            rust_type,
            fields: Vec::new(),
            fingerprint: None,
        });
        let mut members = Names::default();
        let field = |(key, slot): &(&str, Slot<'_>)| FieldShape {
            name: (*key).to_owned(),
            member: Some(members.member(key)),
            shape: self.shape(key, slot, slot.values < object.count),
        };
        self.records[index].fields = object.slots.iter().map(field).collect();
        Shape::Record(index)
    }

    fn shape(&mut self, name: &str, slot: &Slot<'_>, is_optional: bool) -> Shape {
        let shape = match &slot.seen {
            Seen::Nothing | Seen::Mixed => Shape::Unknown,
            Seen::Scalar(shape) => shape.clone(),
            Seen::Object(object) => self.record(name, object),
            Seen::List(items) => {
                let item = self.shape(&names::singular(name), items, items.nulls > 0);
                let item_type = Some(rust_type(&item, &self.records, |_| "rt::record::types"));
                Shape::List {
                    item: Box::new(item),
                    item_type,
                }
            }
        };
        if is_optional {
            Shape::Optional(Box::new(shape))
        } else {
            shape
        }
    }
}

/// The type that holds a shape. `module` gives the path to the types of a crate.
fn rust_type(shape: &Shape, records: &[RecordShape], module: fn(&str) -> &str) -> String {
    let inner = |shape| rust_type(shape, records, module);
    match shape {
        Shape::Text => "String".to_owned(),
        Shape::Integer => "i64".to_owned(),
        Shape::Float => "f64".to_owned(),
        Shape::Bool => "bool".to_owned(),
        Shape::Decimal => format!("{}::Number", module("rpl")),
        Shape::Date(DateKind::Date) => format!("{}::NaiveDate", module("chrono")),
        Shape::Date(DateKind::Time) => format!("{}::NaiveTime", module("chrono")),
        Shape::Date(DateKind::DateTime) => format!("{0}::DateTime<{0}::Utc>", module("chrono")),
        Shape::Optional(content) => format!("Option<{}>", inner(content)),
        Shape::List { item, .. } => format!("Vec<{}>", inner(item)),
        Shape::Map(value) => format!("std::collections::BTreeMap<String, {}>", inner(value)),
        Shape::Record(index) => records[*index].name.clone(),
        Shape::Unknown => format!("{}::Value", module("serde_json")),
    }
}
