//! Diagnostics for editors and CI.

use serde_json::{Value, json};

use super::{Diagnostic, Label};

/// Changes only when a key is removed or changes its meaning.
const VERSION: u32 = 1;

/// One JSON object that holds the diagnostics. Lines and columns count characters, from 1.
pub fn to_json(diagnostics: &[Diagnostic]) -> String {
    let diagnostics: Vec<Value> = diagnostics.iter().map(diagnostic).collect();
    json!({ "version": VERSION, "diagnostics": diagnostics }).to_string()
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let labels = |labels: &[Label]| labels.iter().map(label).collect::<Value>();
    let mut object = label(&diagnostic.place);
    object["code"] = diagnostic.code.name().into();
    object["severity"] = if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    }
    .into();
    object["message"] = diagnostic.message.as_str().into();
    object["hint"] = diagnostic.hint.as_str().into();
    object["related"] = labels(&diagnostic.related);
    object["chain"] = labels(&diagnostic.chain);
    object
}

fn label(label: &Label) -> Value {
    let (line, column) = label.source.position(label.span.start);
    let (end_line, end_column) = label.source.position(label.span.end);
    json!({
        "file": label.source.display_path,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        "label": label.text,
    })
}
