//! `<#data>` and `<#content>`.

use rpl_runtime::services::tables::Directive;

use super::Checker;
use super::reporting::listed;
use crate::check::context::Table;
use crate::check::model::{Content, Keys, Traits, Type};
use crate::diagnostics::Code;
use crate::diagnostics::suggest::did_you_mean;
use crate::schema::Shape;
use crate::syntax::ast::{ExprKind, Name, Query};

impl<'c> Checker<'c> {
    /// The sequence of rows.
    pub(super) fn rows(&mut self, query: &Query) -> Type {
        if let Some(limit) = &query.limit {
            self.expect(limit, Traits::NUMBER, "`limit`");
        }
        if let Some(single_key) = &query.single_key {
            self.expect(single_key, Traits::BOOL, "`singlekey`");
            if matches!(single_key.bare().kind, ExprKind::Bool(true))
                && (query.limit.is_some() || query.filters.len() != 1)
            {
                let message = "`singlekey` needs a filter on exactly one column, and no `limit`";
                self.report(self.error(
                    Code::BadQuery,
                    single_key.span,
                    message,
                    "it gives one row for each value of that column's filter",
                ));
            }
        }
        let table = self.table(&query.source);
        for (key, _, value) in &query.filters {
            let column = table.map_or(Type::ANY, |table| {
                self.lookup_key(table, &query.source, key)
            });
            // One kind of date is compared with another, and a sequence offers several values.
            let wanted = if column.has(Traits::DATE) {
                Traits::DATE
            } else {
                column.among(Traits::TYPES)
            };
            let found = self.present(value);
            let offered = if found.has(Traits::SEQUENCE) {
                self.store.item(found)
            } else {
                found
            };
            if !column.is_unknown()
                && !found.may_be(wanted | Traits::NOTHING)
                && !offered.may_be(wanted)
            {
                self.mismatch(
                    value,
                    offered,
                    &format!("the column `{}`", key.text),
                    &column.describe(),
                );
            }
        }
        let mut fields = Vec::new();
        for field in &query.fields {
            let column = table.map_or(Type::ANY, |table| self.column(table, &query.source, field));
            fields.push((self.store.symbol(&field.text), column));
        }
        let row = match (query.directive, table.map(|table| &table.columns)) {
            (Directive::Data, _) if !fields.is_empty() => {
                self.store.hash_of("this row's `<#fields>`", fields)
            }
            (Directive::Content, Some(columns)) => {
                let columns: Vec<_> = columns
                    .iter()
                    .map(|(name, shape)| {
                        (
                            self.store.symbol(name),
                            self.cell(&query.source, name, shape),
                        )
                    })
                    .collect();
                self.store
                    .hash_of(&format!("`{}`", query.source.text), columns)
            }
            _ => Type::hash(Keys::Unknown),
        };
        self.store.sequence_of(row)
    }

    fn table(&mut self, source: &Name) -> Option<&'c Table> {
        let tables = &self.options.tables.as_ref()?.sources;
        let table = tables.get(&source.text);
        if table.is_none() {
            self.unknown(
                source,
                format!("there is no data source `{}`", source.text),
                "the context has",
                tables.keys(),
            );
        }
        table
    }

    fn column(&mut self, table: &Table, source: &Name, name: &Name) -> Type {
        let columns = &table.columns;
        if let Some(shape) = columns.get(&name.text) {
            return self.cell(source, &name.text, shape);
        }
        self.unknown(
            name,
            format!("`{}` has no column `{}`", source.text, name.text),
            "it has",
            columns.keys(),
        );
        Type::ANY
    }

    fn cell(&mut self, source: &Name, column: &str, shape: &Shape) -> Type {
        let mut cell = self.store.of_shape(shape).with(Traits::ABSENT);
        if cell.has(Traits::TEXT) && self.campaign().is_some() {
            cell.content =
                Content::Cell(self.store.symbol(&source.text), self.store.symbol(column));
        }
        cell
    }

    fn lookup_key(&mut self, table: &Table, source: &Name, name: &Name) -> Type {
        if table.lookup.contains(&name.text) {
            return self.column(table, source, name);
        }
        self.unknown(
            name,
            format!("`{}` is not a lookup key of `{}`", name.text, source.text),
            "its lookup keys are",
            table.lookup.iter(),
        );
        Type::ANY
    }

    fn unknown<'k>(
        &mut self,
        name: &Name,
        message: String,
        lead: &str,
        known: impl Iterator<Item = &'k String> + Clone,
    ) {
        let known = known.map(String::as_str);
        let hint = did_you_mean(&name.text, known.clone())
            .unwrap_or_else(|| format!("{lead} {}", listed(known)));
        self.report(self.error(Code::BadQuery, name.span, message, hint));
    }
}
