//! Java's replacement strings: text, `$1`, `${name}` and backslash quoting.

use super::compile::Compiled;
use crate::error::quoted;
use crate::output::Out;
use crate::{Error, Result};

pub(super) struct Replacement<'r>(Vec<Part<'r>>);

enum Part<'r> {
    Text(&'r str),
    Group(usize),
}

impl<'r> Replacement<'r> {
    pub(super) fn parse(source: &'r str, regex: &Compiled) -> Result<Self> {
        let invalid =
            |cause| Error::new(format!("invalid replacement {}: {cause}", quoted(source)));
        let (mut parts, mut rest) = (Vec::new(), source);
        while let Some(position) = rest.find(['\\', '$']) {
            let after = &rest[position + 1..];
            let (part, length) = if rest[position..].starts_with('$') {
                let (group, length) = group_reference(after, regex).map_err(invalid)?;
                (Part::Group(group), length)
            } else if let Some(quoted) = after.chars().next() {
                (Part::Text(&after[..quoted.len_utf8()]), quoted.len_utf8())
            } else {
                return Err(invalid("it ends in a backslash".to_owned()));
            };
            parts.extend([Part::Text(&rest[..position]), part]);
            rest = &after[length..];
        }
        parts.push(Part::Text(rest));
        Ok(Self(parts))
    }

    pub(super) fn write(&self, out: &mut Out, groups: &[Option<&str>]) -> Result<()> {
        self.0.iter().try_for_each(|part| {
            out.str(match *part {
                Part::Text(text) => text,
                Part::Group(group) => groups.get(group).copied().flatten().unwrap_or_default(),
            })
        })
    }
}

/// The group that the text after a `$` names, and the length of that reference.
fn group_reference(text: &str, regex: &Compiled) -> Result<(usize, usize), String> {
    if let Some((name, _)) = text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
        let group = regex.group_named(name);
        let group = group.ok_or_else(|| format!("there is no group named {}", quoted(name)))?;
        return Ok((group, name.len() + 2));
    }
    let digits = text.chars().map_while(|digit| digit.to_digit(10));
    // Digits count for as long as they name a group: `$10` may be `$1` and a zero.
    let numbers = digits.scan(0, |number, digit| {
        *number = *number * 10 + digit as usize;
        (*number < regex.group_count()).then_some(*number)
    });
    match (numbers.zip(1..).last(), text.chars().next()) {
        (Some(reference), _) => Ok(reference),
        (None, Some(digit @ '0'..='9')) => Err(format!("there is no group {digit}")),
        (None, _) => Err(r"`$` must name a group; a dollar sign is `\$`".to_owned()),
    }
}
