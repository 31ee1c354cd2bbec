//! The library files that XSLT stylesheets name, which a compiled template has to carry too.

use std::collections::BTreeSet;

use rpl_runtime::Limits;
use rpl_runtime::library::Catalog;

use super::{File, Project};

impl Project {
    /// Adds to `embedded` what the stylesheets in it, or in the templates' own text, name.
    ///
    /// A stylesheet is only a string until run time, so this takes what looks like a path in any
    /// text that mentions XSLT's namespace.
    pub fn add_stylesheet_files(&self, main: &File, embedded: &mut BTreeSet<String>) {
        let read = |name: &String| {
            let content = self
                .library
                .read(name, Limits::DEFAULT.template_size)
                .ok()?;
            Some((name.clone(), String::from_utf8_lossy(&content).into_owned()))
        };
        let mut texts: Vec<(String, String)> = embedded
            .iter()
            .chain(&self.loaded())
            .filter_map(read)
            .collect();
        texts.push((main.source.name.clone(), main.source.text.clone()));
        while let Some((from, text)) = texts.pop() {
            for name in paths(&text).filter_map(|path| self.library.find(&from, path, None)) {
                if !embedded.contains(&name)
                    && let Some(text) = read(&name)
                {
                    texts.push(text);
                    embedded.insert(name);
                }
            }
        }
    }
}

/// Each quoted `cms://` path, `href` of an include or import, and first argument of `document`.
fn paths(text: &str) -> impl Iterator<Item = &str> {
    let stylesheet = if text.contains("/1999/XSL/Transform") {
        text
    } else {
        ""
    };
    // In a template's string, a backslash comes before the closing quote.
    let quoted = stylesheet.split(['"', '\'', '\\']);
    let mut before = "";
    quoted
        .filter(|part| !part.is_empty())
        .filter_map(move |part| {
            let lead = std::mem::replace(&mut before, part).trim_end();
            let tag = lead.rsplit('<').next().unwrap_or(lead);
            let is_href =
                tag.ends_with("href=") && (tag.contains("include") || tag.contains("import"));
            let is_path = is_href || lead.ends_with("document(") || part.starts_with("cms://");
            part.split('#').next().filter(|_| is_path)
        })
}
