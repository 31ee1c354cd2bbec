//! `<#list>`, `<#data>` and `<#content>`.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::output::Escape;

use super::short_text;
use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::state::Binding;
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::{FieldPath, escape_tokens, option};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};

/// What a loop goes through.
struct Source {
    value: TokenStream,
    rounds: Rounds,
    /// The method of the value that counts.
    count: TokenStream,
    item: Code,
    /// Whether its length is bounded by the data, so that all rounds can be charged at once.
    is_stored: bool,
}

/// How a loop gets its items.
enum Rounds {
    /// This method of the value iterates.
    Iterated(TokenStream),
    /// This function gives the item at an index. An iterator would move each `Value` out of an `Option`.
    Indexed(TokenStream),
}

/// If `body` only prints the variable `name` between short texts: those, and how it escapes it.
fn lone_print<'b>(body: &'b [Stmt], name: &str) -> Option<(&'b str, Option<Escape>, &'b str)> {
    let text = |statements: &'b [Stmt]| match statements {
        [] => Some(""),
        [only] => short_text(only),
        _ => None,
    };
    let (position, printed) =
        body.iter()
            .enumerate()
            .find_map(|(position, statement)| match &statement.kind {
                StmtKind::Print(expr) => Some((position, expr)),
                _ => None,
            })?;
    let (escape, operand) = printed.html_escape().unzip();
    let (before, after) = (text(&body[..position])?, text(&body[position + 1..])?);
    (operand.unwrap_or(printed).name() == Some(name)).then_some((before, escape, after))
}

impl Generator<'_> {
    fn source(&mut self, items: &Expr, item: &proc_macro2::Ident) -> Source {
        if let ExprKind::Range(first, last) = &items.bare().kind {
            let value = self.range(first, last.as_deref());
            return Source {
                value,
                rounds: Rounds::Iterated(quote!(numbers())),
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
        let is_stored = matches!(code.ty, Ty::Slice(..) | Ty::List(_));
        let (rounds, item) = match &code.ty {
            Ty::Slice(shape, _) => (
                Rounds::Iterated(quote!(iter())),
                self.read_item(FieldPath::behind(item), shape),
            ),
            Ty::List(ty) => (
                Rounds::Iterated(quote!(iter().cloned())),
                Code::local(Ty::clone(ty), item),
            ),
            _ if matches!(items.kind, ExprKind::Rows(_)) => {
                (Rounds::Indexed(quote!(rt::row)), Code::local(Ty::Row, item))
            }
            _ => (
                Rounds::Indexed(quote!(rt::Seq::get)),
                Code::local(Ty::ANY, item),
            ),
        };
        let value = if is_stored {
            quote!(#code)
        } else {
            let (value, site) = (self.boxed(code).operand(), self.site(items.span));
            quote!(#value.into_seq().at(#site)?)
        };
        Source {
            value,
            rounds,
            count: quote!(len()),
            item,
            is_stored,
        }
    }

    pub(super) fn list(&mut self, items: &Expr, name: &str, body: &[Stmt]) -> TokenStream {
        let (index_name, has_next_name) = (format!("{name}_index"), format!("{name}_has_next"));
        let [item, index, all] =
            [name, &index_name, &format!("{name}_items")].map(|name| self.frame.names.local(name));
        let Source {
            value,
            rounds,
            count,
            item: item_code,
            is_stored,
        } = self.source(items, &item);
        let is_list_of_numbers = item_code.ty == Ty::Number
            && matches!(item_code.form, Form::Field(_))
            && !self.may_write_for_function();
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
        let site = self.site(items.span);
        if is_list_of_numbers && let Some((before, escape, after)) = lone_print(body, name) {
            self.pass.text_size += before.len() + after.len();
            let escape = option(escape.map(escape_tokens));
            return quote!({
                let #all = #value;
                env.steps(#all.len()).at(#site)?;
                rt::numbers_between(env, out, (#before, #after), #all, #escape)?;
            });
        }
        let (body, label) = self.breakable("list", |this| this.repeated(bindings, body));
        let (charge_all, charge_one) = if is_stored {
            (quote!(env.steps(#all.len()).at(#site)?;), quote!())
        } else {
            (quote!(), quote!(env.steps(1).at(#site)?;))
        };
        let is_counted = [index_name, has_next_name]
            .iter()
            .any(|name| self.frame.read.contains(name));
        let (head, fetch) = match rounds {
            Rounds::Indexed(get) => (
                quote!(#index in 0..#all.#count),
                quote!(let #item = #get(&#all, #index);),
            ),
            Rounds::Iterated(iterate) if is_counted => (
                quote!((#index, #item) in #all.#iterate.enumerate()),
                quote!(),
            ),
            Rounds::Iterated(iterate) => (quote!(#item in #all.#iterate), quote!()),
        };
        quote!({
            let #all = #value;
            #charge_all
            #label for #head { #charge_one #fetch #body }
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
