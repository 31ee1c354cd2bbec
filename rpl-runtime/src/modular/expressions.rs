//! Reading values, and the operators.

use std::cmp::Ordering;

use super::{Operand, lent, present};
use crate::env::{Slot, Special};
use crate::error::Locate;
use crate::functions::smarttpl;
use crate::names::{Names, is_same};
use crate::number::Number;
use crate::value::Text;
use crate::{Env, Error, Result, ToValue, Value, operators};

/// A string literal.
pub fn text(text: &str) -> Operand<'_> {
    Ok(text.into())
}

/// A number literal, from the arguments of [`Number::new`].
pub fn decimal(units: i64, scale: u32) -> Operand<'static> {
    Ok(Number::new(units, scale).into())
}

/// A typed value as an operand.
#[inline]
pub fn value<'a>(typed: impl Into<Value<'a>>) -> Operand<'a> {
    Ok(typed.into())
}

/// A part of the record, or a literal.
#[inline]
pub fn read<T: ToValue + ?Sized>(part: &T) -> Operand<'_> {
    Ok(part.to_value())
}

/// The record, if its field of this name is what the name means.
#[inline]
pub fn unless_hidden<'r, R>(env: &Env<'_>, slot: Slot, record: &'r R) -> Option<&'r R> {
    (!env.hides_field(slot)).then_some(record)
}

/// A top-level name.
pub fn variable<'a>(env: &Env<'a>, slot: Slot, site: u32) -> Operand<'a> {
    let _ = site;
    env.read(slot, |value| {
        Ok(value.cloned().unwrap_or(Text::EMPTY.into()))
    })
}

/// The same, with what it means if nothing defines it.
pub fn variable_or<'a>(env: &Env<'a>, slot: Slot, otherwise: Value<'a>) -> Operand<'a> {
    env.read(slot, |value| Ok(value.cloned().unwrap_or(otherwise)))
}

/// `.now` and the other special variables.
pub fn special<'a>(env: &Env<'a>, special: Special, site: u32) -> Operand<'a> {
    let file = match special {
        Special::TemplateName => env.file_of(site),
        _ => "",
    };
    env.special(special, file).at(site)
}

/// `target.key`.
pub fn field<'a>(env: &Env<'a>, target: Operand<'a>, key: &str, site: u32) -> Operand<'a> {
    operators::field(env, lent(&target, site + 1)?, key).at(site)
}

/// `name.key`.
pub fn variable_field<'a>(env: &Env<'a>, slot: Slot, key: &str, site: u32) -> Operand<'a> {
    env.read(slot, |target| match target {
        Some(Value::Hash(crate::value::Hash::Borrowed(record))) => record.field_as_result(key),
        None | Some(Value::Missing) => Err(Error::missing().at_number(site + 1)),
        Some(other) => operators::field(env, other, key).at(site),
    })
}

/// `target[key]`.
pub fn index<'a>(env: &Env<'a>, target: Operand<'a>, key: Operand<'a>, site: u32) -> Operand<'a> {
    operators::index(env, present(target, site + 1)?, present(key, site + 2)?).at(site)
}

/// SmartTpl's `target[key]`.
pub fn member<'a>(env: &Env<'a>, target: Operand<'a>, key: Operand<'a>, site: u32) -> Operand<'a> {
    smarttpl::member(env, target?, key?.into()).at(site)
}

/// `(...)` before `!` or `??`: a value missing at any step makes the whole missing.
pub fn optional(operand: Operand<'_>) -> Operand<'_> {
    operators::optional(|| operand).map(Option::unwrap_or_default)
}

/// The left side of `!`, unless the default replaces it.
pub fn given(value: Operand<'_>) -> Option<Operand<'_>> {
    value.map(Value::given).transpose()
}

/// `value??`.
pub fn exists(value: Operand<'_>) -> Result<bool> {
    Ok(value?.is_given())
}

/// A condition.
pub fn truth(operand: Operand<'_>, site: u32) -> Result<bool> {
    match operand {
        Ok(Value::Bool(truth)) => Ok(truth),
        other => other?.into_bool().at(site),
    }
}

/// An operand of arithmetic, or the bound of a range.
pub fn number(operand: Operand<'_>, site: u32) -> Result<Number> {
    operand?.to_number().at(site)
}

/// An option that must be a string.
pub fn string(operand: Operand<'_>, site: u32) -> Result<Text<'_>> {
    operand?.into_text().at(site)
}

/// The text that `${...}` would print.
pub fn printed<'a>(env: &Env<'a>, operand: Operand<'a>, site: u32) -> Result<Text<'a>> {
    operand?.into_printed(env).at(site)
}

/// `left + right`.
pub fn add<'a>(env: &Env<'a>, left: Operand<'a>, right: Operand<'a>, site: u32) -> Operand<'a> {
    operators::add(env, present(left, site + 1)?, present(right, site + 2)?).at(site)
}

/// `left == right`.
pub fn equals<'a>(env: &Env<'a>, left: Operand<'a>, right: Operand<'a>, site: u32) -> Result<bool> {
    operators::equals(env, lent(&left, site + 1)?, lent(&right, site + 2)?).at(site)
}

/// `left == "literal"`.
pub fn equals_text<'a>(
    env: &Env<'a>,
    left: Operand<'a>,
    literal: &'static str,
    site: u32,
) -> Result<bool> {
    crate::compiled::equals_text(env, lent(&left, site + 1)?, literal).at(site)
}

/// `name == "literal"`.
pub fn variable_equals(
    env: &Env<'_>,
    slot: Slot,
    literal: &'static str,
    site: u32,
) -> Result<bool> {
    let answer = env.read(slot, |value| match value {
        Some(Value::Text(text)) => Some(is_same(text, literal)),
        _ => None,
    });
    answer.map_or_else(
        || equals_text(env, variable(env, slot, site + 1), literal, site),
        Ok,
    )
}

/// How `left` stands to `right`.
pub fn compare<'a>(
    env: &Env<'a>,
    left: Operand<'a>,
    right: Operand<'a>,
    site: u32,
) -> Result<Ordering> {
    operators::compare(env, lent(&left, site + 1)?, lent(&right, site + 2)?).at(site)
}

/// The strings that a `<#switch>` or a chain of `==` tests compares one value with.
#[derive(Debug)]
pub struct Choices {
    /// The strings.
    pub texts: Names<'static>,
    /// The number of the branch that each leads to.
    pub branches: &'static [u32],
    /// The branch for any other string.
    pub otherwise: u32,
}

/// The branch that `subject` leads to. It fails as the first of the comparisons would.
pub fn choose<'a>(
    env: &Env<'a>,
    subject: Operand<'a>,
    choices: &Choices,
    site: u32,
) -> Result<u32> {
    let text = crate::compiled::switch_text(env, present(subject, site + 1)?).at(site)?;
    let position = choices.texts.position(&text);
    Ok(position.map_or(choices.otherwise, |position| choices.branches[position]))
}
