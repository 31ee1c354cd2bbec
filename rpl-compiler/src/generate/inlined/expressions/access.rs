//! Reading fields, keys and items.

use quote::quote;
use rpl_runtime::value::Null;

use super::Purpose;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::state::Owner;
use crate::generate::inlined::types::{Absence, Ty};
use crate::generate::tokens::{FieldPath, parsed};
use crate::schema::Shape;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

impl Generator<'_> {
    /// `target.key` or `target[key]`.
    pub(super) fn access(&mut self, expr: &Expr) -> Code {
        match (expr.as_field(), &expr.kind) {
            (Some((target, key)), _) => self.field(target, key, expr.span),
            (None, ExprKind::Index(target, key)) => self.index(target, key, expr.span),
            (None, _) => Code::missing(),
        }
    }

    /// What a key is looked up in.
    fn container(&mut self, target: &Expr) -> Code {
        let code = match target.name() {
            Some(name) => self.name(name, Purpose::Container),
            None => self.value(target),
        };
        self.unwrapped(code, target.span)
    }

    fn field(&mut self, target: &Expr, key: &str, span: Span) -> Code {
        let mut container = self.container(target);
        if let Ty::Option(inner, _) = &container.ty
            && matches!(**inner, Ty::Record(_))
        {
            container = self.fallible(Ty::clone(inner), quote!(rt::present(#container)), span);
        }
        match (&container.ty, &container.form) {
            (Ty::Record(index), Form::Field(place)) => self.record_field(place, *index, key),
            (Ty::Record(index), _) => {
                let field =
                    self.record_field(&FieldPath::behind(&container.operand()), *index, key);
                // The record may come from a call, which has to be made even for nothing.
                if self.schema.records[*index].field(key).is_some() {
                    field
                } else {
                    Code::compound(Ty::ANY, quote!({ #container; #field }))
                }
            }
            (Ty::Row, _) => Code::new(
                Ty::ANY,
                quote!(rt::Record::field_or_missing(#container, #key)),
            ),
            (Ty::Namespace(namespace), Form::Known) => {
                let lookup = self.read_variable(Owner::Namespace(*namespace), key);
                self.first_of(lookup.maybe, lookup.sure.unwrap_or_else(Code::missing))
            }
            _ => {
                let container = self.boxed(container).borrowed();
                self.fallible(
                    Ty::ANY,
                    quote!(rt::operators::field(env, #container, #key)),
                    span,
                )
            }
        }
    }

    fn index(&mut self, target: &Expr, key: &Expr, span: Span) -> Code {
        let (container, key) = (self.container(target), self.present(key));
        if key.ty == Ty::Number && self.item_type(&container.ty).is_some() {
            let position = match key.form {
                Form::Integer(position @ 0..=0xffff) => parsed(&position.to_string()),
                _ => {
                    let (key, site) = (key.borrowed(), self.site(span));
                    quote!(rt::operators::position(#key).at(#site)?)
                }
            };
            return self.picked(&container, &quote!(get(#position)));
        }
        let (container, key) = (self.boxed(container), self.boxed(key));
        self.fallible(
            Ty::ANY,
            quote!(rt::operators::index(env, #container, #key)),
            span,
        )
    }

    /// The field called `name` of the record at `place`.
    pub(super) fn record_field(&mut self, place: &FieldPath, record: usize, name: &str) -> Code {
        let reference = &place.reference;
        let Some(field) = self.schema.records[record].field(name) else {
            return Code::missing();
        };
        match &field.member {
            Some(member) => self.read(place.member(member), &field.shape),
            None => Code::new(
                Ty::ANY,
                quote!(rt::Record::field(#reference, #name).unwrap_or_default()),
            ),
        }
    }

    /// The part of the record at `place`, as the best type for its shape.
    fn read(&self, place: FieldPath, shape: &Shape) -> Code {
        let reference = &place.reference;
        let (ty, tokens) = match shape {
            Shape::Text => (Ty::Text, quote!(rt::fields::text(#reference))),
            Shape::Integer | Shape::Decimal => (Ty::Number, quote!(rt::fields::number(#reference))),
            Shape::Float => (
                Ty::Number.or_missing(),
                quote!(rt::fields::float(#reference)),
            ),
            Shape::Bool => (Ty::Bool, quote!(rt::fields::boolean(#reference))),
            Shape::Date(_) => (Ty::Date, quote!(rt::fields::date(#reference))),
            Shape::List {
                item,
                item_type: Some(rust),
            } => (
                Ty::Slice(Shape::clone(item), rust.clone()),
                quote!(rt::fields::items(#reference)),
            ),
            Shape::Record(index) if self.schema.records[*index].rust_type.is_some() => {
                let record = self.record_path(*index);
                (
                    Ty::Record(*index),
                    quote!(rt::record::<#record>(#reference)),
                )
            }
            Shape::Optional(inner) => match self.read(FieldPath::behind(&quote!(value)), inner) {
                content if content.ty.may_be_absent() => {
                    (Ty::ANY, quote!(rt::ToValue::to_value(#reference)))
                }
                content => {
                    let ty =
                        Ty::Option(Box::new(content.ty.clone()), Absence::Null(null_of(inner)));
                    (
                        ty,
                        quote!(rt::fields::optional(#reference).map(|value| #content)),
                    )
                }
            },
            _ => (Ty::ANY, quote!(rt::ToValue::to_value(#reference))),
        };
        Code::new(ty, tokens).with_form(Form::Field(place))
    }

    /// An item of one of the record's lists. There, `None` is missing rather than NULL.
    pub(in crate::generate::inlined) fn read_item(&self, place: FieldPath, shape: &Shape) -> Code {
        let item = self.read(place, shape);
        match &item.ty {
            Ty::Option(inner, Absence::Null(_)) => Code::new(inner.or_missing(), quote!(#item)),
            Ty::Value { .. } => Code::new(Ty::ANY, quote!(#item.into_item())),
            _ => item,
        }
    }
}

fn null_of(shape: &Shape) -> Null {
    match shape {
        Shape::Text => Null::Text,
        Shape::Integer | Shape::Decimal | Shape::Float => Null::Number,
        Shape::Date(kind) => Null::Date(*kind),
        _ => Null::Other,
    }
}
