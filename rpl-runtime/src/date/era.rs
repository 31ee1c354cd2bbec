//! How years are counted: from Christ, from the Buddha, or by Japan's emperors.

use super::calendar::{Civil, day_number};

/// A way of counting years. Eras are numbered from the earliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Eras {
    Common,
    Buddhist,
    Japanese,
}

const BUDDHIST_LEAD: i64 = 543;

/// The first days of Meiji, Taisho, Showa, Heisei and Reiwa. Era 0 is everything before.
const REIGNS: [(i64, u32, u32); 5] = [
    (1868, 1, 1),
    (1912, 7, 30),
    (1926, 12, 25),
    (1989, 1, 8),
    (2019, 5, 1),
];

pub(super) const MOST_ERAS: usize = REIGNS.len() + 1;

/// Japanese for the first year of a reign.
pub(super) const FIRST_YEAR_OF_REIGN: &str = "元";

impl Eras {
    /// The era of a day, and its year as counted in that era.
    pub fn era_and_year(self, Civil { year, month, day }: Civil) -> (usize, i64) {
        let (era, counted) = if year > 0 { (1, year) } else { (0, 1 - year) };
        match self {
            Self::Common => (era, counted),
            Self::Buddhist => (era, counted + BUDDHIST_LEAD),
            Self::Japanese => {
                let era = REIGNS.partition_point(|&start| start <= (year, month, day));
                (era, year - years_before_reign(era))
            }
        }
    }

    /// The reverse of `era_and_year`. Without an era, the year is in the latest.
    pub fn year(self, era: Option<usize>, counted: i64) -> i64 {
        let signed = |counted| if era == Some(0) { 1 - counted } else { counted };
        match self {
            Self::Common => signed(counted),
            Self::Buddhist => signed(counted - BUDDHIST_LEAD),
            Self::Japanese => counted + years_before_reign(era.unwrap_or(REIGNS.len())),
        }
    }

    /// The year that a date without one is read in: 1970, or the same count in another era.
    pub fn default_year(self, era: Option<usize>) -> i64 {
        match (self, era) {
            (_, None) => 1970,
            (Self::Japanese, _) => self.year(era, 1),
            _ => Self::Common.year(era, 1970),
        }
    }

    /// The number of the first day of the year that holds `civil`. A new reign starts a new year.
    pub fn new_year(self, civil: Civil) -> i64 {
        let (year, month, day) = match (self, self.era_and_year(civil)) {
            (Self::Japanese, (era @ 1.., 1)) => REIGNS[era - 1],
            _ => (civil.year, 1, 1),
        };
        day_number(year, month.into(), day.into())
    }
}

fn years_before_reign(era: usize) -> i64 {
    era.checked_sub(1).map_or(0, |reign| REIGNS[reign].0 - 1)
}
