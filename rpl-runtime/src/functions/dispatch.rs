//! Choosing among a name's overloads, and calling the one chosen.

use super::{Arity, Body, Form, Function, Kind, Parameter, Trait};
use crate::output::Out;
use crate::value::Null;
use crate::{Env, Error, Result, Value};

impl Kind {
    /// Whether the argument of `?string` looks meant for a number or for a date.
    pub fn of_pattern(pattern: &str) -> Self {
        if pattern.contains(['0', '#']) || crate::number::is_named_format(pattern) {
            Self::NumberFormat
        } else {
            Self::DateFormat
        }
    }

    /// Whether it takes any argument, even a missing one, and converts it by SmartTpl's rules.
    pub fn is_loose(self) -> bool {
        matches!(self, Self::Loose | Self::LooseText | Self::LooseBool)
    }

    /// Whether an argument of this type can be `value`.
    #[inline]
    pub fn accepts(self, value: &Value<'_>) -> bool {
        match self {
            Self::Any | Self::Guarded | Self::Item => true,
            Self::Printable | Self::Search | Self::Regex => value.is_printable(),
            Self::Num | Self::Int => value.is_number(),
            Self::Bool => value.is_bool(),
            Self::Instant => value.is_date(),
            Self::Sequence | Self::Strings | Self::SameItems | Self::Chunks => value.is_seq(),
            Self::Mapping => value.is_hash(),
            Self::Collection => value.is_seq() || value.is_hash(),
            _ => self.is_loose() || value.is_text(),
        }
    }

    /// The type's name, with its article, for messages.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Any | Self::Guarded | Self::Item => "any value",
            Self::Num | Self::Int => "a number",
            Self::Bool => "a boolean",
            Self::Instant => "a date",
            Self::Sequence | Self::Strings | Self::SameItems | Self::Chunks => "a sequence",
            Self::Mapping => "a hash",
            Self::Collection => "a sequence or a hash",
            _ if self.is_loose() => "any value",
            _ => "a string",
        }
    }
}

/// Facts about a declaration, as bits. They settle most calls without [`select`].
#[derive(Clone, Copy, Debug)]
pub struct Shortcut {
    /// The types that the first parameter takes as they are.
    types: u8,
    /// Bit `n` is set if it takes `n` arguments.
    counts: u8,
    meters: bool,
    is_markup: bool,
    pub(super) needs_caller: bool,
}

impl Shortcut {
    const TEXT: u8 = 1;
    const NUMBER: u8 = 2;
    const DATE: u8 = 4;
    const BOOL: u8 = 8;
    /// Any other value. Only `select` knows which overload it fits, unless there is one, which takes all.
    const OTHER: u8 = 16;

    /// For a function with these parameters and traits.
    pub const fn new(parameters: &[Parameter], mut traits: &[Trait]) -> Self {
        let types = match parameters {
            [] => 0,
            [first, ..] => match first.kind {
                Kind::Any
                | Kind::Guarded
                | Kind::Item
                | Kind::Loose
                | Kind::LooseText
                | Kind::LooseBool => !0,
                Kind::Num | Kind::Int => Self::NUMBER,
                Kind::Instant => Self::DATE,
                Kind::Bool => Self::BOOL,
                Kind::Search | Kind::Regex => Self::TEXT | Self::NUMBER | Self::DATE,
                Kind::Sequence
                | Kind::Strings
                | Kind::SameItems
                | Kind::Chunks
                | Kind::Mapping
                | Kind::Collection => 0,
                _ => Self::TEXT,
            },
        };
        let (mut counts, mut count, mut needs_caller) = (1 << parameters.len(), 0, false);
        while count < parameters.len() {
            needs_caller |= matches!(parameters[count].kind, Kind::FilePath);
            match parameters[count].arity {
                Arity::Required => {}
                Arity::Optional => counts |= 1 << count,
                Arity::Rest => counts |= !0 << count,
            }
            count += 1;
        }
        let (mut meters, mut is_markup) = (false, false);
        while let [first, rest @ ..] = traits {
            meters |= matches!(first, Trait::Meters);
            is_markup |= matches!(first, Trait::Markup);
            needs_caller |= matches!(first, Trait::ReadsVariables | Trait::Evaluates);
            traits = rest;
        }
        Self {
            types,
            counts,
            meters,
            is_markup,
            needs_caller,
        }
    }

    /// The overload that `select` would choose, in the usual cases.
    #[inline(always)]
    fn choose(
        overloads: &[&'static Function],
        arguments: &[Value<'_>],
    ) -> Option<&'static Function> {
        let (ty, overloads) = match arguments.first()? {
            Value::Text(_) => (Self::TEXT, overloads),
            Value::Number(_) => (Self::NUMBER, overloads),
            Value::Date(_) => (Self::DATE, overloads),
            Value::Bool(_) => (Self::BOOL, overloads),
            _ => (Self::OTHER, Some(overloads).filter(|all| all.len() == 1)?),
        };
        let count = 1_u8.checked_shl(arguments.len() as u32)?;
        let fits = |function: &&Function| {
            function.shortcut.types & ty != 0 && function.shortcut.counts & count != 0
        };
        overloads.iter().copied().find(fits)
    }
}

/// The overload for these arguments. The compiler asks too, with a sample of the first one's type.
pub fn select(
    overloads: &[&'static Function],
    arguments: &[Value<'_>],
) -> Result<&'static Function> {
    let fitting = || {
        let all = overloads.iter().copied();
        all.filter(|function| function.takes(arguments.len()))
    };
    let Some(first) = arguments.first() else {
        return fitting().next().ok_or_else(|| wrong_count(overloads, 0));
    };
    let mut second_best = None;
    for function in fitting() {
        match function.parameters.first().map(|parameter| parameter.kind) {
            Some(kind) if kind.accepts(first) => {
                let converts = kind == Kind::Printable && !first.is_text();
                if !converts && !misreads_null(function, arguments) {
                    return Ok(function);
                }
                second_best.get_or_insert(function);
            }
            _ => {}
        }
    }
    second_best.ok_or_else(|| {
        // Compiled code passes only the overloads of the right length, and must say the same.
        match &fitting().collect::<Vec<_>>()[..] {
            [] => wrong_count(overloads, arguments.len()),
            fitting => wrong_type(fitting, first),
        }
    })
}

/// Only its format says whether an untyped NULL stands for a number or for a date.
fn misreads_null(function: &Function, arguments: &[Value<'_>]) -> bool {
    let [Value::Null(Null::Untyped), Value::Text(format)] = arguments else {
        return false;
    };
    function
        .parameter(1)
        .is_some_and(|parameter| parameter.kind == Kind::NumberFormat)
        && Kind::of_pattern(format) != Kind::NumberFormat
}

#[cold]
fn wrong_type(overloads: &[&'static Function], found: &Value<'_>) -> Error {
    let mut expected: Vec<&str> = Vec::new();
    for kind in overloads
        .iter()
        .filter_map(|function| function.parameter(0))
        .map(|parameter| parameter.kind.describe())
    {
        if !expected.contains(&kind) {
            expected.push(kind);
        }
    }
    found.mismatch(&expected.join(" or "))
}

#[cold]
fn wrong_count(overloads: &[&'static Function], given: usize) -> Error {
    let (sigil, receiver) = if overloads[0].form == Form::Builtin {
        ("?", 1)
    } else {
        ("", 0)
    };
    let fewest = overloads
        .iter()
        .map(|function| *function.arity().start())
        .min()
        .unwrap_or(receiver)
        - receiver;
    let most = overloads
        .iter()
        .map(|function| *function.arity().end())
        .max()
        .unwrap_or(receiver);
    let takes = match most - receiver {
        _ if most == usize::MAX => format!("at least {fewest}"),
        most if most == fewest => most.to_string(),
        most => format!("{fewest} to {most}"),
    };
    let (name, given) = (overloads[0].name, given - receiver);
    Error::new(format!(
        "wrong number of arguments for `{sigil}{name}`: it takes {takes}, but got {given}"
    ))
}

/// Chooses the overload, and charges for the text that it is about to go through.
#[cfg_attr(not(debug_assertions), inline(always))]
fn prepare(
    env: &Env<'_>,
    overloads: &[&'static Function],
    arguments: &[Value<'_>],
) -> Result<&'static Function> {
    let function = match Shortcut::choose(overloads, arguments) {
        Some(function) => function,
        None => select(overloads, arguments)?,
    };
    for argument in arguments {
        if let Value::Text(text) = argument
            && !function.shortcut.meters
        {
            env.steps_for_text(text.len())?;
        }
    }
    Ok(function)
}

/// Calls a function for its value.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn call<'a>(
    env: &Env<'a>,
    overloads: &[&'static Function],
    arguments: &mut [Value<'a>],
) -> Result<Value<'a>> {
    let function = prepare(env, overloads, arguments)?;
    match function.body {
        Body::Returns(body) if !function.shortcut.is_markup => body(env, arguments),
        _ => call_for_text(env, function, arguments),
    }
}

#[inline(never)]
fn call_for_text<'a>(
    env: &Env<'a>,
    function: &Function,
    arguments: &mut [Value<'a>],
) -> Result<Value<'a>> {
    let result = match function.body {
        Body::Returns(body) => body(env, arguments)?,
        Body::Writes(body) => env.collect(|out| body(env, out, arguments))?.into(),
    };
    Ok(match result {
        Value::Text(text) if function.shortcut.is_markup => env.as_markup(text).into(),
        other => other,
    })
}

/// Calls a function and prints its result.
pub fn write<'a>(
    env: &Env<'a>,
    out: &mut Out,
    overloads: &[&'static Function],
    arguments: &mut [Value<'a>],
) -> Result<()> {
    match prepare(env, overloads, arguments)?.body {
        Body::Returns(body) => body(env, arguments)?.print(env, out),
        Body::Writes(body) => body(env, out, arguments),
    }
}

/// The error for evaluated text that needs a feature which the application left off.
#[cold]
pub fn feature_is_off(feature: &str) -> Error {
    Error::new(format!("this needs rpl's `{feature}` feature"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::date::DateKind;
    use crate::value::{Moment, Seq};

    #[test]
    fn the_shortcut_chooses_as_the_full_search_does() {
        let firsts: [Value<'_>; 7] = [
            "a".into(),
            1.into(),
            Moment::null(DateKind::Date).into(),
            true.into(),
            Seq::EMPTY.into(),
            Value::NULL,
            Value::Missing,
        ];
        let mut chosen = 0;
        for function in crate::functions::all() {
            let overloads = crate::functions::find(function.form, function.name).unwrap();
            for (first, count) in firsts
                .iter()
                .flat_map(|first| (1..10).map(move |count| (first, count)))
            {
                let mut arguments = vec![Value::from("d"); count];
                arguments[0] = first.clone();
                if let Some(quick) = Shortcut::choose(overloads, &arguments) {
                    assert!(
                        std::ptr::eq(quick, select(overloads, &arguments).unwrap()),
                        "{}",
                        function.name
                    );
                    chosen += 1;
                }
            }
        }
        assert!(chosen > 500);
    }
}
