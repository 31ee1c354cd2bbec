//! The checker, through its public functions.

#![cfg(feature = "generate")]

mod flow;
mod mistakes;
mod mutation;
mod page;
mod scale;
mod smarttpl;

use std::sync::LazyLock;

use rpl_compiler::check::{CheckOptions, Tables, check};
use rpl_compiler::diagnostics::Diagnostic;
use rpl_compiler::project::Project;
use rpl_compiler::records::discovery::{Finder, Search};
use rpl_compiler::schema::Schema;
use rpl_runtime::library::{Library, Reading};

static PAGE: LazyLock<String> = LazyLock::new(|| {
    std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../docs/diagnostics.md"
    ))
    .unwrap()
});

/// The record of the page's examples.
static ORDER: LazyLock<Schema> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("order.rs");
    std::fs::write(&file, fenced(&PAGE, "rust")).unwrap();
    Finder::new(Search::in_file(&file))
        .find("Order")
        .unwrap()
        .schema
});

/// The first code block of `markdown` with this info string.
fn fenced<'m>(markdown: &'m str, info: &str) -> &'m str {
    let (_, rest) = markdown.split_once(&format!("```{info}\n")).unwrap();
    rest.split_once("\n```").unwrap().0
}

/// The record and the context of the page's examples.
fn order() -> CheckOptions<'static> {
    let tables =
        Tables::from_launch_context(fenced(&PAGE, "json"), "context.json".as_ref()).unwrap();
    CheckOptions {
        schema: Some(&ORDER),
        tables: Some(tables),
        ..CheckOptions::default()
    }
}

fn diagnose(template: &str, files: &[(&str, &str)], options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    let library = Library::from_files(files.iter().copied().chain([("main.htm", template)]));
    let project = Project::new(library, "", Default::default());
    check(
        &project,
        &project.load("main.htm", Reading::TEMPLATE),
        options,
    )
}

/// Each diagnostic as its code, with `?` after a warning's, and the text that it underlines.
fn outline(found: &[Diagnostic]) -> String {
    let line = |diagnostic: &Diagnostic| {
        let (place, mark) = (
            &diagnostic.place,
            if diagnostic.is_error() { "" } else { "?" },
        );
        format!(
            "{}{mark} {}",
            diagnostic.code.name(),
            place.source.slice(place.span)
        )
    };
    found.iter().map(line).collect::<Vec<_>>().join("; ")
}
