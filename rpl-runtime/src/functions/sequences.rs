//! Built-ins for sequences. The generic ones also serve compiled code whose items are typed.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::locale::Collator;
use crate::number::Number;
use crate::operators::{self, loosely_equals};
use crate::output::Out;
use crate::value::{Hash, Seq, Text};
use crate::{Env, Error, Result, Value};

declare! {
    /// The number of items.
    Builtin "size" => size(Sequence) -> Int,
        example "${['tea', 'jam']?size}" => "2";
    /// The number of keys.
    Builtin "size" => hash_size(Mapping) -> Int,
        example "${{'tea': 3}?size}" => "1";
    /// The first item; missing if there is none.
    Builtin "first" => first(Sequence) -> Item,
        example "${(4..9)?first}" => "4";
    /// The last item; missing if there is none.
    Builtin "last" => last(Sequence) -> Item,
        example "${(4..9)?last}" => "9";
    /// The items from last to first.
    Builtin "reverse" => reverse(Sequence) -> SameItems,
        example "${(1..3)?reverse?join('')}" => "321";
    /// Rows of so many items. With a second argument, the last row is filled up with it.
    Builtin "chunk" => chunk(Sequence, Int, Optional<Any>) -> Chunks,
        example "<#list (1..5)?chunk(3, '-') as row>[${row?join('')}]</#list>" => "[123][45-]";
    /// The items as one string: with a separator, another before the last item, a text for no items, and a suffix.
    Builtin "join" => join(Sequence, Printable, Optional<Printable>, Optional<Printable>, Optional<Printable>) -> Written,
        example "${['tea', 'jam', 'rye']?join(', ', ' or ', 'nothing', '?')}" => "tea, jam or rye?";
    /// Whether an item equals the argument. Items of another type do not.
    Builtin "seq_contains" => seq_contains(Sequence, Guarded) -> Bool,
        example "${[1, '2']?seq_contains(2)?string}" => "false";
    /// The position of the first equal item, at or after a start; or -1.
    Builtin "seq_index_of" => seq_index_of(Sequence, Guarded, Optional<Int>) -> Int,
        example "${['a', 'b', 'a']?seq_index_of('a', 1)}" => "2";
    /// The position of the last equal item, at or before a start; or -1.
    Builtin "seq_last_index_of" => seq_last_index_of(Sequence, Guarded, Optional<Int>) -> Int,
        example "${['a', 'b', 'a']?seq_last_index_of('a', 1)}" => "0";
    /// The items in ascending order, strings as the locale sorts them. All must have one type.
    Builtin "sort" => sort(Sequence) -> SameItems,
        example "${['rye', 'Tea', 'jam']?sort?join(' ')}" => "jam rye Tea";
    /// Hashes in ascending order of a key, or of a sequence of keys that leads further in.
    Builtin "sort_by" => sort_by(Sequence, Any) -> SameItems,
        example "${[{'n': 5}, {'n': 2}]?sort_by('n')?first.n}" => "2";
    /// The first of each set of equal items, in order.
    Builtin "unique" => unique(Sequence) -> SameItems,
        example "${[3, 1, 3.0, '3']?unique?size}" => "3";
}

#[inline]
pub fn size(_: &Env<'_>, items: Seq<'_>) -> Result<i64> {
    Ok(items.len() as i64)
}

pub fn hash_size<'a>(env: &Env<'a>, hash: Hash<'a>) -> Result<i64> {
    Ok(hash.len(env)? as i64)
}

pub fn first<'a>(_: &Env<'a>, items: Seq<'a>) -> Result<Value<'a>> {
    Ok(items.get(0))
}

pub fn last<'a>(_: &Env<'a>, items: Seq<'a>) -> Result<Value<'a>> {
    Ok(items.get(items.len().saturating_sub(1)))
}

pub fn reverse<'a>(env: &Env<'a>, items: Seq<'a>) -> Result<Seq<'a>> {
    Ok(items.to_vec(env)?.into_iter().rev().collect())
}

/// Cuts `items` into rows of `size`.
pub fn rows_of<T>(items: &[T], size: i64) -> Result<std::slice::Chunks<'_, T>> {
    match usize::try_from(size) {
        Ok(size @ 1..) => Ok(items.chunks(size)),
        _ => Err(Error::new(format!(
            "a chunk holds at least 1 item, not {size}"
        ))),
    }
}

pub fn chunk<'a>(
    env: &Env<'a>,
    items: Seq<'a>,
    size: i64,
    filler: Option<Value<'a>>,
) -> Result<Seq<'a>> {
    let items = items.to_vec(env)?;
    let mut rows = Vec::with_capacity(rows_of(&items, size)?.len());
    let (mut items, size) = (items.into_iter(), size as usize);
    while items.len() > 0 {
        let mut row: Vec<_> = items.by_ref().take(size).collect();
        if let Some(filler) = &filler {
            env.admit_sequence(size)?;
            env.steps(size)?;
            row.resize(size, filler.clone());
        }
        let row = Seq::from(row).into();
        env.steps_for_item(&row)?;
        rows.push(row);
    }
    env.admit_container(Seq::from(rows))?.into_seq()
}

pub fn join<'a>(
    env: &Env<'a>,
    out: &mut Out,
    items: Seq<'a>,
    separator: Text<'a>,
    last_separator: Option<Text<'a>>,
    if_empty: Option<Text<'a>>,
    suffix: Option<Text<'a>>,
) -> Result<()> {
    let mut items = items.to_vec(env)?;
    items.retain(|item| !matches!(item, Value::Missing));
    let Some(last) = items.len().checked_sub(1) else {
        return out.str(&if_empty.unwrap_or_default());
    };
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.str(
                last_separator
                    .as_ref()
                    .filter(|_| position == last)
                    .unwrap_or(&separator),
            )?;
        }
        match item {
            Value::Bool(truth) => out.str(&super::general::boolean_word(env, truth)?)?,
            item => item.print(env, out)?,
        }
    }
    out.str(&suffix.unwrap_or_default())
}

fn search<'a>(
    env: &Env<'a>,
    items: &Seq<'a>,
    wanted: &Value<'a>,
    positions: impl Iterator<Item = usize>,
) -> Result<i64> {
    for position in positions {
        env.steps(1)?;
        if loosely_equals(env, &items.get(position), wanted)? {
            return Ok(position as i64);
        }
    }
    Ok(-1)
}

pub fn seq_contains<'a>(env: &Env<'a>, items: Seq<'a>, wanted: Value<'a>) -> Result<bool> {
    Ok(seq_index_of(env, items, wanted, None)? >= 0)
}

pub fn seq_index_of<'a>(
    env: &Env<'a>,
    items: Seq<'a>,
    wanted: Value<'a>,
    start: Option<i64>,
) -> Result<i64> {
    let start = usize::try_from(start.unwrap_or(0)).unwrap_or(0);
    search(env, &items, &wanted, start..items.len())
}

pub fn seq_last_index_of<'a>(
    env: &Env<'a>,
    items: Seq<'a>,
    wanted: Value<'a>,
    start: Option<i64>,
) -> Result<i64> {
    let end = start.map_or(usize::MAX, |start| {
        usize::try_from(start).map_or(0, |start| start + 1)
    });
    search(env, &items, &wanted, (0..end.min(items.len())).rev())
}

/// Sorts `items` by their keys, which must all have the type of the first. Equal ones keep their order.
fn sorted<'a>(
    env: &Env<'a>,
    items: Vec<Value<'a>>,
    key: impl Fn(&Value<'a>) -> Result<Value<'a>>,
) -> Result<Vec<Value<'a>>> {
    // An untyped NULL passes for text, a number or a date, so the first real key decides.
    let sample = items.iter().map(&key).find(|key| {
        !key.as_ref()
            .is_ok_and(|key| key.is_number() && key.is_text())
    });
    match sample.transpose()? {
        None => Ok(items),
        Some(sample) if sample.is_text() => {
            sorted_by_text(env, items, |item| key(item)?.into_text())
        }
        Some(sample) if sample.is_number() => {
            sorted_by(env, items, |item| key(item)?.into_number())
        }
        Some(sample) if sample.is_date() => sorted_by(env, items, |item| {
            Ok(env.date(key(item)?.into_date()?).millis())
        }),
        Some(sample) if sample.is_bool() => sorted_by(env, items, |item| key(item)?.into_bool()),
        Some(sample) => Err(sample.mismatch("strings, numbers, dates or booleans to sort by")),
    }
}

/// Sorts `items` by keys that have an order of their own.
pub fn sorted_by<T, K: Ord>(
    env: &Env<'_>,
    items: Vec<T>,
    key: impl Fn(&T) -> Result<K>,
) -> Result<Vec<T>> {
    env.steps(items.len() * 4)?;
    let mut keyed = Vec::with_capacity(items.len());
    for item in items {
        keyed.push((key(&item)?, item));
    }
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(keyed.into_iter().map(|(_, item)| item).collect())
}

/// Sorts `items` by strings, as the locale does.
pub fn sorted_by_text<'a, T>(
    env: &Env<'a>,
    items: Vec<T>,
    key: impl Fn(&T) -> Result<Text<'a>>,
) -> Result<Vec<T>> {
    let collator = Collator::new(&env.settings().locale);
    sorted_by(env, items, |item| {
        let text = key(item)?;
        env.steps(text.len() / 4)?;
        Ok(collator.key(&text))
    })
}

pub fn sort<'a>(env: &Env<'a>, items: Seq<'a>) -> Result<Seq<'a>> {
    sorted(env, items.to_vec(env)?, |item| Ok(item.clone()))
        .map(Seq::from)
        .map_err(unsortable)
}

pub fn sort_by<'a>(env: &Env<'a>, items: Seq<'a>, key: Value<'a>) -> Result<Seq<'a>> {
    let path = if key.is_text() {
        vec![key]
    } else {
        key.into_seq()?.to_vec(env)?
    };
    let path = path
        .into_iter()
        .map(Value::into_text)
        .collect::<Result<Vec<_>>>()?;
    let key = |item: &Value<'a>| match &path[..] {
        [name] => operators::field(env, item, name),
        path => path.iter().try_fold(item.clone(), |value, name| {
            operators::field(env, &value, name)
        }),
    };
    sorted(env, items.to_vec(env)?, key)
        .map(Seq::from)
        .map_err(unsortable)
}

/// A missing key is a fault in the data, not a missing result for `(...)!` to cover.
fn unsortable(error: Error) -> Error {
    if error.is_missing() {
        Error::new("an item has no value to sort by")
    } else {
        error
    }
}

pub fn unique<'a>(env: &Env<'a>, items: Seq<'a>) -> Result<Seq<'a>> {
    #[derive(PartialEq, Eq, std::hash::Hash)]
    enum Key<'a> {
        Text(Text<'a>),
        Number(Number),
        Date(i64, u8),
        Bool(bool),
    }
    #[expect(
        clippy::mutable_key_type,
        reason = "the cursor of a text is not hashed or compared"
    )]
    let mut seen = foldhash::HashSet::default();
    let mut kept = Vec::new();
    for item in items.to_vec(env)? {
        let key = match item.clone() {
            value if value.is_text() => {
                let text = value.into_text()?;
                env.steps_for_text(text.len())?;
                Some(Key::Text(text))
            }
            value if value.is_number() => Some(Key::Number(value.into_number()?)),
            value if value.is_date() => {
                let date = env.date(value.into_date()?);
                Some(Key::Date(date.millis(), date.kind() as u8))
            }
            Value::Bool(truth) => Some(Key::Bool(truth)),
            _ => None,
        };
        if key.is_none_or(|key| seen.insert(key)) {
            kept.push(item);
        }
    }
    Ok(kept.into())
}
