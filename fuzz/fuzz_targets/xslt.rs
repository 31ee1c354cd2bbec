//! The input is a document or, inside `xsl:stylesheet`, a stylesheet that can import itself.

#![no_main]

use std::sync::Arc;

use rpl_fuzz::{DOCUMENT, XML_LIMITS};
use rpl_xml::{Budget, Document, Error, Host, Stylesheet};

struct Mirror(Arc<Document>);

impl Host for Mirror {
    fn load(&self, _: &str) -> Result<Arc<Document>, String> {
        Ok(Arc::clone(&self.0))
    }
}

fn transform(stylesheet: &str) -> Result<String, Error> {
    let host = Mirror(Arc::new(Document::parse(stylesheet, &XML_LIMITS)?));
    let stylesheet = Stylesheet::compile(Arc::clone(&host.0), &host, &XML_LIMITS)?;
    stylesheet.transform(&DOCUMENT, &host, &Budget::new(&XML_LIMITS))
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let wrapped = format!(
        "<xsl:stylesheet version='1.0' xmlns:m='urn:m' \
         xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>{input}</xsl:stylesheet>"
    );
    for stylesheet in [input, &wrapped] {
        drop(transform(stylesheet).map_err(|error| error.to_string()));
    }
});
