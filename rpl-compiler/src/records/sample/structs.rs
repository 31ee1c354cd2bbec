//! Rust source for an inferred schema.

use super::rust_type;
use crate::schema::{FieldShape, RecordShape, Schema};

/// The structs of a schema that [`infer`](super::infer) made. They derive `Record` and serde's
/// `Deserialize`.
pub fn structs(schema: &Schema) -> String {
    let definition = |record: &RecordShape| {
        let fields: String = record
            .fields
            .iter()
            .map(|field| declaration(field, schema))
            .collect();
        let body = if fields.is_empty() {
            fields
        } else {
            format!("\n{fields}")
        };
        let derive = "#[derive(Clone, Debug, rpl::Record, serde::Deserialize)]";
        format!("{derive}\npub struct {} {{{body}}}\n", record.name)
    };
    schema
        .records
        .iter()
        .map(definition)
        .collect::<Vec<_>>()
        .join("\n")
}

fn declaration(field: &FieldShape, schema: &Schema) -> String {
    let FieldShape {
        name,
        member,
        shape,
    } = field;
    let member = member.as_ref().unwrap_or(name);
    let own_type = rust_type(shape, &schema.records, |krate| krate);
    let renames = if member.trim_start_matches("r#") == name {
        String::new()
    } else {
        format!("    #[rpl(rename = {name:?})]\n    #[serde(rename = {name:?})]\n")
    };
    format!("{renames}    pub {member}: {own_type},\n")
}
