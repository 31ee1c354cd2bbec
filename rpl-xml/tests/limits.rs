//! Bad and hostile input ends in an error: never a panic, a hang or a stack overflow.

use rpl_xml::{Budget, Document, Error, Limits, NodeKind, Value, XPath};

fn parse(text: &str) -> Result<Document, Error> {
    Document::parse(text, &Limits::default())
}

fn evaluate<'d>(
    expression: &str,
    document: &'d Document,
    limits: &Limits,
) -> Result<Value<'d>, Error> {
    XPath::compile(expression, |_| None)?.evaluate(
        &[document.root()],
        |_| None,
        &Budget::new(limits),
    )
}

#[track_caller]
fn assert_limit<T: std::fmt::Debug>(outcome: Result<T, Error>, what: &str) {
    let error = outcome.unwrap_err();
    assert!(
        error.limit().is_some() && error.to_string().starts_with(what),
        "{error}"
    );
}

/// A template may have used half of a 2 MB stack before it comes to XML.
fn on_half_a_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(900 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

/// Replaces, removes or repeats a few pieces of `text`.
fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let (at, from) = (random.usize(..chars.len()), random.usize(..chars.len()));
        match random.u8(..3) {
            0 => chars[at] = chars[from],
            1 if chars.len() > 1 => drop(chars.remove(at)),
            _ => drop(chars.splice(at..at, chars[from..chars.len().min(from + 9)].to_vec())),
        }
    }
    chars.into_iter().collect()
}

#[test]
fn bad_xml_is_reported_with_its_line_and_column() {
    for (text, fault, line, column) in [
        ("<a>\n <é></b></a>", "expected 'é' tag, not 'b'", 2, 5),
        (
            "<a>\nx & y</a>",
            "'&' starts no entity or character; write '&amp;'",
            2,
            3,
        ),
        ("<a>&nbsp;</a>", "unknown entity reference 'nbsp'", 1, 4),
        (
            "<a>\n<b/>",
            "the text ends before every element is closed",
            2,
            5,
        ),
        ("<a/><b/>", "text or markup that does not belong here", 1, 5),
        ("", "there is no element", 1, 1),
        (
            "<!DOCTYPE a [<!ENTITY e SYSTEM 'e.txt'>]>\n<a>&e;</a>",
            "the entity 'e' is external, and external entities are never fetched",
            2,
            4,
        ),
    ] {
        let expected = format!("bad XML: {fault}, at line {line}, column {column} of the XML");
        assert_eq!(parse(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_doctype_is_a_node_and_an_external_one_is_not_read() {
    let document =
        parse("<!--a--><!DOCTYPE r SYSTEM 'r.dtd' [<!--b--><!ELEMENT r (i*)>]><r> <i/> </r>")
            .unwrap();
    let kinds: Vec<_> = document
        .root()
        .descendants()
        .map(|node| node.kind())
        .collect();
    assert_eq!(
        kinds,
        [
            NodeKind::Comment,
            NodeKind::Doctype,
            NodeKind::Element,
            NodeKind::Element
        ]
    );
}

#[test]
fn entities_cannot_blow_up() {
    let wide = format!(
        "<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>",
        "x".repeat(50_000),
        "&e;".repeat(50_000)
    );
    assert_limit(parse(&wide), "the expansion of entities");
    let levels: String = (1..10)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    assert_limit(
        parse(&format!(
            "<!DOCTYPE a [<!ENTITY e0 'x'>{levels}]><a k='&e9;'/>"
        )),
        "the expansion of entities",
    );
    assert!(
        parse("<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>")
            .unwrap_err()
            .to_string()
            .contains("loop")
    );
}

#[test]
fn wide_and_deep_elements_are_refused() {
    assert_limit(
        parse(&nested("<a>", "", "</a>", 200_000)),
        "the depth of XML elements",
    );
    let attributes = |name: &str, count| {
        (0..count)
            .map(|n| format!(" {name}{n}='u'"))
            .collect::<String>()
    };
    assert_limit(
        parse(&format!("<a{}/>", attributes("k", 60_000))),
        "the number of an element's attributes",
    );
    assert_limit(
        parse(&format!("<a{}/>", attributes("xmlns:p", 900))),
        "the number of namespaces",
    );
    assert!(
        parse(&format!(
            "<a>{}</a>",
            "<b k='>'/><!--<c>--><![CDATA[<c>]]>".repeat(2_000)
        ))
        .is_ok()
    );
}

#[test]
fn depth_takes_no_stack() {
    on_half_a_stack(|| {
        let limits = Limits {
            depth: 100_000,
            ..Limits::default()
        };
        let document = Document::parse(&nested("<a>", "x", "</a>", 100_000), &limits).unwrap();
        assert_eq!(document.root().walk().count(), 200_002);
        assert_eq!(
            evaluate("count(//text()/ancestor::a)", &document, &limits),
            Ok(Value::Number(1e5))
        );
    });
}

#[test]
fn expressions_nest_to_a_limit_but_may_be_long() {
    on_half_a_stack(|| {
        let (document, limits) = (parse("<a/>").unwrap(), Limits::default());
        for (open, close) in [
            ("(", ")"),
            ("/*[", "]"),
            ("-", ""),
            ("concat(1, ", ")"),
            ("(/*)[/* | /*[", "]]"),
        ] {
            let deepest = (1..).take_while(|&depth| {
                evaluate(&nested(open, "1", close, depth), &document, &limits).is_ok()
            });
            assert!(deepest.count() > 30);
            assert_limit(
                evaluate(&nested(open, "1", close, 200_000), &document, &limits),
                "the nesting",
            );
        }
        assert_eq!(
            evaluate(&nested("1 + ", "1", "", 49_999), &document, &limits),
            Ok(Value::Number(5e4))
        );
    });
}

#[test]
fn the_work_of_an_expression_is_bounded_and_simple_ones_are_linear() {
    let document = parse(&format!("<a>{}</a>", "<b>1</b>".repeat(5_000))).unwrap();
    let limits = Limits {
        steps: 200_000,
        ..Limits::default()
    };
    assert_limit(
        evaluate("//*[count(//*) = 0]", &document, &limits),
        "the number of XPath and XSLT steps",
    );
    for linear in [
        "//b[following-sibling::b]",
        "//b/preceding-sibling::b[. = 1][1]",
        "//b != //b",
    ] {
        assert!(evaluate(linear, &document, &limits).is_ok(), "{linear}");
    }
}

#[test]
fn damaged_documents_and_expressions_never_panic() {
    let library = include_str!("cases/library.xml");
    let (document, mut random) = (parse(library).unwrap(), fastrand::Rng::with_seed(1));
    let parsed = (0..2_000)
        .filter(|_| parse(&mutate(library, &mut random)).is_ok())
        .count();
    let expressions = include_str!("cases/xpath.tsv")
        .lines()
        .filter_map(|line| Some(line.split_once('\t')?.0));
    let evaluated = expressions
        .cycle()
        .take(10_000)
        .filter(|text| evaluate(&mutate(text, &mut random), &document, &Limits::default()).is_ok());
    assert!(parsed > 50 && evaluated.count() > 1_000);
}

#[cfg(feature = "xslt")]
mod stylesheets {
    use rpl_xml::Stylesheet;

    use super::*;

    fn transform(body: &str, source: &str, limits: &Limits) -> Result<String, Error> {
        let namespaces = "xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:m='urn:meta' xmlns:e='urn:extra'";
        let xsl = format!(
            "<xsl:stylesheet version='1.0' {namespaces}><xsl:output method='text'/>{body}</xsl:stylesheet>"
        );
        Stylesheet::compile(parse(&xsl)?.into(), &(), limits)?.transform(
            &parse(source)?,
            &(),
            &Budget::new(limits),
        )
    }

    /// A template that runs `body` and is called with `$n` counting down from `depth`.
    fn countdown(depth: usize, body: &str) -> String {
        let call = "<xsl:call-template name='t'><xsl:with-param name='n' select='$n - 1'/>\
                    <xsl:with-param name='s' select='$next'/></xsl:call-template>";
        format!(
            "<xsl:template match='/' name='t'><xsl:param name='n' select='{depth}'/><xsl:param name='s' select='1'/>\
             <xsl:if test='$n'>{}</xsl:if></xsl:template>",
            body.replace("CALL", call)
        )
    }

    #[test]
    fn documents_and_compiled_forms_can_be_shared() {
        fn shared<T: Send + Sync + 'static>() {}
        shared::<(Document, XPath, Stylesheet, Error)>();
    }

    #[test]
    fn recursion_takes_no_stack() {
        on_half_a_stack(|| {
            let limits = Limits::default();
            let deep = countdown(9_000, "<xsl:variable name='next'/>xCALL");
            assert_eq!(transform(&deep, "<a/>", &limits).unwrap().len(), 9_000);
            let chain: String = (0..3_000)
                .map(|n| format!("<xsl:variable name='v{n}' select='$v{} + 1'/>", n + 1))
                .collect();
            let end = "<xsl:variable name='v3000' select='0'/><xsl:template match='/'><xsl:value-of select='$v0'/></xsl:template>";
            assert_eq!(transform(&(chain + end), "<a/>", &limits).unwrap(), "3000");
        });
    }

    #[test]
    fn nesting_is_limited_before_the_stack_is() {
        on_half_a_stack(|| {
            let limits = Limits::default();
            let inner = format!(
                "<xsl:value-of select='{}'/>",
                nested("concat(1, ", "1", ")", 60)
            );
            for (open, close) in [
                ("<a>", "</a>"),
                ("<xsl:for-each select='.'>", "</xsl:for-each>"),
                (
                    "<xsl:choose><xsl:when test='1'>",
                    "</xsl:when></xsl:choose>",
                ),
                (
                    "<xsl:apply-templates select='z'><xsl:with-param name='p'>",
                    "</xsl:with-param></xsl:apply-templates>",
                ),
            ] {
                let body = |depth| {
                    format!(
                        "<xsl:template match='/'>{}</xsl:template>",
                        nested(open, &inner, close, depth)
                    )
                };
                assert!(transform(&body(149), "<a/>", &limits).is_ok());
                assert_limit(
                    transform(&body(400), "<a/>", &limits),
                    "the nesting of elements",
                );
            }
            let lookup = nested("concat(1, ", "key(\"k\", 1)", ")", 60);
            let circle = format!(
                "<xsl:key name='k' match='*' use='{lookup}'/><xsl:template match='*[{lookup}]'/>"
            );
            assert_limit(transform(&circle, "<a/>", &limits), "the nesting of keys");
        });
    }

    #[test]
    fn runaway_stylesheets_are_stopped() {
        let limits = Limits {
            steps: 1_000_000,
            size: 100_000,
            ..Limits::default()
        };
        for (depth, body, what) in [
            (
                64,
                "<xsl:variable name='next'/>CALLCALL",
                "the number of XPath and XSLT steps",
            ),
            (
                64,
                "<xsl:variable name='next' select='concat($s, $s)'/>CALL",
                "the size of a string",
            ),
            (
                64,
                "<xsl:variable name='next'><xsl:copy-of select='$s'/><xsl:copy-of select='$s'/></xsl:variable>CALL",
                "the size of an XML tree",
            ),
            (
                2_000,
                "<xsl:variable name='next'/><a>CALL</a>",
                "the depth of XML elements",
            ),
        ] {
            assert_limit(transform(&countdown(depth, body), "<a/>", &limits), what);
        }
    }

    #[test]
    fn grouping_numbering_and_positional_patterns_are_linear() {
        let source = format!("<a>{}</a>", "<b k='1'/>".repeat(5_000));
        let limits = Limits {
            steps: 400_000,
            ..Limits::default()
        };
        for linear in [
            "<xsl:template match='b'><xsl:number/><xsl:number level='any'/></xsl:template>",
            "<xsl:template match='b[position() mod 2 = 0]'/>",
            "<xsl:key name='k' match='b' use='@k'/><xsl:template match='b[count(. | key(\"k\", @k)[1]) = 1]'/>",
        ] {
            assert!(transform(linear, &source, &limits).is_ok(), "{linear}");
        }
    }

    #[test]
    fn damaged_stylesheets_never_panic() {
        let topics = [
            include_str!("cases/control.txt"),
            include_str!("cases/nodes.txt"),
            include_str!("cases/numbers.txt"),
        ];
        let bodies = topics
            .iter()
            .flat_map(|topic| topic.split("--- stylesheet\n").skip(1));
        let bodies = bodies.filter_map(|rest| Some(rest.split_once("\n--- ")?.0));
        let mut random = fastrand::Rng::with_seed(2);
        let limits = Limits {
            steps: 20_000,
            ..Limits::default()
        };
        let source = include_str!("cases/library.xml");
        let sound = bodies
            .cycle()
            .take(4_000)
            .filter(|body| transform(&mutate(body, &mut random), source, &limits).is_ok());
        assert!(sound.count() > 100);
    }
}
