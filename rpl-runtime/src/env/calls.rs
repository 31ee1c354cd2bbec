//! Calling macros and functions that are known only as values.

use std::mem;
use std::rc::Rc;

use super::locals::Place;
use super::{Code, Env, Slot};
use crate::names::is_same;
use crate::output::Out;
use crate::text::layout;
use crate::value::{Callable, Hash, Routine, Seq, Text};
use crate::{Data, Error, Result, Value, functions};

/// The content between `<@x>` and `</@x>`. It takes the values of `<#nested>`.
pub type Nested<'n, 'a> = Option<&'n mut dyn FnMut(&mut Out, Vec<Value<'a>>) -> Result<()>>;

/// What a call passes. Any value may be missing, which selects the parameter's default.
#[derive(Debug)]
pub enum Arguments<'s, 'a> {
    /// `f(1, 2)` or `<@m 1, 2/>`.
    Positional(&'s mut [Value<'a>]),
    /// `<@m a=1 b=2/>`.
    Named(&'s mut [(&'a str, Value<'a>)]),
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

impl<'a> Arguments<'_, 'a> {
    /// No arguments.
    pub fn none() -> Self {
        Self::Named(&mut [])
    }

    /// Moves the arguments to `values`, which has a `Missing` for each parameter, and then one for
    /// the surplus if the routine collects that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bind<S: AsRef<str>>(
        self,
        env: &Env<'a>,
        signature: Signature<'_, S>,
        values: &mut [Value<'a>],
    ) -> Result<()> {
        match self {
            Self::Positional(given)
                if given.len() == values.len()
                    && !signature.has_rest
                    && given.iter().all(Value::is_given) =>
            {
                given.swap_with_slice(values);
                Ok(())
            }
            other => other.bind_any(env, signature, values),
        }
    }

    #[inline(never)]
    fn bind_any<S: AsRef<str>>(
        self,
        env: &Env<'a>,
        signature: Signature<'_, S>,
        values: &mut [Value<'a>],
    ) -> Result<()> {
        let (name, parameters) = (signature.name, signature.parameters);
        let (values, rest) = values.split_at_mut(parameters.len());
        let surplus = match self {
            Self::Positional(given) => {
                Self::in_order(env, name, given, values, signature.has_rest)?
            }
            Self::Named(given) => Self::by_name(env, &signature, given, values)?,
        };
        let mut required = values.iter().zip(parameters).take(signature.required);
        if let Some((_, lacking)) = required.find(|(value, _)| matches!(value, Value::Missing)) {
            return Err(Self::lacking(name, lacking.as_ref()));
        }
        if let (Some(surplus), [rest]) = (surplus, rest) {
            *rest = env.admit_container(surplus)?;
        }
        Ok(())
    }

    /// Gives the surplus as a sequence, if `has_rest`.
    fn in_order(
        env: &Env<'a>,
        name: &str,
        given: &mut [Value<'a>],
        values: &mut [Value<'a>],
        has_rest: bool,
    ) -> Result<Option<Value<'a>>> {
        let (most, count) = (values.len(), given.len());
        if count > most && !has_rest {
            return Err(Error::new(format!(
                "too many arguments for `{name}`: it takes {most}, but got {count}"
            )));
        }
        let (taken, surplus) = given.split_at_mut(most.min(count));
        values
            .iter_mut()
            .zip(taken)
            .for_each(|(value, taken)| mem::swap(value, taken));
        if !has_rest {
            return Ok(None);
        }
        surplus
            .iter()
            .try_for_each(|value| env.steps_for_item(value))?;
        let items = surplus.iter_mut().map(|value| mem::take(value).into_item());
        Ok(Some(items.collect::<Seq<'a>>().into()))
    }

    /// Gives the surplus as a hash, if the routine collects it.
    fn by_name<S: AsRef<str>>(
        env: &Env<'a>,
        signature: &Signature<'_, S>,
        given: &mut [(&'a str, Value<'a>)],
        values: &mut [Value<'a>],
    ) -> Result<Option<Value<'a>>> {
        let mut surplus = Vec::new();
        for (key, value) in given {
            let is_named = |parameter: &S| is_same(parameter.as_ref(), key);
            match signature.parameters.iter().position(is_named) {
                Some(position) => values[position] = mem::take(value),
                None if signature.has_rest => {
                    env.steps(3)?;
                    env.steps_for_item(value)?;
                    surplus.push((Text::new(key), mem::take(value)));
                }
                None => {
                    let name = signature.name;
                    return Err(Error::new(format!("`{name}` has no parameter `{key}`")));
                }
            }
        }
        Ok(signature
            .has_rest
            .then(|| surplus.into_iter().collect::<Hash<'a>>().into()))
    }

    /// The error for a required parameter whose argument is absent or missing.
    #[cold]
    pub fn lacking(name: &str, parameter: &str) -> Error {
        Error::new(format!(
            "`{name}` needs a value for its parameter `{parameter}`"
        ))
    }
}

/// A predefined directive that rewrites the output of its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// `<@compress single_line=...>`.
    Compress,
    /// `<@html_escape>`.
    HtmlEscape,
}

impl Filter {
    /// The directive called `name`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "compress" => Some(Self::Compress),
            "html_escape" => Some(Self::HtmlEscape),
            _ => None,
        }
    }

    fn apply<'a>(
        self,
        env: &Env<'a>,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        let single_line = match arguments {
            Arguments::Named(named) => named.iter().find(|(name, _)| *name == "single_line"),
            Arguments::Positional(_) => None,
        };
        let single_line = single_line.and_then(|(_, value)| value.clone().given());
        let single_line = single_line.map_or(Ok(false), Value::into_bool)?;
        let start = out.mark();
        nested.map_or(Ok(()), |nested| nested(out, Vec::new()))?;
        match self {
            Self::Compress => env
                .steps_for_output(out, start)
                .and_then(|()| layout::compress(out, start, single_line)),
            Self::HtmlEscape => out
                .escape_html_since(start)
                .and_then(|()| env.steps_for_output(out, start)),
        }
    }
}

impl<'a> Env<'a> {
    /// `<#macro>`, or else `<#function>`.
    pub fn define(&self, slot: Slot, code: &'a dyn Code, index: u32, is_function: bool) {
        let namespace = self.namespace();
        let routine = Rc::new(Routine {
            code,
            index,
            namespace,
        });
        let callable = if is_function {
            Callable::Function
        } else {
            Callable::Macro
        };
        self.assign(namespace, slot, callable(routine).into());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_routine(
        &self,
        routine: &Routine<'a>,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<Value<'a>> {
        let _level = self.descend()?;
        let _scope = self.move_to(Place {
            namespace: routine.namespace,
            innermost: None,
        });
        routine
            .code
            .run(routine.index, self, out, arguments, nested)
    }

    /// `<@callee ...>nested</@>`.
    pub fn call_macro(
        &self,
        out: &mut Out,
        callee: &Value<'a>,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        match (callee, nested) {
            (Value::Callable(Callable::Macro(routine)), None) => {
                self.enter_routine(routine, out, arguments, None).map(drop)
            }
            (Value::Callable(Callable::Macro(routine)), Some(nested)) => {
                let caller = self.place();
                let mut in_caller = |out: &mut Out, values| {
                    let _scope = self.move_to(caller);
                    self.check_stack()?;
                    nested(out, values)
                };
                self.enter_routine(routine, out, arguments, Some(&mut in_caller))
                    .map(drop)
            }
            (Value::Callable(Callable::Template(code)), nested) => {
                self.run(out, *code, 0)?;
                nested.map_or(Ok(()), |nested| nested(out, Vec::new()))
            }
            (Value::Callable(Callable::Filter(filter)), nested) => {
                filter.apply(self, out, arguments, nested)
            }
            (other, _) => Err(other.mismatch("a macro")),
        }
    }

    /// `callee(...)`.
    pub fn call_function(
        &self,
        callee: &Value<'a>,
        mut arguments: Vec<Value<'a>>,
    ) -> Result<Value<'a>> {
        match callee {
            Value::Callable(Callable::Function(routine)) => self.enter_routine(
                routine,
                &mut self.scratch(),
                Arguments::Positional(&mut arguments),
                None,
            ),
            Value::Callable(Callable::Method(overloads)) => {
                functions::call(self, overloads, &mut arguments)
            }
            Value::Foreign(foreign) => foreign
                .call(self, &arguments)
                .unwrap_or_else(|| Err(callee.mismatch("a function"))),
            other => Err(other.mismatch("a function")),
        }
    }

    /// `name(...)`. If nothing defines the name, so that `callee` is missing, it is one of the
    /// application's functions.
    pub fn call_named(
        &self,
        name: &str,
        callee: &Value<'a>,
        arguments: Vec<Value<'a>>,
    ) -> Result<Value<'a>> {
        if !matches!(callee, Value::Missing) {
            return self.call_function(callee, arguments);
        }
        let function = self
            .context
            .function(name)
            .ok_or_else(|| Error::new(format!("there is no function `{name}`")))?;
        let arguments = arguments
            .into_iter()
            .map(|argument| Data::from_value(self, argument));
        let result = function(&arguments.collect::<Result<Vec<_>>>()?);
        Ok(result
            .map_err(|error| Error::new(format!("`{name}` failed: {error}")))?
            .into_value())
    }
}
