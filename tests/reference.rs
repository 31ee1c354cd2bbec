//! The reference pages: their examples render as shown, and the generated ones are up to date.
//!
//! `RPL_UPDATE=1 cargo test --workspace --test reference` writes the generated pages again.

#![cfg(all(feature = "eval", feature = "xslt", feature = "crypto"))]

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rpl::__private::Special;
use rpl::__private::functions::{self, Arity, Form, Function, Kind};
use rpl::{Context, Data, DynamicOptions, DynamicTemplate, Library, Template};

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn render(name: &str, template: &str, library: Library) -> String {
    let context = Context::from_file(path("tests/reference-context.json"))
        .unwrap()
        .with_library(library);
    let parsed = DynamicTemplate::parse(name, template, &DynamicOptions::default());
    parsed
        .and_then(|parsed| parsed.render(&Data::Null, &context))
        .unwrap_or_else(|error| format!("error: {error}"))
}

#[test]
fn every_declaration_has_an_example_that_is_right() {
    for function in functions::all().filter(|function| function.form != Form::Intrinsic) {
        // SmartTpl has no literal for a list or map, so its own tests cover these overloads.
        if matches!(function.parameters, [first, ..] if first.kind == Kind::Collection) {
            continue;
        }
        let (template, output) = function
            .example
            .unwrap_or_else(|| panic!("`{}` has no example", function.identifier));
        let name = if matches!(function.form, Form::Builtin | Form::Method) {
            "example.htm"
        } else {
            "example.tpl"
        };
        assert_eq!(
            render(name, template, Library::from_files([("", ""); 0])),
            output,
            "{template}"
        );
    }
}

/// In the page, an `rpl` block is followed by a `text` block with its output. A block headed
/// `rpl name.htm` is a file of the library.
#[test]
fn the_language_pages_examples_are_right() {
    let page = std::fs::read_to_string(path("docs/language.md")).unwrap();
    let blocks: Vec<(&str, &str)> = page
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .collect();
    let files = || {
        blocks
            .iter()
            .filter_map(|(head, body)| Some((head.strip_prefix("rpl ")?, *body)))
    };
    let examples: Vec<_> = blocks
        .windows(2)
        .filter(|pair| pair[0].0 == "rpl")
        .collect();
    assert!(examples.len() >= 15);
    for pair in examples {
        assert_eq!(pair[1].0, "text", "{} has no output", pair[0].1);
        assert_eq!(
            render("example.htm", pair[0].1, Library::from_files(files())).trim_end(),
            pair[1].1.trim_end()
        );
    }
}

fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Int => "integer",
        Kind::Any | Kind::Guarded | Kind::Item => "value",
        Kind::NumberFormat | Kind::DateFormat | Kind::DatePattern => "format",
        Kind::Regex => "regex",
        Kind::Flags => "flags",
        Kind::ZoneName => "zone",
        Kind::CharsetName => "charset",
        Kind::FilePath => "path",
        _ => kind.describe().trim_start_matches("a "),
    }
}

fn signature(function: &Function) -> String {
    let parameters = function.parameters.iter().map(|parameter| {
        match (parameter.arity, type_name(parameter.kind)) {
            (Arity::Required, name) => name.to_owned(),
            (Arity::Optional, name) => format!("[{name}]"),
            (Arity::Rest, name) => format!("{name}..."),
        }
    });
    let (parameters, name): (Vec<String>, _) = (parameters.collect(), function.name);
    match (function.form, &parameters[..]) {
        (Form::Builtin, [receiver]) => format!("{receiver}?{name}"),
        (Form::Builtin, [receiver, rest @ ..]) => format!("{receiver}?{name}({})", rest.join(", ")),
        _ => format!("{name}({})", parameters.join(", ")),
    }
}

fn entries(form: Form) -> String {
    let mut sorted: Vec<&Function> = functions::all()
        .filter(|function| function.form == form)
        .collect();
    sorted.sort_by_key(|function| function.name);
    let mut page = String::new();
    for overloads in sorted.chunk_by(|a, b| a.name == b.name) {
        writeln!(page, "\n## {}", overloads[0].name).unwrap();
        for function in overloads {
            let (signature, result, summary) = (
                signature(function),
                type_name(function.result),
                function.summary.trim(),
            );
            let feature = function
                .feature
                .or(function.has(functions::Trait::Evaluates).then_some("eval"));
            let feature = feature
                .map(|feature| format!(" Needs the `{feature}` feature."))
                .unwrap_or_default();
            let (template, output) = function.example.unwrap_or_default();
            writeln!(page, "\n`{signature}` → {result}. {summary}{feature}\n\n```text\n{template}\n→ {output}\n```").unwrap();
        }
    }
    page
}

#[test]
fn the_generated_pages_are_up_to_date() {
    let note =
        "<!-- Generated from the declarations in rpl-runtime; tests/reference.rs says how. -->";
    let specials: String = Special::ALL
        .iter()
        .map(|(_, name, summary)| format!("| `.{name}` | {summary} |\n"))
        .collect();
    let pages = [
        (
            "built-ins",
            format!(
                "# Built-ins\n\n{note}\n\nA built-in follows its value after a `?`. Most that take a string also take a number or a date, as `${{...}}` would\nprint it. Positions in strings count UTF-16 units from 0. Square brackets mark an argument that may be left out.\n{}",
                entries(Form::Builtin)
            ),
        ),
        (
            "methods",
            format!(
                "# Methods\n\n{note}\n\nA variable or function of the template hides a method of the same name. Square brackets mark an argument that may be\nleft out.\n{}",
                entries(Form::Method)
            ),
        ),
        (
            "special-variables",
            format!("# Special variables\n\n{note}\n\n| Name | Value |\n| --- | --- |\n{specials}"),
        ),
    ];
    for (name, page) in pages {
        let file = path(&format!("docs/{name}.md"));
        if std::env::var_os("RPL_UPDATE").is_some() {
            std::fs::write(&file, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(&file).unwrap() == page,
            "docs/{name}.md is out of date: run this test with RPL_UPDATE=1"
        );
    }
}
