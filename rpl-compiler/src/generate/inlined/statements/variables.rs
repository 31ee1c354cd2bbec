//! Where variables are kept, and reading and assigning them.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::expressions::Lookup;
use crate::generate::inlined::state::Owner;
use crate::generate::inlined::types::Ty;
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
                self.pass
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
    pub(in crate::generate::inlined) fn declare_locals(&mut self) -> TokenStream {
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

    pub(in crate::generate::inlined) fn read_variable(
        &mut self,
        owner: Owner,
        name: &str,
    ) -> Lookup {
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
            Storage::Static => return sure(self.decline()),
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

    fn owner(&mut self, scope: &Scope) -> Owner {
        match scope {
            Scope::Local => self.frame.instance.map_or(Owner::Global, Owner::Instance),
            Scope::Current => Owner::Namespace(self.frame.namespace),
            Scope::Global => Owner::Global,
            Scope::In(namespace) => match self.value(namespace) {
                Code {
                    ty: Ty::Namespace(namespace),
                    form: Form::Known,
                    ..
                } => Owner::Namespace(namespace),
                _ => {
                    self.decline();
                    Owner::Global
                }
            },
        }
    }

    pub(super) fn store(&mut self, target: &Target, value: Code) -> TokenStream {
        let owner = self.owner(&target.scope);
        self.write_variable(owner, &target.name.text, value)
    }

    /// Makes a variable let go of its value, just before it gets a new one.
    pub(super) fn release(&mut self, target: &Target) -> TokenStream {
        let owner = self.owner(&target.scope);
        let id = self.facts.variable(owner, &target.name.text);
        let placeholder = id.and_then(|id| self.facts.variables[id].ty.placeholder());
        match id.map(|id| self.storage(id)) {
            Some(Storage::Plain(local)) => quote!(#local = #placeholder;),
            Some(Storage::Optional(local)) => quote!(#local = None;),
            Some(Storage::Field(field)) => quote!(variables.#field.set(None);),
            Some(Storage::Static) | None => quote!(),
        }
    }
}
