//! Strings, numbers, booleans and dates as fields.

use std::num::NonZero;
use std::ops::Deref;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeZone};

use super::ToValue;
use super::fields::{BooleanField, DateField, FloatField, NumberField, TextField};
use crate::date::DateKind;
use crate::number::Number;
use crate::value::{Moment, Null, Text, Value};

/// Implements a typed reader, and `ToValue` through it, so that the two cannot disagree.
macro_rules! scalars {
    (
        $field:ident::$reader:ident -> $read:ty, $wrap:expr;
        $($($scalar:ty),+ => $null:expr, |$this:ident| $body:expr;)+
    ) => {$($(
        impl $field for $scalar {
            #[inline]
            fn $reader(&self) -> $read {
                let $this = self;
                $body
            }
        }

        impl ToValue for $scalar {
            const NULL: Null = $null;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                $wrap($field::$reader(self))
            }
        }
    )+)+};
}

scalars! {
    TextField::text -> Text<'_>, Value::Text;
    char => Null::Text, |character| character.to_string().into();
}

macro_rules! strings {
    ($($string:ty),+) => {$(
        impl TextField for $string {
            #[inline]
            fn text(&self) -> Text<'_> {
                Text::new(self)
            }

            #[inline]
            fn characters(&self) -> impl Deref<Target = str> {
                &self[..]
            }
        }

        impl ToValue for $string {
            const NULL: Null = Null::Text;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                Value::Text(self.text())
            }
        }
    )+};
}

strings!(str, String);

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl NumberField for $integer {
            #[inline]
            fn number(&self) -> Number {
                (*self).into()
            }

            #[inline]
            fn natural(&self) -> u64 {
                u64::try_from(*self).unwrap_or(u64::MAX)
            }
        }

        impl ToValue for $integer {
            const NULL: Null = Null::Number;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                self.number().into()
            }
        }
    )+};
}

integers!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);

scalars! {
    NumberField::number -> Number, Value::Number;
    NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<i128>, NonZero<isize>,
    NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<u128>, NonZero<usize>
        => Null::Number, |integer| integer.get().into();
    Number => Null::Number, |number| number.clone();
}

#[cfg(feature = "rust_decimal")]
scalars! {
    NumberField::number -> Number, Value::Number;
    rust_decimal::Decimal => Null::Number, |decimal| (*decimal).into();
}

scalars! {
    FloatField::float -> Option<Number>, number_or_missing;
    f32 => Null::Number, |float| Number::from_f32(*float);
    f64 => Null::Number, |float| Number::from_f64(*float);
}

scalars! {
    BooleanField::boolean -> bool, Value::Bool;
    bool => Null::Other, |truth| *truth;
}

scalars! {
    DateField::date -> Moment, Value::Date;
    NaiveDate => Null::Date(DateKind::Date), |day| (*day).into();
    NaiveTime => Null::Date(DateKind::Time), |time| (*time).into();
    NaiveDateTime => Null::Date(DateKind::DateTime), |clock| (*clock).into();
    Moment => Null::Date(DateKind::DateTime), |moment| *moment;
}

#[inline]
pub(super) fn number_or_missing(number: Option<Number>) -> Value<'static> {
    number.map_or(Value::Missing, Value::Number)
}

impl<Z: TimeZone> DateField for DateTime<Z> {
    #[inline]
    fn date(&self) -> Moment {
        self.to_utc().into()
    }
}

impl<Z: TimeZone> ToValue for DateTime<Z> {
    const NULL: Null = Null::Date(DateKind::DateTime);

    #[inline]
    fn to_value(&self) -> Value<'_> {
        DateField::date(self).into()
    }
}
