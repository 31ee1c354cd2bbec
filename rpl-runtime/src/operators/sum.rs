//! `x = a + x + b`, which grows `x` in place once its variable has let go of it.

use std::mem::take;

use super::add;
use crate::value::Hash;
use crate::{Env, Result, Value};

/// A sum of several operands, from left to right.
///
/// Each is converted, or refused, before the next is evaluated. Only the joining of strings,
/// sequences and hashes is put off, which nothing but a limit can make fail.
#[derive(Debug)]
pub struct Sum<'a> {
    head: Value<'a>,
    /// The next operand, and the sum of all after it. They are of the head's type.
    deferred: [Option<Value<'a>>; 2],
}

impl<'a> Sum<'a> {
    /// Starts with the first operand.
    #[inline]
    pub fn new(head: Value<'a>) -> Self {
        let deferred = [None, None];
        Self { head, deferred }
    }

    /// Adds an operand. One that `is_own`, the variable's value, is kept apart so as not to be copied.
    pub fn add(&mut self, env: &Env<'a>, operand: Value<'a>, is_own: bool) -> Result<()> {
        if is_own {
            self.head = self.total(env)?;
        }
        let operand = match (&self.head, &operand) {
            (Value::Text(_), _) => operand.into_printed(env)?.into(),
            (Value::Seq(_), Value::Seq(_))
            | (Value::Hash(Hash::Built(_)), Value::Hash(Hash::Built(_) | Hash::Borrowed(_))) => {
                operand
            }
            (_, Value::Text(_)) => {
                self.head = self.total(env)?.into_printed(env)?.into();
                operand
            }
            _ => {
                self.head = add(env, self.total(env)?, operand)?;
                return Ok(());
            }
        };
        match &mut self.deferred {
            [free @ None, _] | [_, free @ None] => *free = Some(operand),
            [_, Some(tail)] => *tail = add(env, take(tail), operand)?,
        }
        Ok(())
    }

    /// Whether the variable should let go of its value before [`total`](Self::total).
    #[inline]
    pub fn can_grow(&self) -> bool {
        self.deferred[0].is_some()
    }

    /// Takes the result.
    #[inline]
    pub fn total(&mut self, env: &Env<'a>) -> Result<Value<'a>> {
        let mut deferred = self.deferred.iter_mut().filter_map(Option::take);
        deferred.try_fold(take(&mut self.head), |sum, part| add(env, sum, part))
    }
}
