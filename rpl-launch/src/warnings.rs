//! A launch's warnings, grouped by place.

use rpl_runtime::warnings::Warning;

/// Evaluated texts could otherwise name places without end.
const MOST_PLACES: usize = 1000;

/// One place's [`Warning`], with the rows that had it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowsWarning {
    /// The warning as the first row had it.
    pub warning: Warning,
    /// How many rows had it.
    pub rows: u64,
    /// The first of them, from 1.
    pub first_row: u64,
}

/// Sorted by place, and then by kind.
#[derive(Default)]
pub(crate) struct Warnings(pub(crate) Vec<RowsWarning>);

impl Warnings {
    pub(crate) fn add(&mut self, new: RowsWarning) {
        let key = (new.warning.place(), new.warning.kind());
        let found = (self.0)
            .binary_search_by_key(&key, |known| (known.warning.place(), known.warning.kind()));
        match found {
            Ok(index) => {
                let known = &mut self.0[index];
                let rows = known.rows + new.rows;
                if new.first_row < known.first_row {
                    *known = new;
                }
                known.rows = rows;
            }
            Err(index) if self.0.len() < MOST_PLACES => self.0.insert(index, new),
            Err(_) => {}
        }
    }
}
