//! Where variables are kept, and reading and assigning them.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::generate::Generator;
use crate::generate::code::{Code, Form, option};
use crate::generate::expressions::Lookup;
use crate::generate::state::Owner;
use crate::generate::types::Ty;
use crate::syntax::ast::{Scope, Target};

/// How a variable that the compiler tracks is kept.
enum Storage {
    /// It exists only in the compiler.
    Static,
    /// A Rust local, which holds a placeholder until it is set.
    Plain(Ident),
    /// A Rust local that is an `Option`.
    Optional(Ident),
    /// A field of the struct that macros share.
    Field(Ident),
}

impl Generator<'_> {
    fn storage(&mut self, id: usize) -> Storage {
        let variable = &self.facts.variables[id];
        if variable.ty.is_static() {
            return Storage::Static;
        }
        if self.frame.instance.is_some() && !matches!(variable.owner, Owner::Instance(_)) {
            self.facts
                .learn(|facts| &mut facts.variables[id].is_in_struct);
        }
        let variable = &self.facts.variables[id];
        if variable.is_in_struct {
            return Storage::Field(
                self.items
                    .fields
                    .entry(id)
                    .or_insert_with(|| self.items.names.local(&variable.name))
                    .clone(),
            );
        }
        let local = self
            .frame
            .locals
            .entry(id)
            .or_insert_with(|| self.frame.names.local(&variable.name))
            .clone();
        if variable.may_be_unset || variable.ty.placeholder().is_none() {
            Storage::Optional(local)
        } else {
            Storage::Plain(local)
        }
    }

    /// The `let`s for the current function's variables.
    pub(in crate::generate) fn declare_locals(&mut self) -> TokenStream {
        let ids: Vec<usize> = self.frame.locals.keys().copied().collect();
        let declarations = ids.into_iter().map(|id| {
            let storage = self.storage(id);
            let ty = &self.facts.variables[id].ty;
            let (placeholder, ty) = (ty.placeholder(), self.rust_type(ty));
            match storage {
                Storage::Plain(local) => quote!(let mut #local: #ty = #placeholder;),
                Storage::Optional(local) => quote!(let mut #local: Option<#ty> = None;),
                Storage::Static | Storage::Field(_) => quote!(),
            }
        });
        declarations.collect()
    }

    pub(in crate::generate) fn read_variable(&mut self, owner: Owner, name: &str) -> Lookup {
        let parameter = self
            .frame
            .parameters
            .iter()
            .find(|parameter| parameter.name == name);
        if let (Owner::Instance(_), Some(parameter)) = (owner, parameter) {
            return Lookup {
                sure: Some(parameter.code.clone()),
                maybe: Vec::new(),
            };
        }
        let Some(id) = self.facts.variable(owner, name) else {
            return Lookup::default();
        };
        let is_set = self.frame.assigned.contains(id);
        if !is_set {
            self.facts
                .learn(|facts| &mut facts.variables[id].may_be_unset);
        }
        let ty = self.facts.variables[id].ty.clone();
        let sure = |code| Lookup {
            sure: Some(code),
            maybe: Vec::new(),
        };
        let option = match self.storage(id) {
            Storage::Static if is_set => return sure(Code::known(ty)),
            Storage::Static => return sure(self.needs_sharing()),
            Storage::Plain(local) => return sure(Code::local(ty, &local)),
            Storage::Optional(local) => quote!(#local.clone()),
            Storage::Field(field) => quote!(variables.#field.get()),
        };
        if is_set {
            sure(Code::new(ty, quote!(rt::present(#option)?)))
        } else {
            Lookup {
                maybe: vec![(option, ty)],
                sure: None,
            }
        }
    }

    /// Assigns to a variable that the compiler tracks.
    pub(super) fn write_variable(&mut self, owner: Owner, name: &str, value: Code) -> TokenStream {
        let id = self.facts.assign(owner, name, &value.ty);
        let ty = self.facts.variables[id].ty.clone();
        let value = self.widened(value, &ty);
        self.frame.assigned.insert(id);
        match self.storage(id) {
            Storage::Static if matches!(value.form, Form::Known) => quote!(),
            Storage::Static => quote!(#value;),
            Storage::Plain(local) => quote!(#local = #value;),
            Storage::Optional(local) => quote!(#local = Some(#value);),
            Storage::Field(field) => quote!(variables.#field.set(Some(#value));),
        }
    }

    /// Notes that compiled code sets `name` in the `Env`, and gives its slot.
    pub(super) fn assigned_slot(&mut self, name: &str) -> Ident {
        self.facts.assign_shared(name, None);
        self.slot(name)
    }

    /// The owner of a target that the compiler tracks. Otherwise, its namespace in the `Env`.
    fn owner(&mut self, scope: &Scope) -> Result<Owner, TokenStream> {
        match (scope, self.facts.is_sharing) {
            (Scope::Local, _) => Ok(self.frame.instance.map_or(Owner::Global, Owner::Instance)),
            (Scope::Current, false) => Ok(Owner::Namespace(self.frame.namespace)),
            (Scope::Current, true) => Err(quote!(env.namespace())),
            (Scope::Global, false) => Ok(Owner::Global),
            (Scope::Global, true) => Err(quote!(rt::Namespace::GLOBAL)),
            (Scope::In(namespace), _) => match self.value(namespace) {
                Code {
                    ty: Ty::Namespace(namespace),
                    form: Form::Known,
                    ..
                } => Ok(Owner::Namespace(namespace)),
                other => {
                    self.needs_sharing();
                    let (value, site) = (self.boxed(other).borrowed(), self.site(namespace.span));
                    Err(quote!(env.namespace_of(#value).at(#site)?))
                }
            },
        }
    }

    pub(super) fn store(&mut self, target: &Target, value: Code) -> TokenStream {
        match self.owner(&target.scope) {
            Ok(owner) => self.write_variable(owner, &target.name.text, value),
            Err(namespace) => {
                let (value, slot) = (self.boxed(value), self.assigned_slot(&target.name.text));
                match target.namespace() {
                    Some(_) => {
                        quote!({ let value = #value; env.assign(#namespace, #slot, value); })
                    }
                    None => quote!(env.assign(#namespace, #slot, #value);),
                }
            }
        }
    }

    /// Makes a variable let go of its value, just before it gets a new one.
    pub(super) fn release(&mut self, target: &Target) -> TokenStream {
        let id = match self.owner(&target.scope) {
            Ok(owner) => self.facts.variable(owner, &target.name.text),
            Err(_) => return self.store(target, Code::missing()),
        };
        let placeholder = id.and_then(|id| self.facts.variables[id].ty.placeholder());
        match id.map(|id| self.storage(id)) {
            Some(Storage::Plain(local)) => quote!(#local = #placeholder;),
            Some(Storage::Optional(local)) => quote!(#local = None;),
            Some(Storage::Field(field)) => quote!(variables.#field.set(None);),
            Some(Storage::Static) | None => quote!(),
        }
    }

    /// An expression that shows the local and loop variables to the runtime, if there can be any.
    pub(super) fn shown_locals(&mut self) -> Option<TokenStream> {
        let locals = self.frame.instance.map(Owner::Instance).map(|owner| {
            let assigned = self
                .facts
                .variables_of(owner)
                .into_iter()
                .map(|id| self.facts.variables[id].name.clone());
            let names: Vec<String> = self
                .frame
                .parameters
                .iter()
                .map(|parameter| parameter.name.clone())
                .chain(assigned)
                .collect();
            let shown = names.iter().map(|name| {
                let lookup = self.read_variable(owner, name);
                self.shown(name, lookup)
            });
            let shown: Vec<TokenStream> = shown.collect();
            quote!(&mut [#(#shown),*])
        });
        let loops = (0..self.frame.bindings.len()).map(|position| {
            let binding = &self.frame.bindings[position];
            let (name, lookup) = (binding.name.clone(), binding.lookup());
            self.frame.read.insert(name.clone());
            self.shown(&name, lookup)
        });
        let loops: Vec<TokenStream> = loops.collect();
        (locals.is_some() || !loops.is_empty()).then(|| {
            let locals = option(locals);
            quote!(env.show(#locals, &mut [#(#loops),*]))
        })
    }

    /// The same as a statement, which lasts to the end of its block.
    pub(in crate::generate) fn show_locals(&mut self) -> Option<TokenStream> {
        self.shown_locals().map(|show| quote!(let _scope = #show;))
    }

    fn shown(&mut self, name: &str, mut lookup: Lookup) -> TokenStream {
        let value = match lookup.maybe.pop() {
            Some((option, ty)) => {
                let value = self.boxed(Code::moved(ty, &quote!(value)));
                quote!(#option.map(|value| #value))
            }
            None => option(lookup.sure.map(|code| self.boxed(code))),
        };
        quote!((#name, #value))
    }
}
