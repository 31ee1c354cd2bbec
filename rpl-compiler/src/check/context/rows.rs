//! The text in a data source's rows, which a template may evaluate.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rpl_runtime::data::csv::{Options, Reader, Row};
use rpl_runtime::{Data, Fields};

/// Of a column's cells without markup, this many different ones are kept.
const MOST_PLAIN_CELLS: usize = 1_000;

/// The rows that a context file holds or names. They are read when they are first needed.
#[derive(Clone, Debug)]
pub(in crate::check) struct Rows {
    /// The source's entry in the context file.
    source: Fields,
    folder: PathBuf,
    columns: OnceLock<BTreeMap<String, Cells>>,
}

/// The different texts in one column.
#[derive(Clone, Debug, Default)]
pub(in crate::check) struct Cells {
    /// Each with the first row that has it, counted from 1.
    pub texts: Vec<(usize, String)>,
    /// Whether any of them has markup.
    pub has_markup: bool,
    seen: HashSet<String>,
}

impl Cells {
    fn add(&mut self, row: usize, text: &str) {
        let is_markup = has_markup(text);
        let is_wanted = is_markup || (!text.is_empty() && self.texts.len() < MOST_PLAIN_CELLS);
        if is_wanted && self.seen.insert(text.to_owned()) {
            self.has_markup |= is_markup;
            self.texts.push((row, text.to_owned()));
        }
    }
}

/// Whether `?exec` would do more with `text` than print it.
pub(in crate::check) fn has_markup(text: &str) -> bool {
    let openers = ["${", "#{", "<#", "<@", "</#", "</@"];
    openers.iter().any(|opener| text.contains(opener))
}

impl Rows {
    /// The rows of `source`, whose paths start at `folder`.
    pub(super) fn new(source: &Fields, folder: &Path) -> Self {
        Self {
            source: source.clone(),
            folder: folder.to_owned(),
            columns: OnceLock::new(),
        }
    }

    /// The cells of the column that templates call `alias`. Those of a database are not read.
    pub fn cells(&self, alias: &str) -> Option<&Cells> {
        let stored = match self.source.get("columns") {
            Some(Data::Map(columns)) => match columns.get(alias)? {
                Data::Map(details) => details.get("column").and_then(Data::as_str),
                _ => None,
            },
            _ => None,
        };
        let columns = self.columns.get_or_init(|| {
            let mut columns = BTreeMap::new();
            self.read_inline(&mut columns);
            // The launch reports a file that cannot be read.
            _ = self.read_csv(&mut columns);
            columns
        });
        let name = stored.unwrap_or(alias);
        // A file's header may be in another letter case.
        let mut alike = columns
            .iter()
            .filter(|(known, _)| known.eq_ignore_ascii_case(name));
        columns.get(name).or_else(|| Some(alike.next()?.1))
    }

    fn read_inline(&self, columns: &mut BTreeMap<String, Cells>) {
        let Some(Data::List(rows)) = self.source.get("rows") else {
            return;
        };
        for (number, row) in (1..).zip(rows) {
            let Data::Map(cells) = row else { continue };
            for (name, cell) in cells.iter() {
                let column = columns.entry(name.to_owned()).or_default();
                column.add(number, cell.as_str().unwrap_or_default());
            }
        }
    }

    fn read_csv(&self, columns: &mut BTreeMap<String, Cells>) -> Option<()> {
        let text = |key| self.source.get(key).and_then(Data::as_str);
        let header_line = self.source.get("header-line").and_then(Data::as_number);
        let options = Options {
            encoding: text("encoding").map(str::to_owned),
            delimiter: text("delimiter").and_then(|it| it.bytes().next()),
            header_line: header_line.and_then(|line| line.to_string().parse().ok()),
        };
        let file = std::fs::File::open(self.folder.join(text("csv")?)).ok()?;
        let (mut reader, mut row) = (Reader::new(file, &options).ok()?, Row::default());
        let mut cells = vec![Cells::default(); reader.columns().len()];
        for number in 1.. {
            if !reader.read_row(&mut row).unwrap_or(false) {
                break;
            }
            for (column, text) in cells.iter_mut().zip(row.iter()) {
                column.add(number, text);
            }
        }
        columns.extend(reader.columns().iter().cloned().zip(cells));
        Some(())
    }
}
