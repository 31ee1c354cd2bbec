//! Looking into lists and maps, and the modifiers that take a value as it is.

use super::Scalar;
use crate::number::Number;
use crate::value::{Hash, Seq, Text};
use crate::{Env, Result, Value};

declare! {
    /// The number of members of a list or map, and 0 for anything else.
    Modifier "count" => count(Guarded) -> Int,
        example "{'tea'|count}" => "0";
    /// The parameter if the value is missing or empty, and otherwise the value. 0 and `false` are kept.
    Modifier "default" => default_text(Str, LooseText) -> Str,
        example "Dear {''|default:'reader'}" => "Dear reader";
    /// The same for a value that is not text.
    Modifier "default" => default(Guarded, LooseText) -> Any,
        example "{0|default:'none'}" => "0";
    /// Whether the value has neither text nor members. 0 and `false` are not empty.
    Modifier "empty" => empty(Guarded) -> Bool,
        example "{''|empty} {0|empty}" => "true false";
    /// The members before a position, or from one position up to another, with their keys. Other values are unchanged.
    Modifier "range" => range(Guarded, Loose, Optional<Loose>) -> Any,
        example "{'tea'|range:1}" => "tea";
    /// The value, which the template's mode then leaves unencoded.
    Modifier "raw" => raw(Guarded) -> Any,
        example "{escape}{'<b>'|raw}" => "<b>";
    /// A modifier, named by the second argument, that is unknown or lacks a parameter.
    Intrinsic "idle_modifier" => idle_modifier(Guarded, Str) -> Any;
}

/// What a loop goes through: a list's items or a map's entries. Any other value has none.
#[derive(Debug)]
pub enum Members<'a> {
    List(Seq<'a>),
    Map(Hash<'a>, Vec<Text<'a>>),
}

impl<'a> Members<'a> {
    pub fn of(env: &Env<'a>, value: Value<'a>) -> Result<Self> {
        Ok(match value {
            Value::Seq(items) => Self::List(items),
            Value::Hash(hash) => {
                let keys = hash.keys(env)?;
                Self::Map(hash, keys)
            }
            _ => Self::List(Seq::EMPTY),
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::List(items) => items.len(),
            Self::Map(_, keys) => keys.len(),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The key at `position`, which in a list is that position.
    #[inline]
    pub fn key(&self, position: usize) -> Value<'a> {
        match self {
            Self::List(_) => Number::from(position).into(),
            Self::Map(_, keys) => keys.get(position).cloned().unwrap_or_default().into(),
        }
    }

    /// The value at `position`, which is missing past the end.
    #[inline]
    pub fn value(&self, env: &Env<'a>, position: usize) -> Value<'a> {
        match self {
            Self::List(items) => items.get(position),
            Self::Map(hash, keys) => keys
                .get(position)
                .map_or(Value::Missing, |key| hash.get(env, key)),
        }
    }
}

/// A value as a condition.
#[inline]
pub fn is_true<'a>(env: &Env<'a>, value: Value<'a>) -> Result<bool> {
    Ok(match value {
        Value::Seq(_) | Value::Hash(_) => count(env, value)? > 0,
        scalar => Scalar::from(scalar).is_true(),
    })
}

/// An index as a position. A negative one is past the end of any list.
#[inline]
pub fn position(index: &Number) -> usize {
    usize::try_from(index.to_i64_saturating()).unwrap_or(usize::MAX)
}

/// `target.key` or `target[key]`.
#[inline]
pub fn member<'a>(env: &Env<'a>, target: Value<'a>, key: Scalar<'a>) -> Result<Value<'a>> {
    Ok(match (target, key) {
        (Value::Hash(hash), Scalar::Number(index)) => numbered_entry(env, hash, index)?,
        (Value::Hash(hash), key) => {
            let key = key.into_text(env)?;
            env.steps_for_text(key.len())?;
            hash.get(env, &key)
        }
        (Value::Seq(items), Scalar::Number(index)) => items.get(position(&index)),
        (Value::Seq(items), Scalar::Text(digits)) if !digits.starts_with('+') => {
            env.steps_for_text(digits.len())?;
            items.get(digits.parse().unwrap_or(usize::MAX))
        }
        _ => Value::Missing,
    })
}

/// The entry whose key spells `index`, or else the one at that position.
fn numbered_entry<'a>(env: &Env<'a>, hash: Hash<'a>, index: Number) -> Result<Value<'a>> {
    let position = position(&index);
    match hash.get(env, &Scalar::Number(index).into_text(env)?) {
        Value::Missing => Ok(Members::of(env, hash.into())?.value(env, position)),
        found => Ok(found),
    }
}

#[inline]
pub fn count<'a>(env: &Env<'a>, value: Value<'a>) -> Result<i64> {
    Ok(match value {
        Value::Seq(items) => items.len(),
        Value::Hash(hash) => hash.len(env)?,
        _ => 0,
    } as i64)
}

#[inline]
pub fn default_text<'a>(_: &Env<'a>, text: Text<'a>, default: Text<'a>) -> Result<Text<'a>> {
    Ok(if text.is_empty() { default } else { text })
}

#[inline]
pub fn default<'a>(env: &Env<'a>, value: Value<'a>, default: Text<'a>) -> Result<Value<'a>> {
    Ok(if empty(env, value.clone())? {
        default.into()
    } else {
        value
    })
}

#[inline]
pub fn empty<'a>(env: &Env<'a>, value: Value<'a>) -> Result<bool> {
    Ok(match value {
        Value::Bool(_) | Value::Number(_) | Value::Date(_) => false,
        Value::Text(text) => text.is_empty(),
        other => count(env, other)? == 0,
    })
}

pub fn range<'a>(
    env: &Env<'a>,
    value: Value<'a>,
    first: Scalar<'a>,
    second: Option<Scalar<'a>>,
) -> Result<Value<'a>> {
    if !matches!(value, Value::Seq(_) | Value::Hash(_)) {
        return Ok(value);
    }
    let (start, end) = match second {
        Some(end) => (first.into_count(env)?, end.into_count(env)?),
        None => (0, first.into_count(env)?),
    };
    let members = Members::of(env, value)?;
    let positions = start..end.min(members.len());
    env.admit_sequence(positions.len())?;
    env.steps(positions.len())?;
    if start == 0 && matches!(members, Members::List(_)) {
        let items = positions.map(|position| members.value(env, position));
        return Ok(items.collect::<Seq<'a>>().into());
    }
    // Only a map can keep the indexes of a list's later items.
    let entries = positions.map(|position| {
        let key = Scalar::from(members.key(position)).into_text(env)?;
        Ok((
            key,
            members.value(env, position).given().unwrap_or(Value::NULL),
        ))
    });
    entries.collect::<Result<Hash<'a>>>().map(Value::from)
}

#[inline]
pub fn raw<'a>(_: &Env<'a>, value: Value<'a>) -> Result<Value<'a>> {
    Ok(value)
}

#[inline]
pub fn idle_modifier<'a>(_: &Env<'a>, value: Value<'a>, _name: Text<'a>) -> Result<Value<'a>> {
    Ok(value)
}

/// What some modifiers for text do with a list or a map.
#[inline]
pub fn unchanged<'a>(
    _: &Env<'a>,
    value: Value<'a>,
    _parameters: Vec<Value<'a>>,
) -> Result<Value<'a>> {
    Ok(value)
}
