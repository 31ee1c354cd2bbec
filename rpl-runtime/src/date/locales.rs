//! The table of locales.

use super::calendar::WeekRule;
use super::cell;
use super::era::Eras;
use super::symbols::Symbols;
use crate::locale::Locale;
use std::sync::{LazyLock, OnceLock};

/// A line for each locale, sorted, the nameless root first: its name, the number of its zone
/// names, and line numbers in `SYMBOLS` in the order that `read` takes them.
static LOCALES: &str = include_str!("data/locales.txt");
/// Lists that locales share, one to a line.
static SYMBOLS: &str = include_str!("data/symbols.txt");

struct Entry {
    name: &'static str,
    cells: &'static str,
    symbols: OnceLock<Box<Symbols>>,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let lines = LOCALES.lines().filter_map(|line| line.split_once('\t'));
    lines
        .map(|(name, cells)| Entry {
            name,
            cells,
            symbols: OnceLock::new(),
        })
        .collect()
});

/// The symbols of the locale, or of its nearest parent that has any.
pub(super) fn symbols(locale: &Locale) -> &'static Symbols {
    let position = |name| ENTRIES.binary_search_by_key(&name, |entry| entry.name).ok();
    let entry = &ENTRIES[locale.fallbacks().find_map(position).unwrap_or(0)];
    entry.symbols.get_or_init(|| Box::new(read(entry.cells)))
}

fn read(cells: &'static str) -> Symbols {
    let lists: Vec<&str> = SYMBOLS.lines().collect();
    let cells = &mut cells.split('\t');
    let zone_names = cell(cells);
    let mut list = || lists[cell::<usize>(cells)];
    let months = [items(list()), items(list())];
    let standalone_months = [items(list()), items(list())];
    let weekdays = [items(list()), items(list())];
    let era_names = [items(list()), items(list())];
    let (day_halves, patterns) = (items(list()), items(list()));
    let rules = &mut list().split('\t');
    Symbols {
        months,
        standalone_months,
        weekdays,
        era_names,
        day_halves,
        patterns,
        eras: match rules.next() {
            Some("buddhist") => Eras::Buddhist,
            Some("japanese") => Eras::Japanese,
            _ => Eras::Common,
        },
        weeks: WeekRule {
            first_day: cell(rules),
            minimal_days: cell(rules),
        },
        zero: cell(rules),
        negative: std::array::from_fn(|_| rules.next().unwrap_or_default()),
        zone_names,
    }
}

fn items<const N: usize>(list: &'static str) -> [&'static str; N] {
    let mut items = list.split('\t');
    std::array::from_fn(|_| items.next().unwrap_or_default())
}
