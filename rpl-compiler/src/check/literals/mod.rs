//! Judging literal patterns, zones, charsets and locales, with the runtime's own parsers.

mod dates;
mod locales;

use rpl_runtime::date::Zone;
use rpl_runtime::error::quoted;
use rpl_runtime::functions::Kind;
use rpl_runtime::functions::dates::named_zone;
use rpl_runtime::number::{self, NumberPattern};
use rpl_runtime::settings::{self, Setting, Settings};
use rpl_runtime::text::regex;
use rpl_runtime::text::search::Flags;

use self::dates::date_format;
use self::locales::locale;
use crate::diagnostics::Code;

/// What is wrong with a literal.
pub(super) struct Fault {
    pub code: Code,
    pub message: String,
    pub hint: String,
}

impl Fault {
    fn new(code: Code, message: &str, hint: &str) -> Self {
        Self {
            code,
            message: message.to_owned(),
            hint: hint.to_owned(),
        }
    }

    /// Whether the literal works, though hardly as it was meant to.
    pub fn is_suspicion(&self) -> bool {
        self.code == Code::SuspiciousDatePattern
    }
}

type Verdict = Result<(), Fault>;

fn judge<T>(outcome: rpl_runtime::Result<T>, code: Code, hint: &str) -> Result<T, Fault> {
    outcome.map_err(|error| Fault::new(code, error.message(), hint))
}

const ZONE_HINT: &str =
    "write a zone such as `Europe/Paris`, `UTC` or `GMT+02:00`, in that letter case";

/// Judges an argument of type `kind`. `flags` are the call's, unless they are computed.
pub(super) fn argument(kind: Kind, text: &str, flags: Option<&str>) -> Verdict {
    match (kind, flags) {
        (Kind::NumberFormat, _) => number_format(text),
        (Kind::DateFormat | Kind::DatePattern, _) => date_format(text),
        (Kind::Regex, Some(flags)) => regular_expression(text, flags),
        (Kind::Search, Some(flags)) if Flags::parse(flags).regex => regular_expression(text, flags),
        (Kind::ZoneName, _) => judge(named_zone(text), Code::BadTimeZone, ZONE_HINT).map(drop),
        (Kind::CharsetName, _) => setting(&settings::URL_ESCAPING_CHARSET, text),
        _ => Ok(()),
    }
}

/// Whether a format that is given to a value of unknown type can be meant as a `kind`.
pub(super) fn may_be_meant_as(kind: Kind, format: &str) -> bool {
    match kind {
        Kind::NumberFormat => format.contains(['0', '#']) || number::is_named_format(format),
        Kind::DateFormat => format.contains(|letter: char| letter.is_ascii_alphabetic()),
        _ => true,
    }
}

/// Judges the value of a `<#setting>`.
pub(super) fn setting(setting: &Setting, text: &str) -> Verdict {
    let is = |known: &Setting| known.name == setting.name;
    if is(&settings::LOCALE) {
        locale(text)
    } else if is(&settings::NUMBER_FORMAT) {
        number_format(text)
    } else if is(&settings::DATE_FORMAT)
        || is(&settings::TIME_FORMAT)
        || is(&settings::DATETIME_FORMAT)
    {
        date_format(text)
    } else if is(&settings::TIME_ZONE) && Zone::parse(text).is_none() {
        let message = format!(
            "unknown time zone {}, so dates would print in GMT",
            quoted(text)
        );
        Err(Fault::new(Code::BadTimeZone, &message, ZONE_HINT))
    } else {
        let hint = if is(&settings::BOOLEAN_FORMAT) {
            "write it as \"yes,no\""
        } else {
            "write a charset such as `UTF-8` or `ISO-8859-1`"
        };
        judge(
            (setting.apply)(&mut Settings::DEFAULT.clone(), text),
            Code::BadValue,
            hint,
        )
    }
}

fn number_format(format: &str) -> Verdict {
    if number::is_named_format(format) {
        return Ok(());
    }
    let hint = "write a pattern such as `#,##0.00`, with `.` for the point in every locale";
    judge(NumberPattern::parse(format), Code::BadNumberPattern, hint).map(drop)
}

fn regular_expression(pattern: &str, flags: &str) -> Verdict {
    let hint = "the syntax is Java's; in a raw string, r\"...\", a backslash stands for itself";
    judge(regex::check(pattern, flags), Code::BadRegex, hint)
}
