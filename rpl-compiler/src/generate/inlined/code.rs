//! A typed piece of Rust, and its conversions to other types.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use rpl_runtime::value::Null;

use super::Generator;
use super::types::{Absence, Ty};
use crate::generate::tokens::{FieldPath, debug_tokens};
use crate::source::Span;

/// A Rust expression that gives an owned value of its type.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub(super) ty: Ty,
    tokens: TokenStream,
    pub(super) form: Form,
}

/// What else is known of an expression, so that its uses can be shorter or cheaper.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// A call, or anything else that a method can follow.
    Plain,
    /// It needs parentheses before a method or beside an operator.
    Compound,
    /// A copy of this Rust local.
    Local(Ident),
    /// A `Value` that this expression lends, to the end of the statement, without moving it.
    Lent(TokenStream),
    /// A reading of this part of the record.
    Field(FieldPath),
    /// A routine or namespace, read with no effect.
    Known,
    /// This string literal.
    Text(String),
    /// This whole-number literal.
    Integer(i64),
}

impl Code {
    pub(super) fn new(ty: Ty, tokens: TokenStream) -> Self {
        Self {
            ty,
            tokens,
            form: Form::Plain,
        }
    }

    pub(super) fn compound(ty: Ty, tokens: TokenStream) -> Self {
        Self {
            ty,
            tokens,
            form: Form::Compound,
        }
    }

    pub(super) fn local(ty: Ty, name: &Ident) -> Self {
        let tokens = if ty.is_copy() {
            quote!(#name)
        } else {
            quote!(#name.clone())
        };
        Self {
            ty,
            tokens,
            form: Form::Local(name.clone()),
        }
    }

    /// A Rust local that is used once.
    pub(super) fn moved(ty: Ty, name: &impl ToTokens) -> Self {
        Self::new(ty, quote!(#name))
    }

    pub(super) fn text(text: &str) -> Self {
        Self::new(Ty::Text, quote!(rt::Text::new(#text))).with_form(Form::Text(text.to_owned()))
    }

    pub(super) fn known(ty: Ty) -> Self {
        Self::new(ty, quote!(())).with_form(Form::Known)
    }

    pub(super) fn missing() -> Self {
        Self::new(Ty::ANY, quote!(rt::Value::Missing))
    }

    pub(super) fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The expression, fit to stand beside an operator or before a method that takes it over.
    pub(super) fn operand(&self) -> TokenStream {
        let tokens = &self.tokens;
        if matches!(self.form, Form::Compound) {
            quote!((#tokens))
        } else {
            quote!(#tokens)
        }
    }

    /// The expression before a method that only borrows it.
    pub(super) fn receiver(&self) -> TokenStream {
        match &self.form {
            Form::Local(name) => quote!(#name),
            Form::Lent(reference) => reference.clone(),
            _ => self.operand(),
        }
    }

    pub(super) fn borrowed(&self) -> TokenStream {
        let receiver = self.receiver();
        match self.form {
            Form::Lent(_) => receiver,
            _ => quote!(&#receiver),
        }
    }

    /// A reference to the field that this reads, or else to the value.
    pub(super) fn reference(&self) -> TokenStream {
        match &self.form {
            Form::Field(place) => place.reference.clone(),
            _ => self.borrowed(),
        }
    }

    /// Whether evaluating it can neither fail nor be noticed.
    pub(super) fn is_inert(&self) -> bool {
        matches!(self.form, Form::Text(_) | Form::Integer(_) | Form::Local(_))
    }

    /// A string as `&str`.
    pub(super) fn as_str(&self) -> TokenStream {
        match &self.form {
            Form::Text(text) => quote!(#text),
            Form::Field(FieldPath { reference, .. }) => {
                quote!(&*rt::fields::characters(#reference))
            }
            _ => {
                let receiver = self.receiver();
                quote!(#receiver.as_str())
            }
        }
    }

    /// A NULL string, number or date as the blank that it stands for. Anything else as it is.
    pub(super) fn blanked(self) -> Self {
        let option = self.operand();
        match &self.ty {
            Ty::Option(inner, Absence::Null(Null::Text | Null::Number)) => {
                Self::new(Ty::clone(inner), quote!(#option.unwrap_or_default()))
            }
            Ty::Option(_, Absence::Null(Null::Date(kind))) => {
                let kind = debug_tokens(kind);
                Self::new(
                    Ty::Date,
                    quote!(#option.unwrap_or(rt::Moment::null(rt::DateKind::#kind))),
                )
            }
            _ => self,
        }
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, stream: &mut TokenStream) {
        self.tokens.to_tokens(stream);
    }
}

impl Generator<'_> {
    /// The same as a `Value`.
    pub(super) fn boxed(&mut self, code: Code) -> Code {
        let operand = code.operand();
        let tokens = match (&code.ty, &code.form) {
            (Ty::Value { .. }, _) => return code,
            (_, Form::Field(FieldPath { reference, .. })) => {
                quote!(rt::ToValue::to_value(#reference))
            }
            (_, Form::Text(text)) => quote!(rt::Value::from(#text)),
            (Ty::Bool | Ty::Number | Ty::Text | Ty::Date, _) => quote!(rt::Value::from(#code)),
            (Ty::Record(_), _) => quote!(rt::ToValue::to_value(#code)),
            (Ty::Row, _) => quote!(rt::Value::from(rt::Hash::Borrowed(#code))),
            (Ty::Slice(..), _) => quote!(rt::slice_value(#code)),
            (Ty::List(item), _) => {
                let (list, item) = (
                    code.borrowed(),
                    self.boxed(Code::new(Ty::clone(item), quote!(Clone::clone(value)))),
                );
                quote!(rt::list_value(#list, |value| #item))
            }
            (Ty::Option(inner, absence), _) => {
                let (absent, inner) = (
                    absence.value(),
                    self.boxed(Code::moved(Ty::clone(inner), &quote!(value))),
                );
                quote!(#operand.map_or(#absent, |value| #inner))
            }
            (Ty::Routine(_) | Ty::Namespace(_), _) => return self.decline(),
        };
        Code::new(
            Ty::Value {
                may_be_missing: code.ty.may_be_missing(),
            },
            tokens,
        )
    }

    /// Leaves the template to the modular generator, and gives something to finish this pass with.
    pub(super) fn decline(&mut self) -> Code {
        self.facts.is_declined = true;
        Code::missing()
    }

    /// The same as `wider`, which is a join of its type.
    pub(super) fn widened(&mut self, code: Code, wider: &Ty) -> Code {
        match wider {
            _ if code.ty == *wider => code,
            Ty::Option(..) => Code::new(wider.clone(), quote!(Some(#code))),
            _ => Code {
                ty: wider.clone(),
                ..self.boxed(code)
            },
        }
    }

    /// Fails at `span` if the value is missing.
    pub(super) fn unwrapped(&mut self, code: Code, span: Span) -> Code {
        match &code.ty {
            Ty::Option(inner, Absence::Missing) => {
                self.fallible(Ty::clone(inner), quote!(rt::present(#code)), span)
            }
            Ty::Value {
                may_be_missing: true,
            } => {
                let (value, lender, site) = (code.operand(), code.receiver(), self.site(span));
                Code::new(Ty::PRESENT, quote!(#value.present().at(#site)?))
                    .with_form(Form::Lent(quote!(#lender.as_present().at(#site)?)))
            }
            _ => code,
        }
    }

    /// The same as a boolean, a number or a string, or else an error at `span`.
    pub(super) fn narrowed(&mut self, code: Code, ty: Ty, span: Span) -> Code {
        let code = if matches!(code.ty, Ty::Option(..)) {
            self.unwrapped(code, span)
        } else {
            code
        };
        let blanked = code.clone().blanked();
        if blanked.ty == ty {
            return blanked;
        }
        let value = self.boxed(code);
        let (lender, value) = (value.receiver(), value.operand());
        let result = match ty {
            Ty::Bool => quote!(#value.into_bool()),
            Ty::Number => quote!(#lender.to_number()),
            Ty::Date => quote!(#value.into_date()),
            _ => quote!(#value.into_text()),
        };
        self.fallible(ty, result, span)
    }

    /// The text that `${...}` would print, or else an error at `span`.
    pub(super) fn stringified(&mut self, code: Code, span: Span) -> Code {
        let code = code.blanked();
        if code.ty == Ty::Text {
            return code;
        }
        let value = self.boxed(code).operand();
        self.fallible(Ty::Text, quote!(#value.into_printed(env)), span)
    }

    /// The value of a `Result`, whose error is placed at `span`.
    pub(super) fn fallible(&mut self, ty: Ty, result: TokenStream, span: Span) -> Code {
        let site = self.site(span);
        let form = match ty {
            Ty::Value { .. } => Form::Lent(quote!(rt::lend(&#result).at(#site)?)),
            _ => Form::Plain,
        };
        Code::new(ty, quote!(#result.at(#site)?)).with_form(form)
    }
}
