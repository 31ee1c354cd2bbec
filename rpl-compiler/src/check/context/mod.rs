//! What the checker knows of a launch's context file.

mod campaign;
mod rows;

use std::collections::BTreeMap;
use std::path::Path;

use rpl_runtime::data::ColumnType;
use rpl_runtime::value::Null;
use rpl_runtime::{Data, Fields};

pub(super) use self::campaign::Campaign;
use self::rows::Rows;
pub(super) use self::rows::{Cells, has_markup};
use crate::diagnostics::Diagnostic;
use crate::schema::{Schema, Shape};

/// The columns and lookup keys of each data source.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    pub(super) sources: BTreeMap<String, Table>,
    /// The rest of the context, if it is known to be the one that the launch will have.
    pub(super) campaign: Option<Campaign>,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub columns: BTreeMap<String, Shape>,
    pub lookup: Vec<String>,
    pub rows: Option<Rows>,
}

impl Tables {
    /// Reads the `datasources` of a context file, without opening the files that hold their rows.
    ///
    /// # Errors
    ///
    /// If the text is not JSON, or a source's columns or lookup keys are malformed.
    pub fn from_context(json: &str) -> Result<Self, String> {
        Self::read(json, None)
    }

    /// Reads all of a launch's context file, whose text is `json`. Templates are then also checked
    /// against its settings, its links and the rows that they evaluate.
    ///
    /// # Errors
    ///
    /// As [`from_context`](Self::from_context).
    pub fn from_launch_context(json: &str, path: &Path) -> Result<Self, String> {
        Self::read(json, Some(path))
    }

    fn read(json: &str, path: Option<&Path>) -> Result<Self, String> {
        let context = Data::from_json(json).map_err(|error| error.to_string())?;
        let context = object(&context, "the context")?;
        let mut sources = BTreeMap::new();
        if let Some(entries) = context.get("datasources") {
            for (name, source) in object(entries, "datasources")?.iter() {
                let folder = path.and_then(Path::parent);
                let table = table(source, &format!("datasources.{name}"), folder)?;
                sources.insert(name.to_owned(), table);
            }
        }
        let campaign = path.map(|path| Campaign::read(context, json, path));
        Ok(Self { sources, campaign })
    }

    /// The mistakes in the context file itself.
    pub(super) fn faults(&self, schema: Option<&Schema>) -> impl Iterator<Item = Diagnostic> {
        self.campaign.iter().flat_map(move |it| it.faults(schema))
    }
}

fn object<'d>(data: &'d Data, path: &str) -> Result<&'d Fields, String> {
    match data {
        Data::Map(fields) => Ok(fields),
        _ => Err(format!("{path} must be an object")),
    }
}

fn table(source: &Data, path: &str, folder: Option<&Path>) -> Result<Table, String> {
    let source = object(source, path)?;
    let columns = object(
        source.get("columns").unwrap_or(&Data::Null),
        &format!("{path}.columns"),
    )?;
    let typed = |(name, column): (&str, &Data)| {
        let shape =
            shape(column).ok_or_else(|| format!("{path}.columns.{name} names no column type"))?;
        Ok((name.to_owned(), shape))
    };
    let columns = columns.iter().map(typed).collect::<Result<_, String>>()?;
    let lookup = match source.get("lookup") {
        None => Some(Vec::new()),
        Some(Data::List(names)) => names
            .iter()
            .map(|name| name.as_str().map(str::to_owned))
            .collect(),
        Some(_) => None,
    };
    let lookup = lookup.ok_or_else(|| format!("{path}.lookup must be a list of column names"))?;
    let rows = folder.map(|folder| Rows::new(source, folder));
    Ok(Table {
        columns,
        lookup,
        rows,
    })
}

fn shape(column: &Data) -> Option<Shape> {
    let name = match column {
        Data::Map(details) => details.get("type")?,
        name => name,
    };
    Some(match ColumnType::named(name.as_str()?)?.null() {
        Null::Text | Null::Untyped => Shape::Text,
        Null::Number => Shape::Decimal,
        Null::Date(kind) => Shape::Date(kind),
        Null::Other => Shape::Bool,
    })
}
