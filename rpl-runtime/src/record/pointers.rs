//! References and smart pointers, which templates see through.

use std::borrow::Cow;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::fields::{
    BooleanField, DateField, Derived, FloatField, ListField, NumberField, OptionalField, TextField,
};
use super::{Record, ToValue};
use crate::number::Number;
use crate::value::{Hash, Moment, Null, Text, Value};

macro_rules! through_pointers {
    ($($name:ident $body:tt)*) => {$(
        impl<T: $name + ?Sized> $name for &T $body
        impl<T: $name + ?Sized> $name for &mut T $body
        impl<T: $name + ?Sized> $name for Box<T> $body
        impl<T: $name + ?Sized> $name for Rc<T> $body
        impl<T: $name + ?Sized> $name for Arc<T> $body
        impl<T: $name + ToOwned + ?Sized> $name for Cow<'_, T> $body
    )*};
}

macro_rules! forward {
    ($method:ident -> $result:ty) => {
        #[inline]
        fn $method(&self) -> $result {
            T::$method(self)
        }
    };
}

through_pointers! {
    ToValue {
        const NULL: Null = T::NULL;
        forward!(to_value -> Value<'_>);
    }
    Record {
        #[inline]
        fn field(&self, name: &str) -> Option<Value<'_>> {
            T::field(self, name)
        }
        forward!(field_names -> Vec<Cow<'_, str>>);
    }
    Derived { const FINGERPRINT: u64 = T::FINGERPRINT; }
    TextField { forward!(text -> Text<'_>); forward!(characters -> impl Deref<Target = str>); }
    NumberField { forward!(number -> Number); forward!(natural -> u64); }
    FloatField { forward!(float -> Option<Number>); }
    BooleanField { forward!(boolean -> bool); }
    DateField { forward!(date -> Moment); }
    OptionalField {
        type Content = T::Content;
        forward!(optional -> Option<&T::Content>);
    }
    ListField {
        type Item = T::Item;
        forward!(items -> &[T::Item]);
    }
}

impl ToValue for dyn Record + '_ {
    const NULL: Null = Null::Other;

    #[inline]
    fn to_value(&self) -> Value<'_> {
        Hash::Borrowed(self).into()
    }
}
