//! Macros and functions as values.

use std::fmt;
use std::rc::Rc;

use crate::env::{Code, Filter, Namespace};
use crate::functions::Overloads;

/// Something that `<@x/>` or `x()` can call.
#[derive(Clone)]
pub enum Callable<'a> {
    /// A template's `<#macro>`.
    Macro(Rc<Routine<'a>>),
    /// A template's `<#function>`.
    Function(Rc<Routine<'a>>),
    /// The result of `?interpret`.
    Template(&'a dyn Code),
    /// `<@compress>` or `<@html_escape>`.
    Filter(Filter),
    /// One of the language's methods.
    Method(Overloads),
}

/// A macro or function of compiled or evaluated code, bound to the namespace that defined it.
#[derive(Clone, Copy)]
pub struct Routine<'a> {
    pub(crate) code: &'a dyn Code,
    pub(crate) index: u32,
    pub(crate) namespace: Namespace,
}

impl Callable<'_> {
    /// Whether it is called with `<@...>` rather than with parentheses.
    pub fn is_directive(&self) -> bool {
        matches!(self, Self::Macro(_) | Self::Template(_) | Self::Filter(_))
    }
}

impl fmt::Debug for Callable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_directive() {
            "<macro>"
        } else {
            "<function>"
        })
    }
}
