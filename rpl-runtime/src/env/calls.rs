//! Calling macros and functions that are known only as values.

use std::rc::Rc;

use super::locals::Place;
use super::{Code, Env};
use crate::output::Out;
use crate::text::layout;
use crate::value::{Callable, Hash, Routine, Seq, Text};
use crate::{Data, Error, Result, Value, functions};

/// The content between `<@x>` and `</@x>`. It takes the values of `<#nested>`.
pub type Nested<'n, 'a> = Option<&'n mut dyn FnMut(&mut Out, Vec<Value<'a>>) -> Result<()>>;

/// What a call passes. Any value may be missing, which selects the parameter's default.
#[derive(Debug)]
pub enum Arguments<'a> {
    /// `f(1, 2)` or `<@m 1, 2/>`.
    Positional(Vec<Value<'a>>),
    /// `<@m a=1 b=2/>`.
    Named(Vec<(&'a str, Value<'a>)>),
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

impl<'a> Arguments<'a> {
    /// No arguments.
    pub const NONE: Self = Self::Named(Vec::new());

    /// One value for each parameter, `Missing` where none was passed, and then the surplus.
    pub fn bind<S: AsRef<str>>(
        self,
        env: &Env<'a>,
        signature: Signature<'_, S>,
    ) -> Result<Vec<Value<'a>>> {
        let Signature {
            name,
            parameters,
            required,
            has_rest,
        } = signature;
        let (mut values, rest) = match self {
            Self::Positional(values) if values.len() == parameters.len() && !has_rest => {
                (values, None)
            }
            Self::Positional(mut values) => {
                if values.len() > parameters.len() && !has_rest {
                    let (most, given) = (parameters.len(), values.len());
                    return Err(Error::new(format!(
                        "too many arguments for `{name}`: it takes {most}, but got {given}"
                    )));
                }
                values
                    .iter()
                    .skip(parameters.len())
                    .try_for_each(|value| env.steps_for_item(value))?;
                let surplus = values
                    .split_off(parameters.len().min(values.len()))
                    .into_iter()
                    .map(Value::into_item);
                values.resize(parameters.len(), Value::Missing);
                (
                    values,
                    has_rest.then(|| Value::from(surplus.collect::<Seq<'a>>())),
                )
            }
            Self::Named(named) => {
                let (mut values, mut surplus) =
                    (vec![Value::Missing; parameters.len()], Vec::new());
                for (key, value) in named {
                    match parameters
                        .iter()
                        .position(|parameter| parameter.as_ref() == key)
                    {
                        Some(position) => values[position] = value,
                        None if has_rest => {
                            env.steps(3)?;
                            env.steps_for_item(&value)?;
                            surplus.push((Text::new(key), value));
                        }
                        None => {
                            return Err(Error::new(format!("`{name}` has no parameter `{key}`")));
                        }
                    }
                }
                (
                    values,
                    has_rest.then(|| surplus.into_iter().collect::<Hash<'a>>().into()),
                )
            }
        };
        if let Some(lacking) = values
            .iter()
            .take(required)
            .position(|value| matches!(value, Value::Missing))
        {
            return Err(Self::lacking(name, parameters[lacking].as_ref()));
        }
        if let Some(rest) = rest {
            values.push(env.admit_container(rest)?);
        }
        Ok(values)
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
        arguments: Arguments<'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        let named = if let Arguments::Named(named) = arguments {
            named
        } else {
            Vec::new()
        };
        let single_line = named
            .into_iter()
            .find(|(name, _)| *name == "single_line")
            .and_then(|(_, value)| value.given());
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
    /// The value of a `<#macro>` that is defined now.
    pub fn define_macro(&self, code: &'a dyn Code, index: u32) -> Value<'a> {
        Callable::Macro(Rc::new(Routine {
            code,
            index,
            namespace: self.namespace(),
        }))
        .into()
    }

    /// The value of a `<#function>` that is defined now.
    pub fn define_function(&self, code: &'a dyn Code, index: u32) -> Value<'a> {
        Callable::Function(Rc::new(Routine {
            code,
            index,
            namespace: self.namespace(),
        }))
        .into()
    }

    fn enter_routine(
        &self,
        routine: &Routine<'a>,
        out: &mut Out,
        arguments: Arguments<'a>,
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
        arguments: Arguments<'a>,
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
                Arguments::Positional(arguments),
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
