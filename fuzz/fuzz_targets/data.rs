//! The input is a JSON file, a context file and a CSV file.

#![no_main]

use rpl_runtime::data::ColumnType;
use rpl_runtime::data::csv::{Options, Reader, Row};
use rpl_runtime::text::charset::decode_file;
use rpl_runtime::{Context, Data};

const TYPES: [ColumnType; 5] = [
    ColumnType::NUMBER,
    ColumnType::BOOLEAN,
    ColumnType::DATE,
    ColumnType::TIME,
    ColumnType::DATETIME,
];

/// Whether a context could name a file, a host or an environment variable.
fn reaches_out(data: &Data) -> bool {
    const KEYS: [&str; 5] = ["csv", "sqlite", "short_links", "allowed_hosts", "env"];
    let Data::Map(fields) = data else {
        return false;
    };
    fields
        .iter()
        .any(|(key, value)| KEYS.contains(&key) || reaches_out(value))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(text) = decode_file(input, None)
        && Data::from_json(&text).is_ok_and(|data| !reaches_out(&data))
    {
        drop(Context::from_json(&text, "".as_ref()));
    }

    let Ok(mut reader) = Reader::new(input, &Options::default()) else {
        return;
    };
    let mut row = Row::default();
    loop {
        match reader.read_row(&mut row) {
            Ok(true) => assert_eq!(row.iter().len(), reader.columns().len()),
            Err(error) if !error.is_fatal() => continue,
            Ok(false) | Err(_) => break,
        }
        for (cell, column) in row.iter().zip(TYPES.iter().cycle()) {
            drop(column.parse_delimited(cell, reader.delimiter()));
        }
    }
    reader.notes();
});
