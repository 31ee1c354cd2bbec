//! docs/limits.md has every limit, with its default.

use std::collections::BTreeMap;

use rpl::{Context, Limits};

/// The rows of the first table: `| `name` | 16 MiB | ... |`.
fn documented() -> BTreeMap<String, u64> {
    let row = |line: &str| {
        let mut cells = line.strip_prefix("| `")?.split('|').map(str::trim);
        let (name, default) = (cells.next()?.strip_suffix('`')?, cells.next()?);
        let (digits, unit) = default
            .strip_suffix(" MiB")
            .map_or((default, 1), |mebibytes| (mebibytes, 1 << 20));
        Some((
            name.to_owned(),
            digits.replace(',', "").parse::<u64>().ok()? * unit,
        ))
    };
    include_str!("../../docs/limits.md")
        .lines()
        .filter_map(row)
        .collect()
}

#[test]
fn the_table_is_complete_and_right() {
    let defaults = format!("{:#?}", Limits::default());
    let field = |line: &str| {
        let (name, value) = line.trim().strip_suffix(',')?.split_once(": ")?;
        Some((name.to_owned(), value.parse().unwrap()))
    };
    let limits: BTreeMap<_, _> = defaults.lines().filter_map(field).collect();
    assert_eq!(documented(), limits);
}

#[test]
fn the_context_file_sets_each() {
    for name in documented().keys() {
        let json = format!(r#"{{"limits": {{"{name}": 7}}}}"#);
        let context = Context::from_json(&json, ".".as_ref()).unwrap();
        let limits = format!("{:#?}", context.limits());
        assert!(limits.contains(&format!(" {name}: 7,")), "{name}");
    }
}
