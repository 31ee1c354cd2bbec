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

/// A stylesheet with `body`, as `transform` has it.
fn stylesheet(body: &str) -> String {
    format!(
        "<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>{body}</transform>"
    )
}

#[test]
fn a_relative_path_starts_at_the_file_that_holds_it() {
    let paths = [
        "'d.xml'",
        "document('../a/e.xml')/r/@h",
        "'d.xml', document('../a/e.xml')",
        "'d.xml#x', /",
    ];
    let values = paths.map(|path| format!(r#"<value-of select="document({path})"/>,"#));
    let files = [
        ("a/one.xsl", stylesheet("<import href='../b/two.xsl'/>")),
        (
            "b/two.xsl",
            stylesheet(&format!(
                "<template match='/'>{}</template>",
                values.concat()
            )),
        ),
        ("a/e.xml", "<r h='d.xml'/>".into()),
        ("a/d.xml", "<r>a</r>".into()),
        ("b/d.xml", "<r>b</r>".into()),
        ("d.xml", "<r>top</r>".into()),
    ];
    let context = Context::default().with_library(Library::from_files(files));
    for href in [
        "./a/one.xsl",
        "/contentlibrary/a/one.xsl",
        "cms://contentlibrary/a/one.xsl",
    ] {
        let source = transform("parsexml(order)", &format!("<include href='{href}'/>"));
        assert_eq!(evaluate(&source, &context), "b,a,a,top,", "{href}");
    }
}

#[test]
fn the_same_stylesheet_in_two_folders_reads_each_folder() {
    check! {
        "<#assign de = load('cms://contentlibrary/de/mail.xsl') sv = load('cms://contentlibrary/sv/mail.xsl')>\
         <#list [de, sv, de] as text>${xslt(parsexml(order), parsexml(text))} </#list>" => "Hallo Hej Hallo ";
        r#"${xslt(parsexml(order), parsexml("<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'>" +
            "<import href='sv/mail.xsl'/></transform>"))}"# => "Hej";
    }
}

#[test]
fn an_output_encoding_keeps_its_own_characters() {
    for (encoding, wanted) in [("windows-1252", "é€&#1046;"), ("KOI8-R", "&#233;&#8364;Ж")] {
        let body = format!("<output encoding='{encoding}'/><template match='/'>é€Ж</template>");
        assert_eq!(
            evaluate(&transform("parsexml(order)", &body), &Context::default()),
            wanted
        );
    }
}

#[test]
fn random_numbers_follow_the_seed() {
    let body = "<template match='/' xmlns:m='http://exslt.org/math'><value-of select='m:random()'/></template>";
    let draw = |seed| {
        evaluate(
            &transform("parsexml(order)", body),
            &Context::default().with_seed(seed),
        )
    };
    assert!((0.0..1.0).contains(&draw(1).parse::<f64>().unwrap()));
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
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
            "<include href='../line.xsl'/>",
            "the library has no file",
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
