//! `<#list>`, `<#data>` and `<#content>`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::Generator;
use crate::generate::code::{Code, Place};
use crate::generate::state::Binding;
use crate::generate::types::Ty;
use crate::syntax::ast::{Expr, ExprKind, Stmt};

/// A loop over a field that a variable may hide is written twice. These bound what that costs.
const MOST_DOUBLED_LOOPS: usize = 2;
const MOST_DOUBLED_STATEMENTS: usize = 400;

/// What a loop goes through.
struct Source {
    value: TokenStream,
    /// The method of the value that iterates, and the one that counts.
    iterate: TokenStream,
    count: TokenStream,
    item: Code,
    /// Whether its length is bounded by the data, so that all rounds can be charged at once.
    is_stored: bool,
}

impl Generator<'_> {
    pub(super) fn list(&mut self, items: &Expr, name: &str, body: &[Stmt]) -> TokenStream {
        let mut statements = 0;
        body.iter()
            .for_each(|statement| statement.walk(&mut |_| statements += 1));
        if self.frame.doubled_loops < MOST_DOUBLED_LOOPS
            && statements <= MOST_DOUBLED_STATEMENTS
            && self.is_typed_unless_hidden(items)
        {
            self.frame.doubled_loops += 1;
            let loops = self.unless_hidden(items, |this| this.single_loop(items, name, body));
            self.frame.doubled_loops -= 1;
            if let Some((variable, typed, hidden)) = loops {
                return quote!(match #variable { None => #typed, Some(value) => #hidden });
            }
        }
        self.single_loop(items, name, body)
    }

    fn is_typed_unless_hidden(&mut self, items: &Expr) -> bool {
        self.unless_hidden(items, |this| this.value(items).ty)
            .is_some_and(|(_, typed, _)| matches!(typed, Ty::Slice(..)))
    }

    fn source(&mut self, items: &Expr, item: &proc_macro2::Ident) -> Source {
        if let ExprKind::Range(first, last) = &items.bare().kind {
            let value = self.range(first, last.as_deref());
            return Source {
                value,
                iterate: quote!(numbers()),
                count: quote!(count()),
                item: Code::local(Ty::Number, item),
                is_stored: false,
            };
        }
        let mut code = self.value(items);
        if let Ty::Option(inner, _) = &code.ty
            && matches!(**inner, Ty::Slice(..) | Ty::List(_))
        {
            code = self.fallible(Ty::clone(inner), quote!(rt::present(#code)), items.span);
        }
        let (value, iterate, item, is_stored) = match &code.ty {
            Ty::Slice(shape, _) => (
                quote!(#code),
                quote!(iter()),
                self.read_item(Place::behind(item), shape),
                true,
            ),
            Ty::List(ty) => (
                quote!(#code),
                quote!(iter().cloned()),
                Code::local(Ty::clone(ty), item),
                true,
            ),
            _ => {
                let (value, site) = (self.boxed(code).operand(), self.site(items.span));
                (
                    quote!(#value.into_seq().at(#site)?),
                    quote!(iter()),
                    Code::local(Ty::ANY, item),
                    false,
                )
            }
        };
        Source {
            value,
            iterate,
            count: quote!(len()),
            item,
            is_stored,
        }
    }

    fn single_loop(&mut self, items: &Expr, name: &str, body: &[Stmt]) -> TokenStream {
        let (index_name, has_next_name) = (format!("{name}_index"), format!("{name}_has_next"));
        let [item, index, all] =
            [name, &index_name, &format!("{name}_items")].map(|name| self.frame.names.local(name));
        let Source {
            value,
            iterate,
            count,
            item: item_code,
            is_stored,
        } = self.source(items, &item);
        let bindings = [
            (name.to_owned(), item_code),
            (
                index_name.clone(),
                Code::new(Ty::Number, quote!(rt::Number::from(#index))),
            ),
            (
                has_next_name.clone(),
                Code::compound(Ty::Bool, quote!(#index + 1 < #all.#count)),
            ),
        ];
        let bindings = bindings.map(|(name, code)| Binding {
            name,
            code,
            option: None,
        });
        let (body, label) = self.breakable("list", |this| this.repeated(bindings, body));
        let site = self.site(items.span);
        let (charge_all, charge_one) = if is_stored {
            (quote!(env.steps(#all.len()).at(#site)?;), quote!())
        } else {
            (quote!(), quote!(env.steps(1).at(#site)?;))
        };
        let is_counted = [index_name, has_next_name]
            .iter()
            .any(|name| self.frame.read.contains(name));
        let (pattern, rounds) = if is_counted {
            (quote!((#index, #item)), quote!(#all.#iterate.enumerate()))
        } else {
            (quote!(#item), quote!(#all.#iterate))
        };
        quote!({
            let #all = #value;
            #charge_all
            #label for #pattern in #rounds { #charge_one #body }
        })
    }

    /// A block that runs any number of times, with these loop variables.
    pub(super) fn repeated(
        &mut self,
        bindings: impl IntoIterator<Item = Binding>,
        body: &[Stmt],
    ) -> TokenStream {
        let (outer, assigned) = (self.frame.bindings.len(), self.frame.assigned.clone());
        let repeated = std::mem::replace(&mut self.frame.repeats, true);
        self.frame.bindings.extend(bindings);
        let body = self.block(body);
        self.frame.bindings.truncate(outer);
        (self.frame.assigned, self.frame.repeats) = (assigned, repeated);
        body
    }
}
