use std::sync::Arc;

use super::{assert_trees, assert_trees_with, parse, printer};
use crate::source::{Source, Span};
use crate::syntax::ast::{ExprKind, StmtKind};
use crate::syntax::{ParseOptions, parse_template};

#[test]
fn text_that_only_resembles_markup_is_kept() {
    for text in [
        "$ {a} $5 #top a@b <# x> <#1> </ #if> </@1> [#if a] <!-- c -->",
        "$",
        "<",
        "</#",
    ] {
        assert_trees(&[(text, text)]);
    }
    assert_trees(&[
        ("$${a}<${b}", "${a}<{b}"),
        (
            "a<#-- ${ -- --->b<#comment><#if></#comment><#flush>c",
            "abc",
        ),
        ("a<#noparse>${b}</#if></#noparse >c", "a${b}</#if>c"),
    ]);
}

#[test]
fn an_angle_ends_a_tag_only_outside_brackets() {
    assert_trees(&[
        ("<#if a > b></#if>", "<If a>[ b>][]"),
        ("<#if a >= b></#if>", "<If a>[= b>][]"),
        ("<#if f(a>b)></#if>", "<If (call f (Greater a b))>[][]"),
        ("<#assign a = b/2/>", "<Current a (Divide b 2)>"),
    ]);
}

#[test]
fn branches_and_loops() {
    assert_trees(&[
        ("<#if a>1<#elseif b>2<#else/>3</#if >", "<If a b>[1][2][3]"),
        (
            "<#switch a> <#-- c --> <#case 1>x<#break><#default>y<#case 2></#switch>",
            "<Switch a 1 2>[x<Break>][y][]",
        ),
        (
            "<#list 1.. as i><@m><#break/></@></#list>",
            "<List i (range 1)>[<@(;) m>[<Break>]]",
        ),
        ("<#foreach i in s>x</#foreach>", "<List i s>[x]"),
        ("<#attempt>a<#recover>b</#recover>", "<Attempt>[a][b]"),
        (
            "<#join '-'><#compress>a</#compress></#join>",
            "<Join '-'>[<Compress>[a]]",
        ),
    ]);
}

#[test]
fn assignments() {
    assert_trees(&[
        (
            "<#assign a=1, 'b-${c}'=a r'd'=2>",
            "<Current a 1><Current b-${c} a><Current d 2>",
        ),
        ("<#assign a=1 b=2 in n.m>", "<In a n.m 1><In b n.m 2>"),
        ("<#global a>x</#global>", "<Global a>[x]"),
        ("<#assign a in n>x</#assign>", "<In a n>[x]"),
    ]);
}

#[test]
fn routines_and_calls() {
    assert_trees(&[
        (
            "<#macro 'e:m' a b=a c...><#nested a b><#fallback><#return></#macro>",
            "<Macro e:m(a,b;c) a>[<Nested a b><Fallback><Return>]",
        ),
        (
            "<#function f(a, b=1)><#local c=a><#return c></#function>",
            "<Function f(a,b;) 1>[<Local c a><Return c>]",
        ),
        ("<@n.m a=1 b=2; x, y>z</@n.m>", "<@(a,b;x,y) n.m 1 2>[z]"),
        ("<@m -1, [2] 3/>", "<@(;) m (Minus 1) (sequence 2) 3>[]"),
        (
            "<@h[f(1, 2)] (3)/>",
            "<@(;) (index h (call f 1 2)) (group 3)>[]",
        ),
        ("<@m a==1/>", "<@(;) m (Equal a 1)>[]"),
        ("<@m a=x! b=y/>", "<@(a;) m (! x (Equal b y))>[]"),
    ]);
}

#[test]
fn single_tags() {
    assert_trees(&[
        (
            "<#include p; cleanupmode=d PARSE=a cleanup=c encoding=b/>",
            "<Include p a b c d>",
        ),
        ("<#import 'l' as n>", "<Import n 'l'>"),
        ("<#setting locale='de'>", "<locale 'de'>"),
        (
            "<#visit n using h><#recurse using h><#recurse>",
            "<Visit n h><Recurse h><Recurse>",
        ),
        (
            "<#skip><#fail 'why'>",
            "<Perform (?skip)><Perform (?fail 'why')>",
        ),
        ("#{a}", "{(?numeric_interpolation a 0 50)}"),
        ("#{a; m2}", "{(?numeric_interpolation a 2 2)}"),
        ("#{a; M3m1}", "{(?numeric_interpolation a 1 3)}"),
    ]);
}

#[test]
fn queries_become_lists() {
    assert_trees(&[
        (
            "<#data t as r limit=2>\n <#filter a=x b=[1]>\n\n <#fields c in c>\nx<#break></#data>",
            "<List r (Data t a:Equal b:Equal [c,in] 2 x (sequence 1))>[x<Break>]",
        ),
        (
            "<#data t as t> <#fields c> x</#data>",
            "<List t (Data t [c])>[ x]",
        ),
        (
            "<#content t as r><#filter a gte x + 1 && b < y & c == z></#content>",
            "<List r (Content t a:GreaterOrEqual b:Less c:Equal [] (Add x 1) y z)>[]",
        ),
    ]);
}

#[test]
fn the_header_sets_options() {
    assert_trees(&[
        (
            " \n<#rpl encoding='UTF-8' attributes={'a': [1]}> \r\nx",
            "x",
        ),
        (
            "<#rpl strip_text=true>a${b}<#if c>d</#if>e",
            "{b}<If c>[d][]",
        ),
        ("<#rpl strip_whitespace='no'>\n<#-- c -->\nx", "\nx"),
    ]);
    let tree = parse("<#rpl ns_prefixes={'D': 'u', 'e': 'v'}>").tree;
    let expected = [("D", "u"), ("e", "v")].map(|(prefix, uri)| (prefix.into(), uri.into()));
    assert_eq!(tree.prefixes, expected);
}

#[test]
fn escapes_wrap_interpolations_in_text() {
    assert_trees(&[
        (
            "<#escape x as x?html>${a}${'${b}'}</#escape>${c}",
            "{(?html a)}{(?html (string b))}{c}",
        ),
        ("<#escape x as x + x>${x.y}</#escape>", "{(Add x.y x.y)}"),
        (
            "<#escape x as '${x}' + x>${a}</#escape>",
            "{(Add (string x) a)}",
        ),
        (
            "<#escape x as f(x)>#{a}</#escape>",
            "{(?numeric_interpolation a 0 50)}",
        ),
        (
            "<#escape x as f(x)><#escape y as h[y]>${a}<#noescape>${b}</#noescape></#escape></#escape>",
            "{(call f (index h a))}{(call f b)}",
        ),
        ("<#noescape>${a}</#noescape>", "{a}"),
    ]);
}

#[test]
fn what_an_escape_adds_has_the_span_of_what_it_wraps() {
    let text = "<#escape x as x.y?trim>${abc}</#escape>";
    let tree = parse(text).tree;
    let StmtKind::Print(value) = &tree.body[0].kind else {
        panic!("{tree:?}");
    };
    value.walk(&mut |node| assert_eq!(&text[node.span.range()], "abc"));
    assert!(matches!(&value.kind, ExprKind::Apply(it) if &text[it.name_span.range()] == "trim"));
}

#[test]
fn the_html_option_is_an_outermost_escape() {
    let options = ParseOptions {
        escapes_html: true,
        ..ParseOptions::default()
    };
    let cases = [
        (
            "${a}${'${b}'}",
            "{(?auto_escape a)}{(?auto_escape (string b))}",
        ),
        ("${a?html}", "{(?html a)}"),
        ("${a?html?trim}", "{(?auto_escape (?trim (?html a)))}"),
        ("<#escape x as x?html>${a}</#escape>", "{(?html a)}"),
        ("<#escape x as x!>${a}</#escape>", "{(?auto_escape (! a))}"),
        ("<#noescape>${a}</#noescape>${b}", "{a}{(?auto_escape b)}"),
    ];
    assert_trees_with(&options, &cases);
}

#[test]
fn only_the_given_part_is_read() {
    let source = Arc::new(Source::new("test", "${<body> <#t>${a}</body>${"));
    let parsed = parse_template(&source, Span::from(8..17), &ParseOptions::default());
    assert!(parsed.errors.is_empty());
    assert_eq!(printer::template(&parsed.tree), "{a}");
    assert_eq!(source.slice(parsed.tree.body[0].span), "${a}");
}
