//! Matching a call's arguments with a routine's parameters.

use super::bindings::Role;
use super::{Env, Slot};
use crate::names::is_same;
use crate::value::{Hash, Seq, Text};
use crate::{Error, Result, Value};

/// What a call passes. Any value may be missing, which selects the parameter's default.
#[derive(Clone, Copy, Debug)]
pub enum Arguments<'s, 'a> {
    /// `f(1, 2)` or `<@m 1, 2/>`.
    Positional(&'s [Value<'a>]),
    /// `<@m a=1 b=2/>`.
    Named(&'s [(&'a str, Value<'a>)]),
}

/// What a macro or function takes.
#[derive(Clone, Copy, Debug)]
pub struct Signature<'s, S> {
    /// Its name.
    pub name: &'s str,
    /// Its parameters, without a final `rest...`.
    pub parameters: &'s [S],
    /// How many of them have no default. These come first.
    pub required: usize,
    /// Whether a final parameter collects the surplus.
    pub has_rest: bool,
}

impl<S: AsRef<str>> Signature<'_, S> {
    /// Hands `receive` each parameter's position and argument. Gives the surplus as a sequence if the
    /// routine collects it.
    #[inline]
    fn in_order<'a>(
        &self,
        env: &Env<'a>,
        given: &[Value<'a>],
        mut receive: impl FnMut(usize, &Value<'a>),
    ) -> Result<Option<Value<'a>>> {
        let (name, most, count) = (self.name, self.parameters.len(), given.len());
        if count > most && !self.has_rest {
            return Err(Error::new(format!(
                "too many arguments for `{name}`: it takes {most}, but got {count}"
            )));
        }
        let (taken, surplus) = given.split_at(most.min(count));
        (taken.iter().enumerate()).for_each(|(position, value)| receive(position, value));
        surplus
            .iter()
            .try_for_each(|value| env.steps_for_item(value))?;
        let items = surplus.iter().cloned().map(Value::into_item);
        Ok(self.has_rest.then(|| items.collect::<Seq<'a>>().into()))
    }

    /// The same for named arguments, whose surplus is a hash.
    #[inline]
    fn by_name<'a>(
        &self,
        env: &Env<'a>,
        given: &[(&'a str, Value<'a>)],
        mut receive: impl FnMut(usize, &Value<'a>),
    ) -> Result<Option<Value<'a>>> {
        let mut surplus = Vec::new();
        for (key, value) in given {
            let is_named = |parameter: &S| is_same(parameter.as_ref(), key);
            match self.parameters.iter().position(is_named) {
                Some(position) => receive(position, value),
                None if self.has_rest => {
                    env.steps(3)?;
                    env.steps_for_item(value)?;
                    surplus.push((Text::new(key), value.clone()));
                }
                None => {
                    let name = self.name;
                    return Err(Error::new(format!("`{name}` has no parameter `{key}`")));
                }
            }
        }
        Ok(self
            .has_rest
            .then(|| surplus.into_iter().collect::<Hash<'a>>().into()))
    }
}

impl<'s, 'a> Arguments<'s, 'a> {
    /// No arguments.
    pub const NONE: Self = Self::Named(&[]);

    /// Makes the arguments the locals of the routine that has just been entered. `slots` are those of
    /// its parameters, of `rest...` if it has that, and of its other `<#local>` variables.
    ///
    /// An optional parameter without an argument stays unset, for the routine to give its default.
    pub fn bind<S: AsRef<str>>(
        self,
        env: &Env<'a>,
        signature: &Signature<'_, S>,
        slots: &[Slot],
    ) -> Result<()> {
        let store = &mut *env.store_mut();
        let first = store.bindings.len();
        slots
            .iter()
            .for_each(|slot| store.bind(*slot, None, Role::Local));
        let receive = |position, value: &Value<'a>| match value {
            Value::Missing => {}
            Value::Null(_) if position >= signature.required => {}
            _ => store.set_bound(first + position, value.duplicate()),
        };
        let surplus = match self {
            Self::Positional(given) => signature.in_order(env, given, receive)?,
            Self::Named(given) => signature.by_name(env, given, receive)?,
        };
        let required = &store.bindings[first..][..signature.required];
        if let Some(lacking) = required.iter().position(|parameter| !parameter.is_set()) {
            return Err(Self::lacking(
                signature.name,
                signature.parameters[lacking].as_ref(),
            ));
        }
        if let Some(surplus) = surplus {
            store.set_bound(
                first + signature.parameters.len(),
                env.admit_container(surplus)?,
            );
        }
        Ok(())
    }

    /// The error for a required parameter whose argument is absent or missing.
    #[cold]
    pub fn lacking(name: &str, parameter: &str) -> Error {
        Error::new(format!(
            "`{name}` needs a value for its parameter `{parameter}`"
        ))
    }
}
