//! What the checker knows of a launch's data sources.

use std::collections::BTreeMap;

use rpl_runtime::date::DateKind;
use rpl_runtime::{Data, Fields};

use crate::schema::Shape;

/// The columns and lookup keys of each data source.
#[derive(Clone, Debug, Default)]
pub struct Tables(pub(super) BTreeMap<String, Table>);

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// `None` if only the source's own file says which there are.
    pub columns: Option<BTreeMap<String, Shape>>,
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
    let columns = source.get("columns").map(|columns| {
        let columns = object(columns, &format!("{path}.columns"))?.iter();
        let typed = |(name, column): (&str, &Data)| {
            let shape = shape(column)
                .ok_or_else(|| format!("{path}.columns.{name} names no column type"))?;
            Ok((name.to_owned(), shape))
        };
        columns.map(typed).collect::<Result<_, String>>()
    });
    let lookup = match source.get("lookup") {
        None => Some(Vec::new()),
        Some(Data::List(names)) => names
            .iter()
            .map(|name| name.as_str().map(str::to_owned))
            .collect(),
        Some(_) => None,
    };
    let lookup = lookup.ok_or_else(|| format!("{path}.lookup must be a list of column names"))?;
    Ok(Table {
        columns: columns.transpose()?,
        lookup,
    })
}

fn shape(column: &Data) -> Option<Shape> {
    let name = match column {
        Data::Map(details) => details.get("type")?,
        name => name,
    };
    Some(match name.as_str()? {
        "string" => Shape::Text,
        "number" => Shape::Decimal,
        "boolean" => Shape::Bool,
        "date" => Shape::Date(DateKind::Date),
        "time" => Shape::Date(DateKind::Time),
        "datetime" => Shape::Date(DateKind::DateTime),
        _ => return None,
    })
}
