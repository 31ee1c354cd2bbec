//! Tests of dates through their public interface.

mod arithmetic;
mod formats;
mod java;
mod zones;

use super::*;
use crate::Result;
use crate::locale::Locale;
use crate::output::{Bound, Out};

fn written(write: impl FnOnce(&mut Out) -> Result<()>) -> Result<String> {
    let mut out = Out::new(
        String::new(),
        Bound {
            name: "output",
            bytes: 1 << 20,
        },
    );
    write(&mut out)?;
    Ok(out.into_string())
}

fn zone(id: &str) -> Zone {
    Zone::parse(id).unwrap()
}

fn style(locale: &str, id: &str) -> DateStyle {
    DateStyle::new(&Locale::new(locale), zone(id), [""; 3])
}

fn date(iso: &str) -> Date {
    parse_iso(iso, &Zone::UTC).unwrap()
}

fn iso(date: Date, zone: &Zone) -> String {
    written(|out| write_iso(out, date, zone, IsoPrecision::Milliseconds, true)).unwrap()
}

fn formatted(style: &DateStyle, date: Date, format: &str) -> String {
    written(|out| style.write_as(out, date, format)).unwrap()
}
