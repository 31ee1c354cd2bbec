//! Options, lists and maps as fields.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use super::fields::{ListField, OptionalField};
use super::{Record, ToValue};
use crate::value::{Hash, Items, Null, Seq, Value};

impl<T> OptionalField for Option<T> {
    type Content = T;

    #[inline]
    fn optional(&self) -> Option<&T> {
        self.as_ref()
    }
}

impl<T: ToValue> ToValue for Option<T> {
    const NULL: Null = T::NULL;

    #[inline]
    fn to_value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null(T::NULL), T::to_value)
    }
}

macro_rules! contiguous {
    ($([$($generics:tt)*] $list:ty,)*) => {$(
        impl<$($generics)*> ListField for $list {
            type Item = T;

            #[inline]
            fn items(&self) -> &[T] {
                self
            }
        }
    )*};
}

contiguous! {
    [T] [T],
    [T] Vec<T>,
    [T, const N: usize] [T; N],
}

// A bare slice has no size, so it cannot become a `&dyn Items`. Each pointer to one can.
macro_rules! lists {
    ($([$($generics:tt)*] $list:ty,)*) => {$(
        impl<$($generics)*> Items for $list {
            fn count(&self) -> usize {
                self.len()
            }

            fn item(&self, index: usize) -> Value<'_> {
                match self.get(index) {
                    Some(item) => item.to_value().into_item(),
                    None => Value::Missing,
                }
            }
        }

        impl<$($generics)*> ToValue for $list {
            const NULL: Null = Null::Other;

            #[inline]
            fn to_value(&self) -> Value<'_> {
                Seq::Borrowed(self).into()
            }
        }
    )*};
}

lists! {
    [T: ToValue] Vec<T>,
    [T: ToValue] VecDeque<T>,
    [T: ToValue] &[T],
    [T: ToValue] &mut [T],
    [T: ToValue] Box<[T]>,
    [T: ToValue] Rc<[T]>,
    [T: ToValue] Arc<[T]>,
    [T: ToValue + Clone] Cow<'_, [T]>,
    [T: ToValue, const N: usize] [T; N],
}

impl<K, V, S> Record for HashMap<K, V, S>
where
    K: Borrow<str> + Eq + std::hash::Hash,
    V: ToValue,
    S: BuildHasher,
{
    fn field(&self, name: &str) -> Option<Value<'_>> {
        self.get(name).map(V::to_value)
    }

    /// Sorted, so that the same record always gives the same message.
    fn field_names(&self) -> Vec<Cow<'_, str>> {
        let mut names = borrowed(self.keys());
        names.sort_unstable();
        names
    }
}

impl<K, V, S> ToValue for HashMap<K, V, S>
where
    K: Borrow<str> + Eq + std::hash::Hash,
    V: ToValue,
    S: BuildHasher,
{
    const NULL: Null = Null::Other;

    #[inline]
    fn to_value(&self) -> Value<'_> {
        Hash::Borrowed(self).into()
    }
}

impl<K: Borrow<str> + Ord, V: ToValue> Record for BTreeMap<K, V> {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        self.get(name).map(V::to_value)
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        borrowed(self.keys())
    }
}

impl<K: Borrow<str> + Ord, V: ToValue> ToValue for BTreeMap<K, V> {
    const NULL: Null = Null::Other;

    #[inline]
    fn to_value(&self) -> Value<'_> {
        Hash::Borrowed(self).into()
    }
}

pub(super) fn borrowed<'k, K: Borrow<str> + 'k>(
    keys: impl Iterator<Item = &'k K>,
) -> Vec<Cow<'k, str>> {
    keys.map(|key| Cow::Borrowed(key.borrow())).collect()
}
