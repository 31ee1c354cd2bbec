//! Digests of what a launch reads, by which a resumed one knows that it is the same.

use std::collections::BTreeMap;
use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::path::Path;

use rpl_runtime::Context;
use rpl_runtime::context::Role;
use twox_hash::XxHash3_64;

use crate::Error;
use crate::recipients::Origin;

/// A digest of each input, by the name that a message gives it.
pub(super) type Digests = BTreeMap<String, u64>;

/// The first input that one of the two lacks, or that differs.
pub(super) fn first_change<'d>(earlier: &'d Digests, fresh: &'d Digests) -> Option<&'d str> {
    let mut names = earlier.keys().chain(fresh.keys());
    let changed = names.find(|name| earlier.get(*name) != fresh.get(*name));
    changed.map(String::as_str)
}

/// The secret and the tables, which can change while the context file stays the same.
pub(super) fn of_context(context: &Context) -> Result<Digests, Error> {
    let mut digests = Digests::new();
    if let Some(fingerprint) = context.secret_fingerprint() {
        digests.insert(
            "secret".to_owned(),
            XxHash3_64::oneshot(fingerprint.as_bytes()),
        );
    }
    for (path, role) in context.files() {
        let (name, query) = match role {
            Role::ShortLinks => continue,
            Role::Context => ("context".to_owned(), None),
            Role::Other => {
                let name = path.file_name().unwrap_or_default();
                (format!("file {}", name.display()), None)
            }
            Role::Table {
                alias,
                sqlite_table,
            } => {
                let query = sqlite_table.as_ref().map(|own| select(context, alias, own));
                (format!("table {alias}"), query)
            }
        };
        let digest = of_rows(path, query.as_deref())?;
        // Two files may have one name.
        let sum = digests.entry(name).or_default();
        *sum = sum.rotate_left(1) ^ digest;
    }
    Ok(digests)
}

/// Selects only what templates can read: the rest of a database may well change during a launch.
fn select(context: &Context, alias: &str, table: &str) -> String {
    let quote = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    let tables = context.tables().filter(|(own, _)| *own == alias);
    let columns = tables.flat_map(|(_, table)| table.columns());
    let columns: Vec<_> = columns.map(|column| quote(column.name())).collect();
    format!("SELECT {} FROM {}", columns.join(", "), quote(table))
}

/// `None` for a list that is not in a file.
pub(super) fn of_list(origin: &Origin) -> Result<Option<u64>, Error> {
    let digest = |path| of_rows(path, origin.query.as_deref());
    origin.file.as_deref().map(digest).transpose()
}

fn of_rows(path: &Path, query: Option<&str>) -> Result<u64, Error> {
    let digest = match query {
        #[cfg(feature = "sqlite")]
        Some(query) => crate::recipients::sqlite::digest(path, query).map_err(Error::input),
        // A pipe gives its content only once.
        _ if !path.is_file() => Ok(0),
        _ => of_file(path).map_err(Error::input),
    };
    digest.map_err(|error| error.in_file(path))
}

fn of_file(path: &Path) -> io::Result<u64> {
    let (mut file, mut hasher, mut buffer) =
        (File::open(path)?, XxHash3_64::new(), vec![0; 64 << 10]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hasher.finish()),
            count => hasher.write(&buffer[..count]),
        }
    }
}
