//! What a top-level name means.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rpl_runtime::env::Filter;
use rpl_runtime::functions::{self, Form as FunctionForm};
use rpl_runtime::services::namespaces;

use crate::generate::Generator;
use crate::generate::code::{Code, Form, Place, debug_tokens};
use crate::generate::state::Owner;
use crate::generate::types::Ty;
use crate::schema::Shape;

/// What a name is read for, which decides what it is when nothing defines it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::generate) enum Purpose {
    /// It is `""`.
    Value,
    /// A key is looked up in it: it is missing.
    Container,
    /// It is called: fields are passed over, and it is missing.
    Callee,
}

/// The places where a name is looked for, in order.
#[derive(Default)]
pub(in crate::generate) struct Lookup {
    /// Those that may not have it: an `Option` of each, and the type inside.
    pub maybe: Vec<(TokenStream, Ty)>,
    /// The first that is sure to.
    pub sure: Option<Code>,
}

impl Lookup {
    pub(in crate::generate) fn add(&mut self, next: Self) {
        self.maybe.extend(next.maybe);
        self.sure = next.sure;
    }
}

impl Generator<'_> {
    pub(in crate::generate) fn name(&mut self, name: &str, purpose: Purpose) -> Code {
        if let Some(code) = self.frame.assumed.take() {
            return code;
        }
        let mut lookup = self.variable_lookup(name);
        let variable_places = lookup.maybe.len();
        if lookup.sure.is_none() && purpose != Purpose::Callee {
            lookup.add(self.model_lookup(name));
        }
        if let Some(last) = lookup.sure.or_else(|| self.predefined(name, purpose)) {
            return self.first_of(lookup.maybe, last);
        }
        let undefined = if purpose == Purpose::Value {
            Code::text("")
        } else {
            Code::missing()
        };
        // Where the last place can give the default itself, its value is not moved out of an `Option`.
        let last = match (lookup.maybe.len() > variable_places, purpose) {
            (true, Purpose::Container) => {
                Code::new(Ty::ANY, quote!(rt::Record::field_or_missing(record, #name)))
            }
            (false, Purpose::Value) if self.may_be_shared(name) => {
                let slot = self.slot(name);
                Code::new(Ty::PRESENT, quote!(env.variable_or_blank(#slot)))
                    .with_form(Form::Shared(slot))
            }
            (false, _) if self.may_be_shared(name) => {
                let slot = self.slot(name);
                Code::new(Ty::ANY, quote!(env.variable_or_missing(#slot)))
            }
            _ => return self.first_of(lookup.maybe, undefined),
        };
        lookup.maybe.pop();
        self.first_of(lookup.maybe, last)
    }

    /// The first of the `Option`s that has a value, or else `last`.
    pub(in crate::generate) fn first_of(
        &mut self,
        options: Vec<(TokenStream, Ty)>,
        last: Code,
    ) -> Code {
        if options.is_empty() {
            return last;
        }
        let ty = options
            .iter()
            .fold(last.ty.clone(), |ty, (_, other)| ty.join(other));
        let last = self.widened(last, &ty);
        options
            .into_iter()
            .rev()
            .fold(last, |otherwise, (option, inner)| {
                let found = self.widened(Code::moved(inner, &quote!(value)), &ty);
                Code::compound(
                    ty.clone(),
                    quote!(match #option { Some(value) => #found, None => #otherwise }),
                )
            })
    }

    /// Loop variables, locals, the namespace and the globals.
    pub(in crate::generate) fn variable_lookup(&mut self, name: &str) -> Lookup {
        let mut lookup = Lookup::default();
        for binding in self
            .frame
            .bindings
            .iter()
            .rev()
            .filter(|binding| binding.name == name)
        {
            self.frame.read.insert(name.to_owned());
            lookup.add(binding.lookup());
            if lookup.sure.is_some() {
                return lookup;
            }
        }
        let owners = [
            self.frame.instance.map(Owner::Instance),
            Some(Owner::Namespace(self.frame.namespace)),
            Some(Owner::Global),
        ];
        for owner in owners.into_iter().flatten() {
            lookup.add(self.read_variable(owner, name));
            if lookup.sure.is_some() {
                return lookup;
            }
        }
        if self.frame.sees_caller {
            lookup.maybe.push((quote!(env.local(#name)), Ty::ANY));
        }
        if self.may_be_shared(name) {
            let slot = self.slot(name);
            lookup
                .maybe
                .push((quote!(env.variable(#slot)), Ty::PRESENT));
        }
        lookup
    }

    /// The record and the campaign's hashes.
    fn model_lookup(&mut self, name: &str) -> Lookup {
        let mut lookup = Lookup::default();
        match self.schema.root {
            Shape::Record(index) if self.schema.records[index].rust_type.is_some() => {
                if self.schema.records[index].field(name).is_some() {
                    lookup.sure =
                        Some(self.record_field(&Place::behind(&quote!(record)), index, name));
                    return lookup;
                }
            }
            _ => lookup
                .maybe
                .push((quote!(rt::Record::field(record, #name)), Ty::ANY)),
        }
        if namespaces::ALL.iter().any(|(known, _)| *known == name) {
            lookup.sure = Some(Code::new(
                Ty::ANY,
                quote!(rt::services::namespaces::hash(env, #name).unwrap_or_default()),
            ));
        }
        lookup
    }

    /// One of the language's own directives or methods, as a value.
    fn predefined(&mut self, name: &str, purpose: Purpose) -> Option<Code> {
        let callable = match (
            Filter::named(name),
            functions::find(FunctionForm::Method, name),
        ) {
            (Some(filter), _) => {
                let filter = debug_tokens(&filter);
                quote!(Filter(rt::Filter::#filter))
            }
            (None, Some(overloads)) => {
                self.facts.needs_sharing |= overloads[0].sees_variables();
                if overloads[0].sees_variables() && purpose == Purpose::Value {
                    self.facts.learn(|facts| &mut facts.passes_methods);
                }
                let declarations = super::functions::declarations(overloads);
                quote!(Method(const { #declarations }))
            }
            (None, None) => return None,
        };
        Some(Code::new(
            Ty::PRESENT,
            quote!(rt::Value::from(rt::Callable::#callable)),
        ))
    }

    /// If the first place to look for `name` is the `Env`: its slot, and what it means when unset.
    pub(in crate::generate) fn shared_variable(&mut self, name: &str) -> Option<(Ident, Code)> {
        let variable = self.variable_lookup(name);
        let places_in_env = 1 + usize::from(self.frame.sees_caller);
        if !(self.may_be_shared(name)
            && variable.sure.is_none()
            && variable.maybe.len() == places_in_env)
        {
            return None;
        }
        let model = self.model_lookup(name);
        let last = model
            .sure
            .or_else(|| self.predefined(name, Purpose::Value))
            .unwrap_or_else(|| Code::text(""));
        Some((self.slot(name), self.first_of(model.maybe, last)))
    }

    fn may_be_shared(&self, name: &str) -> bool {
        self.facts.evaluates || self.facts.is_shared(name)
    }

    /// If a shared variable may hide the record's field `name`: the variable as an `Option`, and
    /// the field.
    pub(in crate::generate) fn hideable_field(
        &mut self,
        name: &str,
    ) -> Option<(TokenStream, Code)> {
        if self.frame.assumed.is_some() || !self.facts.is_sharing {
            return None;
        }
        let variable = self.variable_lookup(name);
        if variable.sure.is_some()
            || !variable
                .maybe
                .iter()
                .all(|(_, ty)| matches!(ty, Ty::Value { .. }))
        {
            return None;
        }
        let field = self.model_lookup(name);
        let field = field.sure.filter(|code| {
            matches!(code.form, Form::Field(_)) && !matches!(code.ty, Ty::Value { .. })
        })?;
        let options = variable.maybe.into_iter().map(|(option, _)| option);
        Some((
            options.reduce(|first, next| quote!(#first.or_else(|| #next)))?,
            field,
        ))
    }
}
