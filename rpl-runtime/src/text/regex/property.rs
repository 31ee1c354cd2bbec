//! What the names in `\p{...}` stand for, as the members of a class.

use super::class::range;
use super::reader::Modes;

/// A line for each Unicode block: its first and last code point, then its names.
const BLOCKS: &str = include_str!("blocks.txt");

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Me Mc N Nd Nl No Z Zs Zl Zp C Cc Cf Co Cn \
                          P Pd Ps Pe Pc Po Pi Pf S Sm Sc Sk So";

const CASED_LETTER: &str = r"\p{Lu}\p{Ll}\p{Lt}";
const ANY_CASE: &str = r"\p{Lowercase}\p{Uppercase}\p{Lt}";

pub(super) fn members(name: &str, modes: Modes) -> Option<String> {
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "blk" | "block" => block(value),
            "gc" | "general_category" => exact_name(value, modes),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("In") {
        return block(name);
    }
    if let Some(name) = name.strip_prefix("Is") {
        let known = unicode_property(name, modes).or_else(|| unicode_posix(name, modes));
        return known
            .map(str::to_owned)
            .or_else(|| exact_name(name, modes))
            .or_else(|| script(name));
    }
    let posix = unicode_posix(name, modes).filter(|_| modes.unicode_classes);
    posix.map(str::to_owned).or_else(|| exact_name(name, modes))
}

/// Categories, POSIX classes in ASCII, and the methods of `java.lang.Character`.
fn exact_name(name: &str, modes: Modes) -> Option<String> {
    let members = match name {
        "Lu" | "Ll" | "Lt" if modes.ignore_case => CASED_LETTER,
        _ if CATEGORIES.split(' ').any(|category| category == name) => {
            return Some(format!(r"\p{{{name}}}"));
        }
        "Cs" => super::class::NOTHING,
        "LC" => CASED_LETTER,
        "LD" | "javaLetterOrDigit" => r"\p{L}\p{Nd}",
        "L1" => r"\x00-\xFF",
        "all" => r"\x00-\x{10FFFF}",
        "ASCII" => r"\x00-\x7F",
        "Lower" if !modes.ignore_case => "a-z",
        "Upper" if !modes.ignore_case => "A-Z",
        "Alpha" | "Lower" | "Upper" => "A-Za-z",
        "Digit" => "0-9",
        "Alnum" => "0-9A-Za-z",
        "Punct" => r"\x21-\x2F\x3A-\x40\x5B-\x60\x7B-\x7E",
        "Graph" => r"\x21-\x7E",
        "Print" => r"\x20-\x7E",
        "Blank" => r"\t\x20",
        "Cntrl" => r"\x00-\x1F\x7F",
        "XDigit" => "0-9A-Fa-f",
        "Space" => r"\t-\r\x20",
        "javaLowerCase" | "javaUpperCase" | "javaTitleCase" | "javaAlphabetic"
        | "javaIdeographic" | "javaLetter" => unicode_property(&name["java".len()..], modes)?,
        "javaDigit" => r"\p{Nd}",
        "javaDefined" => r"\P{Cn}",
        "javaSpaceChar" => r"\p{Z}",
        "javaWhitespace" => r"\t-\r\x1C-\x1F[\p{Z}&&[^\xA0\x{2007}\x{202F}]]",
        "javaISOControl" => r"\p{Cc}",
        "javaMirrored" => r"\p{Bidi_Mirrored}",
        "javaIdentifierIgnorable" => r"\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}",
        "javaJavaIdentifierStart" => r"\p{L}\p{Nl}\p{Sc}\p{Pc}",
        "javaJavaIdentifierPart" => {
            r"\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mn}\p{Mc}\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}"
        }
        "javaUnicodeIdentifierStart" => r"\p{ID_Start}",
        "javaUnicodeIdentifierPart" => r"\p{ID_Continue}\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}",
        _ => return None,
    };
    Some(members.to_owned())
}

fn unicode_property(name: &str, modes: Modes) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().replace('_', "").as_str() {
        "lowercase" | "uppercase" | "titlecase" if modes.ignore_case => ANY_CASE,
        "lowercase" => r"\p{Lowercase}",
        "uppercase" => r"\p{Uppercase}",
        "titlecase" => r"\p{Lt}",
        "alphabetic" => r"\p{Alphabetic}",
        "assigned" => r"\P{Cn}",
        "control" => r"\p{Cc}",
        "hexdigit" => r"\p{Nd}\p{Hex_Digit}",
        "ideographic" => r"\p{Ideographic}",
        "joincontrol" => r"\p{Join_Control}",
        "letter" => r"\p{L}",
        "noncharactercodepoint" => r"\p{Noncharacter_Code_Point}",
        "punctuation" => r"\p{P}",
        "whitespace" => r"\s",
        "word" => r"\w",
        _ => return None,
    })
}

/// The POSIX classes over all of Unicode.
fn unicode_posix(name: &str, modes: Modes) -> Option<&'static str> {
    let property = match name.to_ascii_lowercase().as_str() {
        "alpha" => "alphabetic",
        "lower" => "lowercase",
        "upper" => "uppercase",
        "space" => "whitespace",
        "punct" => "punctuation",
        "xdigit" => "hexdigit",
        "cntrl" => "control",
        "digit" => return Some(r"\p{Nd}"),
        "alnum" => return Some(r"\p{Alphabetic}\p{Nd}"),
        "blank" => return Some(r"\t\p{Zs}"),
        "graph" => return Some(r"[^\p{Z}\p{Cc}\p{Cn}]"),
        "print" => return Some(r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
        _ => return None,
    };
    unicode_property(property, modes)
}

fn script(name: &str) -> Option<String> {
    let is_plain = name
        .bytes()
        .all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    let members = format!(r"\p{{Script={name}}}");
    (is_plain && fancy_regex::Regex::new(&members).is_ok()).then_some(members)
}

fn block(name: &str) -> Option<String> {
    let name = name.replace([' ', '_', '-'], "");
    BLOCKS.lines().find_map(|line| {
        let mut fields = line.split(' ');
        let mut code = || u32::from_str_radix(fields.next()?, 16).ok();
        let (first, last) = (code()?, code()?);
        let is_named = fields.any(|known| known.eq_ignore_ascii_case(&name));
        is_named.then(|| range(first, last, Modes::default()))
    })
}
