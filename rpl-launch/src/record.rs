//! What a launch itself reads from a record.

use rpl_runtime::error::quoted;
use rpl_runtime::value::Hash;
use rpl_runtime::{Record, Value};
use twox_hash::XxHash3_64;

use crate::Error;

/// Records that share parts can be cyclic.
const MOST_DEPTH: usize = 16;

/// The text of a string or number field, or of `outer.inner`. A NULL is empty.
pub(crate) fn field_text(record: &dyn Record, path: &str) -> Result<String, Error> {
    let nested = || {
        let start = Value::Hash(Hash::Borrowed(record));
        path.split('.').try_fold(start, |value, name| match value {
            Value::Hash(Hash::Borrowed(record)) => record.field(name),
            _ => None,
        })
    };
    let cause = match record.field(path).or_else(nested) {
        Some(Value::Text(text)) => return Ok(text.into_string()),
        Some(Value::Number(number)) => return Ok(number.to_string()),
        Some(Value::Null(_)) => return Ok(String::new()),
        Some(other) => format!(
            "the field {} is {}, not text",
            quoted(path),
            other.describe()
        ),
        None => format!(
            "there is no field {}; the fields are {}",
            quoted(path),
            record.field_names().join(", ")
        ),
    };
    Err(Error::input(cause))
}

/// Stands for a row's number and content, so that a resumed launch can tell that its list is the
/// same. Stored launches hold sums of these: a change here needs a new version of the state.
pub(crate) fn digest(row: u64, record: Option<&dyn Record>) -> u64 {
    let content = record.map_or(0, |record| {
        digest_of(&Value::Hash(Hash::Borrowed(record)), 0)
    });
    mix(row, content)
}

fn mix(left: u64, right: u64) -> u64 {
    XxHash3_64::oneshot([left.to_le_bytes(), right.to_le_bytes()].as_flattened())
}

fn digest_of(value: &Value<'_>, depth: usize) -> u64 {
    let of_text = |text: &str| XxHash3_64::oneshot(text.as_bytes());
    match value {
        _ if depth > MOST_DEPTH => 0,
        Value::Text(text) => of_text(text),
        Value::Bool(truth) => mix(1, u64::from(*truth)),
        Value::Number(number) => mix(2, of_text(&number.to_string())),
        Value::Date(moment) => mix(3, moment.timestamp_millis().cast_unsigned()),
        Value::Seq(items) => (0..items.len()).fold(4, |sum, index| {
            mix(sum, digest_of(&items.get(index), depth + 1))
        }),
        // A sum, since a `HashMap` lists its keys in another order in every run.
        Value::Hash(Hash::Borrowed(record)) => {
            record.field_names().iter().fold(5, |sum: u64, name| {
                let field = record.field(name).unwrap_or_default();
                sum.wrapping_add(mix(of_text(name), digest_of(&field, depth + 1)))
            })
        }
        _ => 0,
    }
}
