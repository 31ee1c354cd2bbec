//! Dates, time zones, and Java's `SimpleDateFormat`.
