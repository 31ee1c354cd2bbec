//! `=~` and `regex_replace`. Only these link the engine.

pub use super::collections::unchanged as regex_replace_members;
use crate::functions::patterns::{charge, pace};
use crate::output::Out;
use crate::text::regex::PerlRegex;
use crate::value::Text;
use crate::{Env, Result};

declare! {
    /// `text =~ pattern`.
    Intrinsic "pattern_found" => pattern_found(LooseText, LooseText) -> Bool;
    /// A list or map is unchanged.
    Modifier "regex_replace" => regex_replace_members(Collection, Rest<Guarded>) -> Any;
    /// Replaces each match of a pattern. `$&` or `$0` is the match, `$1` or `\1` a group and `$$` a dollar. A bad pattern changes nothing.
    Modifier "regex_replace" => regex_replace(LooseText, LooseText, LooseText) -> Written,
        example r"{'2031-04'|regex_replace:'(\d+)-(\d+)':'$2/$1'}" => "04/2031";
}

pub fn pattern_found(env: &Env<'_>, text: Text<'_>, pattern: Text<'_>) -> Result<bool> {
    env.steps(pattern.len())?;
    charge(env, &pattern, &text)?;
    PerlRegex::new(&pattern, env.limits().regex_backtracks)?.is_found(&text, &pace(env))
}

pub fn regex_replace(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    pattern: Text<'_>,
    replacement: Text<'_>,
) -> Result<()> {
    env.steps(pattern.len())?;
    charge(env, &pattern, &text)?;
    let Ok(regex) = PerlRegex::new(&pattern, env.limits().regex_backtracks) else {
        return out.str(&text);
    };
    let mut written = 0;
    regex.find_all(&text, &pace(env), |found, groups| {
        env.steps(1 + replacement.len())?;
        out.str(&text[std::mem::replace(&mut written, found.end)..found.start])?;
        expand(out, &replacement, &groups)
    })?;
    out.str(&text[written..])
}

/// Writes `replacement` with the groups that it names.
fn expand(out: &mut Out, mut replacement: &str, groups: &[Option<&str>]) -> Result<()> {
    let group = |digits: &str| *groups.get(digits.parse::<usize>().ok()?)?;
    while let Some(at) = replacement.find(['$', '\\']) {
        let (plain, rest) = replacement.split_at(at);
        let (part, length) = match rest.as_bytes() {
            [b'$', b'$', ..] => (Some("$"), 2),
            [b'$', b'&', ..] => (group("0"), 2),
            [b'$', b'0'..=b'9', b'0'..=b'9', ..] if group(&rest[1..3]).is_some() => {
                (group(&rest[1..3]), 3)
            }
            [_, b'0'..=b'9', ..] => (group(&rest[1..2]), 2),
            _ => (Some(&rest[..1]), 1),
        };
        out.str(plain)?;
        out.str(part.unwrap_or_default())?;
        replacement = &rest[length..];
    }
    out.str(replacement)
}
