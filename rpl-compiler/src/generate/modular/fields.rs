//! Reading the fields of typed records directly.
//!
//! A variable may hide a top-level field, and a file cannot know whether its includer made one. So
//! a direct read starts from an `Option`, and where that is `None` the name is looked up.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Generator;
use crate::generate::tokens::{FieldPath, parsed};
use crate::schema::Shape;
use crate::syntax::ast::{Expr, ExprKind};

/// A loop variable.
pub(super) struct LoopItem {
    name: String,
    /// If it may be a typed item: the Rust local that is then a reference to it, and its shape.
    typed: Option<(Ident, Shape)>,
    /// Otherwise, the Rust local for the record that it may hold.
    record: Option<Ident>,
}

impl LoopItem {
    /// One that has to be looked up. It hides any typed item of the same name.
    pub fn dynamic(name: impl Into<String>) -> Self {
        let (name, typed, record) = (name.into(), None, None);
        Self {
            name,
            typed,
            record,
        }
    }
}

/// A typed part of the record.
struct Direct {
    /// An `Option` of the reference, called `value`, that the path starts from.
    start: TokenStream,
    path: FieldPath,
    shape: Shape,
}

impl Direct {
    fn new(start: TokenStream, shape: &Shape) -> Self {
        let (path, shape) = (FieldPath::behind(&quote!(value)), shape.clone());
        Self { start, path, shape }
    }

    /// The content of an optional field, or any other as it is.
    fn unwrapped(self) -> Self {
        let (Shape::Optional(content), start) = (&self.shape, &self.start) else {
            return self;
        };
        let reference = &self.path.reference;
        Self::new(
            quote!(#start.and_then(|value| rt::fields::optional(#reference))),
            content,
        )
    }
}

impl Generator<'_> {
    fn direct(&mut self, expr: &Expr) -> Option<Direct> {
        match &expr.bare().kind {
            _ if self.frame.is_fallback => None,
            ExprKind::Name(name) | ExprKind::LooseName(name) => self.direct_name(name),
            ExprKind::LooseIndex(target, key) => {
                let (key, target) = (key.literal_text()?, self.direct(target)?);
                self.direct_member(target.unwrapped(), key)
            }
            _ => {
                let (target, key) = expr.bare().as_field()?;
                let target = self.direct(target)?;
                self.direct_member(target.unwrapped(), key)
            }
        }
    }

    fn direct_name(&mut self, name: &str) -> Option<Direct> {
        if let Some(item) = self.frame.loop_items.iter().rfind(|item| item.name == name) {
            let (local, shape) = item.typed.as_ref()?;
            return Some(Direct::new(quote!(#local), shape));
        }
        let record = Direct::new(TokenStream::new(), &self.target.schema.root);
        let (field, slot) = (self.direct_member(record, name)?, self.slot(name));
        let start = quote!(op::unless_hidden(env, #slot, record));
        Some(Direct { start, ..field })
    }

    fn direct_member(&self, owner: Direct, name: &str) -> Option<Direct> {
        let Shape::Record(index) = owner.shape else {
            return None;
        };
        let record = &self.target.schema.records[index];
        let field = record.field(name).filter(|_| record.rust_type.is_some())?;
        Some(Direct {
            path: owner.path.member(field.member.as_deref()?),
            shape: field.shape.clone(),
            ..owner
        })
    }

    /// The same for a field. A loop's item itself comes from the `Env`, which knows that an absent
    /// one is missing.
    fn direct_field(&mut self, expr: &Expr) -> Option<Direct> {
        match &expr.bare().kind {
            ExprKind::Name(name) | ExprKind::LooseName(name)
                if self.frame.loop_items.iter().any(|item| item.name == *name) =>
            {
                None
            }
            _ => self.direct(expr),
        }
    }

    pub(super) fn is_typed_field(&mut self, expr: &Expr) -> bool {
        self.direct_field(expr).is_some()
    }

    /// The operand for `expr`, if that is a field of a typed record. `look_up` writes its twin.
    pub(super) fn typed_field(
        &mut self,
        expr: &Expr,
        look_up: impl FnOnce(&mut Self, &Expr) -> TokenStream,
    ) -> Option<TokenStream> {
        let Direct { start, path, .. } = self.direct_field(expr)?;
        self.frame.is_fallback = true;
        let (reference, fallback) = (path.reference, look_up(self, expr));
        self.frame.is_fallback = false;
        Some(quote!(match #start { Some(value) => op::read(#reference), None => #fallback }))
    }

    /// The Rust local for the record that the loop variable `name` may hold.
    pub(super) fn item_record(&self, name: &str) -> Option<Ident> {
        let item = (self.frame.loop_items.iter()).rfind(|item| item.name == name)?;
        item.record.clone()
    }

    /// Writes a loop's body with its variable in sight. If `items` is a typed list, this also gives
    /// what has to come before the loop, and at the start of each round. A `<#list>` has a `record`.
    pub(super) fn with_loop_item<T>(
        &mut self,
        items: Option<&Expr>,
        name: &str,
        record: Option<&Ident>,
        write: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, TokenStream, T) {
        let list = items
            .and_then(|items| self.direct(items))
            .map(Direct::unwrapped);
        let (outer, mut item) = (self.frame.locals.len(), LoopItem::dynamic(name));
        let (mut before, mut each_round) = (TokenStream::new(), TokenStream::new());
        if let Some(Direct { start, path, shape }) = list
            && let Shape::List {
                item: shape,
                item_type: Some(ty),
            } = shape
            && matches!(
                *shape,
                Shape::Record(_) | Shape::Optional(_) | Shape::List { .. }
            )
        {
            let (local, reference, ty) = (self.local("item"), path.reference, parsed(&ty));
            before = quote!(let mut items = match #start { Some(value) => rt::fields::items(#reference), None => &[] }.iter(););
            each_round = quote!(let #local = items.next(););
            (self.frame.locals).push((local.clone(), quote!(Option<&'a #ty>)));
            item.typed = Some((local, *shape));
        } else if let Some(local) = record {
            (self.frame.locals).push((local.clone(), quote!(Option<&'a dyn rt::Record>)));
            item.record = Some(local.clone());
        }
        let counters =
            ["index", "has_next"].map(|counter| LoopItem::dynamic(format!("{name}_{counter}")));
        let written = self.with_loop_items(counters.into_iter().chain([item]), write);
        self.frame.locals.truncate(outer);
        (before, each_round, written)
    }

    pub(super) fn with_loop_items<T>(
        &mut self,
        items: impl IntoIterator<Item = LoopItem>,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.frame.loop_items.len();
        self.frame.loop_items.extend(items);
        let written = write(self);
        self.frame.loop_items.truncate(outer);
        written
    }
}
