use rpl_xml::{Budget, Document, Error, Limits, Node, Value, XPath};

use crate::{LIBRARY, assert_all_agree, xsltproc};

/// Each expression, its value, and whether that is the JDK's.
fn cases() -> impl Iterator<Item = (&'static str, &'static str, bool)> {
    let lines = include_str!("../cases/xpath.tsv").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| {
            let columns: Vec<_> = line.split('\t').collect();
            (
                columns[0],
                &columns[1][1..columns[1].len() - 1],
                columns.len() > 2,
            )
        })
}

fn evaluate<'d>(expression: &str, document: &'d Document) -> Result<Value<'d>, Error> {
    let namespace = |prefix: &str| match prefix {
        "m" => Some("urn:meta"),
        "e" => Some("urn:extra"),
        _ => None,
    };
    let variable = |name: &str| match name {
        "two" => Some(Value::Number(2.0)),
        "name" => Some(Value::String("Dahl".into())),
        "yes" => Some(Value::Boolean(true)),
        _ => None,
    };
    XPath::compile(expression, namespace)?.evaluate(
        &[document.root()],
        variable,
        &Budget::new(&Limits::default()),
    )
}

fn show(expression: &str, document: &Document) -> String {
    let show_node = |node: Node<'_>| match node.children().any(Node::is_element) {
        true => format!("[{}]", node.name()),
        false => format!("[{}={}]", node.name(), node.string_value()),
    };
    match evaluate(expression, document) {
        Ok(Value::Nodes(nodes)) => nodes.into_iter().map(show_node).collect(),
        Ok(Value::String(text)) => text.into(),
        Ok(_) => show(&format!("string({expression})"), document),
        Err(error) => error.to_string(),
    }
}

#[test]
fn expressions_give_their_expected_values() {
    let document = Document::parse(LIBRARY, &Limits::default()).unwrap();
    assert_all_agree(
        cases().map(|(expression, value, _)| (expression, value, show(expression, &document))),
        300,
    );
}

#[test]
#[ignore = "needs xsltproc"]
fn xsltproc_agrees() {
    let run = |body: String| {
        let variables = r#"<xsl:variable name="two" select="2"/><xsl:variable name="name" select="'Dahl'"/><xsl:variable name="yes" select="true()"/>"#;
        xsltproc(
            LIBRARY,
            &format!(
                r#"<xsl:output method="text"/>{variables}<xsl:template match="/">{body}</xsl:template>"#
            ),
            &[],
        )
    };
    let answers = cases().filter(|(.., jdk)| !jdk).map(|(expression, value, _)| {
        let select = expression.replace('<', "&lt;").replace('"', "&quot;");
        let node = r#"[<xsl:value-of select="name()"/><xsl:if test="not(*)">=<xsl:value-of select="."/></xsl:if>]"#;
        let answer = run(format!(r#"<xsl:for-each select="{select}">{node}</xsl:for-each>"#))
            .or_else(|| run(format!(r#"<xsl:value-of select="{select}"/>"#)));
        (expression, value, answer.unwrap())
    });
    assert_all_agree(answers, 300);
}

#[test]
fn mistakes_are_named() {
    let document = Document::parse(LIBRARY, &Limits::default()).unwrap();
    let mistakes = [
        ("", "expected a name or a value at the end"),
        ("a[", "expected a name or a value at the end"),
        ("a[1", "expected `]` at the end"),
        ("é b", "expected an operator at character 3"),
        ("a//", "expected a name or a value at the end"),
        ("a = 'b", "the string at character 5 is never closed"),
        ("a # b", "expected an operator at character 3"),
        ("1e3", "expected an operator at character 2"),
        ("concat(1 2)", "expected `,` or `)` at character 10"),
        ("concat(1,)", "expected a name or a value at character 10"),
        ("sideways::a", "unknown axis `sideways`"),
        ("key('a', 1)", "unknown or unsupported function `key`"),
        ("count()", "`count` takes 1 argument but has 0"),
        ("concat(1)", "`concat` takes 2 or more arguments but has 1"),
        (
            "substring(1)",
            "`substring` takes 2 or 3 arguments but has 1",
        ),
        ("x:a", "unknown namespace prefix `x`"),
        ("$none", "`$none` is not a string, a number or a boolean"),
        ("count(1)", "expected a node-set but found a number"),
        ("'a'/b", "expected a node-set but found a string"),
        ("* | true()", "expected a node-set but found a boolean"),
    ];
    for (expression, fault) in mistakes {
        assert_eq!(
            show(expression, &document),
            format!("{fault} in the XPath expression `{expression}`")
        );
    }
}

#[test]
fn checking_lists_the_variables_and_accepts_any_prefix() {
    assert_eq!(
        XPath::check("x:a[@k = $key or . > $least + $key]").unwrap(),
        ["key", "least"]
    );
    assert!(XPath::check("x:a[").is_err());
}

#[test]
fn paths_start_from_every_context_node() {
    let limits = Limits::default();
    let document = Document::parse(LIBRARY, &limits).unwrap();
    let Ok(Value::Nodes(books)) = evaluate("//book", &document) else {
        panic!()
    };
    let count = |text, context| {
        XPath::compile(text, |_| None)?.evaluate(context, |_| None, &Budget::new(&limits))
    };
    assert_eq!(count("count(author)", &books), Ok(Value::Number(5.0)));
    assert_eq!(count("count(..)", &books), Ok(Value::Number(2.0)));
    assert_eq!(count("count(/* | .)", &[]), Ok(Value::Number(0.0)));
}
