//! Calling macros and functions that are known only as values.

use std::rc::Rc;

use super::locals::Place;
use super::{Arguments, Code, Env, Slot};
use crate::output::Out;
use crate::text::layout;
use crate::value::{Callable, Routine};
use crate::{Data, Error, Result, Value, functions};

/// The content between `<@x>` and `</@x>`. It takes the values of `<#nested>`.
pub type Nested<'n, 'a> = Option<&'n mut dyn FnMut(&mut Out, Vec<Value<'a>>) -> Result<()>>;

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
                Arguments::Positional(&arguments),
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
