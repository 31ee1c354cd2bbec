//! What only inlined code needs: storage for typed variables, and shortcuts for typed values.

mod printing;

use std::cell::RefCell;
use std::rc::Rc;

pub use printing::{html_number, html_value, number_between, numbers_between};

use crate::env::Arguments;
use crate::functions;
use crate::functions::kinds::Argument;
use crate::names::is_same;
use crate::output::Out;
use crate::value::{Hash, Seq, Text};
use crate::{Env, Error, Record, Result, ToValue, Value, operators};

/// A sequence of typed items that the template made by sorting, reversing or chunking.
pub type List<T> = Rc<[T]>;

/// A typed variable that macros share with the template around them.
#[derive(Debug)]
pub struct Variable<T>(RefCell<Option<T>>);

impl<T> Default for Variable<T> {
    #[inline]
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<T: Clone> Variable<T> {
    /// The value, if one was assigned.
    #[inline]
    pub fn get(&self) -> Option<T> {
        self.0.borrow().clone()
    }

    /// Assigns a value, or lets go of it.
    #[inline]
    pub fn set(&self, value: Option<T>) {
        self.0.replace(value);
    }
}

/// How a closure's statements were left, for its caller to continue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    /// At their end, or by an error.
    None,
    /// By `<#break>`.
    Break,
    /// By `<#return>`.
    Return,
}

/// Runs statements whose errors the caller wants to see.
#[inline]
pub fn block(out: &mut Out, statements: impl FnOnce(&mut Out) -> Result<()>) -> Result<()> {
    statements(out)
}

/// Fails on a missing value.
#[inline]
pub fn present<T>(value: Option<T>) -> Result<T> {
    value.ok_or_else(Error::missing)
}

/// Fails if the argument for a required parameter is missing.
#[inline]
pub fn required<T>(argument: Option<T>, routine: &str, parameter: &str) -> Result<T> {
    argument.ok_or_else(|| Arguments::lacking(routine, parameter))
}

/// The value in a result, where it lies. Moving one that has only just been written stalls the
/// processor until all earlier output is stored.
#[inline]
pub fn lend<'r, 'a>(result: &'r Result<Value<'a>>) -> Result<&'r Value<'a>> {
    result.as_ref().map_err(Error::clone)
}

/// `<@callee ...>` with content, where the callee is a predefined directive or a mistake.
pub fn call_directive<'a>(
    env: &Env<'a>,
    out: &mut Out,
    callee: &Value<'a>,
    arguments: Arguments<'_, 'a>,
    content: &mut dyn FnMut(&mut Out) -> Result<()>,
) -> Result<()> {
    let content = RefCell::new(content);
    let nested = |out: &mut Out, _: &[Value<'a>]| content.borrow_mut()(out);
    env.call_macro(out, callee, arguments, Some(&nested))
}

/// A record, from behind any pointers.
#[inline]
pub fn record<T>(record: &T) -> &T {
    record
}

/// One of the rows that `<#data>` or `<#content>` found.
pub fn row<'a>(rows: &Seq<'a>, index: usize) -> &'a dyn Record {
    match rows.get(index) {
        Value::Hash(Hash::Borrowed(row)) => row,
        _ => &(),
    }
}

/// A part of the record's list as a value.
pub fn slice_value<T: ToValue>(items: &[T]) -> Value<'_> {
    list_value(items, |item| item.to_value().into_item())
}

/// Typed items as a value.
pub fn list_value<'i, 'a, T>(items: &'i [T], convert: impl FnMut(&'i T) -> Value<'a>) -> Value<'a> {
    items.iter().map(convert).collect::<Seq<'a>>().into()
}

/// Charges for a computed string that a built-in is about to go through.
#[inline]
pub fn metered<'a>(env: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    env.steps_for_text(text.len())?;
    Ok(text)
}

/// The value before a built-in's `?` as the type that its only overload takes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn receiver<'a, K: Argument>(env: &Env<'a>, value: Value<'a>) -> Result<K::Rust<'a>> {
    let kind = K::PARAMETER.kind;
    if !kind.accepts(&value) {
        return Err(value.mismatch(kind.describe()));
    }
    K::take(env, &mut [value].iter_mut())
}

/// The same for a type that takes a string as it is.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn text_receiver<'a, K>(env: &Env<'a>, value: &Value<'a>) -> Result<Text<'a>>
where
    K: Argument<Rust<'a> = Text<'a>>,
{
    #[inline(never)]
    fn other<'a, K: Argument>(env: &Env<'a>, value: &Value<'a>) -> Result<K::Rust<'a>> {
        receiver::<K>(env, value.clone())
    }
    match value {
        Value::Text(text) => Ok(text.clone()),
        _ => other::<K>(env, value),
    }
}

/// `value == "literal"`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn equals_text<'a>(env: &Env<'a>, value: &Value<'a>, literal: &'a str) -> Result<bool> {
    #[inline(never)]
    fn other<'a>(env: &Env<'a>, value: &Value<'a>, literal: &'a str) -> Result<bool> {
        operators::equals(env, value, &literal.into())
    }
    match value {
        Value::Text(text) => Ok(is_same(text, literal)),
        _ => other(env, value, literal),
    }
}

/// The subject of a `<#switch>` whose cases are all strings.
#[inline]
pub fn switch_text<'a>(env: &Env<'a>, subject: Value<'a>) -> Result<Text<'a>> {
    if !subject.is_text() {
        operators::equals(env, &subject, &Text::EMPTY.into())?;
    }
    subject.into_text()
}

/// `?reverse` on typed items.
pub fn reversed<T>(
    env: &Env<'_>,
    items: impl ExactSizeIterator<Item = T> + DoubleEndedIterator,
) -> Result<List<T>> {
    env.steps(items.len())?;
    Ok(items.rev().collect())
}

/// `?chunk` on typed items.
pub fn chunked<T: Clone>(
    env: &Env<'_>,
    items: impl ExactSizeIterator<Item = T>,
    size: i64,
) -> Result<List<List<T>>> {
    env.steps(items.len())?;
    Ok(
        functions::sequences::rows_of(&items.collect::<Vec<T>>(), size)?
            .map(List::from)
            .collect(),
    )
}
