//! XPath and XSLT against the expected outputs in `tests/cases`.
//!
//! xsltproc gave those, except where a case says `jdk`. To confirm them again, install it and run
//! `cargo test -p rpl-xml --features xslt -- --ignored`.

mod xpath;
#[cfg(feature = "xslt")]
mod xslt;

use std::process::Command;

const LIBRARY: &str = include_str!("../cases/library.xml");

/// Makes a whole stylesheet of top-level elements. Any other document is left as it is.
fn stylesheet(body: &str) -> String {
    let is_fragment = body.is_empty() || body.starts_with("<xsl:") || body.starts_with("<m:");
    if !is_fragment || body.starts_with("<xsl:stylesheet") {
        return body.into();
    }
    let output = match (
        body.contains("omit-xml-declaration"),
        body.contains("encoding="),
    ) {
        (true, _) => "",
        (false, true) => r#"<xsl:output omit-xml-declaration="yes"/>"#,
        (false, false) => r#"<xsl:output omit-xml-declaration="yes" encoding="UTF-8"/>"#,
    };
    let namespaces = r#"xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:m="urn:meta" xmlns:e="urn:extra""#;
    format!(
        r#"<xsl:stylesheet version="1.0" {namespaces} exclude-result-prefixes="m e">{body}{output}</xsl:stylesheet>"#
    )
}

/// What xsltproc prints, without final line breaks, or nothing if it fails.
fn xsltproc(source: &str, xsl: &str, files: &[(&str, &str)]) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("source.xml"), source).unwrap();
    for (name, body) in files.iter().chain(&[("main.xsl", xsl)]) {
        std::fs::write(folder.path().join(name), stylesheet(body)).unwrap();
    }
    let mut command = Command::new("xsltproc");
    let run = command
        .args(["--nonet", "main.xsl", "source.xml"])
        .current_dir(&folder)
        .output()
        .unwrap();
    run.status.success().then(|| {
        String::from_utf8_lossy(&run.stdout)
            .trim_end_matches('\n')
            .into()
    })
}

/// Fails with every case, given as its name and two outputs, whose outputs differ.
fn assert_all_agree<'a>(cases: impl Iterator<Item = (&'a str, &'a str, String)>, at_least: usize) {
    let mut count = 0;
    let wrong = cases
        .inspect(|_| count += 1)
        .filter(|(_, expected, actual)| expected != actual);
    let report: String = wrong
        .map(|(name, expected, actual)| {
            format!("{name}\n  expected {expected:?}\n  actual   {actual:?}\n")
        })
        .collect();
    assert!(report.is_empty(), "\n{report}");
    assert!(count >= at_least, "only {count} cases were read");
}
