//! Mistakes that work, though not as they were meant to, and what looks like them but is sound.

use rpl_compiler::check::CheckOptions;
use rpl_compiler::diagnostics::render;

use crate::{diagnose, order, outline};

const FILES: &[(&str, &str)] = &[
    ("parts/row.htm", "${label}<@rule/>"),
    ("parts/note.htm", "note"),
    ("typo/a.htm", "${lable}"),
    (
        "words.htm",
        "<#if member><#assign heading = 1><#else><#assign haeding = 2></#if><#assign spare = 3>",
    ),
    ("raw.htm", "{{first_name}}"),
    (
        "shared/campaigns/modules/seasonal/banners/banner_wide.htm",
        "",
    ),
];

#[track_caller]
fn expect(cases: &[(&str, &str)]) {
    for (template, wanted) in cases {
        assert_eq!(
            outline(&diagnose(template, FILES, &order())),
            *wanted,
            "{template}"
        );
    }
}

#[track_caller]
fn expect_hints(cases: &[(&str, &str)]) {
    for (template, wanted) in cases {
        let found = diagnose(template, FILES, &order());
        let is_said = matches!(&found[..], [only] if only.hint.contains(wanted));
        assert!(is_said, "{template}\n{}", render(&found, false));
    }
}

#[test]
fn a_name_is_reported_once_where_it_is_gravest() {
    let found = diagnose("${nick!}\n${nick}${other}\n${nick}", &[], &order());
    assert_eq!(outline(&found), "unknown_name nick; unknown_name other");
    let lines = found[0]
        .repeats
        .iter()
        .map(|it| it.source.position(it.span.start).0);
    assert_eq!(lines.collect::<Vec<_>>(), [1, 3]);
    let shown = render(&diagnose(&"${nick}\n".repeat(50), &[], &order()), false);
    assert!(
        shown.contains("also at main.htm:2:3, 3:3, 4:3, 5:3, 6:3 and 44 more"),
        "{shown}"
    );
    expect(&[(
        "<@nope/><@nope/>${items[0].nmae}${items[1].nmae}",
        "unknown_macro nope; unknown_field nmae",
    )]);
}

#[test]
fn a_file_that_works_where_it_is_named_is_not_blamed_on_a_computed_path() {
    let computed = "<#include 'parts/' + first_name + '.htm'>";
    let rule = "<#macro rule></#macro>";
    let in_macro = "<#macro row><#local label = 1><#include 'parts/row.htm'></#macro><@row/>";
    let in_loop = "<#list 1..2 as label><#include 'parts/row.htm'></#list>";
    expect(&[
        (&format!("{rule}{computed}{in_macro}"), ""),
        (&format!("{rule}{in_loop}{computed}"), ""),
        (&format!("{rule}{computed}"), "unknown_name? label"),
        (
            &format!("{rule}{in_macro}<#include 'parts/row.htm'>"),
            "unknown_name label",
        ),
        ("<#include 'typo/${first_name}.htm'>", "unknown_name? lable"),
    ]);
}

#[test]
fn a_variable_that_others_may_read_is_unused_only_if_it_looks_misspelt() {
    let exec = "${first_name?exec}";
    expect(&[
        (
            "<#include 'words.htm'>${heading}",
            "unused_variable? haeding",
        ),
        (
            &format!("<#global title = 1 titel = 2 spare = 3>${{title}}{exec}"),
            "unused_variable? titel",
        ),
        (
            &format!(
                "<#assign line1 = 1 line2 = 2 text_de = 1 text_da = 2>${{line1}}${{text_de}}{exec}"
            ),
            "",
        ),
        ("<#assign title = 1 titel = 2>${title}${'titel'?eval}", ""),
    ]);
}

#[test]
fn a_branch_or_key_that_cannot_count_is_reported() {
    let chain = |first: &str, second: &str| format!("<#if {first}>1<#elseif {second}>2</#if>");
    expect(&[
        (
            &chain("first_name == 'a'", "(\"a\"==first_name)"),
            "duplicate_condition? (\"a\"==first_name)",
        ),
        (
            &chain("member || points == 1", "points == 2 || points == 1"),
            "duplicate_condition? points == 1",
        ),
        (
            &chain("member", "points == 1 && member"),
            "duplicate_condition? points == 1 && member",
        ),
        (&chain("member && points == 1", "member"), ""),
        (&chain("points lt 1", "1 lt points"), ""),
        (
            &chain("max(1, 2) == 1", "max(1,2) == 1"),
            "duplicate_condition? max(1,2) == 1",
        ),
        (&chain("rand(2) == 1", "rand(2) == 1"), ""),
        ("${{'a': 1, 'b': 2, \"a\": 3}.a}", "duplicate_key? \"a\""),
        (
            "<#switch points><#case 1><#case 1.0></#switch>",
            "duplicate_case? 1.0",
        ),
    ]);
}

#[test]
fn text_is_converted_by_the_form_that_it_has() {
    expect(&[
        (
            "${placed?string('dd')?date}",
            "bad_conversion? placed?string('dd')?date",
        ),
        (
            "<#assign d = placed?string('dd.MM.yyyy')>${d?date('yyyy-MM-dd')}${d?date('d.M.y')}",
            "bad_conversion? d?date('yyyy-MM-dd')",
        ),
        (
            "${'2024-03-09'?date}${'2024-03-09'?date('iso')}",
            "bad_conversion? '2024-03-09'?date",
        ),
        (
            "<#setting date_format='yyyy-MM-dd'>${'2024-03-09'?date}",
            "",
        ),
        (
            "<#setting locale=first_name>${'9 mars 2024'?date('d MMMM y')}",
            "",
        ),
        (
            "<#assign d = placed?string('dd')><#if member><#assign d = first_name></#if>${d?date}",
            "",
        ),
        (
            "${placed?string('dd')?number}${'1,5'?number}",
            "bad_conversion? '1,5'?number",
        ),
        (
            "${first_name?substring(3, 2)}${first_name?substring(2, 2)}",
            "bad_value? 2",
        ),
        ("${items?chunk(0)?size}", "bad_value? 0"),
        ("${load('parts/note.htm')}", "bad_value? 'parts/note.htm'"),
    ]);
}

#[test]
fn a_clock_must_tell_morning_from_afternoon() {
    for (pattern, is_suspicious) in [
        ("hh:mm", true),
        ("d MMM, K.mm", true),
        ("HH:mm a", true),
        ("HH:mm:SS", true),
        ("h:mm a", false),
        ("h:mm 'p.m.'", false),
        ("HH:mm:ss.SSS", false),
    ] {
        let found = diagnose(&format!("${{placed?string(\"{pattern}\")}}"), &[], &order());
        assert_eq!(!found.is_empty(), is_suspicious, "{pattern}");
    }
}

#[test]
fn code_that_would_be_sent_as_text_is_reported() {
    for (text, marked) in [
        ("Dear $lookup(NAME)$,", "$lookup"),
        ("$cond(eq(1, 2), a, b)$", "$cond"),
        ("Dear $FIRST_NAME$,", "$FIRST_NAME$"),
        ("[#if a]b[/#if]", "[#if"),
        ("[@button label=1/] [=a]", "[@button"),
        ("?id=$%7Bid%7D", "$%7B"),
        ("?id=%24%7bid%7d", "%24%7b"),
        ("%3C%23if a%3E", "%3C%23if"),
        ("&lt;#if a&gt;", "&lt;#if"),
        ("$&#123;a}", "$&#123;"),
        ("$ {a}", "$ {a}"),
        ("{{ user.name }}", "{{ user.name }}"),
        ("<# include 'a'>", "<# include"),
        ("< #if a>", "< #if"),
        ("{{#each a}}", "{{#each"),
        ("{% if a %}", "{% if"),
        ("*|FNAME|*", "*|FNAME|*"),
        ("%%name%%", "%%name%%"),
        ("{$name}", "{$name}"),
    ] {
        expect(&[(&format!("é{text}é"), &format!("stray_markup? {marked}"))]);
    }
    expect(&[
        (
            "$5 or $US${points} [#1] [@ada] 100%% {\"a\":{\"b\":1}} a|b &lt;b&gt; %3Cb",
            "",
        ),
        (
            "a<#-- $lookup(A)$ -->b<#noparse>{{a}}</#noparse>${'{{a}}'}",
            "",
        ),
        ("<#include 'raw.htm' parse=false>", ""),
    ]);
}

#[test]
fn a_missing_file_is_named_in_full() {
    let folder = "cms://contentlibrary/shared/campaigns/modules/seasonal/banners";
    let include = |name: &str| format!("<#include '{folder}/{name}'>");
    let shown = render(
        &diagnose(&include("a.htm"), FILES, &CheckOptions::default()),
        false,
    );
    assert_eq!(
        shown.matches(&format!("{folder}/a.htm")).count(),
        2,
        "{shown}"
    );
    let meant = format!("did you mean `{folder}/banner_wide.htm`?");
    expect_hints(&[
        (&include("baner_wide.htm"), &meant),
        ("<#include 'banner_wide.htm'>", &meant),
        (&include("footer.htm"), "its folder has `banner_wide.htm`"),
    ]);
}

#[test]
fn hints_point_the_right_way() {
    expect_hints(&[
        ("<#rpl output_format='plainText'>", "leave it out"),
        ("<#rpl auto_esc=false>", "leave it out"),
        ("<#rpl output_format='HTML'>", "`escape = html`"),
        (
            "<#outputformat 'plainText'>a</#outputformat>",
            "leave it out",
        ),
        ("<#outputformat 'XML'>a</#outputformat>", "x?xml"),
        ("${'2024-03-09'?date.iso}", "`?date(\"iso\")`"),
        ("${placed.short}", "`?string(\"short\")`"),
        ("${first_name?time['HH:mm']}", "`?time(\"HH:mm\")`"),
        ("${items.length}", "`?size`"),
        ("${first_name.trim}", "`?trim`"),
        ("<#setting locale='ja_JA'>", "`ja_JP`"),
        ("<#setting locale='dk'>", "`da`"),
    ]);
}
