//! The index of one lookup column.

use std::hash::BuildHasher;
use std::ops::Range;

use super::Comparison;
use super::row::Cell;
use super::search::{DAY, Key};
use crate::date::Zone;
use crate::names::is_same;

pub(super) struct Index {
    /// The rows that are not NULL, by their keys and then in the table's order.
    pub order: Vec<u32>,
    /// Where in `order` the key with a hash stands, which spares most lookups a binary search.
    runs: foldhash::HashMap<u64, Range<u32>>,
}

/// One column of a table.
#[derive(Clone, Copy)]
pub(super) struct Cells<'c> {
    /// The table's cells, from the column's first.
    pub cells: &'c [Cell],
    pub width: usize,
}

impl<'c> Cells<'c> {
    fn get(self, row: u32) -> &'c Cell {
        &self.cells[row as usize * self.width]
    }

    fn key(self, row: u32) -> Option<Key<'c>> {
        Key::of_cell(self.get(row), &Zone::UTC)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hash(hasher: &impl BuildHasher, key: &Key<'_>) -> u64 {
    match key {
        Key::Text(text) => hasher.hash_one(text.as_bytes()),
        other => hasher.hash_one(other),
    }
}

impl Index {
    pub fn new(cells: Cells<'_>, rows: u32) -> Self {
        let mut order: Vec<u32> = (0..rows).filter(|row| cells.key(*row).is_some()).collect();
        order.sort_by_key(|row| cells.key(*row));
        let mut runs = foldhash::HashMap::default();
        let mut start = 0;
        for run in order.chunk_by(|left, right| cells.key(*left) == cells.key(*right)) {
            let end = start + run.len() as u32;
            if let Some(key) = cells.key(run[0]).filter(is_exact) {
                runs.insert(hash(runs.hasher(), &key), start..end);
            }
            start = end;
        }
        Self { order, runs }
    }

    /// The rows that hold a string or a number, unless its hash is another key's too.
    #[inline]
    pub fn run(&self, cells: Cells<'_>, key: &Key<'_>) -> Option<&[u32]> {
        let Some(run) = self.runs.get(&hash(self.runs.hasher(), key)) else {
            return Some(&[]);
        };
        let rows = &self.order[run.start as usize..run.end as usize];
        let holds_key = match (cells.get(*rows.first()?), key) {
            (Cell::Text(found), Key::Text(text)) => is_same(found, text),
            (Cell::Number(found), Key::Number(number)) => found == number,
            _ => false,
        };
        holds_key.then_some(rows)
    }

    /// The part of `order` that holds every row which can pass.
    pub fn span(&self, cells: Cells<'_>, comparison: Comparison, key: &Key<'_>) -> Range<usize> {
        if comparison == Comparison::Equal && is_exact(key) {
            match self.runs.get(&hash(self.runs.hasher(), key)) {
                None => return 0..0,
                Some(run) if cells.key(self.order[run.start as usize]).as_ref() == Some(key) => {
                    return run.start as usize..run.end as usize;
                }
                Some(_) => {}
            }
        }
        // Dates are sorted as in UTC. Another zone moves an instant, or the start of its day.
        let (low, high) = match *key {
            Key::Instant(millis) => (
                Key::Instant(millis.saturating_sub(2 * DAY)),
                Key::Instant(millis.saturating_add(2 * DAY)),
            ),
            Key::TimeOfDay(_) => return 0..self.order.len(),
            _ => (key.clone(), key.clone()),
        };
        let start = || {
            self.order
                .partition_point(|row| cells.key(*row).as_ref() < Some(&low))
        };
        let end = || {
            self.order
                .partition_point(|row| cells.key(*row).as_ref() <= Some(&high))
        };
        match comparison {
            Comparison::Equal => start()..end(),
            Comparison::Less | Comparison::LessOrEqual => 0..end(),
            Comparison::Greater | Comparison::GreaterOrEqual => start()..self.order.len(),
        }
    }
}

/// Whether the key means the same in every time zone.
pub(super) fn is_exact(key: &Key<'_>) -> bool {
    !matches!(key, Key::Instant(_) | Key::TimeOfDay(_))
}
