//! The input is an XPath expression.

#![no_main]

use rpl_fuzz::{DOCUMENT, XML_LIMITS};
use rpl_xml::{Budget, Value, XPath};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let variable = |name: &str| match name {
        "n" => Some(Value::Number(2.0)),
        "s" => Some(Value::String("twö".into())),
        _ => None,
    };
    let budget = Budget::new(&XML_LIMITS);
    let value = XPath::compile(input, |prefix| (prefix == "m").then_some("urn:m"))
        .and_then(|path| path.evaluate(&[DOCUMENT.root()], variable, &budget));
    drop(value.map_err(|error| error.to_string()));
});
