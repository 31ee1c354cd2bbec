//! The Rust types that expressions have in generated code.

use proc_macro2::TokenStream;
use quote::quote;
use rpl_runtime::Value;
use rpl_runtime::date::DateKind;
use rpl_runtime::number::Number;
use rpl_runtime::value::{Entries, Hash, Moment, Null, Seq, Text};

use super::Generator;
use crate::generate::tokens::{debug_tokens, parsed};
use crate::schema::Shape;

/// How a value is held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ty {
    /// `bool`.
    Bool,
    /// `Number`.
    Number,
    /// `Text<'a>`.
    Text,
    /// `Moment`.
    Date,
    /// A reference to the schema's record with this index.
    Record(usize),
    /// A table's row: `&dyn Record`.
    Row,
    /// A slice of the record, with its items' shape and Rust type.
    Slice(Shape, String),
    /// `List<T>`.
    List(Box<Ty>),
    /// `Option<T>`, for a `T` that is neither an `Option` nor a `Value`.
    Option(Box<Ty>, Absence),
    /// `Value<'a>`.
    Value { may_be_missing: bool },
    /// One particular macro or function. The compiler knows which, so it is `()`.
    Routine(usize),
    /// One particular namespace, likewise.
    Namespace(usize),
}

/// What `None` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Absence {
    Missing,
    Null(Null),
}

impl Ty {
    pub(super) const ANY: Self = Self::Value {
        may_be_missing: true,
    };
    pub(super) const PRESENT: Self = Self::Value {
        may_be_missing: false,
    };

    pub(super) fn may_be_missing(&self) -> bool {
        matches!(
            self,
            Self::Value {
                may_be_missing: true
            } | Self::Option(_, Absence::Missing)
        )
    }

    /// Whether `!` could replace it.
    pub(super) fn may_be_absent(&self) -> bool {
        matches!(self, Self::Value { .. } | Self::Option(..))
    }

    /// Whether it exists only in the compiler.
    pub(super) fn is_static(&self) -> bool {
        matches!(self, Self::Routine(_) | Self::Namespace(_))
    }

    pub(super) fn is_copy(&self) -> bool {
        match self {
            Self::Number | Self::Text | Self::List(_) | Self::Value { .. } => false,
            Self::Option(inner, _) => inner.is_copy(),
            _ => true,
        }
    }

    /// This type, or missing.
    pub(super) fn or_missing(&self) -> Self {
        match self {
            Self::Option(_, Absence::Missing) => self.clone(),
            _ if self.may_be_absent() || self.is_static() => Self::ANY,
            _ => Self::Option(Box::new(self.clone()), Absence::Missing),
        }
    }

    /// The narrowest type that holds both.
    pub(super) fn join(&self, other: &Self) -> Self {
        match (self, other) {
            _ if self == other => self.clone(),
            (option @ Self::Option(inner, _), plain) | (plain, option @ Self::Option(inner, _))
                if **inner == *plain =>
            {
                option.clone()
            }
            _ => Self::Value {
                may_be_missing: self.may_be_missing() || other.may_be_missing(),
            },
        }
    }

    /// A value of this type, for choosing an overload as the evaluator would.
    pub(super) fn sample(&self) -> Option<Value<'static>> {
        Some(match self {
            Self::Bool => true.into(),
            Self::Number => Number::ZERO.into(),
            Self::Text => Text::EMPTY.into(),
            Self::Date => Moment::null(DateKind::Date).into(),
            Self::Record(_) | Self::Row => Hash::from(Entries::default()).into(),
            Self::Slice(..) | Self::List(_) => Seq::EMPTY.into(),
            Self::Option(inner, Absence::Null(Null::Text | Null::Number | Null::Date(_))) => {
                inner.sample()?
            }
            _ => return None,
        })
    }

    /// What a variable of this type holds before its first assignment, if there is such a value.
    pub(super) fn placeholder(&self) -> Option<TokenStream> {
        Some(match self {
            Self::Bool => quote!(false),
            Self::Number => quote!(rt::Number::ZERO),
            Self::Text => quote!(rt::Text::EMPTY),
            Self::Slice(..) => quote!(&[]),
            Self::Option(..) => quote!(None),
            Self::Value { .. } => quote!(rt::Value::Missing),
            _ => return None,
        })
    }
}

impl Absence {
    pub(super) fn value(self) -> TokenStream {
        match self {
            Self::Missing => quote!(rt::Value::Missing),
            Self::Null(Null::Date(kind)) => {
                let kind = debug_tokens(&kind);
                quote!(rt::Value::Null(rt::Null::Date(rt::DateKind::#kind)))
            }
            Self::Null(null) => {
                let null = debug_tokens(&null);
                quote!(rt::Value::Null(rt::Null::#null))
            }
        }
    }
}

impl Generator<'_> {
    pub(super) fn rust_type(&self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Bool => quote!(bool),
            Ty::Number => quote!(rt::Number),
            Ty::Text => quote!(rt::Text<'a>),
            Ty::Date => quote!(rt::Moment),
            Ty::Record(index) => {
                let record = self.record_path(*index);
                quote!(&'a #record)
            }
            Ty::Row => quote!(&'a dyn rt::Record),
            Ty::Slice(_, item) => {
                let item = parsed(item);
                quote!(&'a [#item])
            }
            Ty::List(item) => {
                let item = self.rust_type(item);
                quote!(rt::List<#item>)
            }
            Ty::Option(inner, _) => {
                let inner = self.rust_type(inner);
                quote!(Option<#inner>)
            }
            Ty::Value { .. } => quote!(rt::Value<'a>),
            Ty::Routine(_) | Ty::Namespace(_) => quote!(()),
        }
    }

    pub(super) fn record_path(&self, index: usize) -> TokenStream {
        parsed(
            self.schema.records[index]
                .rust_type
                .as_deref()
                .unwrap_or_default(),
        )
    }
}
