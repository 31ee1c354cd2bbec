//! The context file.

mod entry;
mod tables;

use std::path::Path;
use std::time::Duration;

use entry::{Entry, Result};

use super::{Context, ContextError, Limits, Role};
use crate::Data;
use crate::data::ColumnType;
use crate::error::quoted;
use crate::services::links::ShortLinks;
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
    "datasources",
    "content_base",
    "secret",
    "link_base",
    "links",
    "recipient_id",
    "sms",
    "allowed_hosts",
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
        let context = read().map_err(|error| error.within(path.display()))?;
        Ok(context.with_file(path, Role::Context))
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
        Self::from_keys(text, base_folder, KEYS)
    }

    /// Reads only what says how to read a list, so it needs neither the secret nor the tables.
    #[doc(hidden)]
    pub fn for_lists(text: &str) -> Result<Self> {
        Self::from_keys(text, Path::new(""), &["recipients", "limits"])
    }

    fn from_keys(text: &str, base_folder: &Path, wanted: &[&str]) -> Result<Self> {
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
            .filter(|(key, _)| wanted.contains(key))
            .try_fold(Self::default(), |context, (key, entry)| {
                context.with_entry(key, &entry, &file, base_folder)
            })
    }

    fn with_entry(
        self,
        key: &str,
        entry: &Entry<'_>,
        file: &Entry<'_>,
        folder: &Path,
    ) -> Result<Self> {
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
            "datasources" => entry.entries()?.try_fold(self, |context, (alias, table)| {
                let context = context.with_table(alias, tables::table(&table, folder)?);
                Ok(match tables::file(alias, &table) {
                    Some((file, role)) => context.with_file(folder.join(file), role),
                    None => context,
                })
            }),
            "content_base" => self
                .with_content_base(entry.text()?)
                .map_err(|cause| entry.error(cause)),
            "secret" => self
                .with_secret(secret(entry)?)
                .map_err(|cause| entry.error(cause)),
            "link_base" => self
                .with_link_base(entry.text()?)
                .map_err(|cause| entry.error(cause)),
            "links" => entry.entries()?.try_fold(self, |context, (name, url)| {
                context
                    .with_link(name, url.text()?)
                    .map_err(|cause| url.error(cause))
            }),
            "recipient_id" => Ok(self.with_recipient_id(entry.text()?)),
            "sms" => {
                entry.allow(&["short_links", "days"])?;
                let path = folder.join(entry.require("short_links")?.text()?);
                let links = short_links(&path, entry, file)?;
                Ok(self.with_shortener(links).with_file(path, Role::ShortLinks))
            }
            #[cfg(feature = "http")]
            "allowed_hosts" => {
                let hosts = entry
                    .items()?
                    .map(|host| host.text())
                    .collect::<Result<Vec<_>>>()?;
                self.with_allowed_hosts(hosts)
                    .map_err(|cause| entry.error(cause))
            }
            #[cfg(not(feature = "http"))]
            "allowed_hosts" => Err(entry.error("this needs rpl's `http` feature")),
            _ => Ok(self),
        }
    }
}

/// The secret itself, or `{"env": "NAME"}`, which keeps it out of the file.
fn secret(entry: &Entry<'_>) -> Result<String> {
    let Some(variable) = entry.get("env") else {
        return entry.text().map(str::to_owned);
    };
    entry.allow(&["env"])?;
    let name = variable.text()?;
    std::env::var(name).map_err(|_| {
        entry.error(format_args!(
            "the environment variable {} is not set to text",
            quoted(name)
        ))
    })
}

fn short_links(path: &Path, entry: &Entry<'_>, file: &Entry<'_>) -> Result<ShortLinks> {
    let base = file
        .get("link_base")
        .ok_or_else(|| entry.error("short links need a `link_base`"))?;
    let links = ShortLinks::new(path, base.text()?);
    Ok(match entry.get("days") {
        Some(days) => links.with_lifetime(Duration::from_secs(
            u64::from(days.whole::<u32>()?) * 86_400,
        )),
        None => links,
    })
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
        template_size nesting call_depth stack_size steps milliseconds output_size string_size
        sequence_size value_depth number_digits regex_backtracks retained_size xml_depth xml_size xml_entity_size
        xslt_depth content_rows content_default_rows
        content_cache_size remote_size remote_milliseconds remote_redirects remote_cache_size
    }
}
