//! Names, keys and conversions that take a missing value in their stride.
//!
//! To these, a NULL is missing and a missing string is empty. So a string is never optional here,
//! and any other `Option` is `None` for both.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::functions::Kind;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::state::Owner;
use crate::generate::inlined::types::{Absence, Ty};
use crate::generate::tokens::FieldPath;
use crate::schema::Shape;
use crate::source::Span;
use crate::syntax::ast::Expr;

impl Code {
    /// The same, with NULL and missing as one.
    pub(in crate::generate::inlined) fn loose(mut self) -> Self {
        match &mut self.ty {
            Ty::Option(inner, _) if **inner == Ty::Text => self.or_default(),
            Ty::Option(_, absence) => {
                *absence = Absence::Missing;
                self
            }
            _ => self,
        }
    }

    /// An optional slice as one that is empty if it is missing. Anything else as it is.
    pub(in crate::generate::inlined) fn or_no_items(self) -> Self {
        match &self.ty {
            Ty::Option(inner, _) if matches!(**inner, Ty::Slice(..)) => self.or_default(),
            _ => self,
        }
    }

    fn or_default(self) -> Self {
        let Ty::Option(inner, _) = &self.ty else {
            return self;
        };
        let option = self.operand();
        Self::new(Ty::clone(inner), quote!(#option.unwrap_or_default()))
    }
}

/// `found` if `option` holds a `value`, which it may read, and otherwise missing.
fn if_some(option: &TokenStream, found: &Code) -> Code {
    let (ty, some, none) = match &found.ty {
        Ty::Text => (Ty::Text, quote!(#found), quote!(rt::Text::EMPTY)),
        Ty::Value { .. } => (Ty::ANY, quote!(#found), quote!(rt::Value::Missing)),
        Ty::Option(..) => (found.ty.clone(), quote!(#found), quote!(None)),
        ty => (ty.or_missing(), quote!(Some(#found)), quote!(None)),
    };
    Code::compound(
        ty,
        quote!(match #option { Some(value) => #some, None => #none }),
    )
}

fn content(ty: &Ty) -> Code {
    Code::moved(ty.clone(), &quote!(value))
}

impl Generator<'_> {
    pub(super) fn loose_name(&mut self, name: &str) -> Code {
        if let Some(binding) = self
            .frame
            .bindings
            .iter()
            .rfind(|binding| binding.name == name)
        {
            return binding.code.clone();
        }
        self.facts.changed |= self.facts.read_outside_loops.insert(name.to_owned());
        let variable = self.read_variable(Owner::Global, name);
        if let Some(code) = variable.sure {
            return code;
        }
        match (self.top_level_field(name), &variable.maybe[..]) {
            (Some(field), _) => self.first_of(variable.maybe, field),
            (None, [(option, ty)]) if ty.may_be_absent() => if_some(option, &content(ty)),
            (None, [(option, ty)]) => Code::new(ty.or_missing(), option.clone()).loose(),
            (None, _) => Code::missing(),
        }
    }

    /// The record's field, unless it is known to have none of this name.
    fn top_level_field(&mut self, name: &str) -> Option<Code> {
        match self.schema.root {
            Shape::Record(index) if self.schema.records[index].rust_type.is_some() => {
                self.schema.records[index].field(name)?;
                Some(
                    self.record_field(&FieldPath::behind(&quote!(record)), index, name)
                        .loose(),
                )
            }
            _ => Some(Code::new(
                Ty::ANY,
                quote!(rt::Record::field(record, #name).unwrap_or_default()),
            )),
        }
    }

    pub(super) fn loose_index(&mut self, target: &Expr, key: &Expr, span: Span) -> Code {
        let container = self.value(target).or_no_items();
        if let Some(field) = key
            .literal_text()
            .and_then(|key| self.loose_field(&container, key))
        {
            return field;
        }
        let key = self.value(key);
        if key.ty == Ty::Number && self.item_type(&container.ty).is_some() {
            let index = key.borrowed();
            return self
                .picked(&container, &quote!(get(rt::smarttpl::position(#index))))
                .loose();
        }
        let (container, key) = (self.boxed(container), self.scalar(key));
        self.fallible(
            Ty::ANY,
            quote!(rt::smarttpl::member(env, #container, #key)),
            span,
        )
    }

    /// The field, if `container` is a typed record that has it.
    fn loose_field(&mut self, container: &Code, name: &str) -> Option<Code> {
        let (index, place) = match (&container.ty, &container.form) {
            (Ty::Option(inner, _), _) => {
                return Some(if_some(
                    &quote!(#container),
                    &self.loose_field(&content(inner), name)?,
                ));
            }
            (Ty::Record(index), Form::Field(place)) => (*index, place.clone()),
            (Ty::Record(index), _) => (*index, FieldPath::behind(&container.operand())),
            _ => return None,
        };
        self.schema.records[index].field(name)?;
        Some(self.record_field(&place, index, name).loose())
    }

    /// An argument for a parameter that takes any value, and converts it by SmartTpl's rules.
    pub(super) fn loose_argument(&mut self, code: Code, kind: Kind, span: Span) -> TokenStream {
        match (kind, &code.ty, &code.form) {
            (Kind::LooseBool, ..) => self.loose_truth(code, span),
            (Kind::LooseText, Ty::Text, Form::Text(_) | Form::Field(_)) => quote!(#code),
            (Kind::LooseText, ..) => {
                let text = match code.ty {
                    Ty::Text => code,
                    _ => {
                        let scalar = self.scalar(code);
                        self.fallible(Ty::Text, quote!(#scalar.into_text(env)), span)
                    }
                };
                self.fallible(Ty::Text, quote!(rt::metered(env, #text)), span)
                    .operand()
            }
            _ => self.scalar(code),
        }
    }

    fn scalar(&mut self, code: Code) -> TokenStream {
        match &code.ty {
            Ty::Bool => quote!(rt::Scalar::Bool(#code)),
            Ty::Number => quote!(rt::Scalar::Number(#code)),
            Ty::Text => quote!(rt::Scalar::Text(#code)),
            Ty::Option(inner, _) => {
                let (option, scalar) = (code.operand(), self.scalar(content(inner)));
                quote!(#option.map_or(rt::Scalar::EMPTY, |value| #scalar))
            }
            _ => {
                let value = self.boxed(code);
                quote!(rt::Scalar::from(#value))
            }
        }
    }

    fn loose_truth(&mut self, code: Code, span: Span) -> TokenStream {
        match &code.ty {
            Ty::Bool => quote!(#code),
            Ty::Number | Ty::Text => {
                let scalar = self.scalar(code);
                quote!(#scalar.is_true())
            }
            Ty::Slice(..) => {
                let items = code.receiver();
                quote!(!#items.is_empty())
            }
            Ty::Record(index) => {
                let has_fields = !self.schema.records[*index].fields.is_empty();
                quote!({ let _ = #code; #has_fields })
            }
            Ty::Option(inner, _) => {
                let truth = self.loose_truth(content(inner), span);
                quote!(match #code { Some(value) => #truth, None => false })
            }
            _ => {
                let value = self.boxed(code);
                self.fallible(Ty::Bool, quote!(rt::smarttpl::is_true(env, #value)), span)
                    .operand()
            }
        }
    }
}
