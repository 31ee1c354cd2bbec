//! The cells of data sources that a template evaluates, as in `${row.text?exec}`.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use rpl_runtime::library::Reading;

use super::Checker;
use crate::check::context::{Cells, has_markup};
use crate::check::findings::{Event, Finding, Guards};
use crate::check::model::{Content, Symbol, Type};
use crate::diagnostics::{Diagnostic, Label};
use crate::project::File;
use crate::source::{Source, Span};
use crate::syntax::parse_expression;

/// Of one column's sound templates, this many are followed. All are parsed.
const MOST_FOLLOWED: usize = 100;
/// Of one column's broken cells, this many are reported.
const MOST_BROKEN: usize = 100;

/// A data source and one of its columns.
type Column = (Symbol, Symbol);

/// The cells that have been parsed.
#[derive(Default)]
pub(super) struct Evaluated {
    templates: HashMap<Column, Rc<[Rc<File>]>>,
    expression_errors: HashMap<Column, Rc<[Diagnostic]>>,
    columns: HashMap<*const Source, Column>,
}

impl Evaluated {
    pub fn is_cell(&self, source: &Arc<Source>) -> bool {
        self.columns.contains_key(&Arc::as_ptr(source))
    }
}

impl<'c> Checker<'c> {
    fn cells(&self, (table, column): Column) -> Option<&'c Cells> {
        let table = self
            .options
            .tables
            .as_ref()?
            .sources
            .get(self.store.name(table))?;
        table.rows.as_ref()?.cells(self.store.name(column))
    }

    /// Forgets the column of a cell that is plain text. A routine is checked again for each type
    /// of argument, and must not be for each column.
    pub(super) fn without_plain_cell(&self, mut value: Type) -> Type {
        if let Content::Cell(table, column) = value.content
            && !self.cells((table, column)).is_some_and(|it| it.has_markup)
        {
            value.content = Content::Unknown;
        }
        value
    }

    /// Checks what the built-in `name` at `span` evaluates, if `text` comes from a known column.
    pub(super) fn evaluate_cells(&mut self, name: &str, span: Span, text: Type) {
        let Content::Cell(table, column) = text.content else {
            return;
        };
        let guards = self.run.guards;
        // No recipient may ever get the row.
        self.run.guards = Guards {
            is_guarded: true,
            is_matched: true,
            ..guards
        };
        if name == "eval" {
            for error in self.expression_errors((table, column)).iter() {
                let mut diagnostic = error.clone().warning_if(true);
                diagnostic.chain = vec![Label::new(&self.run.file.source, span, "")];
                self.relocate(&mut diagnostic);
                let finding = Finding {
                    diagnostic,
                    rests_on_argument: false,
                    unset: None,
                };
                self.run.events.push((Event::Found(finding.into()), guards));
            }
        } else {
            for file in self.templates((table, column)).iter() {
                self.partly(|checker| {
                    checker.run_file(file, checker.run.namespace, span, "evaluated")
                });
            }
        }
        self.run.guards = guards;
    }

    fn cell_name(&self, (table, column): Column, row: usize) -> String {
        format!(
            "{}[{row}].{}",
            self.store.name(table),
            self.store.name(column)
        )
    }

    fn templates(&mut self, column: Column) -> Rc<[Rc<File>]> {
        if let Some(known) = self.evaluated.templates.get(&column) {
            return Rc::clone(known);
        }
        let (mut sound, mut broken) = (Vec::new(), Vec::new());
        let texts = self.cells(column).into_iter().flat_map(|it| &it.texts);
        for (row, text) in texts.filter(|(_, text)| has_markup(text)) {
            // Its relative paths start from the file that evaluates it.
            let (from, shown) = (&self.run.file.source.name, self.cell_name(column, *row));
            let file =
                self.project
                    .parse(from, Path::new(&shown), text.as_bytes(), Reading::TEMPLATE);
            match file.errors.is_empty() {
                true if sound.len() < MOST_FOLLOWED => sound.push(file),
                false if broken.len() < MOST_BROKEN => broken.push(file),
                _ => {}
            }
        }
        let files: Rc<[_]> = sound.into_iter().chain(broken).map(Rc::new).collect();
        let sources = files.iter().map(|file| (Arc::as_ptr(&file.source), column));
        self.evaluated.columns.extend(sources);
        self.evaluated.templates.insert(column, Rc::clone(&files));
        files
    }

    fn expression_errors(&mut self, column: Column) -> Rc<[Diagnostic]> {
        if let Some(known) = self.evaluated.expression_errors.get(&column) {
            return Rc::clone(known);
        }
        let texts = self.cells(column).into_iter().flat_map(|it| &it.texts);
        let errors = texts.flat_map(|(row, text)| {
            let source = Arc::new(Source::new(self.cell_name(column, *row), text));
            parse_expression(&source, self.project.options()).errors
        });
        let errors: Rc<[Diagnostic]> = errors.take(MOST_BROKEN).collect();
        let sources = errors
            .iter()
            .map(|it| (Arc::as_ptr(&it.place.source), column));
        self.evaluated.columns.extend(sources);
        self.evaluated
            .expression_errors
            .insert(column, Rc::clone(&errors));
        errors
    }

    /// Moves a diagnostic from a cell, which is no file, to where the cell is evaluated.
    pub(super) fn relocate(&self, diagnostic: &mut Diagnostic) {
        let source = Arc::as_ptr(&diagnostic.place.source);
        let Some(&(table, column)) = self.evaluated.columns.get(&source) else {
            return;
        };
        let (table, column) = (self.store.name(table), self.store.name(column));
        let message = &diagnostic.message;
        diagnostic.message = format!("in the column `{column}` of `{table}`: {message}");
        diagnostic
            .chain
            .retain(|link| !self.evaluated.is_cell(&link.source));
        if !diagnostic.chain.is_empty() {
            let mut cell = std::mem::replace(&mut diagnostic.place, diagnostic.chain.remove(0));
            cell.text = "in this row".to_owned();
            diagnostic.place.text.clear();
            diagnostic.related = vec![cell];
        }
    }
}
