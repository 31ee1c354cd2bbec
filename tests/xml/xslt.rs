use crate::*;

const LIST: &str = "<ul><li>&eacute;clair 0</li><li>Tea &amp; Co 3</li></ul>";

#[test]
fn stylesheets_read_the_library_and_sort_as_java_does() {
    check! {
        "${xslt(parsexml(order), parsexml(load('cms://contentlibrary/list.xsl')))}" => LIST;
        r#"${xslt(parsexml(order), parsexml("<x:transform version='1.0' xmlns:x='http://www.w3.org/1999/XSL/Transform'>" +
            "<x:import href=\"cms://contentlibrary/list.xsl\"/></x:transform>"))}"# => LIST;
    }
}

#[test]
fn the_escape_option_leaves_markup_alone_but_not_text() {
    rpl::include_template! {
        Html: Recipient = source "${xslt(parsexml(order), parsexml(load('cms://contentlibrary/list.xsl')))}",
            escape = html, library = "tests/xml/library";
        Text: Recipient = source r#"${xslt(parsexml('<a>&lt;</a>'), parsexml(
            "<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'><output method='text'/></transform>"))}"#,
            escape = html
    }
    assert_eq!(outcome(Html.render(&RECIPIENT, &Context::default())), LIST);
    assert_eq!(
        outcome(Text.render(&RECIPIENT, &Context::default())),
        "&lt;"
    );
}

/// A template whose stylesheet holds `body`, with XSLT's as its default namespace.
pub fn transform(source: &str, body: &str) -> String {
    format!(
        r#"${{xslt({source}, parsexml("<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'><output method='text'/>{body}</transform>"))}}"#
    )
}

#[test]
fn a_compiled_stylesheet_is_not_reused_with_other_includes() {
    let source = transform(
        "parsexml(order)",
        "<include href='cms://contentlibrary/a.xsl'/>",
    );
    let mut context = Context::default();
    for word in ["one", "two"] {
        let included =
            format!("<p x:version='1.0' xmlns:x='http://www.w3.org/1999/XSL/Transform'>{word}</p>");
        context = context.with_library(Library::from_files([("a.xsl", included)]));
        assert_eq!(evaluate(&source, &context), word);
    }
}

#[test]
fn mistakes_say_what_is_wrong() {
    for (source, body, message) in [
        (
            "parsexml(order).order",
            "",
            "`xslt` transforms only a whole document",
        ),
        ("order", "", "expected a node, but found a string"),
        (
            "parsexml(order)",
            "<include href='line.xsl'/>",
            "must start with cms://contentlibrary/",
        ),
        (
            "parsexml(order)",
            "<include href='cms://contentlibrary/../main.rs'/>",
            "the library has no file",
        ),
        (
            "parsexml(order)",
            "<function/>",
            "<function> is not part of XSLT 1.0, at <function> on line 1",
        ),
    ] {
        let outcome = evaluate(&transform(source, body), &with_library());
        assert!(
            outcome.starts_with("error: ") && outcome.contains(message),
            "{outcome}"
        );
    }
}
