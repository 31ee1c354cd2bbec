//! The context file.

mod entry;

use std::path::Path;

use entry::{Entry, Result};

use super::{Context, ContextError, Limits};
use crate::Data;
use crate::data::ColumnType;
use crate::error::quoted;
use crate::services::namespaces::Name;
use crate::text::charset::decode_file;

const VERSION: u64 = 1;

const KEYS: &[&str] = &[
    "version",
    "settings",
    "now",
    "seed",
    "limits",
    "campaign",
    "launch",
    "message",
    "environment",
    "recipients",
];

impl Context {
    /// Reads a context file. The paths in it start at its folder.
    ///
    /// # Errors
    ///
    /// As [`from_json`](Self::from_json), or if the file cannot be read. The message starts with
    /// the file's path.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            let bytes = std::fs::read(path)
                .map_err(|cause| ContextError::new(format!("cannot read the file: {cause}")))?;
            let text = decode_file(&bytes, None)
                .map_err(|cause| ContextError::new(format!("{cause}; save the file as UTF-8")))?;
            Self::from_json(&text, path.parent().unwrap_or(Path::new("")))
        };
        read().map_err(|error| error.within(path.display()))
    }

    /// Reads the text of a context file. The paths in it start at `base_folder`.
    ///
    /// ```
    /// # use rpl_runtime::Context;
    /// let json = r#"{"settings": {"locale": "de_DE"}, "campaign": {"name": "spring"}}"#;
    /// let context = Context::from_json(json, ".".as_ref())?;
    /// # Ok::<(), rpl_runtime::ContextError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a key is unknown, a value does not suit its key, or a table cannot be read. The message
    /// names the key.
    pub fn from_json(text: &str, base_folder: &Path) -> Result<Self> {
        let data = Data::from_json(text).map_err(|cause| ContextError::new(cause.to_string()))?;
        let file = Entry::root(&data);
        // First, since a later version explains any unknown key.
        if let Some(entry) = file.get("version") {
            let version: u64 = entry.whole()?;
            if version != VERSION {
                return Err(entry.error(format_args!(
                    "this release of rpl reads version {VERSION}, not {version}"
                )));
            }
        }
        file.allow(KEYS)?;
        file.entries()?
            .try_fold(Self::default(), |context, (key, entry)| {
                context.with_entry(key, &entry, base_folder)
            })
    }

    fn with_entry(self, key: &str, entry: &Entry<'_>, _folder: &Path) -> Result<Self> {
        let with_facts = |context: Self, hash| {
            entry
                .entries()?
                .try_fold(context, |context, (field, value)| {
                    context.with_fact(hash, field, value.data.clone())
                })
        };
        match key {
            "settings" => entry.entries()?.try_fold(self, |context, (name, value)| {
                context
                    .with_setting(name, value.text()?)
                    .map_err(|cause| entry.error(cause))
            }),
            "now" => match ColumnType::DATETIME.parse(entry.text()?) {
                Ok(Data::Date(now)) => Ok(self.with_now(now)),
                _ => Err(entry.error(format_args!(
                    "{} is not a date and time such as 2024-12-31T23:59:00Z",
                    quoted(entry.text()?)
                ))),
            },
            "seed" => Ok(self.with_seed(entry.whole()?)),
            "limits" => Ok(self.with_limits(limits(entry)?)),
            "campaign" => with_facts(self, Name::Campaign),
            "launch" => with_facts(self, Name::Launch),
            "message" => with_facts(self, Name::Message),
            "environment" => with_facts(self, Name::Environment),
            "recipients" => {
                entry.allow(&["columns"])?;
                entry
                    .require("columns")?
                    .entries()?
                    .try_fold(self, |context, (name, column)| {
                        Ok(context.with_recipient_column(
                            name,
                            column_type(&column, &["type", "format"])?,
                        ))
                    })
            }
            _ => Ok(self),
        }
    }
}

/// A type's name, or an object with `keys` that holds one.
fn column_type(column: &Entry<'_>, keys: &[&str]) -> Result<ColumnType> {
    let named = |entry: &Entry<'_>| {
        let name = entry.text()?;
        ColumnType::named(name).ok_or_else(|| {
            entry.error(format_args!(
                "unknown type {}; the types are string, number, boolean, date, time, datetime",
                quoted(name)
            ))
        })
    };
    if !matches!(column.data, Data::Map(_)) {
        return named(column);
    }
    column.allow(keys)?;
    let plain = named(&column.require("type")?)?;
    match column.get("format") {
        Some(format) => plain
            .with_format(format.text()?)
            .map_err(|cause| format.error(cause)),
        None => Ok(plain),
    }
}

fn limits(entry: &Entry<'_>) -> Result<Limits> {
    macro_rules! read {
        ($($name:ident)*) => {{
            entry.allow(&[$(stringify!($name)),*])?;
            Ok(Limits {
                $($name: entry.get(stringify!($name)).map_or(Ok(Limits::DEFAULT.$name), |limit| limit.whole())?,)*
            })
        }};
    }
    read! {
        template_size nesting call_depth stack_size steps output_size string_size sequence_size
        value_depth regex_backtracks retained_size xml_depth xml_size xml_entity_size xslt_depth
    }
}
