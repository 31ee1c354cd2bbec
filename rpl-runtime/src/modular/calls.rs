//! Calls of built-ins, methods, functions and macros.

use super::{Operand, lent};
use crate::compiled::metered;
use crate::date::Piece;
use crate::env::{Arguments, Slot};
use crate::error::Locate;
use crate::functions::{self, Format, Overloads, dates, evaluation, numbers};
use crate::number::NumberPattern;
use crate::output::Out;
use crate::{Env, Error, Result, Value};

/// The operands' values, of which those that `is_guarded` may be missing.
#[cfg_attr(not(debug_assertions), inline(always))]
fn values<const N: usize>(
    operands: [Operand<'_>; N],
    is_guarded: impl Fn(usize) -> bool,
    site: u32,
) -> Result<[Value<'_>; N]> {
    for (operand, position) in operands.iter().zip(0..) {
        match operand {
            Err(error) => return Err(error.clone()),
            Ok(Value::Missing) if !is_guarded(position as usize) => {
                return Err(Error::missing().at_number(site + 1 + position));
            }
            Ok(_) => {}
        }
    }
    let mut values = [const { Value::Missing }; N];
    for (value, operand) in values.iter_mut().zip(operands) {
        value.replace(operand.unwrap_or_default());
    }
    Ok(values)
}

/// `receiver?name`.
pub fn apply<'a>(
    env: &Env<'a>,
    overloads: Overloads,
    mut receiver: Operand<'a>,
    site: u32,
) -> Operand<'a> {
    match &mut receiver {
        Ok(Value::Missing) | Err(_) => apply_all(env, overloads, [receiver], site),
        Ok(value) => {
            env.set_calling_site(site);
            let mut result = functions::call(env, overloads, std::slice::from_mut(value));
            if result.is_err() {
                result = result.via(site);
            }
            super::discard(receiver);
            result
        }
    }
}

/// `cell?exec`. Most cells are plain text, which is its own result.
pub fn exec<'a>(
    env: &Env<'a>,
    overloads: Overloads,
    receiver: Operand<'a>,
    site: u32,
) -> Operand<'a> {
    match receiver {
        Ok(Value::Text(text)) if evaluation::is_own_result(env, &text) => {
            Ok(env.as_markup(metered(env, text).at(site)?).into())
        }
        other => apply(env, overloads, other, site),
    }
}

/// `receiver?name(arguments)`, or an intrinsic.
#[inline(never)]
pub fn apply_all<'a, const N: usize>(
    env: &Env<'a>,
    overloads: Overloads,
    operands: [Operand<'a>; N],
    site: u32,
) -> Operand<'a> {
    let arguments = &mut values(operands, |position| overloads[0].guards(position), site)?;
    env.set_calling_site(site);
    functions::call(env, overloads, arguments).via(site)
}

/// Prints the same, with no string in between.
#[inline(never)]
pub fn write<'a, const N: usize>(
    env: &Env<'a>,
    out: &mut Out,
    overloads: Overloads,
    operands: [Operand<'a>; N],
    site: u32,
) -> Result<()> {
    let arguments = &mut values(operands, |position| overloads[0].guards(position), site)?;
    env.set_calling_site(site);
    functions::write(env, out, overloads, arguments).via(site)?;
    env.pay_for(out).at(site)
}

/// `${value?string}`. A string or a node is printed where it lies.
pub fn write_string<'a>(
    env: &Env<'a>,
    out: &mut Out,
    overloads: Overloads,
    value: Operand<'a>,
    site: u32,
) -> Result<()> {
    match value.as_ref().ok().and_then(Value::as_str) {
        Some(text) => super::copy(env, out, text).at(site),
        None => write(env, out, overloads, [value], site),
    }
}

/// The argument of `?string("...")`, parsed for the type that it looks meant for.
#[derive(Debug)]
pub struct Pattern {
    /// As it is written, for a value of another type.
    pub text: &'static str,
    /// The declarations of `?string`, likewise.
    pub overloads: Overloads,
    /// It as a number pattern.
    pub number: Option<&'static NumberPattern<'static>>,
    /// It as a date pattern.
    pub date: Option<&'static [Piece<'static>]>,
}

/// `${value?string("pattern")}`.
pub fn write_formatted<'a>(
    env: &Env<'a>,
    out: &mut Out,
    value: Operand<'a>,
    pattern: &Pattern,
    site: u32,
) -> Result<()> {
    match (lent(&value, site + 1)?, pattern.number, pattern.date) {
        (Value::Number(number), Some(parsed), _) => {
            numbers::format_number(env, out, number.clone(), Format::Parsed(parsed))
        }
        (Value::Date(moment), _, Some(parsed)) => {
            dates::format_date(env, out, env.date(*moment), Format::Parsed(parsed))
        }
        (other, ..) => {
            let arguments = &mut [other.clone(), pattern.text.into()];
            functions::write(env, out, pattern.overloads, arguments)
        }
    }
    .via(site)
}

/// `value?string("pattern")`.
pub fn formatted<'a>(
    env: &Env<'a>,
    value: Operand<'a>,
    pattern: &Pattern,
    site: u32,
) -> Operand<'a> {
    let text = env.collect(|out| write_formatted(env, out, value, pattern, site));
    text.map(Value::from).at(site)
}

/// `name(arguments)`, where `name` is a method unless a variable hides that.
#[inline(never)]
pub fn call_method<'a, const N: usize>(
    env: &Env<'a>,
    variable: Option<Value<'a>>,
    overloads: Overloads,
    arguments: [Operand<'a>; N],
    site: u32,
) -> Operand<'a> {
    let arguments = &mut values(arguments, |_| true, site)?;
    env.set_calling_site(site);
    match variable {
        None => functions::call(env, overloads, arguments),
        Some(callee) => env.call_named(overloads[0].name, &callee, arguments),
    }
    .via(site)
}

/// `name(arguments)` for any other name, or `callee(arguments)` with `""` for a name.
#[inline(never)]
pub fn call<'a, const N: usize>(
    env: &Env<'a>,
    callee: Option<Value<'a>>,
    name: &str,
    arguments: [Operand<'a>; N],
    site: u32,
) -> Operand<'a> {
    let arguments = &mut values(arguments, |_| true, site)?;
    env.set_calling_site(site);
    (env.call_named(name, &callee.unwrap_or_default(), arguments)).via(site)
}

/// What `<@name>` calls. `predefined` is what the name means if no variable has it.
pub fn directive<'a>(env: &Env<'a>, slot: Slot, predefined: Value<'a>, site: u32) -> Operand<'a> {
    match env.variable(slot).unwrap_or(predefined) {
        Value::Missing => (Value::Missing.named_macro(env.name_of(slot)).cloned()).at(site),
        found => Ok(found),
    }
}

/// `<@callee arguments/>`.
pub fn call_macro<'a>(
    env: &Env<'a>,
    out: &mut Out,
    callee: &Value<'a>,
    arguments: Arguments<'_, 'a>,
    site: u32,
) -> Result<()> {
    env.call_macro(out, callee, arguments, None).via(site)
}
