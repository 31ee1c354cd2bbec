//! Exact decimal numbers, and Java's `DecimalFormat`.
