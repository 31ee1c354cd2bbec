//! A directive's request, checked against the table, and which rows answer it.

use std::borrow::Cow;
use std::fmt::Write;

use super::row::Cell;
use super::{Column, Comparison, Directive, Request, Table};
use crate::date::{Date, DateKind, Zone};
use crate::number::Number;
use crate::value::Null;
use crate::{Env, Error, Result, Value};

pub(super) const DAY: i64 = 86_400_000;

/// A value as filters compare it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key<'k> {
    Bool(bool),
    Number(Number),
    Text(Cow<'k, str>),
    Instant(i64),
    TimeOfDay(i64),
}

impl<'k> Key<'k> {
    /// A NULL has no key, and so matches no filter.
    #[inline]
    pub fn of_cell(cell: &'k Cell, zone: &Zone) -> Option<Self> {
        Some(match cell {
            Cell::Null => return None,
            Cell::Bool(truth) => Self::Bool(*truth),
            Cell::Number(number) => Self::Number(number.clone()),
            Cell::Text(text) => Self::Text(Cow::Borrowed(text)),
            Cell::Date(moment) => Self::of_date(moment.in_zone(zone), zone),
        })
    }

    fn of_date(date: Date, zone: &Zone) -> Self {
        match date.kind() {
            DateKind::DateTime => Self::Instant(date.millis()),
            DateKind::Date => Self::Instant(date.start_of_day(zone).millis()),
            DateKind::Time => Self::TimeOfDay(date.wall_millis(zone).rem_euclid(DAY)),
        }
    }

    fn of_value<'a>(env: &Env<'a>, column: &Column, value: Value<'a>) -> Result<Self> {
        let found = value.describe();
        let key = match column.column_type.null() {
            Null::Number => value.into_number().map(Self::Number),
            Null::Other => value.into_bool().map(Self::Bool),
            Null::Date(kind) => value.into_date().and_then(|moment| {
                let date = env.date(moment);
                match (kind, date.kind()) {
                    (DateKind::Time, _) => Ok(date.with_kind(kind)),
                    (_, DateKind::Time) => Err(Error::missing()),
                    _ => Ok(date),
                }
                .map(|date| Self::of_date(date, env.settings().dates.zone()))
            }),
            Null::Text | Null::Untyped => value
                .into_text()
                .map(|text| Self::Text(text.into_string().into())),
        };
        key.map_err(|_| {
            let (alias, expected) = (column.alias(), column.column_type());
            Error::new(format!(
                "`{alias}` is a {expected} column, but the filter's value is {found}"
            ))
        })
    }
}

/// One condition of a filter.
pub(super) struct Test<'r> {
    pub column: usize,
    pub comparison: Comparison,
    keys: Keys<'r>,
}

enum Keys<'r> {
    One(Key<'r>),
    /// Sorted, and each once.
    Any(Vec<Key<'r>>),
}

impl<'r> Test<'r> {
    pub fn keys(&self) -> &[Key<'r>] {
        match &self.keys {
            Keys::One(key) => std::slice::from_ref(key),
            Keys::Any(keys) => keys,
        }
    }

    /// Which of the keys the cell passes by.
    fn passed_by(&self, cell: &Cell, zone: &Zone) -> Option<usize> {
        let found = Key::of_cell(cell, zone)?;
        let order = match &self.keys {
            Keys::Any(keys) => return keys.binary_search_by(|key| key.cmp(&found)).ok(),
            Keys::One(key) => found.cmp(key),
        };
        let holds = match self.comparison {
            Comparison::Equal => order.is_eq(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        };
        holds.then_some(0)
    }
}

pub(super) struct Search<'r> {
    pub source: &'r str,
    pub directive: Directive,
    pub tests: Vec<Test<'r>>,
    /// The aliases to show. None means all.
    pub fields: &'r [&'r str],
    pub limit: usize,
    pub is_single_key: bool,
    pub zone: &'r Zone,
    pub content_base: Option<&'r str>,
}

impl<'r> Search<'r> {
    pub fn new<'a: 'r>(env: &Env<'a>, table: &Table, request: &'r Request<'_, 'a>) -> Result<Self> {
        let is_content = request.directive == Directive::Content;
        let mut tests = Vec::with_capacity(request.filters.len());
        for (alias, comparison, value) in request.filters {
            let position = position(table, request.source, alias)?;
            let column = &table.columns()[position];
            if !column.is_lookup {
                let source = request.source;
                return Err(Error::new(format!(
                    "`{alias}` is not a lookup column of `{source}`, so <#filter> cannot use it"
                )));
            }
            let keys = match value {
                Value::Text(text) if column.column_type.null() == Null::Text => {
                    Keys::One(Key::Text(Cow::Borrowed(text)))
                }
                Value::Seq(items) if !is_content && *comparison == Comparison::Equal => {
                    let items = items.to_vec(env)?.into_iter();
                    let mut keys = items
                        .map(|item| Key::of_value(env, column, item))
                        .collect::<Result<Vec<_>>>()?;
                    keys.sort_unstable();
                    keys.dedup();
                    Keys::Any(keys)
                }
                other => Keys::One(Key::of_value(env, column, other.clone())?),
            };
            tests.push(Test {
                column: position,
                comparison: *comparison,
                keys,
            });
        }
        let is_single_key = request
            .single_key
            .clone()
            .map_or(Ok(false), Value::into_bool)?;
        let limit = match (is_single_key, &tests[..]) {
            (false, _) => limit(env, request)?,
            (true, _) if request.limit.is_some() => {
                return Err(Error::new("`limit` cannot be used with `singlekey`"));
            }
            (true, [only]) => only.keys().len(),
            (true, _) => {
                return Err(Error::new(
                    "`singlekey` needs a filter on exactly one column",
                ));
            }
        };
        Ok(Self {
            source: request.source,
            directive: request.directive,
            tests,
            fields: request.fields,
            limit,
            is_single_key,
            zone: env.settings().dates.zone(),
            content_base: env.context().content_base().filter(|_| is_content),
        })
    }

    /// The place of each field among the table's columns.
    pub fn field_positions(&self, table: &Table) -> Result<Vec<usize>> {
        if self.fields.is_empty() {
            return Ok((0..table.columns().len()).collect());
        }
        self.fields
            .iter()
            .map(|alias| position(table, self.source, alias))
            .collect()
    }

    /// Text that is the same for two searches of one table only if their results are.
    pub fn cache_key(&self) -> String {
        let mut text = String::with_capacity(128);
        _ = write!(
            text,
            "{} {:?} {:?}",
            self.limit, self.fields, self.content_base
        );
        for test in &self.tests {
            _ = write!(
                text,
                " {} {} {:?}",
                test.column,
                test.comparison as u8,
                test.keys()
            );
            // Dates without an offset are read in the current zone.
            if let [Key::Instant(millis) | Key::TimeOfDay(millis)] = test.keys() {
                _ = write!(
                    text,
                    "{}",
                    Date::new(*millis, DateKind::DateTime).wall_millis(self.zone)
                );
            }
        }
        text
    }

    pub fn sieve(&self) -> Sieve<'_> {
        Sieve {
            search: self,
            room: self.limit,
            answered: vec![false; if self.is_single_key { self.limit } else { 0 }],
        }
    }
}

/// Decides, row by row in the table's order, which belong to the result.
pub(super) struct Sieve<'s> {
    search: &'s Search<'s>,
    room: usize,
    /// With `singlekey`, the keys that have their row.
    answered: Vec<bool>,
}

impl Sieve<'_> {
    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    /// `cell` gives the row's cell for a column of the table.
    pub fn takes<'c>(&mut self, cell: impl Fn(usize) -> &'c Cell) -> bool {
        let passed_by = |test: &Test<'_>| test.passed_by(cell(test.column), self.search.zone);
        let is_taken = !self.is_full()
            && match &self.search.tests[..] {
                [only] if self.search.is_single_key => passed_by(only)
                    .is_some_and(|key| !std::mem::replace(&mut self.answered[key], true)),
                tests => tests.iter().all(|test| passed_by(test).is_some()),
            };
        self.room -= usize::from(is_taken);
        is_taken
    }
}

fn position(table: &Table, source: &str, alias: &str) -> Result<usize> {
    let aliases = || table.columns().iter().map(Column::alias);
    aliases().position(|known| known == alias).ok_or_else(|| {
        let known = aliases().collect::<Vec<_>>().join(", ");
        Error::new(format!(
            "`{source}` has no column `{alias}`; its columns are {known}"
        ))
    })
}

#[inline]
pub(super) fn limit(env: &Env<'_>, request: &Request<'_, '_>) -> Result<usize> {
    let given = request.limit.as_ref().map(Value::to_number).transpose()?;
    let given = given.map(|limit| {
        usize::try_from(limit.round_half_up().to_i64_saturating().max(0)).unwrap_or(usize::MAX)
    });
    let most = env.limits().content_rows;
    match (request.directive, given) {
        (Directive::Data, _) => Ok(given.unwrap_or(usize::MAX)),
        (Directive::Content, None) => Ok(env.limits().content_default_rows.min(most)),
        (Directive::Content, Some(limit)) if limit <= most => Ok(limit),
        (Directive::Content, Some(limit)) => Err(Error::new(format!(
            "<#content> gives at most {most} rows, not {limit}; the limit `content_rows` sets that"
        ))),
    }
}
