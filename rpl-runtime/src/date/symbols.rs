//! A locale's names, patterns and calendar rules.

use super::calendar::WeekRule;
use super::era::{Eras, MOST_ERAS};

/// Names in their short and their long form.
pub(super) type Names<const N: usize> = [[&'static str; N]; 2];

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Symbols {
    /// Months as they are written inside a date.
    pub months: Names<12>,
    /// Months as they are written alone, which some languages inflect differently.
    pub standalone_months: Names<12>,
    /// From Sunday.
    pub weekdays: Names<7>,
    /// Empty past the last era.
    pub era_names: Names<MOST_ERAS>,
    pub day_halves: [&'static str; 2],
    /// Indexed by `Format::Standard`.
    pub patterns: [&'static str; 24],
    pub eras: Eras,
    pub weeks: WeekRule,
    /// The first of the ten digits.
    pub zero: char,
    /// What comes before and after a negative number.
    pub negative: [&'static str; 2],
    /// The number of the language's table of zone names.
    pub zone_names: usize,
}

#[rustfmt::skip]
const ENGLISH_MONTHS: Names<12> = [
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
    [
        "January", "February", "March", "April", "May", "June", "July", "August", "September",
        "October", "November", "December",
    ],
];

/// Spelt out, so that the default style does not need the table of locales.
#[rustfmt::skip]
pub(super) static EN_US: Symbols = Symbols {
    months: ENGLISH_MONTHS,
    standalone_months: ENGLISH_MONTHS,
    weekdays: [
        ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
        ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"],
    ],
    era_names: [["BC", "AD", "", "", "", ""]; 2],
    day_halves: ["AM", "PM"],
    patterns: [
        "M/d/yy", "MMM d, yyyy", "MMMM d, yyyy", "EEEE, MMMM d, yyyy",
        "h:mm a", "h:mm:ss a", "h:mm:ss a z", "h:mm:ss a z",
        "M/d/yy h:mm a", "M/d/yy h:mm:ss a", "M/d/yy h:mm:ss a z", "M/d/yy h:mm:ss a z",
        "MMM d, yyyy h:mm a", "MMM d, yyyy h:mm:ss a",
        "MMM d, yyyy h:mm:ss a z", "MMM d, yyyy h:mm:ss a z",
        "MMMM d, yyyy h:mm a", "MMMM d, yyyy h:mm:ss a",
        "MMMM d, yyyy h:mm:ss a z", "MMMM d, yyyy h:mm:ss a z",
        "EEEE, MMMM d, yyyy h:mm a", "EEEE, MMMM d, yyyy h:mm:ss a",
        "EEEE, MMMM d, yyyy h:mm:ss a z", "EEEE, MMMM d, yyyy h:mm:ss a z",
    ],
    weeks: WeekRule { first_day: 0, minimal_days: 1 },
    eras: Eras::Common,
    zero: '0',
    negative: ["-", ""],
    zone_names: 0,
};
