//! What the messages took from the content library.
//!
//! A library's folder may hold anything, and often holds the launch's own log. So only what the
//! templates asked for counts: the files that they read, and the names that they looked up.

use rpl_runtime::Context;
use rpl_runtime::library::{Catalog, Matching, Use};
use twox_hash::XxHash3_64;

use super::inputs::Digests;

/// How a key of the state starts, before the name that was asked about.
const PREFIXES: [(Use, &str); 3] = [
    (Use::Content, "content:"),
    (Use::LookUp(Matching::Exact), "name:"),
    (Use::LookUp(Matching::AnyCase), "name in any case:"),
];

/// Adds the library's uses after the first `known` to `digests`, and gives how many it has had.
pub(super) fn add_new(digests: &mut Digests, known: usize, context: &Context) -> usize {
    let uses = context.library().map(|library| library.uses_after(known));
    let uses = uses.unwrap_or_default();
    for (kind, name) in &uses {
        let prefix = PREFIXES.iter().find(|(own, _)| own == kind);
        let key = format!("{}{name}", prefix.map_or("", |(_, prefix)| prefix));
        digests.insert(key, digest(*kind, name, context));
    }
    known + uses.len()
}

/// Today's answers to the questions of an earlier run.
pub(super) fn ask_again(earlier: &Digests, context: &Context) -> Digests {
    let ask = |key: &String| {
        let (kind, name) = parse_key(key)?;
        Some((key.clone(), digest(kind, name, context)))
    };
    earlier.keys().filter_map(ask).collect()
}

/// What a message calls the input with this key.
pub(super) fn describe(key: &str) -> String {
    let name = parse_key(key).map_or(key, |(_, name)| name);
    format!("library's file {name}")
}

fn parse_key(key: &str) -> Option<(Use, &str)> {
    PREFIXES
        .iter()
        .find_map(|(kind, prefix)| Some((*kind, key.strip_prefix(prefix)?)))
}

/// 0 if there is no such file.
fn digest(kind: Use, name: &str, context: &Context) -> u64 {
    let answer = context.library().and_then(|library| match kind {
        Use::Content => {
            let content = library.read(name, context.limits().template_size);
            Some(XxHash3_64::oneshot(&content.ok()?))
        }
        Use::LookUp(matching) => {
            let found = library.entry(name, matching)?;
            Some(XxHash3_64::oneshot(found.as_bytes()))
        }
    });
    answer.unwrap_or(0)
}
