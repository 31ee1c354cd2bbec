//! The services around a template, through the public API.

mod campaign;
mod columns;
mod context_file;
mod crypto;
mod links;
mod remote;
mod sources;
mod tables;

use rpl::{Context, Data, DynamicOptions, DynamicTemplate, Template};

fn context(json: &str) -> Context {
    Context::from_json(json, ".".as_ref()).unwrap()
}

fn template(text: &str) -> DynamicTemplate {
    let mut options = DynamicOptions::default();
    options.track_links = true;
    DynamicTemplate::parse("main.htm", text, &options).unwrap()
}

/// The output for a record given as JSON, or the error's message.
fn try_render(text: &str, record: &str, context: &Context) -> Result<String, String> {
    let record = Data::from_json(record).unwrap();
    template(text)
        .render(&record, context)
        .map_err(|error| error.message().to_owned())
}

#[track_caller]
fn render(text: &str, context: &Context) -> String {
    try_render(text, "{}", context).unwrap()
}

#[track_caller]
fn assert_fails(text: &str, context: &Context, cause: &str) {
    let message = try_render(text, "{}", context).unwrap_err();
    assert!(message.contains(cause), "{text}: {message}");
}
