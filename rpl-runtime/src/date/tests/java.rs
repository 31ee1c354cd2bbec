//! Seeded probes with the answers of Java 17 on Java 8's locale data, and of FreeMarker for the
//! `iso` and `xs` formats. The differences that the module lists are left out.

use super::*;

/// The clock when Java answered, which places two-digit years.
fn now() -> i64 {
    1_797_724_800_000
}

/// Checks lines of locale, zone, format, input and answer.
fn check(probes: &str, answer: impl Fn(&DateStyle, &str, &str) -> Result<String>) {
    let mut differences = Vec::new();
    for line in probes.lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let [locale, zone, format, input, expected] = cells[..] else {
            panic!("bad line {line}")
        };
        let actual = answer(&style(locale, zone), format, input).unwrap_or("error".into());
        if actual != expected {
            differences.push(format!("{line}\t=> {actual}"));
        }
    }
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences.join("\n")
    );
}

#[test]
fn writes_as_java_does() {
    check(include_str!("written.tsv"), |style, format, millis| {
        let date = Date::new(millis.parse().unwrap(), DateKind::DateTime);
        let text = written(|out| style.write_as(out, date, format));
        if !is_named_format(format) {
            assert_eq!(
                written(|out| style.write_pieces(out, date, &parse_pattern(format)?)).ok(),
                text.clone().ok()
            );
        }
        text
    });
}

#[test]
fn reads_as_java_does() {
    check(include_str!("read.tsv"), |style, format, text| {
        Ok(style
            .parse_at(text, DateKind::DateTime, Some(format), &now)?
            .millis()
            .to_string())
    });
}
