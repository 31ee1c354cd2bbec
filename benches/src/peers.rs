//! The other engines. The build script writes their templates.

use std::fmt::{self, Display, Write};
use std::ops::AddAssign;

use minijinja::value::Value;
use minijinja::{AutoEscape, Environment};
use rust_decimal::Decimal;
use sailfish::runtime::Buffer;

use crate::helpers;
use crate::records::{BigTable, Newsletter, Receipt, Teams};

/// A record that the other engines can render.
pub trait Peers {
    const JINJA: &str;
    fn askama(&self, buffer: &mut String);
    fn sailfish(&self, buffer: &mut Buffer);
    fn yarte(&self, buffer: &mut String);
}

include!(concat!(env!("OUT_DIR"), "/peers.rs"));

pub fn minijinja(source: &'static str) -> Environment<'static> {
    let mut environment = Environment::new();
    let safe = |text: &dyn Display| Value::from_safe_string(text.to_string());
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.add_filter("url", move |text: &str| safe(&helpers::url(text)));
    environment.add_filter("day", move |millis: i64| safe(&helpers::day(millis)));
    environment.add_filter("money", move |amount: f64| {
        safe(&helpers::Money(Decimal::new(
            (amount * 100.0).round() as i64,
            2,
        )))
    });
    environment
        .add_template("template", source)
        .expect("the template parses");
    environment
}

/// A peer's output with the entities that it spells differently written as RPL does.
pub fn normalized(html: &str) -> String {
    let entities = [
        ("&#38;", "&amp;"),
        ("&#60;", "&lt;"),
        ("&#62;", "&gt;"),
        ("&#34;", "&quot;"),
        ("&#x2f;", "/"),
    ];
    entities
        .iter()
        .fold(html.to_owned(), |html, (theirs, ours)| {
            html.replace(theirs, ours)
        })
}

/// Lets yarte print what implements `Display`, as the others do by themselves.
struct Shown<T>(T);

impl<T: Display> yarte::RenderBytesSafe for &Shown<T> {
    fn render<B: yarte::Buffer>(self, buffer: &mut B) {
        struct Writer<'b, B>(&'b mut B);

        impl<B: yarte::Buffer> Write for Writer<'_, B> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend(text);
                Ok(())
            }
        }

        _ = write!(Writer(buffer), "{}", self.0);
    }
}
