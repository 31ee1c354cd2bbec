//! Printing numbers together with the text around them, and values of any type as HTML.

use crate::functions;
use crate::number::{Number, NumberStyle};
use crate::output::{Escape, Out};
use crate::record::fields::NumberField;
use crate::{Env, Result, Value};

/// The literal text before a number and after it.
type Around = (&'static str, &'static str);

/// `before${number}after`, perhaps escaped. A small number is one write together with
/// its neighbours.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn number_between(
    env: &Env<'_>,
    out: &mut Out,
    (before, after): Around,
    number: &impl NumberField,
    escape: Option<Escape>,
) -> Result<()> {
    let style = &env.settings().numbers;
    if let Some(digits) = style.short_form(number.natural())
        && out.try_digits_between(before, digits, after)
    {
        return Ok(());
    }
    std::hint::cold_path();
    out.outlined(|out| piece_by_piece(style, out, (before, after), number.number(), escape))
}

/// A loop with only that in it. Small numbers share one check for room.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn numbers_between(
    env: &Env<'_>,
    out: &mut Out,
    (before, after): Around,
    mut numbers: &[impl NumberField],
    escape: Option<Escape>,
) -> Result<()> {
    let style = &env.settings().numbers;
    while let [number, rest @ ..] = out.try_each_between(
        before,
        numbers,
        |number| style.short_form(number.natural()),
        after,
    ) {
        out.outlined(|out| piece_by_piece(style, out, (before, after), number.number(), escape))?;
        numbers = rest;
    }
    Ok(())
}

/// One call for all that is unusual leaves the registers to the loop around it.
#[inline(never)]
fn piece_by_piece(
    style: &NumberStyle,
    out: &mut Out,
    (before, after): Around,
    number: Number,
    escape: Option<Escape>,
) -> Result<()> {
    out.str(before)?;
    let start = out.mark();
    style.write(out, &number)?;
    if let Some(escape) = escape.filter(|_| style.writes_markup()) {
        out.escape_since(start, escape)?;
    }
    out.str(after)
}

/// `${number?html}`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn html_number(
    env: &Env<'_>,
    out: &mut Out,
    number: &impl NumberField,
    escape: Escape,
) -> Result<()> {
    number_between(env, out, ("", ""), number, Some(escape))
}

/// `${value?html}`, or the same by the `escape` option.
#[inline(never)]
pub fn html_value<'a>(
    env: &Env<'a>,
    out: &mut Out,
    escape: Escape,
    value: &Value<'a>,
) -> Result<()> {
    match value {
        Value::Text(plain) if !plain.is_markup() => escape.write(out, plain),
        Value::Number(number) => html_number(env, out, number, escape),
        other => {
            let function = match escape {
                Escape::Html => &functions::escapes::declared::html,
                Escape::Xhtml => &functions::general::declared::auto_escape,
            };
            functions::write(env, out, &[function], &mut [other.clone()])
        }
    }
}
