//! Literal locales.

use rpl_runtime::error::quoted;
use rpl_runtime::locale::Locale;

use super::{Fault, Verdict};
use crate::diagnostics::Code;

/// Any name is a locale at run time, and an unknown one silently formats as its parent does.
pub(super) fn locale(name: &str) -> Verdict {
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
    let mut parts = vec![meant(language, LANGUAGE_SLIPS)];
    parts.extend(country.map(|country| meant(country, COUNTRY_SLIPS)));
    let hint = match parts.join("_") {
        meant if !locale.name().starts_with(&meant) => format!("did you mean `{meant}`?"),
        _ => "write ISO codes for the language and the country, such as `de_CH`".to_owned(),
    };
    Err(Fault::new(Code::BadLocale, &message, &hint))
}

fn meant<'p>(part: &'p str, slips: &[(&str, &'p str)]) -> &'p str {
    let slip = slips.iter().find(|(wrong, _)| *wrong == part);
    slip.map_or(part, |(_, right)| right)
}

/// The codes of countries that are written for their languages, and the other way round.
#[rustfmt::skip]
const LANGUAGE_SLIPS: &[(&str, &str)] = &[
    ("cn", "zh"), ("cz", "cs"), ("dk", "da"), ("gb", "en"), ("gr", "el"), ("jp", "ja"),
    ("sp", "es"), ("ua", "uk"), ("us", "en"), ("vn", "vi"),
];
#[rustfmt::skip]
const COUNTRY_SLIPS: &[(&str, &str)] = &[
    ("UK", "GB"), ("EN", "GB"), ("DA", "DK"), ("EL", "GR"), ("JA", "JP"),
    ("KO", "KR"), ("SP", "ES"), ("SW", "SE"), ("ZH", "CN"),
];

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
