//! Calling macros and functions that are known only as values.

use std::rc::Rc;

use super::bindings::Visibility;
use super::{Arguments, Code, Env, Scope, Slot};
use crate::output::Out;
use crate::text::layout;
use crate::value::{Callable, Routine};
use crate::{Data, Error, Result, Value, functions};

/// The content between `<@x>` and `</@x>`. It takes the values of `<#nested>`.
pub type Nested<'n, 'a> = Option<&'n dyn Fn(&mut Out, &[Value<'a>]) -> Result<()>>;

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
        nested.map_or(Ok(()), |nested| nested(out, &[]))?;
        match self {
            Self::Compress => env
                .steps_for_output(out, start)
                .and_then(|()| layout::compress(out, start, single_line)),
            Self::HtmlEscape => out
                .escape_since(start, crate::output::Escape::Html)
                .and_then(|()| env.steps_for_output(out, start)),
        }
    }
}

impl<'a> Env<'a> {
    /// `<#macro>`, or else `<#function>`.
    #[inline]
    pub fn define(&self, slot: Slot, code: &'a dyn Code, index: u32, is_function: bool) {
        let namespace = self.namespace();
        // A file that is included again defines its routines again, nearly always to no effect.
        if let Some(Value::Callable(Callable::Macro(known) | Callable::Function(known))) =
            self.store().get(namespace, slot)
            && std::ptr::eq(known.code, code)
            && (known.index, known.namespace) == (index, namespace)
        {
            return;
        }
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
        self.assign(Scope::Current, slot, callable(routine).into());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_routine(
        &self,
        routine: &Routine<'a>,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        let _level = self.descend()?;
        let _restore = self.with_visibility(Visibility {
            namespace: routine.namespace,
            frame: self.depth.get() as u32,
        });
        routine
            .code
            .run(routine.index, self, out, arguments, nested)
    }

    /// `<@callee ...>`. [`call_with_content`](Self::call_with_content) makes its `nested`.
    pub fn call_macro(
        &self,
        out: &mut Out,
        callee: &Value<'a>,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()> {
        match (callee, nested) {
            (Value::Callable(Callable::Macro(routine)), nested) => {
                self.enter_routine(routine, out, arguments, nested)
            }
            (Value::Callable(Callable::Template(code)), nested) => {
                self.run(out, *code, 0)?;
                nested.map_or(Ok(()), |nested| nested(out, &[]))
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
        mut arguments: impl AsMut<[Value<'a>]>,
    ) -> Result<Value<'a>> {
        let arguments = arguments.as_mut();
        match callee {
            Value::Callable(Callable::Function(routine)) => {
                let arguments = Arguments::Positional(arguments);
                self.enter_routine(routine, &mut self.scratch(), arguments, None)?;
                Ok(self.take_result())
            }
            Value::Callable(Callable::Method(overloads)) => {
                functions::call(self, overloads, arguments)
            }
            Value::Foreign(foreign) => foreign
                .call(self, arguments)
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
        arguments: &mut [Value<'a>],
    ) -> Result<Value<'a>> {
        if !matches!(callee, Value::Missing) {
            return self.call_function(callee, arguments);
        }
        let function = self
            .context
            .function(name)
            .ok_or_else(|| Error::new(format!("there is no function `{name}`")))?;
        let arguments = arguments
            .iter_mut()
            .map(|argument| Data::from_value(self, std::mem::take(argument)));
        let result = function(&arguments.collect::<Result<Vec<_>>>()?);
        Ok(result
            .map_err(|error| Error::new(format!("`{name}` failed: {error}")))?
            .into_value())
    }
}
