//! Built-ins that take search flags or regular expressions. Only these link the engine.

#![allow(missing_docs, reason = "the declarations document the functions")]

use super::text::parts;
use crate::output::Out;
use crate::text::regex::Regex;
use crate::text::search::{self, Flags};
use crate::value::{Foreign, Seq, Text};
use crate::{Env, Result, Value};

declare! {
    /// Replaces with flags: `i` ignores case, `f` stops after the first, `r` searches for a regular expression and lets `$1` name a group.
    Builtin "replace" => replace_with_flags(Printable, Search, Printable, Flags) -> Written,
        example r"${'2031-04'?replace(r'(\d+)-(\d+)', '$2/$1', 'r')}" => "04/2031";
    /// Splits with flags: `i` ignores case, `r` splits at a regular expression and drops empty parts at the end.
    Builtin "split" => split_with_flags(Printable, Search, Flags) -> Strings,
        example "${'tea, jam;rye;'?split('[,;] *', 'r')?join('|')}" => "tea|jam|rye";
    /// As a boolean, whether a Java regular expression matches the whole string; as a sequence, its matches within it. The flags are `i`, `m` (multi-line), `s` (dot-all) and `c` (comments).
    Builtin "matches" => matches(Printable, Regex, Optional<Flags>) -> Any,
        example "<#assign found = 'A4 or a5'?matches('a[0-9]', 'i')>${found?string} ${found?join('+')}" => "false A4+a5";
    /// The matched text and then each group, of the result of `?matches` or of one of its items.
    Builtin "groups" => groups(Any) -> Sequence,
        example "${'size=XL'?matches('(.+)=(.+)')?groups[2]}" => "XL";
}

/// Charges for compiling `source` and going through `text` with it. Even without backtracking,
/// that can cost the product of their lengths.
pub(super) fn charge(env: &Env<'_>, source: &str, text: &str) -> Result<()> {
    env.steps(source.len().saturating_mul(text.len()) / 1024)?;
    env.tick(32)
}

/// What lets the clock end a search.
pub(super) fn pace(env: &Env<'_>) -> impl Fn(u64) -> Result<()> {
    |period| env.tick(period)
}

fn regex<'p>(env: &Env<'_>, source: &'p str, flags: Flags, text: &str) -> Result<Regex<'p>> {
    charge(env, source, text)?;
    Ok(Regex::new(source, flags, env.limits().regex_backtracks))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn replace_with_flags(
    env: &Env<'_>,
    out: &mut Out,
    text: Text<'_>,
    needle: Text<'_>,
    replacement: Text<'_>,
    flags: Text<'_>,
) -> Result<()> {
    out.outlined(|out| match Flags::parse(&flags) {
        flags if flags.regex => {
            regex(env, &needle, flags, &text)?.replace(out, &text, &replacement, &pace(env))
        }
        flags => search::replace(out, &text, &needle, &replacement, flags),
    })
}

pub fn split_with_flags<'a>(
    env: &Env<'a>,
    text: Text<'a>,
    separator: Text<'_>,
    flags: Text<'_>,
) -> Result<Seq<'a>> {
    parts(env, &text, |part| match Flags::parse(&flags) {
        flags if flags.regex => {
            regex(env, &separator, flags, &text)?.split(&text, part, &pace(env))
        }
        flags => search::split(&text, &separator, flags, part),
    })
}

/// The result of `?matches`: a boolean and a sequence.
#[derive(Debug)]
struct Matches {
    is_whole: bool,
    /// The groups of the whole match. Without one they are all missing.
    groups: Seq<'static>,
    items: Seq<'static>,
}

impl Foreign for Matches {
    fn describe(&self) -> &'static str {
        "the result of `?matches`"
    }

    fn boolean(&self) -> Option<bool> {
        Some(self.is_whole)
    }

    fn sequence(&self) -> Option<Seq<'static>> {
        Some(self.items.clone())
    }
}

/// An item of [`Matches`]: a string that remembers its groups.
#[derive(Debug)]
struct Match {
    groups: Seq<'static>,
}

impl Foreign for Match {
    fn describe(&self) -> &'static str {
        "a string"
    }

    fn text(&self) -> Option<Result<Text<'static>>> {
        Some(self.groups.get(0).into_text())
    }
}

pub fn matches<'a>(
    env: &Env<'a>,
    text: Text<'_>,
    pattern: Text<'_>,
    flags: Option<Text<'_>>,
) -> Result<Value<'a>> {
    let regex = regex(
        env,
        &pattern,
        Flags::parse(&flags.unwrap_or_default()),
        &text,
    )?;
    // Groups may overlap, so their copies can add up to far more than the text.
    let (mut copies, mut bytes) = (0, 0);
    let mut copy = |group: Option<&str>| {
        let length = group.map_or(0, str::len);
        (copies, bytes) = (copies + 1, bytes + length);
        env.admit_sequence(copies)?;
        env.admit_length(bytes)?;
        env.steps_for_text(length)?;
        let group = group.map_or(Value::Missing, |group| group.to_owned().into());
        env.steps_for_item(&group).map(|()| group)
    };
    let whole = regex.match_whole(&text, &pace(env))?;
    let is_whole = whole.is_some();
    let groups = match whole {
        // In FreeMarker a group that took no part is empty here, though missing in an item.
        Some(groups) => groups
            .into_iter()
            .map(|group| copy(group.or(Some(""))))
            .collect::<Result<_>>()?,
        None => vec![Value::Missing; regex.group_count()?].into(),
    };
    let mut items = Vec::new();
    regex.find_all(&text, &pace(env), |groups| {
        let groups = groups.into_iter().map(&mut copy).collect::<Result<_>>()?;
        let item = Value::foreign(Match { groups });
        env.steps_for_item(&item)?;
        items.push(item);
        Ok(())
    })?;
    let items = items.into();
    Ok(Value::foreign(Matches {
        is_whole,
        groups,
        items,
    }))
}

pub fn groups<'a>(_: &Env<'a>, value: Value<'a>) -> Result<Seq<'a>> {
    match (value.downcast(), value.downcast()) {
        (Some(Matches { groups, .. }), _) | (_, Some(Match { groups })) => Ok(groups.clone()),
        _ => Err(value.mismatch("the result of `?matches` or one of its items")),
    }
}
