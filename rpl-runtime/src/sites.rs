//! The places in a compiled template that errors can name.
//!
//! Generated code refers to a place by its number. The table is plain text, which costs rustc
//! almost nothing, and it is read when a place is first needed.

use std::sync::OnceLock;

use crate::error::Site;

/// A compiled template's places, numbered from 0.
#[derive(Debug)]
pub struct Sites {
    /// A file's name with some of its places, each a line of the form `12:5 excerpt`.
    runs: &'static [(&'static str, &'static str)],
    parsed: OnceLock<Vec<Site<'static>>>,
}

impl Sites {
    /// The table that [`line`](Self::line) wrote.
    pub const fn new(runs: &'static [(&'static str, &'static str)]) -> Self {
        let parsed = OnceLock::new();
        Self { runs, parsed }
    }

    /// A place as the table holds it.
    pub fn line(site: &Site<'_>) -> String {
        format!("{}:{} {}\n", site.line, site.column, site.excerpt)
    }

    pub(crate) fn get(&self, number: u32) -> Site<'static> {
        let parse = |file, line: &'static str| {
            let (line, rest) = line.split_once(':')?;
            let (column, excerpt) = rest.split_once(' ')?;
            let (line, column) = (line.parse().ok()?, column.parse().ok()?);
            Some(Site::new(file, line, column, excerpt))
        };
        let all = self.parsed.get_or_init(|| {
            let run = |&(file, lines): &(&'static str, &'static str)| {
                let site = move |line| parse(file, line).unwrap_or(Site::new(file, 1, 1, ""));
                lines.split_terminator('\n').map(site)
            };
            self.runs.iter().flat_map(run).collect()
        });
        all[number as usize]
    }
}
