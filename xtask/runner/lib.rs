//! What the programs that `cargo xtask conformance` builds have in common.
//!
//! A program takes the file of cases and how many of its own to pass over, and prints a line of
//! JSON for each of the rest.

use std::path::Path;

use rpl::{Context, DynamicOptions, DynamicTemplate, ErrorKind, Library, Number, Record, Template};
use serde_json::{Value, json};

pub type Outcomes = Value;

pub struct Case<'c>(&'c Value);

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

pub fn number(text: &str) -> Number {
    text.parse().unwrap()
}

pub fn integer(text: &str) -> i64 {
    number(text).to_string().parse().unwrap()
}

fn outcome(result: Result<String, rpl::Error>) -> Value {
    match result {
        Ok(output) => json!({ "output": output }),
        Err(error) if error.kind() == ErrorKind::Skip => json!({ "skip": error.to_string() }),
        Err(error) if error.kind() == ErrorKind::Fail => json!({ "fail": error.to_string() }),
        Err(error) => json!({ "error": error.to_string() }),
    }
}

impl Case<'_> {
    pub fn run<R: Record>(&self, typed: &dyn Template<R>, record: &R, json: &dyn Template<Value>) -> Outcomes {
        let (template, files) = (&self.0["template"], self.0["files"].as_object().unwrap());
        let files = files.iter().map(|(name, text)| (name.as_str(), text)).chain([("main.htm", template)]);
        let library = Library::from_files(files.map(|(name, text)| (name, text.as_str().unwrap())));
        let context = Context::from_json(&self.0["context"].to_string(), Path::new(".")).unwrap().with_library(library);
        json!({ "typed": self.pair(typed, record, &context), "json": self.pair(json, &self.0["data"], &context) })
    }

    fn pair<R: Record>(&self, compiled: &dyn Template<R>, record: &R, context: &Context) -> Value {
        let mut options = DynamicOptions::default();
        options.track_links = self.0["context"].get("links").is_some();
        options.dialect = (self.0["dialect"] == "smarttpl").then(|| rpl::Dialect::of_file("main.tpl"));
        let template = DynamicTemplate::parse("main.htm", self.0["template"].as_str().unwrap(), &options);
        let evaluated = template.and_then(|template| template.render(record, context));
        json!({ "compiled": outcome(compiled.render(record, context)), "evaluated": outcome(evaluated) })
    }
}

pub fn main(table: &[(usize, fn(&Case<'_>) -> Outcomes)]) {
    let arguments: Vec<String> = std::env::args().collect();
    let cases = json(&std::fs::read_to_string(&arguments[1]).unwrap());
    for (number, run) in &table[arguments[2].parse().unwrap()..] {
        println!("{}", run(&Case(&cases[number])));
    }
}
