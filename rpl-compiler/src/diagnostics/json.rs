//! Diagnostics for editors and CI.

use serde_json::{Value, json};

use super::{Diagnostic, Label};

/// Changes only when a key is removed or changes its meaning.
const VERSION: u32 = 1;

/// One JSON object that holds the diagnostics. Lines and columns count characters, from 1.
pub fn to_json(diagnostics: &[Diagnostic]) -> String {
    report(diagnostics).to_string()
}

/// As [`to_json`], with the number of files that were checked and of those passed over.
pub fn to_json_with_files(
    diagnostics: &[Diagnostic],
    checked: usize,
    passed_over: usize,
) -> String {
    let mut report = report(diagnostics);
    report["files"] = json!({ "checked": checked, "passed_over": passed_over });
    report.to_string()
}

fn report(diagnostics: &[Diagnostic]) -> Value {
    let diagnostics: Vec<Value> = diagnostics.iter().map(diagnostic).collect();
    json!({ "version": VERSION, "diagnostics": diagnostics })
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let repeats = diagnostic.repeats.iter().map(|place| {
        let mut repeat = label(place);
        repeat["label"] = "also here".into();
        repeat
    });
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
    object["related"] = diagnostic
        .related
        .iter()
        .map(label)
        .chain(repeats)
        .collect();
    object["chain"] = diagnostic.chain.iter().map(label).collect();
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
