//! Printing, assigning, looping and including.

use super::{Operand, lent, present, variable};
use crate::compiled::html_value;
use crate::env::{Arguments, Flow, Height, Nested, Round, Scope, Signature, Slot};
use crate::error::Locate;
use crate::functions::{self, links};
use crate::library::Reading;
use crate::operators::Sum;
use crate::output::Out;
use crate::value::Text;
use crate::{Env, Result, Value};

/// Literal text. Like the evaluator, modular code charges for all that it writes.
pub fn copy(env: &Env<'_>, out: &mut Out, text: &str) -> Result<()> {
    out.str(text)?;
    env.pay_for(out)
}

/// `before${value}`.
pub fn print<'a>(
    env: &Env<'a>,
    out: &mut Out,
    before: &str,
    value: Operand<'a>,
    site: u32,
) -> Result<()> {
    let value = lent(&value, site)?;
    out.str(before)?;
    value.print(env, out).at(site)?;
    env.pay_for(out).at(site)
}

/// `before${name}`.
pub fn print_variable(
    env: &Env<'_>,
    out: &mut Out,
    before: &str,
    slot: Slot,
    site: u32,
) -> Result<()> {
    out.str(before)?;
    match env.read(slot, |value| Some(out.str(value?.as_str()?))) {
        Some(written) => written.and_then(|()| env.pay_for(out)).at(site),
        None => print(env, out, "", variable(env, slot, site), site),
    }
}

/// `before${value?html}`, or the same by the `escape` option.
pub fn print_escaped<'a>(
    env: &Env<'a>,
    out: &mut Out,
    before: &str,
    escape: crate::output::Escape,
    value: Operand<'a>,
    site: u32,
) -> Result<()> {
    let value = lent(&value, site + 1)?;
    out.str(before)?;
    html_value(env, out, escape, value).at(site)?;
    env.pay_for(out).at(site)
}

/// An anchor's literal `href` after the text `before`. It is tracked if the link table has it.
pub fn href(
    env: &Env<'_>,
    out: &mut Out,
    before: &str,
    url: &'static str,
    site: u32,
) -> Result<()> {
    out.str(before)?;
    if links::is_link(env, Text::new(url))? {
        let tracked = [&links::declared::tracked_link];
        functions::write(env, out, &tracked, &mut [url.into()]).via(site)?;
    } else {
        out.str(url)?;
    }
    env.pay_for(out)
}

/// An assignment.
pub fn assign<'a>(
    env: &Env<'a>,
    scope: Scope,
    slot: Slot,
    value: Operand<'a>,
    site: u32,
) -> Result<()> {
    env.assign(scope, slot, present(value, site)?);
    Ok(())
}

/// An assignment of a string literal.
pub fn assign_text(env: &Env<'_>, scope: Scope, slot: Slot, text: &'static str) {
    env.assign(scope, slot, text.into());
}

/// An assignment of a sum that builds on its own variable. That lets go of its value first, so that
/// it can grow in place.
pub fn assign_sum<'a>(
    env: &Env<'a>,
    scope: Scope,
    slot: Slot,
    mut sum: Sum<'a>,
    site: u32,
) -> Result<()> {
    if sum.can_grow() {
        env.assign(scope, slot, Value::Missing);
    }
    env.assign(scope, slot, sum.total(env).at(site)?);
    Ok(())
}

/// `<#macro>`, or else `<#function>`, for the routine with this number.
pub fn define(env: &Env<'_>, slot: Slot, number: u32, is_function: bool) {
    if let Some(code) = env.compiled_code() {
        env.define(slot, code, number, is_function);
    }
}

/// Begins a `<#list>`.
pub fn list<'a>(env: &Env<'a>, items: Operand<'a>, slot: Slot, site: u32) -> Result<Height> {
    Ok(env.begin_loop(slot, items?.into_seq().at(site)?))
}

/// Begins its next round, if there is one. Gives the item too, if that is a record.
pub fn next_round<'a>(env: &Env<'a>, list: Height, site: u32) -> Result<Option<Round<'a>>> {
    env.next_round(list).at(site)
}

/// Makes the arguments the locals of a routine. See [`Arguments::bind`].
pub fn bind<'a>(
    env: &Env<'a>,
    arguments: Arguments<'_, 'a>,
    signature: &Signature<'_, &str>,
    slots: &[Slot],
) -> Result<()> {
    arguments.bind(env, signature, slots)
}

/// `<#nested>`.
pub fn nested<'a>(out: &mut Out, content: Nested<'_, 'a>, values: &[Value<'a>]) -> Result<()> {
    content.map_or(Ok(()), |content| content(out, values))
}

/// The function of a file or routine.
pub type Compiled<'a, R> =
    fn(&Env<'a>, &mut Out, &'a R, Arguments<'_, 'a>, Nested<'_, 'a>) -> Result<Flow>;

/// `<#include>` of a file that is known at compile time.
#[inline(never)]
pub fn include<'a, R>(
    env: &Env<'a>,
    out: &mut Out,
    record: &'a R,
    file: Compiled<'a, R>,
    site: u32,
) -> Result<()> {
    let _level = env.descend().at(site)?;
    file(env, out, record, Arguments::NONE, None)
        .map(drop)
        .via(site)
}

/// `<#include>` of a file that is chosen at run time.
pub fn include_path(
    env: &Env<'_>,
    out: &mut Out,
    path: &str,
    reading: Reading<'_>,
    site: u32,
) -> Result<()> {
    env.include(out, env.file_of(site), path, reading).via(site)
}

/// `<#import>`.
pub fn import(env: &Env<'_>, path: &str, slot: Slot, site: u32) -> Result<()> {
    (env.import(env.file_of(site), path, Some(slot)).map(drop)).via(site)
}
