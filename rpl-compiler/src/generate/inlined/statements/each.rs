//! The loop whose variables outlive it.
//!
//! Inside, each variable is a Rust local of that loop's own type. Only if the template reads the
//! name elsewhere, or assigns it in the body, is it also kept in a variable.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::{Binding, Owner};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::FieldPath;
use crate::syntax::ast::Each;

impl Generator<'_> {
    pub(super) fn each(&mut self, each: &Each) -> TokenStream {
        let name = &each.value.text;
        let [item, index, all] = [name, &format!("{name}_index"), &format!("{name}_items")]
            .map(|name| self.frame.names.local(name));
        let (items, site) = (
            self.value(&each.items).or_no_items(),
            self.site(each.items.span),
        );
        let (items, rounds, key, value) = if let Ty::Slice(shape, _) = &items.ty {
            (
                quote!(#items),
                quote!(#all.iter()),
                Code::new(Ty::Number, quote!(rt::Number::from(#index))),
                self.read_item(FieldPath::behind(&item), shape).loose(),
            )
        } else {
            let items = self.boxed(items);
            (
                quote!(rt::smarttpl::Members::of(env, #items).at(#site)?),
                quote!((0..#all.len()).map(|position| #all.value(env, position))),
                Code::new(Ty::ANY, quote!(#all.key(#index))),
                Code::local(Ty::ANY, &item),
            )
        };
        let head = match each.key {
            Some(_) => quote!((#index, #item) in #rounds.enumerate()),
            None => quote!(#item in #rounds),
        };
        let blocks = self.alternatives(2, |this, position| match position {
            0 => this.round(each, key.clone(), value.clone()),
            _ => this.block(&each.otherwise),
        });
        let (body, otherwise) = (&blocks[0], &blocks[1]);
        let otherwise =
            (!each.otherwise.is_empty()).then(|| quote!(if #all.is_empty() { #otherwise }));
        quote!({
            let #all = #items;
            env.steps(#all.len()).at(#site)?;
            for #head { #body }
            #otherwise
        })
    }

    fn round(&mut self, each: &Each, key: Code, value: Code) -> TokenStream {
        let (mut statements, mut bindings) = (TokenStream::new(), Vec::new());
        for (name, code) in each.key.iter().zip([key]).chain([(&each.value, value)]) {
            let name = name.text.clone();
            if self.facts.read_outside_loops.contains(&name) {
                statements.extend(self.write_variable(Owner::Global, &name, code.clone()));
            }
            if !each.sets(&name) {
                bindings.push(Binding {
                    name,
                    code,
                    option: None,
                });
            }
        }
        statements.extend(self.repeated(bindings, &each.body));
        statements
    }
}
