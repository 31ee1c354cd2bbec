//! What each language calls the time zones.

use super::regions::Region;
use super::symbols::Names;
use std::sync::{LazyLock, OnceLock};

/// A table for each language, with blank lines between. A row is the long and the short standard
/// name, the same for daylight saving time, and the numbers of the zones that go by them.
static SOURCE: &str = include_str!("data/zone-names.txt");

static TABLES: LazyLock<Vec<(&str, OnceLock<Table>)>> = LazyLock::new(|| {
    SOURCE
        .split("\n\n")
        .map(|text| (text, OnceLock::new()))
        .collect()
});

/// A zone's names in standard and in daylight saving time.
pub(super) type ZoneNames = Names<2>;

/// One language's names.
pub(super) struct Table {
    /// Each set of names with the number of the first zone that has it, in the order that Java tries them.
    pub rows: Vec<(ZoneNames, usize)>,
    row_of_region: Vec<Option<usize>>,
}

impl Table {
    pub fn numbered(number: usize) -> &'static Self {
        let (text, table) = &TABLES[number];
        table.get_or_init(|| Self::read(text))
    }

    pub fn names(&self, region: &Region) -> Option<&ZoneNames> {
        Some(&self.rows[(*self.row_of_region.get(region.number?)?)?].0)
    }

    fn read(text: &'static str) -> Self {
        let mut table = Self {
            rows: Vec::new(),
            row_of_region: Vec::new(),
        };
        for line in text.lines() {
            let mut cells = line.split('\t');
            let [long, short, long_saving, short_saving] =
                std::array::from_fn(|_| cells.next().unwrap_or_default());
            let zones: Vec<usize> = cells.filter_map(|cell| cell.parse().ok()).collect();
            for &zone in &zones {
                let length = table.row_of_region.len().max(zone + 1);
                table.row_of_region.resize(length, None);
                table.row_of_region[zone] = Some(table.rows.len());
            }
            table
                .rows
                .push(([[short, short_saving], [long, long_saving]], zones[0]));
        }
        table
    }
}
