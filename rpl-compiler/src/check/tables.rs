//! What the checker knows of a launch's data sources.

use std::collections::BTreeMap;

use rpl_runtime::data::ColumnType;
use rpl_runtime::value::Null;
use rpl_runtime::{Data, Fields};

use crate::schema::Shape;

/// The columns and lookup keys of each data source.
#[derive(Clone, Debug, Default)]
pub struct Tables(pub(super) BTreeMap<String, Table>);

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub columns: BTreeMap<String, Shape>,
    pub lookup: Vec<String>,
}

impl Tables {
    /// Reads the `datasources` of a context file, without opening the files that hold their rows.
    ///
    /// # Errors
    ///
    /// If the text is not JSON, or a source's columns or lookup keys are malformed.
    pub fn from_context(json: &str) -> Result<Self, String> {
        let context = Data::from_json(json).map_err(|error| error.to_string())?;
        let Some(sources) = object(&context, "the context")?.get("datasources") else {
            return Ok(Self::default());
        };
        let sources = object(sources, "datasources")?.iter();
        let tables = sources.map(|(name, source)| {
            Ok((
                name.to_owned(),
                table(source, &format!("datasources.{name}"))?,
            ))
        });
        tables.collect::<Result<_, _>>().map(Self)
    }
}

fn object<'d>(data: &'d Data, path: &str) -> Result<&'d Fields, String> {
    match data {
        Data::Map(fields) => Ok(fields),
        _ => Err(format!("{path} must be an object")),
    }
}

fn table(source: &Data, path: &str) -> Result<Table, String> {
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
    Ok(Table { columns, lookup })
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
