//! Records and the two macros, as an application uses them, under the strictest lints.

#![forbid(unsafe_code)]
#![warn(clippy::pedantic, clippy::nursery, unused_qualifications)]

mod attributes;
mod field_types;
mod model;
mod modules;
mod options;

fn render<R: ?Sized>(template: &impl rpl::Template<R>, record: &R) -> String {
    template.render(record, &rpl::Context::default()).unwrap()
}
