//! What the targets share.

use std::sync::LazyLock;

use rpl_compiler::Dialect;
use rpl_compiler::pipeline::{self, Input, Job, Layout, Options};
use rpl_compiler::records::discovery::Found;
use rpl_compiler::records::sample;
use rpl_eval::{DynamicOptions, DynamicTemplate};
use rpl_runtime::library::Library;
use rpl_runtime::{Context, Data, Fields, Template};

/// The secret of [`CONTEXT`].
pub const SECRET: &str = "known to all";

/// A campaign with small limits, which reaches neither files nor the network.
pub static CONTEXT: LazyLock<Context> = LazyLock::new(|| {
    Context::from_json(include_str!("context.json"), "".as_ref())
        .and_then(|context| context.with_secret(SECRET))
        .expect("the context is valid")
        .with_library(library())
});

/// A recipient with a field of each type.
pub static RECORD: LazyLock<Data> =
    LazyLock::new(|| Data::from_json(include_str!("record.json")).expect("the record is JSON"));

/// The limits for documents and stylesheets.
pub const XML_LIMITS: rpl_xml::Limits = rpl_xml::Limits {
    depth: 50,
    size: 1 << 20,
    entity_expansion: 1 << 16,
    recursion: 100,
    steps: 20_000,
};

/// A document with each kind of node.
pub static DOCUMENT: LazyLock<rpl_xml::Document> = LazyLock::new(|| {
    rpl_xml::Document::parse(include_str!("document.xml"), &XML_LIMITS).expect("it is XML")
});

fn library() -> Library {
    Library::from_files([
        ("part.htm", "<#assign seen = true>${name!}"),
        ("lib.htm", "<#macro box n=1>[<#nested n>]</#macro>"),
        ("cycle.htm", "<#include 'cycle.htm'>"),
    ])
}

/// Checks, generates and evaluates a template. Generated code must be Rust.
pub fn template(content: &[u8], dialect: Dialect) {
    static SHAPE: LazyLock<Found> = LazyLock::new(|| Found {
        schema: sample::infer("Recipient", [&*RECORD]),
        rust_type: "Recipient".to_owned(),
    });
    let (escapes_html, tracks_links) = (
        content.len().is_multiple_of(4),
        content.len().is_multiple_of(3),
    );
    let job = Job {
        name: "Fuzzed".to_owned(),
        input: Input::Content {
            name: "fuzzed.htm".to_owned(),
            display_path: "fuzzed.htm".into(),
            content: content.to_vec(),
        },
        library: library(),
        options: Options {
            lenient: true,
            escapes_html,
            tracks_links,
            dialect: Some(dialect),
            ..Options::default()
        },
        rpl_path: "::rpl".to_owned(),
        layout: Layout::Compact,
    };
    let outcome = pipeline::expand(job, &SHAPE);
    outcome.report(false);
    if let Some(code) = outcome.code {
        // syn has no limit on depth.
        let parser = std::thread::Builder::new().stack_size(256 << 20);
        let parse = move || drop(syn::parse_file(&code).expect("generated code is Rust"));
        parser.spawn(parse).unwrap().join().unwrap();
    }

    let mut options = DynamicOptions::default();
    options.dialect = Some(dialect);
    options.escape_html = escapes_html;
    options.track_links = tracks_links;
    let rendered = DynamicTemplate::parse("fuzzed.htm", content, &options)
        .and_then(|template| template.render(&*RECORD, &CONTEXT));
    assert_sound(rendered);
}

/// Parses a template of the target's own.
pub fn probe(source: &str) -> DynamicTemplate {
    DynamicTemplate::parse("probe.htm", source, &DynamicOptions::default()).expect("it is RPL")
}

/// Renders each of `probes` with the lines of `input` as the fields `names`.
pub fn render_lines(probes: &[DynamicTemplate], names: &[&str], input: &[u8]) {
    let input = String::from_utf8_lossy(input);
    let lines = input.splitn(names.len(), '\n').chain(std::iter::repeat(""));
    let record: Fields = names.iter().copied().zip(lines).collect();
    for probe in probes {
        assert_sound(probe.render(&record, &CONTEXT));
    }
}

/// The output buffer is written by `unsafe` code, which must keep it UTF-8.
fn assert_sound(rendered: rpl_runtime::Result<String>) {
    let text = rendered.unwrap_or_else(|error| error.to_string());
    assert!(str::from_utf8(std::hint::black_box(text.as_bytes())).is_ok());
}
