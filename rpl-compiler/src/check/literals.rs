//! Judging literal patterns, zones, charsets and locales, with the runtime's own parsers.

use rpl_runtime::date::{self, Piece, Zone};
use rpl_runtime::error::quoted;
use rpl_runtime::functions::Kind;
use rpl_runtime::functions::dates::named_zone;
use rpl_runtime::locale::Locale;
use rpl_runtime::number::{self, NumberPattern};
use rpl_runtime::settings::{self, Setting, Settings};
use rpl_runtime::text::regex;
use rpl_runtime::text::search::Flags;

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

fn date_format(format: &str) -> Verdict {
    if date::is_named_format(format) {
        return Ok(());
    }
    let pieces = judge(
        date::parse_pattern(format),
        Code::BadDatePattern,
        "write a pattern such as `yyyy-MM-dd 'at' HH:mm`",
    )?;
    let letters: Vec<char> = pieces
        .iter()
        .filter_map(|piece| match piece {
            Piece::Field(letter, _) => Some(*letter),
            Piece::Literal(_) => None,
        })
        .collect();
    let has = |any: &str| letters.iter().any(|letter| any.contains(*letter));
    // Whether `letter` stands next to one of `these`, and not next to one of `those`.
    let stands_by = |letter: char, these: &str, those: &str| {
        (0..letters.len())
            .filter(|at| letters[*at] == letter)
            .any(|at| {
                let around = &letters[at.saturating_sub(1)..letters.len().min(at + 2)];
                let by = |any: &str| around.iter().any(|letter| any.contains(*letter));
                by(these) && !by(those)
            })
    };
    let slips = [
        (
            has("Y") && !has("w"),
            "`Y` is the week's year, which differs around 1 January",
            "`yyyy` for the year",
        ),
        (
            has("D") && !has("d") && has("MLm"),
            "`D` is the day of the year",
            "`dd` for the day of the month",
        ),
        (
            !has("ML") && stands_by('m', "yYdD", "HhKks"),
            "`m` is the minute",
            "`MM` for the month",
        ),
        (
            !has("m") && stands_by('M', "HhKk", "yYdD"),
            "`M` is the month",
            "`mm` for the minute",
        ),
    ];
    let (faults, cures): (Vec<&str>, Vec<&str>) = slips
        .iter()
        .filter(|slip| slip.0)
        .map(|slip| (slip.1, slip.2))
        .unzip();
    if faults.is_empty() {
        return Ok(());
    }
    let message = format!("in this date pattern, {}", faults.join("; "));
    Err(Fault::new(
        Code::SuspiciousDatePattern,
        &message,
        &format!("write {}", cures.join(", ")),
    ))
}

/// Any name is a locale at run time, and an unknown one silently formats as its parent does.
fn locale(name: &str) -> Verdict {
    let locale = Locale::new(name);
    let mut parts = locale.name().split('_');
    let (language, country) = (parts.next().unwrap_or_default(), parts.next());
    let is_listed = |part: &str, list: &str| list.split(' ').any(|known| known == part);
    let has_three =
        |part: &str, test: fn(&u8) -> bool| part.len() == 3 && part.as_bytes().iter().all(test);
    let unknown = if !is_listed(language, LANGUAGES) && !has_three(language, u8::is_ascii_lowercase)
    {
        format!("there is no language {}", quoted(language))
    } else if let Some(country) =
        country.filter(|part| !is_listed(part, COUNTRIES) && !has_three(part, u8::is_ascii_digit))
    {
        format!("there is no country {}", quoted(country))
    } else {
        return Ok(());
    };
    let message = format!("unknown locale {}: {unknown}", quoted(name));
    Err(Fault::new(
        Code::BadLocale,
        &message,
        "write ISO codes for the language and the country, such as `en_GB`",
    ))
}

/// ISO 639-1, with the older codes that Java keeps.
const LANGUAGES: &str = "\
    aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv cy \
    da de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu \
    hy hz ia id ie ig ii ik in io is it iu iw ja ji jv ka kg ki kj kk kl km kn ko kr ks ku kv kw \
    ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mo mr ms mt my na nb nd ne ng nl nn no nr nv \
    ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss \
    st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za \
    zh zu";

/// ISO 3166-1, with `CS`, for which Java 8 has formats.
const COUNTRIES: &str = "\
    AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR \
    BS BT BV BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CS CU CV CW CX CY CZ DE DJ DK DM DO \
    DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU \
    GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW \
    KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU \
    MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW \
    PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF \
    TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA \
    ZM ZW";
