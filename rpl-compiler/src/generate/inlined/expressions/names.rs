//! What a top-level name means.

use proc_macro2::TokenStream;
use quote::quote;

use crate::source::Span;
use rpl_runtime::functions::{self, Form as FunctionForm};
use rpl_runtime::services::namespaces;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::Owner;
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::{FieldPath, predefined};
use crate::schema::Shape;

/// What a name is read for, which decides what it is when nothing defines it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::generate::inlined) enum Purpose {
    /// It is `""`, with a warning about this place.
    Value(Span),
    /// A key is looked up in it: it is missing.
    Container,
    /// It is called: fields are passed over, and it is missing.
    Callee,
}

/// The places where a name is looked for, in order.
#[derive(Default)]
pub(in crate::generate::inlined) struct Lookup {
    /// Those that may not have it: an `Option` of each, and the type inside.
    pub maybe: Vec<(TokenStream, Ty)>,
    /// The first that is sure to.
    pub sure: Option<Code>,
}

impl Lookup {
    pub(in crate::generate::inlined) fn add(&mut self, next: Self) {
        self.maybe.extend(next.maybe);
        self.sure = next.sure;
    }
}

impl Generator<'_> {
    pub(in crate::generate::inlined) fn name(&mut self, name: &str, purpose: Purpose) -> Code {
        let mut lookup = self.variable_lookup(name);
        let variable_places = lookup.maybe.len();
        if lookup.sure.is_none() && purpose != Purpose::Callee {
            lookup.add(self.model_lookup(name));
        }
        if let Some(last) = lookup.sure.or_else(|| self.predefined(name)) {
            return self.first_of(lookup.maybe, last);
        }
        let source = &self.frame.file().source;
        let undefined = match purpose {
            Purpose::Value(span) if source.is_tested(span) => Code::text(""),
            Purpose::Value(span) => {
                let site = self.items.site(source, Some(span));
                Code::new(Ty::Text, quote!(env.unknown_name(#name, #site)))
            }
            Purpose::Container | Purpose::Callee => Code::missing(),
        };
        // Where the last place can give the default itself, its value is not moved out of an `Option`.
        let last = match (lookup.maybe.len() > variable_places, purpose) {
            (true, Purpose::Container) => {
                Code::new(Ty::ANY, quote!(rt::Record::field_or_missing(record, #name)))
            }
            _ => return self.first_of(lookup.maybe, undefined),
        };
        lookup.maybe.pop();
        self.first_of(lookup.maybe, last)
    }

    /// The first of the `Option`s that has a value, or else `last`.
    pub(in crate::generate::inlined) fn first_of(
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
    pub(in crate::generate::inlined) fn variable_lookup(&mut self, name: &str) -> Lookup {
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
        lookup
    }

    /// The record and the campaign's hashes.
    fn model_lookup(&mut self, name: &str) -> Lookup {
        let mut lookup = Lookup::default();
        match self.schema.root {
            Shape::Record(index) if self.schema.records[index].rust_type.is_some() => {
                if self.schema.records[index].field(name).is_some() {
                    lookup.sure =
                        Some(self.record_field(&FieldPath::behind(&quote!(record)), index, name));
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
    fn predefined(&mut self, name: &str) -> Option<Code> {
        let method = functions::find(FunctionForm::Method, name);
        self.facts.is_declined |= method.is_some_and(|overloads| overloads[0].sees_variables());
        Some(Code::new(Ty::PRESENT, predefined(name)?))
    }
}
