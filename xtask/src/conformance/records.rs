//! The Rust module for one case: its data as structs, and its template compiled both ways.

use std::fmt::Write;

use anyhow::Result;
use rpl_compiler::check::{CheckOptions, check};
use rpl_compiler::diagnostics::{Diagnostic, Severity};
use rpl_compiler::generate::{Main, Target, generate};
use rpl_compiler::records::sample;
use rpl_compiler::schema::{RecordShape, Schema, Shape};
use rpl_runtime::Data;
use serde_json::Value;

use crate::cases::Case;

/// The module's source, or the error that stops a lenient build.
pub(super) fn module(case: &Case) -> Result<Result<String, Diagnostic>> {
    let data = Value::Object(case.data.clone());
    let mut schema = sample::infer("Root", [&Data::from_json(&data.to_string())?]);
    let root = schema.root.clone();
    keep_faithful(&mut schema, &root, &[&data]);
    let (project, main) = case.project();
    let mut source = String::new();
    for (name, record_type, schema) in [
        ("Typed", "Root", &schema),
        ("Json", "serde_json::Value", &Schema::UNKNOWN),
    ] {
        let options = CheckOptions {
            schema: Some(schema),
            lenient: true,
            ..CheckOptions::default()
        };
        if let Some(error) = check(&project, &main, &options)
            .into_iter()
            .find(|diagnostic| diagnostic.severity == Severity::Error)
        {
            return Ok(Err(error));
        }
        let target = Target {
            project: &project,
            schema,
            record_type,
            crate_path: "::rpl",
        };
        let (name, file) = (format!("{name}Template"), main.clone());
        writeln!(source, "struct {name};")?;
        for generated in generate(&target, &[Main { name, file }]) {
            writeln!(source, "{}", generated.tokens)?;
        }
    }
    for record in &schema.records {
        writeln!(source, "{}", definition(&schema, record))?;
    }
    let record = literal(&schema, &schema.root, &data);
    writeln!(
        source,
        "pub fn run(case: &runner::Case) -> runner::Outcomes {{ case.run(&TypedTemplate, &{record}, &JsonTemplate) }}"
    )?;
    Ok(Ok(source))
}

/// A struct has all its fields, in one order. Objects that differ in that are left as JSON, since
/// a struct would show the template other data than the case has. Gives the shape to use.
fn keep_faithful(schema: &mut Schema, shape: &Shape, values: &[&Value]) -> Shape {
    let present = || values.iter().copied().filter(|value| !value.is_null());
    match shape {
        Shape::Optional(content) => {
            Shape::Optional(Box::new(keep_faithful(schema, content, values)))
        }
        Shape::List { item, .. } => {
            let item = keep_faithful(
                schema,
                item,
                &present()
                    .filter_map(Value::as_array)
                    .flatten()
                    .collect::<Vec<_>>(),
            );
            Shape::List {
                item_type: Some(rust_type(schema, &item)),
                item: Box::new(item),
            }
        }
        Shape::Record(index) => {
            let fields = schema.records[*index].fields.clone();
            if !present()
                .filter_map(Value::as_object)
                .all(|object| object.keys().eq(fields.iter().map(|field| &field.name)))
            {
                return Shape::Unknown;
            }
            for (position, field) in fields.iter().enumerate() {
                let values: Vec<&Value> = present().map(|object| &object[&field.name]).collect();
                schema.records[*index].fields[position].shape =
                    keep_faithful(schema, &field.shape, &values);
            }
            shape.clone()
        }
        _ => shape.clone(),
    }
}

fn rust_type(schema: &Schema, shape: &Shape) -> String {
    match shape {
        Shape::Text => "String".to_owned(),
        Shape::Integer => "i64".to_owned(),
        Shape::Decimal => "rpl::Number".to_owned(),
        Shape::Bool => "bool".to_owned(),
        Shape::Optional(content) => format!("Option<{}>", rust_type(schema, content)),
        Shape::List { item, .. } => format!("Vec<{}>", rust_type(schema, item)),
        Shape::Record(index) => schema.records[*index].name.clone(),
        _ => "serde_json::Value".to_owned(),
    }
}

fn definition(schema: &Schema, record: &RecordShape) -> String {
    let fields = record.fields.iter().map(|field| {
        format!(
            "#[rpl(rename = {:?})] {}: {},",
            field.name,
            field.member.as_deref().unwrap_or_default(),
            rust_type(schema, &field.shape)
        )
    });
    format!(
        "#[derive(rpl::Record)] struct {} {{ {} }}",
        record.name,
        fields.collect::<String>()
    )
}

/// The value as a Rust expression, which builds much faster than a derived `Deserialize`.
fn literal(schema: &Schema, shape: &Shape, value: &Value) -> String {
    match (shape, value) {
        (Shape::Optional(_), Value::Null) => "None".to_owned(),
        (Shape::Optional(content), _) => format!("Some({})", literal(schema, content, value)),
        (Shape::Text, Value::String(text)) => format!("String::from({text:?})"),
        (Shape::Bool, _) => value.to_string(),
        (Shape::Integer, _) => format!("runner::integer({:?})", value.to_string()),
        (Shape::Decimal, _) => format!("runner::number({:?})", value.to_string()),
        (Shape::List { item, .. }, Value::Array(items)) => {
            format!(
                "vec![{}]",
                items
                    .iter()
                    .map(|value| literal(schema, item, value) + ",")
                    .collect::<String>()
            )
        }
        (Shape::Record(index), _) => {
            let record = &schema.records[*index];
            let fields = record.fields.iter().map(|field| {
                format!(
                    "{}: {},",
                    field.member.as_deref().unwrap_or_default(),
                    literal(schema, &field.shape, &value[&field.name])
                )
            });
            format!("{} {{ {} }}", record.name, fields.collect::<String>())
        }
        _ => format!("runner::json({:?})", value.to_string()),
    }
}
