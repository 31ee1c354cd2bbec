//! Reading values, and the operators.

use std::cmp::Ordering;

use super::{Operand, discard, lent, present};
use crate::env::{Slot, Special};
use crate::error::Locate;
use crate::functions::smarttpl;
use crate::names::Names;
use crate::number::Number;
use crate::value::Text;
use crate::{Env, Error, Record, Result, ToValue, Value, operators};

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
    #[inline(never)]
    fn other<'a>(env: &Env<'a>, slot: Slot, site: u32) -> Operand<'a> {
        let unknown = || env.unknown_name(env.name_of(slot), site).into();
        Ok(env
            .read(slot, |value| value.cloned())
            .unwrap_or_else(unknown))
    }
    match env.peek(slot, |value| Ok(value.duplicate())) {
        Some(value) => value,
        None => other(env, slot, site),
    }
}

/// The same where the template tests whether it has a value, so that an unknown one is no warning.
pub fn tested_variable<'a>(env: &Env<'a>, slot: Slot) -> Operand<'a> {
    match env.peek(slot, |value| Ok(value.duplicate())) {
        Some(value) => value,
        None => variable_or(env, slot, Text::EMPTY.into()),
    }
}

/// The same, with what it means if nothing defines it.
#[inline(never)]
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
    #[inline(never)]
    fn other<'a>(env: &Env<'a>, slot: Slot, key: &str, site: u32) -> Operand<'a> {
        env.read(slot, |target| match target {
            None | Some(Value::Missing) => Err(Error::missing().at_number(site + 1)),
            Some(target) => operators::field(env, target, key).at(site),
        })
    }
    match env.peek_record(slot) {
        Some(record) => record.field_as_result(key),
        None => other(env, slot, key, site),
    }
}

/// `name.key` for a loop variable, with the record that its round began with.
pub fn item_field<'a>(
    env: &Env<'a>,
    record: Option<&'a dyn Record>,
    slot: Slot,
    key: &str,
    site: u32,
) -> Operand<'a> {
    match record {
        Some(record) => record.field_as_result(key),
        None => variable_field(env, slot, key, site),
    }
}

/// `name.key[index]`, which is how templates read XML. The places are those of `name.key`, of `name`
/// and of the whole.
pub fn variable_field_item<'a>(
    env: &Env<'a>,
    slot: Slot,
    key: &str,
    index: u16,
    site: u32,
) -> Operand<'a> {
    match env.peek_key_item(slot, key, index.into()) {
        Some(item) => Ok(item),
        None => item_of(env, variable_field(env, slot, key, site), index, site),
    }
}

/// `target.key[index]`, with the same places.
pub fn field_item<'a>(
    env: &Env<'a>,
    target: Operand<'a>,
    key: &str,
    index: u16,
    site: u32,
) -> Operand<'a> {
    match crate::xml::key_item(env, lent(&target, site + 1)?, key, index.into()) {
        Some(item) => Ok(item),
        None => item_of(env, field(env, target, key, site), index, site),
    }
}

#[inline(never)]
fn item_of<'a>(env: &Env<'a>, items: Operand<'a>, index: u16, site: u32) -> Operand<'a> {
    operators::index(env, present(items, site)?, i64::from(index).into()).at(site + 2)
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

/// `value?isnull`, which production templates ask of nearly everything.
pub fn isnull(value: Operand<'_>) -> Result<bool> {
    let is_blank = crate::functions::general::is_blank(crate::compiled::lend(&value)?);
    discard(value);
    Ok(is_blank)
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

/// `"text" + a + b`, where all after the text are strings, numbers or dates. The place of each is
/// that of the sum which it ends, followed by its own.
#[inline(never)]
pub fn concat<'a, const N: usize>(
    env: &Env<'a>,
    first: &str,
    rest: [Operand<'a>; N],
    site: u32,
) -> Operand<'a> {
    let text = env.collect(|out| {
        out.str(first)?;
        for (operand, site) in rest.iter().zip((site..).step_by(2)) {
            lent(operand, site + 1)?.print(env, out).at(site)?;
        }
        Ok(())
    });
    rest.into_iter().for_each(discard);
    text.map(Value::from).at(site)
}

/// `left == right`.
pub fn equals<'a>(env: &Env<'a>, left: Operand<'a>, right: Operand<'a>, site: u32) -> Result<bool> {
    let equals = operators::equals(env, lent(&left, site + 1)?, lent(&right, site + 2)?);
    discard(left);
    discard(right);
    equals.at(site)
}

/// `left == name`.
pub fn equals_variable<'a>(
    env: &Env<'a>,
    left: Operand<'a>,
    slot: Slot,
    site: u32,
) -> Result<bool> {
    #[inline(never)]
    fn other<'a>(env: &Env<'a>, left: Operand<'a>, slot: Slot, site: u32) -> Result<bool> {
        equals(env, left, variable(env, slot, site + 2), site)
    }
    if let Ok(Value::Text(text)) = &left
        && let Some(answer) = env.peek_equals(slot, text)
    {
        discard(left);
        return Ok(answer);
    }
    other(env, left, slot, site)
}

/// `left == "literal"`.
pub fn equals_text<'a>(
    env: &Env<'a>,
    left: Operand<'a>,
    literal: &'static str,
    site: u32,
) -> Result<bool> {
    let equals = crate::compiled::equals_text(env, lent(&left, site + 1)?, literal);
    discard(left);
    equals.at(site)
}

/// `name == "literal"`.
pub fn variable_equals(
    env: &Env<'_>,
    slot: Slot,
    literal: &'static str,
    site: u32,
) -> Result<bool> {
    #[cold]
    #[inline(never)]
    fn other(env: &Env<'_>, slot: Slot, literal: &'static str, site: u32) -> Result<bool> {
        equals_text(env, variable(env, slot, site + 1), literal, site)
    }
    match env.peek_equals(slot, literal) {
        Some(answer) => Ok(answer),
        None => other(env, slot, literal, site),
    }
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
    let subject = lent(&subject, site + 1)?;
    let position = match subject.as_str() {
        Some(text) => choices.texts.position(text),
        None => {
            (choices.texts).position(&crate::compiled::switch_text(env, subject.clone()).at(site)?)
        }
    };
    Ok(position.map_or(choices.otherwise, |position| choices.branches[position]))
}
