//! From Rust types to what templates see of them.

use std::collections::HashMap;

use super::known::Kind;
use super::naming::Viewer;
use super::tree::{ItemId, Syntax, Tree};
use super::types::{Head, Type};
use crate::records::definition::{Definition, Field, fingerprint};
use crate::schema::{FieldShape, RecordShape, Schema, Shape};

/// A generic record can lead to ever new ones. Past this many, the rest are read at run time.
const MOST_RECORDS: usize = 4_000;

/// The schema of `root`, for code that stands at `viewer`.
pub fn schema(tree: &mut Tree, viewer: &mut Viewer, root: &Type) -> Schema {
    let mut shapes = Shapes {
        tree,
        viewer,
        records: Vec::new(),
        indexes: HashMap::new(),
        newtypes: Vec::new(),
    };
    let root = shapes.shape(root, Access::Direct);
    Schema {
        root,
        records: shapes.records,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Access {
    Direct,
    /// Through a newtype, which passes on only the readers of strings, numbers, booleans and dates.
    Wrapped,
}

struct Shapes<'s> {
    tree: &'s mut Tree,
    viewer: &'s mut Viewer,
    records: Vec<RecordShape>,
    indexes: HashMap<(Type, Access), usize>,
    /// The newtypes that are being looked through. One that holds itself has no finite shape.
    newtypes: Vec<ItemId>,
}

impl Shapes<'_> {
    fn shape(&mut self, of: &Type, access: Access) -> Shape {
        let is_direct = access == Access::Direct;
        let kind = match &of.head {
            Head::Item(item) => return self.item(*item, of, access),
            Head::Unit => return self.record(of, access, "()", |_| (Vec::new(), None)),
            Head::Known(known) => known.kind,
            Head::Reference { .. } => Kind::Pointer,
            Head::Slice | Head::Array => Kind::Vector,
            _ => Kind::Other,
        };
        match (kind, &of.arguments[..]) {
            (Kind::Text, _) => Shape::Text,
            (Kind::Integer, _) => Shape::Integer,
            (Kind::Decimal, _) => Shape::Decimal,
            (Kind::Float, _) => Shape::Float,
            (Kind::Bool, _) => Shape::Bool,
            (Kind::Date(kind), _) => Shape::Date(kind),
            (Kind::Pointer, [content]) => self.shape(content, access),
            (Kind::Optional, [content]) if is_direct => match self.shape(content, access) {
                Shape::Optional(_) => Shape::Unknown,
                content => Shape::Optional(Box::new(content)),
            },
            (Kind::Vector | Kind::Queue, [item, ..]) => {
                let is_slice = is_direct && kind == Kind::Vector;
                Shape::List {
                    item: Box::new(self.shape(item, Access::Direct)),
                    item_type: is_slice
                        .then(|| self.viewer.spell(self.tree, item))
                        .flatten(),
                }
            }
            (Kind::Map, [_, value, ..]) => Shape::Map(Box::new(self.shape(value, Access::Direct))),
            _ => Shape::Unknown,
        }
    }

    fn item(&mut self, item: ItemId, of: &Type, access: Access) -> Shape {
        let (syntax, scope) = (self.tree.syntax(item), self.tree.items[item].scope);
        let Syntax::Data(input, doubtful) = &*syntax else {
            return Shape::Unknown;
        };
        match Definition::read(input)
            .ok()
            .filter(|_| self.tree.derives_record(scope, input))
        {
            Some(Definition::Enum(_)) => Shape::Text,
            Some(Definition::Newtype(content)) if !self.newtypes.contains(&item) => {
                let inside = self.tree.inside(item, of);
                let content = self.tree.type_of(content, &inside);
                self.newtypes.push(item);
                let shape = self.shape(&content, Access::Wrapped);
                self.newtypes.pop();
                shape
            }
            Some(Definition::Struct(fields)) => {
                self.record(of, access, &self.tree.items[item].name.clone(), |shapes| {
                    let is_exact = doubtful.is_empty() && access == Access::Direct;
                    let fingerprint = is_exact.then(|| fingerprint(&input.ident, &fields));
                    (
                        shapes.fields(item, of, access, &fields, doubtful),
                        fingerprint,
                    )
                })
            }
            _ => Shape::Unknown,
        }
    }

    /// The record is listed before `describe` is asked for its fields, which may lead back to it.
    fn record(
        &mut self,
        of: &Type,
        access: Access,
        name: &str,
        describe: impl FnOnce(&mut Self) -> (Vec<FieldShape>, Option<u64>),
    ) -> Shape {
        let (key, index) = ((of.clone(), access), self.records.len());
        if let Some(known) = self.indexes.get(&key) {
            return Shape::Record(*known);
        }
        if index == MOST_RECORDS {
            return Shape::Unknown;
        }
        self.indexes.insert(key, index);
        self.records.push(RecordShape {
            name: name.to_owned(),
            rust_type: self
                .viewer
                .spell(self.tree, of)
                .filter(|_| access == Access::Direct),
            fields: Vec::new(),
            fingerprint: None,
        });
        let newtypes = std::mem::take(&mut self.newtypes);
        (self.records[index].fields, self.records[index].fingerprint) = describe(self);
        self.newtypes = newtypes;
        Shape::Record(index)
    }

    fn fields(
        &mut self,
        item: ItemId,
        of: &Type,
        access: Access,
        fields: &[Field<'_>],
        doubtful: &[syn::Ident],
    ) -> Vec<FieldShape> {
        let inside = self.tree.inside(item, of);
        let shape_of = |field: &Field<'_>| {
            let name = field.name.clone();
            if doubtful.contains(field.member) {
                return FieldShape {
                    name,
                    member: None,
                    shape: Shape::Unknown,
                };
            }
            let own = self.tree.type_of(&field.syntax.ty, &inside);
            let visibility = self.tree.visibility(inside.scope, &field.syntax.vis);
            let is_open = access == Access::Direct
                && self.tree.can_see(self.viewer.scope, visibility)
                && !self.viewer.is_barred_from(self.tree, &own);
            let member = is_open.then(|| field.member.to_string());
            FieldShape {
                name,
                member,
                shape: self.shape(&own, Access::Direct),
            }
        };
        fields.iter().map(shape_of).collect()
    }
}
