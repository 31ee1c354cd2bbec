//! Sequences: borrowed from the record, built by the template, or numeric ranges.

use std::collections::VecDeque;
use std::fmt;
use std::rc::Rc;

use super::{Built, Value, depth_around};
use crate::number::Number;
use crate::{Env, Result};

/// A list in the record, read item by item.
pub trait Items {
    /// The number of items.
    fn count(&self) -> usize;
    /// The item at `index`, or `Missing` if it is NULL or past the end.
    fn item(&self, index: usize) -> Value<'_>;
}

/// A template's sequence.
#[derive(Clone)]
pub enum Seq<'a> {
    /// Part of the record.
    Borrowed(&'a dyn Items),
    /// Made while rendering.
    Built(Rc<Built<VecDeque<Value<'a>>>>),
    /// `first..last`.
    Range(Range),
}

/// Whole numbers from `first` to `last`, up or down, or upwards without end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    first: i32,
    last: Option<i32>,
}

impl Range {
    /// Java's ranges are of `int`, so the bounds are cut to that.
    #[inline]
    pub fn new(first: &Number, last: Option<&Number>) -> Self {
        let bound = |number: &Number| {
            number
                .to_i64_saturating()
                .clamp(i32::MIN.into(), i32::MAX.into()) as i32
        };
        Self {
            first: bound(first),
            last: last.map(bound),
        }
    }

    /// The first number and, unless the range is endless, the last.
    pub fn bounds(self) -> (i64, Option<i64>) {
        (self.first.into(), self.last.map(i64::from))
    }

    /// How many numbers there are. An endless range answers as Java's does; the step limit ends a
    /// loop over it long before that.
    #[inline]
    pub fn count(self) -> usize {
        match self.last {
            Some(last) => (self.first.abs_diff(last) as usize).saturating_add(1),
            None => i32::MAX as usize,
        }
    }

    #[inline]
    fn at(self, index: usize) -> Number {
        let (first, offset) = (i64::from(self.first), index as i64);
        let descends = self.last.is_some_and(|last| last < self.first);
        Number::from(if descends {
            first - offset
        } else {
            first + offset
        })
    }

    /// The numbers in order.
    #[inline]
    pub fn numbers(self) -> impl ExactSizeIterator<Item = Number> {
        (0..self.count()).map(move |index| self.at(index))
    }
}

struct NoItems;

impl Items for NoItems {
    fn count(&self) -> usize {
        0
    }

    fn item(&self, _: usize) -> Value<'_> {
        Value::Missing
    }
}

impl<'a> Seq<'a> {
    /// `[]`.
    pub const EMPTY: Self = Self::Borrowed(&NoItems);

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Borrowed(items) => items.count(),
            Self::Built(items) => items.len(),
            Self::Range(range) => range.count(),
        }
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The item at `index`, or `Missing` past the end.
    #[inline]
    pub fn get(&self, index: usize) -> Value<'a> {
        match self {
            Self::Borrowed(items) => items.item(index),
            Self::Built(items) => items.get(index).unwrap_or(&Value::Missing).clone(),
            Self::Range(range) if index < range.count() => range.at(index).into(),
            Self::Range(_) => Value::Missing,
        }
    }

    /// The items in order. Whoever reads them all first charges for it: see [`to_vec`](Self::to_vec).
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value<'a>> + DoubleEndedIterator + use<'a> {
        let items = self.clone();
        (0..self.len()).map(move |index| items.get(index))
    }

    /// The items, within the limits: a range takes no room until it is spelt out.
    pub fn to_vec(&self, env: &Env<'a>) -> Result<Vec<Value<'a>>> {
        env.admit_sequence(self.len())?;
        env.steps(self.len())?;
        Ok(self.iter().collect())
    }

    /// `self + tail`. It grows the longer of the two if nothing else holds that, which keeps
    /// `s = s + [x]` and `s = [x] + s` linear.
    pub(crate) fn joined(mut self, env: &Env<'a>, mut tail: Self) -> Result<Self> {
        env.admit_sequence(self.len().saturating_add(tail.len()))?;
        if tail.len() > self.len()
            && let Some(items) = tail.unshared()
        {
            env.steps(self.len())?;
            self.iter()
                .rev()
                .for_each(|item| items.add(item, VecDeque::push_front));
            return Ok(tail);
        }
        env.steps(tail.len())?;
        if let Some(items) = self.unshared() {
            tail.iter()
                .for_each(|item| items.add(item, VecDeque::push_back));
            return Ok(self);
        }
        env.steps(self.len())?;
        Ok(self.iter().chain(tail.iter()).collect())
    }

    fn unshared(&mut self) -> Option<&mut Built<VecDeque<Value<'a>>>> {
        match self {
            Self::Built(items) => Rc::get_mut(items),
            Self::Borrowed(_) | Self::Range(_) => None,
        }
    }
}

impl<'a> Built<VecDeque<Value<'a>>> {
    fn add(&mut self, item: Value<'a>, push: fn(&mut VecDeque<Value<'a>>, Value<'a>)) {
        self.depth = self.depth.max(1 + item.depth());
        push(&mut self.content, item);
    }
}

impl<'a> From<Vec<Value<'a>>> for Seq<'a> {
    fn from(items: Vec<Value<'a>>) -> Self {
        Self::Built(Rc::new(Built {
            depth: depth_around(items.iter()),
            content: items.into(),
        }))
    }
}

impl<'a> FromIterator<Value<'a>> for Seq<'a> {
    fn from_iter<I: IntoIterator<Item = Value<'a>>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl fmt::Debug for Seq<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(range) => range.fmt(f),
            _ => f.debug_list().entries(self.iter()).finish(),
        }
    }
}
