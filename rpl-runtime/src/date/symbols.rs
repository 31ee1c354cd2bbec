//! A locale's names, patterns and calendar rules.

use super::calendar::WeekRule;

/// Names in their short and their long form.
pub(super) type Names<const N: usize> = [[&'static str; N]; 2];

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Symbols {
    pub months: Names<12>,
    pub weekdays: Names<7>,
    pub day_halves: [&'static str; 2],
    pub patterns: [&'static str; 24],
    pub weeks: WeekRule,
}

#[rustfmt::skip]
pub(super) static EN_US: Symbols = Symbols {
    months: [
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
        [
            "January", "February", "March", "April", "May", "June", "July", "August", "September",
            "October", "November", "December",
        ],
    ],
    weekdays: [
        ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
        ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"],
    ],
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
};
