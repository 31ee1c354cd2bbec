//! Operators, `!` and `??`.

use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::{Code, Form};
use crate::generate::inlined::types::{Absence, Ty};
use crate::source::Span;
use crate::syntax::ast::{Binary, Expr, ExprKind, Unary};

impl Generator<'_> {
    pub(super) fn unary(&mut self, operator: Unary, operand: &Expr) -> Code {
        match operator {
            Unary::Plus => self.typed(operand, Ty::Number),
            Unary::Minus => {
                let number = self.typed(operand, Ty::Number).receiver();
                Code::new(Ty::Number, quote!(#number.negated()))
            }
            Unary::Not => {
                let truth = self.typed(operand, Ty::Bool).operand();
                Code::compound(Ty::Bool, quote!(!#truth))
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Code {
        let method = match operator {
            Binary::Subtract => quote!(minus),
            Binary::Multiply => quote!(times),
            Binary::Divide => quote!(divided_by),
            Binary::Remainder => quote!(remainder),
            Binary::And | Binary::Or => {
                let (left, right) = (
                    self.typed(left, Ty::Bool).operand(),
                    self.typed(right, Ty::Bool).operand(),
                );
                return Code::compound(
                    Ty::Bool,
                    if operator == Binary::And {
                        quote!(#left && #right)
                    } else {
                        quote!(#left || #right)
                    },
                );
            }
            _ => {
                let (left, right) = (self.present(left), self.present(right));
                return if operator == Binary::Add {
                    self.sum(left, right, span)
                } else {
                    self.comparison(operator, left, right, span)
                };
            }
        };
        let (left, right) = (
            self.typed(left, Ty::Number).receiver(),
            self.typed(right, Ty::Number).borrowed(),
        );
        let limits = (operator != Binary::Remainder).then(|| quote!(, env.limits()));
        self.fallible(Ty::Number, quote!(#left.#method(#right #limits)), span)
    }

    pub(in crate::generate::inlined) fn sum(
        &mut self,
        left: Code,
        right: Code,
        span: Span,
    ) -> Code {
        let (left, right) = (left.blanked(), right.blanked());
        let tail = right.borrowed();
        match (&left.ty, &right.ty) {
            (Ty::Number, Ty::Number) => {
                let left = left.receiver();
                self.fallible(Ty::Number, quote!(#left.plus(#tail, env.limits())), span)
            }
            (Ty::Text, Ty::Text) => {
                self.fallible(Ty::Text, quote!(rt::Text::joined(#left, env, #right)), span)
            }
            _ => {
                let is_text = left.ty == Ty::Text || right.ty == Ty::Text;
                let (left, right) = (self.boxed(left), self.boxed(right));
                let sum = quote!(rt::operators::add(env, #left, #right));
                if is_text {
                    self.fallible(Ty::Text, quote!(#sum.and_then(rt::Value::into_text)), span)
                } else {
                    self.fallible(Ty::PRESENT, sum, span)
                }
            }
        }
    }

    pub(in crate::generate::inlined) fn comparison(
        &mut self,
        operator: Binary,
        left: Code,
        right: Code,
        span: Span,
    ) -> Code {
        let (sign, test) = match operator {
            Binary::Less => (quote!(<), quote!(is_lt)),
            Binary::LessOrEqual => (quote!(<=), quote!(is_le)),
            Binary::Greater => (quote!(>), quote!(is_gt)),
            Binary::GreaterOrEqual => (quote!(>=), quote!(is_ge)),
            Binary::NotEqual => (quote!(!=), quote!(is_ne)),
            _ => (quote!(==), quote!(is_eq)),
        };
        let is_equality = matches!(operator, Binary::Equal | Binary::NotEqual);
        let (a, b) = (left.clone().blanked(), right.clone().blanked());
        let is_bounded = |text: &Code| matches!(text.form, Form::Text(_) | Form::Field(_));
        let (a, b) = match (&a.ty, &b.ty) {
            (Ty::Number, Ty::Number) => (a.receiver(), b.receiver()),
            (Ty::Bool, Ty::Bool) if is_equality => (a.receiver(), b.receiver()),
            (Ty::Text, Ty::Text) if is_equality && (is_bounded(&a) || is_bounded(&b)) => {
                (a.as_str(), b.as_str())
            }
            (Ty::Value { .. }, Ty::Text) if is_equality && let Form::Text(text) = &b.form => {
                let value = a.borrowed();
                let test = quote!(rt::equals_text(env, #value, #text));
                let result = self.fallible(Ty::Bool, test, span);
                let not = (operator == Binary::NotEqual).then(|| quote!(!));
                return Code::compound(Ty::Bool, quote!(#not #result));
            }
            (Ty::Date, Ty::Date) => {
                let order = self.fallible(
                    Ty::Bool,
                    quote!(rt::operators::compare_dates(env, #a, #b)),
                    span,
                );
                return Code::new(Ty::Bool, quote!(#order.#test()));
            }
            _ => {
                let (left, right) = (self.boxed(left).borrowed(), self.boxed(right).borrowed());
                let function = if is_equality {
                    quote!(equals)
                } else {
                    quote!(compare)
                };
                let result = self.fallible(
                    Ty::Bool,
                    quote!(rt::operators::#function(env, #left, #right)),
                    span,
                );
                return match operator {
                    Binary::Equal => result,
                    Binary::NotEqual => Code::compound(Ty::Bool, quote!(!#result)),
                    _ => Code::new(Ty::Bool, quote!(#result.#test())),
                };
            }
        };
        Code::compound(Ty::Bool, quote!(#a #sign #b))
    }

    /// The left side of `!` or `??`. `finish` converts it before its errors are absorbed.
    pub(super) fn guarded(
        &mut self,
        expr: &Expr,
        finish: impl FnOnce(&mut Self, Code) -> Code,
    ) -> Code {
        let operations = self.pass.operations;
        let code = self.value(expr);
        let can_fail = self.pass.operations != operations;
        if !(can_fail && matches!(expr.kind, ExprKind::Parenthesised(_))) {
            return code;
        }
        let code = finish(self, code);
        let option = quote!(rt::operators::optional(|| Ok(#code))?);
        match &code.ty {
            Ty::Value { .. } => Code::new(Ty::ANY, quote!(#option.unwrap_or_default())),
            Ty::Option(inner, _) => Code::new(inner.or_missing(), quote!(#option.flatten())),
            ty if ty.is_static() => self.decline(),
            ty => Code::new(Ty::Option(Box::new(ty.clone()), Absence::Missing), option),
        }
    }

    /// The value as an `Option` that is `None` where `!` would replace it, and the type inside.
    pub(in crate::generate::inlined) fn given(
        code: &Code,
    ) -> Option<(proc_macro2::TokenStream, Ty)> {
        let operand = code.operand();
        match &code.ty {
            Ty::Option(inner, _) => Some((operand, Ty::clone(inner))),
            Ty::Value { .. } => Some((quote!(#operand.given()), Ty::PRESENT)),
            _ => None,
        }
    }

    pub(super) fn default(&mut self, value: &Expr, default: Option<&Expr>) -> Code {
        let value = self.guarded(value, |_, code| code);
        let Some((option, ty)) = Self::given(&value) else {
            return value;
        };
        match default.map_or_else(
            || Code::new(Ty::PRESENT, quote!(rt::Value::Nothing)),
            |default| self.value(default),
        ) {
            literal @ Code {
                form: Form::Text(_) | Form::Integer(_),
                ..
            } if literal.ty == ty => Code::new(ty, quote!(#option.unwrap_or(#literal))),
            default => self.first_of(vec![(option, ty)], default),
        }
    }

    pub(super) fn exists(&mut self, value: &Expr) -> Code {
        let value = self.guarded(value, |_, code| code);
        let receiver = value.receiver();
        match value.ty {
            Ty::Option(..) => Code::new(Ty::Bool, quote!(#receiver.is_some())),
            Ty::Value { .. } => Code::new(Ty::Bool, quote!(#receiver.is_given())),
            _ => Code::compound(Ty::Bool, quote!({ let _ = #value; true })),
        }
    }
}
