//! Built-ins and methods for dates.

#![allow(missing_docs, reason = "the declarations document the functions")]

use super::Format;
use crate::date::{Date, Piece};
use crate::output::Out;
use crate::{Env, Result};

declare! {
    /// A date by a SimpleDateFormat pattern, or in a named style such as `short` or `long_medium`.
    Builtin "string" => format_date(Instant, DateFormat) -> Written,
        example "${0?number_to_date?string('d MMMM yyyy')}" => "1 January 1970";
}

#[inline]
pub fn format_date(
    env: &Env<'_>,
    out: &mut Out,
    date: Date,
    format: Format<'_, [Piece<'static>]>,
) -> Result<()> {
    match format {
        Format::Parsed(pieces) => env.settings().dates.write_pieces(out, date, pieces),
        Format::Text(format) => env.settings().dates.write_as(out, date, &format),
    }
}
