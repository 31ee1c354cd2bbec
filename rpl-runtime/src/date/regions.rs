//! The table of named zones and their changes of offset.
//!
//! It holds what `java.util.TimeZone` answers rather than coming from chrono-tz, because the two
//! disagree: Java applies today's standard offset before 1900, which is where the NULL date lies,
//! keeps daylight saving going for ever, never has a negative saving, and knows ids such as `PST`.
//! A binary table also costs nothing to compile.

use super::calendar::{Civil, DAY, MINUTE, SECOND, gregorian_day};
use super::cell;
use super::zone::Offset;
use std::fmt;
use std::sync::LazyLock;

/// A line for each zone, sorted: id, first period, number of periods, saving, whether it repeats.
static ZONES: &str = include_str!("data/zones.txt");
static PERIODS: &[u8] = include_bytes!("data/zone-periods.bin");

static REGIONS: LazyLock<Vec<Region>> =
    LazyLock::new(|| ZONES.lines().enumerate().map(Region::read).collect());

/// In seconds.
const HALF_A_YEAR: i64 = 15_778_476;

/// A named zone.
#[derive(Eq)]
pub(super) struct Region {
    id: &'static str,
    /// Its place in the table.
    pub index: usize,
    /// What daylight saving adds today, in milliseconds.
    pub saving: i64,
    periods: &'static [Period],
    /// Whether clocks go on changing each year after the last period.
    repeats: bool,
}

/// Little-endian, from the top: the first second (36 bits), the standard offset in seconds (18)
/// and the saving in minutes (10).
type Period = [u8; 8];

fn first_second(period: &Period) -> i64 {
    i64::from_le_bytes(*period) >> 28
}

fn offset_in(period: &Period) -> Offset {
    let bits = i64::from_le_bytes(*period);
    Offset {
        standard: (bits << 36 >> 46) * SECOND,
        saving: (bits << 54 >> 54) * MINUTE,
    }
}

impl Region {
    pub fn all() -> &'static [Self] {
        &REGIONS
    }

    pub fn named(id: &str) -> Option<&'static Self> {
        let all = Self::all();
        all.binary_search_by_key(&id, |region| region.id)
            .ok()
            .map(|index| &all[index])
    }

    fn read((index, line): (usize, &'static str)) -> Self {
        let cells = &mut line.split('\t');
        let id = cells.next().unwrap_or_default();
        let periods = &PERIODS.as_chunks().0[cell(cells)..][..cell(cells)];
        Self {
            id,
            index,
            periods,
            saving: cell(cells),
            repeats: cell(cells),
        }
    }

    pub fn offset(&self, instant: i64) -> Offset {
        self.search(instant, first_second)
    }

    pub fn offset_at_wall(&self, wall: i64) -> Offset {
        self.search(wall, |period| {
            first_second(period) + offset_in(period).total() / SECOND
        })
    }

    fn search(&self, time: i64, start: impl Fn(&Period) -> i64) -> Offset {
        let (periods, end) = (
            self.periods,
            first_second(&self.periods[self.periods.len() - 1]),
        );
        let mut second = time.div_euclid(SECOND);
        if self.repeats && second > end {
            second = in_matching_year(second, end);
        }
        // Recent dates are in the last period, or two periods a year before it.
        let back = (end - second).max(0) / HALF_A_YEAR;
        let guess = (periods.len() - 1).saturating_sub(back as usize);
        for index in [1, 0, 2].map(|early| guess.saturating_sub(early)) {
            let has_started = |period| start(period) <= second;
            if has_started(&periods[index]) && !periods.get(index + 1).is_some_and(has_started) {
                return offset_in(&periods[index]);
            }
        }
        offset_in(&periods[periods[1..].partition_point(|period| start(period) <= second)])
    }
}

/// Moves `second` to the last year before `end` whose days fall on the same weekdays, and whose
/// clocks therefore change on the same days. Years start in March, so leap days do not matter.
#[cold]
fn in_matching_year(second: i64, end: i64) -> i64 {
    const SECONDS_A_DAY: i64 = DAY / SECOND;
    let march_year = |second: i64| {
        let civil = Civil::gregorian(second.div_euclid(SECONDS_A_DAY));
        civil.year - i64::from(civil.month < 3)
    };
    let march = gregorian_day(march_year(second), 3, 1);
    let mut shifts = (0..march_year(end))
        .rev()
        .map(|year| march - gregorian_day(year, 3, 1));
    second - shifts.find(|days| days % 7 == 0).unwrap_or(0) * SECONDS_A_DAY
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl fmt::Debug for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.id)
    }
}
