//! How types flow, and what makes an error a warning.

use rpl_compiler::check::CheckOptions;
use rpl_compiler::diagnostics::Code;
use rpl_compiler::schema::Schema;

use crate::{diagnose, order, outline};

const FILES: &[(&str, &str)] = &[
    (
        "lib.htm",
        "<#assign rate = 2><#function net n><#return n / rate></#function><#macro other>${cart.size}</#macro>",
    ),
    ("sets.htm", "<#assign heading = ['a']>"),
    ("row.htm", "${item.name}"),
    ("broken.htm", "<#if>x</#if>"),
    (
        "again.htm",
        "<#assign depth = depth + 1><#if depth lt 3><#include 'again.htm'></#if>",
    ),
    ("note.htm", "ok"),
    ("note_de.htm", "${vorname}"),
    ("parts/a.htm", "${items[0].nmae}"),
];

#[track_caller]
fn expect_with(options: &CheckOptions<'_>, cases: &[(&str, &str)]) {
    let options = CheckOptions {
        allow: [&options.allow[..], &[Code::UnusedVariable]].concat(),
        ..options.clone()
    };
    let outlines = cases.iter().map(|(template, wanted)| {
        (
            template,
            wanted,
            outline(&diagnose(template, FILES, &options)),
        )
    });
    let wrong: Vec<_> = outlines
        .filter(|(_, wanted, found)| *wanted != found)
        .collect();
    assert!(wrong.is_empty(), "template, wanted, found: {wrong:#?}");
}

#[track_caller]
fn expect(cases: &[(&str, &str)]) {
    expect_with(&order(), cases);
}

#[test]
fn a_use_is_wrong_only_if_every_alternative_fails() {
    expect(&[
        ("<#assign x = 1><#assign x = 'a'>${x * 2}", "wrong_type x"),
        ("${'a' * 2}", "syntax 'a'"),
        ("${coupon!false}", "not_printable? false"),
        (
            "<#list items?chunk(2) as row>${row[0].nmae}</#list>${items?chunk(2, 0)[0][1] * 2}",
            "unknown_field nmae",
        ),
        (
            "<#assign x = 1><#if member><#assign x = 'a'></#if>${x * 2}",
            "",
        ),
        (
            "<#assign x = 1><#if member><#assign x = 'a'><#else><#assign x = []></#if>${x * 2}",
            "wrong_type x",
        ),
        (
            "<#assign x = 1><#if member><#assign x = 'a'><#else>${x * 2}</#if>",
            "",
        ),
        ("<#if member><#assign x = 1></#if><#if x != ''></#if>", ""),
        (
            "<#assign x = 'a'><#attempt><#assign x = 1>${coupon}<#assign x = 'b'><#recover>${x * 2}</#attempt>",
            "",
        ),
        (
            "<#switch points><#case 1><#assign x = 1><#case 2>${x * 2}<#break><#case 'a'></#switch>",
            "wrong_type 'a'",
        ),
        (
            "<#assign h = {'a': 1} + {'b': 2}>${h.a}${h.b}${h.c}",
            "unknown_field c",
        ),
        (
            "<#if points == '1' || first_name lt coupon || placed gt 1></#if>",
            "wrong_type points == '1'; wrong_type first_name lt coupon; wrong_type placed gt 1",
        ),
        (
            "${(items?sort_by('price')?first).nmae}${first_name + member}",
            "unknown_field nmae; wrong_type first_name + member",
        ),
        (
            "<#escape x as x?html>${items}</#escape>",
            "not_printable items",
        ),
    ]);
}

#[test]
fn a_loop_sees_its_earlier_rounds() {
    expect(&[
        (
            "<#assign sum = 0><#list items as i><#assign sum = sum + i></#list>",
            "wrong_type sum + i",
        ),
        (
            "<#assign last = ''><#list items as i><#if i_index gt 0>${last.name}</#if><#assign last = i></#list>",
            "",
        ),
        (
            "<#assign last = ''><#list items as i>${last.nmae}<#assign last = i></#list>",
            "unknown_field nmae",
        ),
        (
            "<#list items as i>${seen}<#assign seen = i.name></#list>",
            "",
        ),
        (
            "<#assign x = ''><#list items as i><#assign x = 1><#if member><#break></#if><#assign x = ''></#list>${x * 2}",
            "",
        ),
        (
            "<#assign a='' b='' c='' d='' e='' f='' g=''><#list 1..9 as i>${a * 2}<#assign a=b b=c c=d d=e e=f f=g g=1></#list>",
            "",
        ),
        (
            "<#assign x = []><#list 1..9 as i><#assign x = [x, {'x': x}]></#list>${x[0][0]?size}",
            "",
        ),
        (
            "<#list items as i><#list 1..2 as i>${i * 2}</#list>${i.name}${i_has_next?string}</#list>${i_index}",
            "loop_variable_outside_loop i_index",
        ),
    ]);
}

#[test]
fn routines_are_checked_for_each_call() {
    expect(&[
        (
            "<#function f x><#return x></#function>${f(1) * 2}${f('a') * 2}",
            "wrong_type f('a')",
        ),
        (
            "<#macro m>${x * 2}</#macro><#assign x = 1><@m/><#assign x = 'a'><@m/>",
            "wrong_type x",
        ),
        (
            "<#macro m><#assign x = []></#macro><@m/>${x}",
            "not_printable x",
        ),
        (
            "<#macro m><#assign x = 1><#if member><#return></#if><#assign x = ''></#macro><@m/>${x * 2}",
            "",
        ),
        (
            "<#macro m a b=a>${b * 2}</#macro><@m 1/><@m a=1 b=coupon/><@m/><@m 1 2 3/>",
            "argument_count <@m/>; argument_count 3",
        ),
        (
            "<#macro m rest...>${rest?size}</#macro><@m/><@m 1 2/><@m a=1/>",
            "",
        ),
        (
            "<#macro never x>${x.anything}${frist_name}</#macro>",
            "unknown_name frist_name",
        ),
        (
            "<#macro m><#local x = 1></#macro><@m/>${x}",
            "unknown_name x",
        ),
        (
            "<#macro m>${i}</#macro><#list 1..2 as i><@m/></#list>",
            "unknown_name i",
        ),
        (
            "<#function f n><#if n lt 1><#return 1></#if><#return n * f(n - 1)></#function>${f(3)}${poinst}",
            "unknown_name poinst",
        ),
        (
            "<#macro m n><#if n gt 0><@m n - 1/>${x * 2}</#if><#assign x = n></#macro><@m 2/>",
            "",
        ),
        (
            "<#assign max = 1>${max(1, 2)}${points(1)}",
            "wrong_type max; unknown_function points",
        ),
    ]);
}

#[test]
fn a_macro_may_take_several_types() {
    expect(&[
        (
            "<#macro m v><#if v?is_sequence>${v?size}<#else>${v}</#if></#macro><@m [1]/><@m 1/>",
            "",
        ),
        (
            "<#macro m v=''><#if v?has_content>${v.name}</#if></#macro><@m/>",
            "",
        ),
        (
            "<#macro m kind v><#if kind == 'list'>${v?size}<#else>${v}</#if></#macro><@m 'list', [1]/><@m 'one', 1/>",
            "",
        ),
        (
            "<#macro m kind v><#if kind == 'list'>${v?size}<#else>${v}</#if></#macro><@m 'list', [1]/>",
            "not_printable? v",
        ),
        (
            "<#macro m show v><#if show>${v.nmae}</#if></#macro><@m true, items[0]/>",
            "unknown_field nmae",
        ),
    ]);
}

#[test]
fn nested_content_takes_turns_with_its_macro() {
    expect(&[
        (
            "<#macro safe><#attempt><#nested><#recover></#attempt></#macro><@safe>${member}</@safe>${items}",
            "not_printable? member; not_printable items",
        ),
        (
            "<#macro each><#list items as i><#nested i></#list></#macro><@each; it>${it.nmae}</@each>",
            "unknown_field nmae",
        ),
        (
            "<#macro m><#assign x = 1><#nested><#assign x = ''></#macro><@m>${x * 2}</@m>",
            "",
        ),
        (
            "<#macro m><#assign x = ''><#nested>${x * 2}</#macro><@m><#assign x = 1></@m>",
            "",
        ),
        (
            "<#macro m><#nested>${x * 2}</#macro><@m><#assign x = 1></@m>",
            "",
        ),
        (
            "<#macro m><#nested></#macro><@m><#assign x = 'a'><@m>${x * 2}</@m></@m>",
            "wrong_type x",
        ),
    ]);
}

#[test]
fn files_share_variables_as_they_do_when_rendered() {
    expect(&[
        ("<#include 'sets.htm'>${heading}", "not_printable heading"),
        ("<#list items as item><#include 'row.htm'></#list>", ""),
        ("<#include 'row.htm'>", "unknown_name item"),
        (
            "<#import 'lib.htm' as lib>${lib.net(1)}${lib.nett(1)}${lib.rat}${rate}",
            "unknown_function nett; unknown_field rat; unknown_name rate",
        ),
        (
            "<#import 'lib.htm' as lib><#assign rate = 'a' in lib>${lib.net(1)}",
            "wrong_type rate",
        ),
        ("<#assign depth = 0><#include 'again.htm'>", ""),
        ("<#include 'note.htm'>", "unknown_name vorname"),
        (
            "<#include 'broken.htm' parse=false>${poinst}",
            "unknown_name poinst",
        ),
        (
            "<#include 'parts/${first_name}.htm'>",
            "unknown_field? nmae",
        ),
        ("<#include first_name>${anything}", "unknown_name? anything"),
        (
            "<#attempt><#include 'none.htm'><#recover></#attempt>",
            "missing_file? 'none.htm'",
        ),
    ]);
}

#[test]
fn a_guard_makes_a_warning() {
    expect(&[
        (
            "${nick!'x'}${items[0].nick!'x'}${items[0].nick?default('x')}",
            "unknown_name? nick; unknown_field? nick",
        ),
        (
            "${user.nick!'x'}${(owner.nick)!'x'}",
            "unknown_name user; unknown_name? owner",
        ),
        (
            "<#if items[0].nick??>${items[0].nick}</#if>",
            "unknown_field? nick",
        ),
        (
            "<#if nick?isnull><#else>${nick}</#if>",
            "unknown_name? nick",
        ),
        (
            "<#attempt>${member}<#recover>${items}</#attempt>",
            "not_printable? member; not_printable items",
        ),
        (
            "<#macro m>${member}</#macro><#attempt><@m/><#recover></#attempt><@m/>",
            "not_printable member",
        ),
        ("${coupon!'x'}${items[0]!''}${(items[0].name)!'x'}", ""),
    ]);
}

#[test]
fn evaluated_text_may_assign_variables() {
    expect(&[
        (
            "${a}${first_name?exec}${b}${items[0].nmae}",
            "unknown_name a; unknown_name? b; unknown_field nmae",
        ),
        (
            "<#assign x = 'a'>${first_name?exec}${x * 2}<#assign x = 'a'>${x * 2}",
            "wrong_type? x; wrong_type x",
        ),
        (
            "<#list 1..2 as i>${a}${first_name?exec}</#list>",
            "unknown_name? a",
        ),
        (
            "<@first_name?interpret/><@defined/>",
            "unknown_macro? defined",
        ),
    ]);
}

#[test]
fn rows_have_the_types_of_their_columns() {
    expect(&[(
        "<#data events as e limit=2 singlekey=true><#filter category=['a']><#fields title></#data>",
        "bad_query true",
    )]);
    let query = "<#data events as e><#filter category=points><#fields seats titel>${e.seats?size}${e.title}</#data>";
    expect(&[(
        query,
        "wrong_type points; bad_query titel; wrong_type e.seats; unknown_field title",
    )]);
    expect_with(
        &CheckOptions {
            tables: None,
            ..order()
        },
        &[(query, "unknown_field title")],
    );
}

#[test]
fn without_a_record_unknown_names_are_fields() {
    for schema in [None, Some(&Schema::UNKNOWN)] {
        expect_with(
            &CheckOptions {
                schema,
                ..CheckOptions::default()
            },
            &[
                (
                    "${a.b * 2}<#assign name = name?trim><#if c><#assign c = 1></#if>",
                    "",
                ),
                (
                    "${nope()}<@nope/>${a?string('0.0.0')}${a?string('yyyy-qq')}",
                    "unknown_function nope; unknown_macro nope; bad_number_pattern '0.0.0'; bad_date_pattern 'yyyy-qq'",
                ),
                (
                    "${x}<#assign x = 1><#list a as b></#list>${b}",
                    "read_before_assignment? x; loop_variable_outside_loop? b",
                ),
                (
                    "<#if a > 1></#if><td<#if a> nowrap></#if><#if a>Next ></#if>",
                    "greater_than_ends_tag >",
                ),
            ],
        );
    }
}

#[test]
fn options_change_what_is_reported() {
    let lenient = CheckOptions {
        lenient: true,
        ..order()
    };
    expect_with(
        &lenient,
        &[
            ("${nick}${1 +}", "unknown_name? nick; syntax }"),
            ("<#include 'broken.htm'>", "syntax? >"),
        ],
    );
    let allowing = CheckOptions {
        allow: vec![Code::UnknownName],
        functions: vec!["coupon_for".into()],
        ..order()
    };
    expect_with(
        &allowing,
        &[("${a!}${b}${coupon_for(1)}", "unknown_name b")],
    );
}

#[test]
fn markup_is_watched_for_raw_text_and_grouped_numbers() {
    expect(&[
        ("<p>${first_name}${coupon!}", "unescaped_text? first_name"),
        (
            "<p><#assign t>${first_name}</#assign>${t?html}<@html_escape>${first_name}</@>${points}",
            "",
        ),
        (
            "<p><#assign t = 'Hi ' + first_name?trim>${t}",
            "unescaped_text? t",
        ),
        (
            "<#escape x as x?html><a href='/p/${points}'>${points}</#escape>",
            "number_in_url? points",
        ),
        (
            "${'https://example.com/?p=' + points}",
            "number_in_url? points",
        ),
        (
            "<#setting number_format='0'>https://example.com/${points}",
            "",
        ),
        (
            "${placed?string('HH:mm, yyyy-MM-dd mm:ss')}${placed?string('YYYY-ww')}${placed?string('HH:MM')}",
            "suspicious_date_pattern? 'HH:MM'",
        ),
    ]);
}

#[test]
fn a_broken_tag_has_no_follow_on_errors() {
    let found = diagnose(
        "<#assign total = 1 +>${total}<#asign tax = 1>${tax}${poinst}",
        &[],
        &order(),
    );
    let codes: Vec<Code> = found.iter().map(|diagnostic| diagnostic.code).collect();
    assert_eq!(
        codes,
        [Code::Syntax, Code::UnknownDirective, Code::UnknownName]
    );
}
