//! Equality, order and hashing, all by value.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::{Digits, Number};

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((left, right, _)) => left.cmp(&right),
            None => long_comparison(self, other),
        }
    }
}

#[cold]
fn long_comparison(left: &Number, right: &Number) -> Ordering {
    left.to_big().compare(&right.to_big())
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let digits = Digits::of(self);
        (self.is_negative(), digits.point(), digits.significant()).hash(state);
    }
}
