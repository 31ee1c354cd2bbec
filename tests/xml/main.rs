//! XML in templates. Each case runs both compiled and through the evaluator.

use rpl::{Context, DynamicOptions, DynamicTemplate, Library, Record, Template};

#[derive(Record)]
struct Recipient {
    order: &'static str,
    mail: &'static str,
    sku: &'static str,
}

const RECIPIENT: Recipient = Recipient {
    order: "<!--c--><order no='7' by='Ann'><line sku='a' qty='2'><name>Tea &amp; Co</name></line>\
            <line sku='b' qty='5'><name>éclair</name></line><note>Ring <b>twice</b><?bell loud?></note></order>",
    mail: "<mail xmlns='urn:mail' xmlns:t='urn:track'><link t:id='1'>x</link><t:pixel/><raw xmlns=''/></mail>",
    sku: "b",
};

/// The output, or `error: ` and the message.
fn outcome(result: Result<String, rpl::Error>) -> String {
    result.unwrap_or_else(|error| format!("error: {}", error.message()))
}

fn evaluate(source: &str, context: &Context) -> String {
    let template = DynamicTemplate::parse("main.htm", source, &DynamicOptions::default());
    outcome(template.unwrap().render(&RECIPIENT, context))
}

fn with_library() -> Context {
    Context::default().with_library(Library::folder(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/xml/library"
    )))
}

/// The compiled template gets no library at run time, so it must carry all that it reads.
macro_rules! check {
    ($($source:tt => $expected:expr;)*) => {$({
        rpl::include_template!(
            #[allow(deprecated)] Case: Recipient = source $source, lenient, library = "tests/xml/library"
        );
        assert_eq!(evaluate($source, &with_library()), $expected, "evaluated: {}", $source);
        assert_eq!(outcome(Case.render(&RECIPIENT, &Context::default())), $expected, "compiled: {}", $source);
    })*};
}

mod limits;
mod nodes;
mod visit;
mod xslt;
