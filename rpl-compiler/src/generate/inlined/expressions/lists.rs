//! Sequence built-ins that keep their items' types.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::functions::Function;
use rpl_runtime::functions::sequences::declared;
use rpl_runtime::functions::smarttpl::collections;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::Ty;
use crate::generate::tokens::FieldPath;
use crate::source::Span;

impl Generator<'_> {
    /// The item that `value` refers to, if `list` is a typed sequence in which none is absent.
    fn item_of(&self, list: &Ty) -> Option<Code> {
        let item = match list {
            Ty::Slice(shape, _) => self.read_item(FieldPath::behind(&quote!(value)), shape),
            Ty::List(item) => Code::new(Ty::clone(item), quote!(Clone::clone(value))),
            _ => return None,
        };
        (!item.ty.may_be_absent()).then_some(item)
    }

    pub(super) fn item_type(&self, list: &Ty) -> Option<Ty> {
        self.item_of(list).map(|item| item.ty)
    }

    /// The item that a slice method such as `first()` picks, or missing.
    pub(super) fn picked(&self, list: &Code, method: &TokenStream) -> Code {
        let (items, item) = (
            list.receiver(),
            self.item_of(&list.ty).unwrap_or_else(Code::missing),
        );
        Code::new(
            item.ty.or_missing(),
            quote!(#items.#method.map(|value| #item)),
        )
    }

    /// A built-in on a typed sequence, if it has a typed form.
    pub(super) fn list_builtin(
        &mut self,
        function: &'static Function,
        arguments: &[Code],
        span: Span,
    ) -> Option<Code> {
        let (list, rest) = arguments
            .split_first()
            .filter(|(list, _)| matches!(list.ty, Ty::Slice(..) | Ty::List(_)))?;
        let is = |declaration: &'static Function| std::ptr::eq(function, declaration);
        let receiver = list.receiver();
        if is(&declared::size) || is(&collections::declared::count) {
            return Some(Code::new(
                Ty::Number,
                quote!(rt::Number::from(#receiver.len())),
            ));
        }
        let item = self.item_of(&list.ty)?;
        let (items, same) = (
            quote!(#receiver.iter().map(|value| #item)),
            Ty::List(Box::new(item.ty.clone())),
        );
        match rest {
            [] if is(&declared::first) => Some(self.picked(list, &quote!(first()))),
            [] if is(&declared::last) => Some(self.picked(list, &quote!(last()))),
            [] if is(&declared::reverse) => {
                Some(self.fallible(same, quote!(rt::reversed(env, #items)), span))
            }
            [] if is(&declared::sort) => self.sorted(
                same,
                &items,
                &Code::new(item.ty, quote!(Clone::clone(value))),
                span,
            ),
            [
                Code {
                    form: Form::Text(key),
                    ..
                },
            ] if is(&declared::sort_by) => {
                let Ty::Record(record) = item.ty else {
                    return None;
                };
                let key = self
                    .record_field(&FieldPath::behind(&quote!((*value))), record, key)
                    .blanked();
                self.sorted(same, &items, &key, span)
            }
            [size] if is(&declared::chunk) && size.ty == Ty::Number => {
                let size = super::functions::integer(size);
                Some(self.fallible(
                    Ty::List(Box::new(same)),
                    quote!(rt::chunked(env, #items, #size)),
                    span,
                ))
            }
            _ => None,
        }
    }

    fn sorted(&mut self, list: Ty, items: &TokenStream, key: &Code, span: Span) -> Option<Code> {
        let sort = match key.ty {
            Ty::Number => quote!(sorted_by),
            Ty::Text => quote!(sorted_by_text),
            _ => return None,
        };
        Some(self.fallible(list, quote!(rt::functions::sequences::#sort(env, #items.collect(), |value| Ok(#key)).map(rt::List::from)), span))
    }
}
