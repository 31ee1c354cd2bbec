//! The library files that XSLT stylesheets name, which a compiled template has to carry too.

use std::collections::BTreeSet;

use rpl_runtime::Limits;
use rpl_runtime::library::Catalog;

use super::{File, Project};

impl Project {
    /// Adds to `embedded` what the stylesheets in it, or in the templates' own text, name.
    ///
    /// A stylesheet is only a string until run time, and always gives full paths. So this takes
    /// every quoted `cms://` path in a text that mentions XSLT's namespace.
    pub fn add_stylesheet_files(&self, main: &File, embedded: &mut BTreeSet<String>) {
        let read = |name: &String| {
            let content = self
                .library
                .read(name, Limits::DEFAULT.template_size)
                .ok()?;
            Some(String::from_utf8_lossy(&content).into_owned())
        };
        let mut texts: Vec<String> = embedded
            .iter()
            .chain(&self.loaded())
            .filter_map(read)
            .collect();
        texts.push(main.source.text.clone());
        while let Some(text) = texts.pop() {
            for name in full_paths(&text).filter_map(|path| self.library.find("", path, None)) {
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

fn full_paths(text: &str) -> impl Iterator<Item = &str> {
    let stylesheet = if text.contains("/1999/XSL/Transform") {
        text
    } else {
        ""
    };
    // In a template's string, a backslash comes before the closing quote.
    let quoted = stylesheet.split(['"', '\'', '\\']);
    quoted.filter(|part| part.starts_with("cms://"))
}
