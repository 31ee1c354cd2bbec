//! `[a, b]` and `{key: value}`.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::Data;

use super::Generator;
use crate::generate::tokens::{number_parts, unsuffixed};
use crate::syntax::ast::Expr;

/// The data as a `Literal`, unless a number in it is too large.
fn literal(data: &Data) -> Option<TokenStream> {
    Some(match data {
        Data::Bool(truth) => quote!(Bool(#truth)),
        Data::Text(text) => quote!(Text(#text)),
        Data::Number(number) => {
            let parts = number_parts(number)?;
            quote!(Number(#parts))
        }
        Data::List(items) => {
            let items = items.iter().map(literal).collect::<Option<Vec<_>>>()?;
            quote!(Seq(&[#(#items),*]))
        }
        Data::Map(fields) => {
            let entries = fields
                .iter()
                .map(|(key, value)| literal(value).map(|value| quote!((#key, #value))));
            let entries = entries.collect::<Option<Vec<_>>>()?;
            quote!(Hash(&[#(#entries),*]))
        }
        _ => return None,
    })
}

impl Generator<'_> {
    /// A collection that holds only literals, as static data.
    fn table(&mut self, collection: &Expr) -> Option<TokenStream> {
        let data = literal(&collection.literal_collection()?)?;
        let name = self.items.names.constant("TABLE", &self.frame.name);
        let table = quote!(static #name: op::Literal = { use op::Literal::*; #data };);
        self.items.definitions.push(table);
        self.frame.tally.size += 1;
        Some(quote!(op::read(&#name)))
    }

    pub(super) fn sequence(&mut self, sequence: &Expr, items: &[Expr]) -> TokenStream {
        self.table(sequence).unwrap_or_else(|| {
            let items = self.vector(items, &quote!(rt::Value<'a>), Self::present);
            let site = self.site(sequence.span);
            quote!(rt::operators::sequence(env, #items).at(#site))
        })
    }

    pub(super) fn hash(&mut self, hash: &Expr, entries: &[(Expr, Expr)]) -> TokenStream {
        self.table(hash).unwrap_or_else(|| {
            let entries = self.vector(
                entries,
                &quote!((rt::Text<'a>, rt::Value<'a>)),
                |this, (key, value)| {
                    let (key, value) = (this.printed(key), this.present(value));
                    quote!((#key, #value))
                },
            );
            let site = self.site(hash.span);
            quote!(rt::operators::hash(env, #entries).at(#site))
        })
    }

    /// A `Vec` of what `write` makes of each item. The items are pushed, so that many can be cut into parts.
    fn vector<T>(
        &mut self,
        items: &[T],
        ty: &TokenStream,
        write: impl Fn(&mut Self, &T) -> TokenStream,
    ) -> TokenStream {
        let (vector, count) = (self.local("collected"), unsuffixed(items.len()));
        let pushes = items.iter().map(|item| {
            self.part(|this| {
                let item = write(this, item);
                quote!(#vector.push(#item);)
            })
        });
        let pushes = pushes.collect();
        let pushes = self.with_local(&vector, quote!(&mut Vec<#ty>), |this| {
            this.statements(pushes)
        });
        // A part takes an `out`, and the real one may be borrowed by the operation around this.
        quote!({
            let (out, #vector) = (&mut env.scratch(), &mut Vec::<#ty>::with_capacity(#count));
            #pushes
            ::core::mem::take(#vector)
        })
    }
}
