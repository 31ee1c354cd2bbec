use std::sync::Arc;

use super::printer;
use crate::source::Source;
use crate::syntax::ast::Expr;
use crate::syntax::{ParseOptions, parse_expression};

fn parse(text: &str) -> Expr {
    let source = Arc::new(Source::new("test", text));
    let parsed = parse_expression(&source, &ParseOptions::default());
    assert!(parsed.errors.is_empty(), "{text}: {:?}", parsed.errors);
    parsed.tree
}

#[track_caller]
fn assert_shapes(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(printer::expr(&parse(text)), *expected, "{text}");
    }
}

#[test]
fn operators_bind_by_precedence() {
    assert_shapes(&[
        ("a - b - c", "(Subtract (Subtract a b) c)"),
        ("a + b * c % d", "(Add a (Remainder (Multiply b c) d))"),
        ("a || b && c | d", "(Or (Or a (And b c)) d)"),
        ("a < b == c & d", "(And (Equal (Less a b) c) d)"),
        ("!a = b", "(Equal (Not a) b)"),
        ("!!a??", "(Not (Not (?? a)))"),
        ("-a.b / +c", "(Divide (Minus a.b) (Plus c))"),
        ("a--1", "(Subtract a (Minus 1))"),
        ("a * 2..b + 1", "(range (Multiply a 2) (Add b 1))"),
        ("s[1..]", "(index s (range 1))"),
        ("1.5..2", "(range 1.5 2)"),
    ]);
}

#[test]
fn comparisons_have_several_spellings() {
    for (operator, spellings) in [
        ("Less", ["<", "lt", "\\lt", "&lt;"]),
        ("LessOrEqual", ["<=", "lte", "\\lte", "&lt;="]),
        ("Greater", [">", "gt", "\\gt", "&gt;"]),
        ("GreaterOrEqual", [">=", "gte", "\\gte", "&gt;="]),
    ] {
        for spelling in spellings {
            assert_shapes(&[(&format!("a {spelling} b"), &format!("({operator} a b)"))]);
        }
    }
}

#[test]
fn a_default_takes_everything_to_its_right() {
    assert_shapes(&[
        ("x!1 + y", "(! x (Add 1 y))"),
        ("2 * x!a || b", "(Multiply 2 (! x (Or a b)))"),
        ("x!y!z", "(! x (! y z))"),
        ("x!?size", "(?size (! x))"),
        ("x! == y", "(Equal (! x) y)"),
        ("x!=y", "(NotEqual x y)"),
        ("x!!", "(! (! x))"),
        ("x!!y", "(! x (Not y))"),
        ("(x.y)![]", "(! (group x.y) (sequence))"),
        ("x???string", "(?string (?? x))"),
    ]);
}

#[test]
fn names_and_keys() {
    assert_shapes(&[
        (
            "$a + @b1 + größe + नाम्",
            "(Add (Add (Add $a @b1) größe) नाम्)",
        ),
        ("doc.*.**.@@text", "doc.*.**.@@text"),
        ("a.in.gt.true . as", "a.in.gt.true.as"),
        ("a.* * 2", "(Multiply a.* 2)"),
        (".vars['x'].y", "(index .Vars 'x').y"),
        ("r + rt", "(Add r rt)"),
        ("a <#-- > --> + [#-- --] <!-- c --> b", "(Add a b)"),
    ]);
}

#[test]
fn commas_are_optional_in_lists_and_may_replace_colons() {
    assert_shapes(&[
        ("[1 'a', true]", "(sequence 1 'a' #true)"),
        ("f(a b)()", "(call (call f a b))"),
        ("{'a', true, k: 2}", "(hash 'a' #true k 2)"),
        ("{}", "(hash)"),
    ]);
}

#[test]
fn built_ins_take_their_arguments() {
    assert_shapes(&[
        ("s?replace(a, b)?trim", "(?trim (?replace s a b))"),
        ("s?first(1)", "(call (?first s) 1)"),
        ("s?trim(1)", "(?trim s 1)"),
        ("s?trim()", "(call (?trim s))"),
        ("n?string.currency", "(?string n 'currency')"),
        ("n?string['0.0']", "(?string n '0.0')"),
        ("n?string[k]", "(?string_key n k)"),
        ("n?string('0')[0]", "(index (?string n '0') 0)"),
        ("a?exists", "(?? a)"),
        ("a?if_exists?web_safe", "(?html (! a))"),
    ]);
}

#[test]
fn strings_resolve_escapes_and_interpolations() {
    assert_shapes(&[
        (r#""\l\g\a\"\'\\\n\x41\x00444""#, "'<>&\"'\\\nAD4'"),
        (r"'\xD83D\xDE00\xD83D'", "'😀\u{fffd}'"),
        (r"r'\n${x}'", r"'\n${x}'"),
        ("'${'", "'${'"),
        (r"'\x0024{a} $\{b} ${c}'", "(string '${a} ${b} ' c)"),
        (
            r#""$${f(\"${x}\")}!""#,
            "(string '$' (call f (string x)) '!')",
        ),
        ("'<#if a>${b > c}'", "(string '<#if a>' (Greater b c))"),
        ("'#{n; M2}'", "(string (?numeric_interpolation n 0 2))"),
    ]);
}

#[test]
fn spans_point_into_the_source_even_inside_strings() {
    let text = r#"f("é\n${g(\"\t${a.b}\")?trim}") + 1"#;
    let mut written = Vec::new();
    parse(text).walk(&mut |node| written.push(&text[node.span.range()]));
    let expected = [
        text,
        r#"f("é\n${g(\"\t${a.b}\")?trim}")"#,
        "f",
        r#""é\n${g(\"\t${a.b}\")?trim}""#,
        r"é\n",
        r#"g(\"\t${a.b}\")?trim"#,
        r#"g(\"\t${a.b}\")"#,
        "g",
        r#"\"\t${a.b}\""#,
        r"\t",
        "a.b",
        "a",
        "1",
    ];
    assert_eq!(written, expected);
}
