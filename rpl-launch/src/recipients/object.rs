//! A JSON object as a recipient, with the types that the context declares.

use std::borrow::Cow;
use std::sync::Arc;

use rpl_runtime::data::{ColumnType, parse_json};
use rpl_runtime::error::quoted;
use rpl_runtime::value::Hash;
use rpl_runtime::{Context, Data, Fields, Record, ToValue, Value};

use super::row::{in_column, split_path};
use super::{Notes, Row};

/// A declared column that the object leaves out is a NULL of its type, but is not among the field
/// names. So a row's digest and its seeded random values depend only on what the file holds.
#[derive(Clone, Debug)]
pub(super) struct Object {
    fields: Fields,
    types: Arc<Types>,
    /// The nested objects in which a declared column is NULL, again with their types.
    groups: Vec<(String, Object)>,
}

/// The declared columns of one object.
#[derive(Debug, Default)]
struct Types {
    columns: Vec<(String, ColumnType)>,
    groups: Vec<(String, Arc<Types>)>,
}

fn find<'l, T>(list: &'l [(String, T)], name: &str) -> Option<&'l T> {
    let entry = list.iter().find(|(own, _)| own == name);
    entry.map(|(_, value)| value)
}

impl Types {
    fn new(columns: &[(&str, &ColumnType)]) -> Arc<Self> {
        let mut types = Self::default();
        for (name, kind) in columns {
            match split_path(name) {
                None => types.columns.push(((*name).to_owned(), (*kind).clone())),
                Some((outer, _)) if find(&types.groups, outer).is_none() => {
                    let members = columns.iter().filter_map(|(name, kind)| {
                        Some((name.strip_prefix(outer)?.strip_prefix('.')?, *kind))
                    });
                    let group = Self::new(&members.collect::<Vec<_>>());
                    types.groups.push((outer.to_owned(), group));
                }
                Some(_) => {}
            }
        }
        Arc::new(types)
    }

    fn has_null(&self, fields: &Fields) -> bool {
        let is_null = |name| matches!(fields.get(name), None | Some(Data::Null));
        self.columns.iter().any(|(name, _)| is_null(name))
            || self
                .groups
                .iter()
                .any(|(name, group)| match fields.get(name) {
                    Some(Data::Map(inner)) => group.has_null(inner),
                    _ => is_null(name),
                })
    }
}

impl Object {
    fn new(fields: Fields, types: &Arc<Types>) -> Self {
        let group = |(name, group): &(String, Arc<Types>)| {
            // With keys such as "profile.age", a NULL `profile.age` would hide that there is one.
            let is_flat = |(key, _)| split_path(key).is_some_and(|(outer, _)| outer == name);
            let inner = match fields.get(name) {
                Some(Data::Map(inner)) if group.has_null(inner) => inner.clone(),
                None | Some(Data::Null) if !fields.iter().any(is_flat) => Fields::default(),
                _ => return None,
            };
            Some((name.clone(), Self::new(inner, group)))
        };
        Self {
            groups: types.groups.iter().filter_map(group).collect(),
            types: Arc::clone(types),
            fields,
        }
    }

    /// The value of a field, or of `outer.inner`.
    pub(super) fn get(&self, path: &str) -> Option<&Data> {
        let in_group = || {
            let (outer, inner) = path.split_once('.')?;
            find(&self.groups, outer)?.get(inner)
        };
        field_at(&self.fields, path)
            .or_else(in_group)
            .or_else(|| find(&self.types.columns, path).map(|_| &Data::Null))
    }
}

fn field_at<'f>(fields: &'f Fields, path: &str) -> Option<&'f Data> {
    fields.get(path).or_else(|| {
        let (outer, inner) = path.split_once('.')?;
        match fields.get(outer)? {
            Data::Map(group) => field_at(group, inner),
            _ => None,
        }
    })
}

impl Record for Object {
    fn field(&self, name: &str) -> Option<Value<'_>> {
        if let Some(group) = find(&self.groups, name) {
            return Some(Hash::Borrowed(group).into());
        }
        match self.fields.get(name) {
            None | Some(Data::Null) if let Some(kind) = find(&self.types.columns, name) => {
                Some(Value::Null(kind.null()))
            }
            data => data.map(Data::to_value),
        }
    }

    fn field_names(&self) -> Vec<Cow<'_, str>> {
        self.fields.field_names()
    }
}

/// How the records of a JSON list become rows.
pub(super) struct Declared {
    columns: Vec<(String, ColumnType)>,
    types: Arc<Types>,
    most_depth: usize,
    notes: Notes,
}

impl Declared {
    pub(super) fn new(context: &Context, notes: Notes) -> Self {
        let columns = context.recipient_columns().to_vec();
        let named: Vec<_> = columns.iter().map(|(name, kind)| (&**name, kind)).collect();
        Self {
            types: Types::new(&named),
            columns,
            most_depth: context.limits().value_depth,
            notes,
        }
    }

    /// `json` starts in the file's line `line`.
    pub(super) fn row(&self, json: &str, line: u64) -> Result<Row, String> {
        let data = parse_json(json.trim_start_matches('\u{feff}'), self.most_depth)
            .map_err(|error| with_file_line(&error.to_string(), line))?;
        let Data::Map(mut fields) = data else {
            return Err("a recipient is one JSON object, {...}".to_owned());
        };
        for (name, kind) in &self.columns {
            convert(&mut fields, name, kind).map_err(|cause| in_column(name, true, &cause))?;
            self.note_near_miss(&fields, name);
        }
        Ok(Row::of_object(Object::new(fields, &self.types)))
    }

    /// A column that is declared in another letter case would be NULL in every row.
    fn note_near_miss(&self, fields: &Fields, name: &str) {
        if fields.get(name).is_none()
            && let Some((key, _)) = fields
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        {
            self.notes.extend([format!(
                "`recipients.columns` declares {}, but the field is named {}; names must match exactly",
                quoted(name),
                quoted(key)
            )]);
        }
    }
}

/// The parser counts lines from the record's first, which the caller names already.
fn with_file_line(message: &str, first_line: u64) -> String {
    let rewrite = || {
        let (before, rest) = message.split_once("line ")?;
        let (line, after) = rest.split_once(", ")?;
        Some(match line.parse::<u64>().ok()? {
            1 => format!("{before}{after}"),
            line => format!("{before}line {}, {after}", first_line + line - 1),
        })
    };
    rewrite().unwrap_or_else(|| message.to_owned())
}

/// Converts the field at `path`, if the object has it.
fn convert(fields: &mut Fields, path: &str, kind: &ColumnType) -> Result<(), String> {
    if let Some(data) = fields.get(path) {
        fields.insert(path, kind.convert(data.clone())?);
    } else if let Some((outer, inner)) = path.split_once('.')
        && let Some(Data::Map(group)) = fields.get(outer)
    {
        let mut group = group.clone();
        convert(&mut group, inner, kind)?;
        fields.insert(outer, group);
    }
    Ok(())
}
