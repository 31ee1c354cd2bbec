//! Conformance cases: one JSON object on each line of a file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use rpl_compiler::project::{File, Project};
use rpl_compiler::syntax::{Dialect, ParseOptions};
use rpl_runtime::library::{Library, Reading};
use serde::{Deserialize, Serialize};

/// The name that a case's template has in its library.
pub(crate) const MAIN: &str = "main.htm";

/// A template with its inputs, and what it should do. A case that expects nothing is compared
/// with the evaluator.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Case {
    pub id: String,
    pub template: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialect: Option<String>,
    pub data: serde_json::Map<String, serde_json::Value>,
    pub files: BTreeMap<String, String>,
    pub context: serde_json::Map<String, serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    /// `words` ignores white space, and `regex` takes `output` for a pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compare: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub error: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skip: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fail: bool,
}

impl Case {
    /// The case's library, and its template parsed.
    pub(crate) fn project(&self) -> (Project, std::rc::Rc<File>) {
        let files = self
            .files
            .iter()
            .map(|(name, text)| (name.as_str(), text))
            .chain([(MAIN, &self.template)]);
        let dialect = Dialect::of_file(if self.dialect.as_deref() == Some("smarttpl") {
            "main.tpl"
        } else {
            MAIN
        });
        let options = ParseOptions {
            dialect,
            tracks_links: self.context.contains_key("links"),
            ..ParseOptions::default()
        };
        let project = Project::new(Library::from_files(files), "", options);
        let main = project.load(MAIN, Reading::TEMPLATE);
        (project, main)
    }
}

/// The cases of all `files`, in order.
pub(crate) fn read(files: &[PathBuf]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for file in files {
        let text = std::fs::read_to_string(file)
            .with_context(|| format!("cannot read {}", file.display()))?;
        for (index, line) in text
            .split('\n')
            .enumerate()
            .filter(|(_, line)| !line.trim().is_empty())
        {
            cases.push(
                serde_json::from_str(line)
                    .with_context(|| format!("{}:{}: not a case", file.display(), index + 1))?,
            );
        }
    }
    Ok(cases)
}
