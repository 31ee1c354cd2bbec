//! Launches through the public API, with templates written as closures.

mod engine;
mod folder;
mod mail;
mod reading;
mod resume;

use rpl_runtime::{Context, Data, Error, Fields, Record, Result, Template, Value};

struct Closure<F>(F);

impl<R: Record, F: Fn(&dyn Record) -> Result<String>> Template<R> for Closure<F> {
    fn render_into(&self, record: &R, _: &Context, buffer: &mut String) -> Result<()> {
        buffer.push_str(&self.0(record)?);
        Ok(())
    }
}

fn template<F: Fn(&dyn Record) -> Result<String>>(render: F) -> Closure<F> {
    Closure(render)
}

fn name(record: &dyn Record) -> String {
    match record.field("name") {
        Some(Value::Text(text)) => text.into_string(),
        other => format!("{other:?}"),
    }
}

/// Greets each name, except those that ask for another outcome.
fn greet(record: &dyn Record) -> Result<String> {
    match &*name(record) {
        "skip" => Err(Error::skip("no \"consent\"")),
        "error" => Err(Error::new("broken")),
        "fail" => Err(Error::fail("stop")),
        name => Ok(format!("Hi {name}")),
    }
}

fn person(name: impl Into<Data>) -> Fields {
    [("name", name)].into_iter().collect()
}

fn people(names: &[&str]) -> Vec<Fields> {
    names.iter().copied().map(person).collect()
}

fn greeting_line(row: usize, name: impl std::fmt::Display) -> String {
    format!("{{\"row\":{row},\"status\":\"rendered\",\"output\":\"Hi {name}\"}}\n")
}
