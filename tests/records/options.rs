use rpl::{Context, Data, Record, Template, include_template};

use crate::render;

#[derive(Record)]
struct Person {
    name: &'static str,
}

const TOM: Person = Person {
    name: "Tom & Jerry",
};

#[test]
fn one_record_serves_text_and_html() {
    include_template! {
        Text: Person = "greeting.txt", library = "tests/records/templates";
        /// With a comment, an attribute and a trailing comma.
        #[derive(PartialEq, Eq)]
        pub Html: Person = "greeting.txt", library = "tests/records/templates", escape = html,
    }
    assert_eq!(render(&Text, &TOM), "Hello Tom & Jerry. Bye Tom & Jerry.\n");
    assert_eq!(
        render(&Html, &TOM),
        "Hello Tom &amp; Jerry. Bye Tom &amp; Jerry.\n"
    );
    assert_eq!(Html, Html);
}

#[test]
fn inline_source_includes_from_the_library() {
    include_template!(Bye: Person = source "<#include 'parts/bye.txt'>", library = "tests/records/templates", dialect = rpl);
    assert_eq!(render(&Bye, &TOM), "Bye Tom & Jerry.\n");
}

#[test]
fn lenient_leaves_a_mistake_to_run_time() {
    include_template!(#[allow(deprecated)] Broken: Person = source "a\n${name - 1}", lenient);
    let error = Broken
        .render(&TOM, &Context::default())
        .unwrap_err()
        .to_string();
    assert!(error.contains("Broken:2:"), "{error}");
}

#[test]
fn an_allowed_warning_is_silent() {
    include_template!(#[deny(deprecated)] Quiet: Person = source "<#assign spare = 1>a", allow = [unused_variable]);
    assert_eq!(render(&Quiet, &TOM), "a");
}

#[test]
fn a_declared_function_is_called() {
    include_template!(Call: Person = source "${count(name, 2)}", functions = [count]);
    let context =
        Context::default().with_function("count", |arguments| Ok(Data::from(arguments.len())));
    assert_eq!(Call.render(&TOM, &context).unwrap(), "2");
}

include_template!(#[cfg(any())] NotCompiled: Absent = "absent.htm");
