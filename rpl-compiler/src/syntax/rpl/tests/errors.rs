use super::{parse, printer};
use crate::diagnostics::Code;

/// Each template has one mistake, which is marked `«so»`. The words are in its message or hint.
#[track_caller]
fn assert_errors(code: Code, cases: &[(&str, &str)]) {
    let mut failures = Vec::new();
    for (marked, words) in cases {
        let text = marked.replace(['«', '»'], "");
        let errors = parse(&text).errors;
        let reports = errors.iter().map(|error| {
            let mut marked = text.clone();
            marked.insert(error.place.span.end, '»');
            marked.insert(error.place.span.start, '«');
            (
                error.code,
                marked,
                format!("{}; {}", error.message, error.hint),
            )
        });
        let reports: Vec<_> = reports.collect();
        if !matches!(&reports[..], [it] if it.0 == code && it.1 == *marked && it.2.contains(words))
        {
            failures.push(format!("{marked:?}: {reports:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn bad_expressions() {
    let cases = [
        ("${1 +«}»", "expected an expression, found `}`"),
        ("${1«E3»}", "no exponent"),
        ("${f(1«}»", "expected `)`"),
        ("${[1,«]»}", "last comma"),
        ("${a == b «==» c}", "`&&`"),
        ("${- «-»1}", "expected an expression"),
        ("${'a«\\q»'}", "unknown escape"),
        ("${'${a «b»}'}", "expected `}`"),
        ("${3 * «'5'»}", "expected a number, found a string"),
        ("${«[1]»}", "found a sequence"),
        ("${{«1»: 2}.a}", "expected a string"),
        ("#{a; «m3M1»}", "at least 1"),
        ("<#if a «and» b>x<#else>y</#if>", "`&&`"),
        ("<#if a«\u{a0}»== b></#if>", "no-break space"),
    ];
    assert_errors(Code::Syntax, &cases);
}

#[test]
fn a_token_that_does_not_fit_gets_advice_for_its_place() {
    let cases = [
        ("${1 +«}»", "write an expression after `+`"),
        ("${a «b»}", "join `b` to what precedes it"),
        ("${(a«]»}", "`)` is due"),
        ("${a «;»}", "remove `;`"),
        ("<#list s as «in»></#list>", "`in` is a reserved word"),
        ("<#list s «x»></#list>", "write `as` after `s`"),
        ("${«'a'».size}", "a built-in follows `?`"),
        ("<#if a && «'true'»></#if>", "without quotes"),
    ];
    assert_errors(Code::Syntax, &cases);
    assert_errors(Code::UnknownBuiltin, &[("${a?«zzzzzz»}", "`name(value)`")]);
    assert_errors(Code::UnknownOption, &[("${.«zzzzzz»}", "`now`")]);
}

#[test]
fn bad_tags() {
    let cases = [
        ("«<#if»(a)></#if>", "add a space"),
        ("«<#if a/>»", "remove the `/`"),
        ("<#if a><#else «if» b><#else></#if>", "<#elseif"),
        ("<#list s«>»<#break></#list>", "expected `as`"),
        ("<#assign a«.»b = 1>", "whole variable"),
        ("<#assign a «==» 1>", "one `=` assigns"),
        ("«<#assign a/>»", "nothing is assigned"),
        ("<#global a = 1 «in» n>", "only `<#assign>`"),
        ("<#macro m a «a»></#macro>", "twice"),
        ("<#macro m a=1 «b»></#macro>", "without a default"),
        ("<#macro m a... «b»></#macro>", "follow one with `...`"),
        ("<@m a=1 «a»=2/>", "twice"),
        ("<@m a=1«,» b=2/>", "no commas"),
        ("a <@ «b»>", "right after `<@`"),
        ("«<#attempt>»</#attempt>", "no `<#recover>`"),
        ("<#rpl strip_text=«flag»>", "constant"),
        ("<#rpl ns_prefixes={«'N'»: 'u'}>", "reserved"),
        ("<#rpl ns_prefixes={'a': «'u'», 'b': 'u'}>", "one prefix"),
        ("<#content t as r><#filter n «!=» 3></#content>", "`!=`"),
        (
            "<#content t as r><#filter n = 1 «||» n = 2></#content>",
            "`||`",
        ),
        (
            "<#data t as r><#filter n «gt» 3><#fields n></#data>",
            "`<#content>` can",
        ),
    ];
    assert_errors(Code::Syntax, &cases);
}

#[test]
fn what_is_never_closed() {
    let cases = [
        ("«${»a", "interpolation"),
        ("<td>«${»a</td><td>${b}</td>", "interpolation"),
        ("«<#if» a\n<#assign b=1></#if>", "add the `>`"),
        ("<#if «(»a == 1>text</#if>", "add the `)`"),
        ("<#if a == «\"»b>\n<a href=\"c\"></#if>", "closing quote"),
        ("${«'»a}", "closing quote"),
        ("a«<#--» b", "`-->`"),
        ("<#if a>«<#noparse>»</#if>", "`</#noparse>`"),
        ("«<#if a>»x", "add `</#if>`"),
        ("«<@m>»", "`/>`"),
        ("<#if a>«<#list s as x>»<#else></#if>", "add `</#list>`"),
        ("«<#macro m>»<#macro n></#macro>", "add `</#macro>`"),
        ("<#if a>x«</if>»", "write `</#if>`"),
        ("<#if a><#list s as x>«</list>»</#if>", "write `</#list>`"),
    ];
    assert_errors(Code::Unclosed, &cases);
}

#[test]
fn indentation_tells_which_end_tag_is_missing() {
    let cases = [
        (
            "<#if a>\n <#if b>\n  «<#if c>»\n </#if>\n</#if>",
            "never closed",
        ),
        (
            "<#if a>\n «<#if b>»\n <#else>\n<#else>\n</#if>",
            "never closed",
        ),
        ("<#if a>\n «<#if b>»\n<#else>\n</#if>", "never closed"),
    ];
    assert_errors(Code::Unclosed, &cases);
}

#[test]
fn crossed_tags_point_at_both_ends() {
    let text = "<#if a><#list s as x></#if></#list>";
    let error = &parse(text).errors[0];
    let related = error.related.iter().map(|label| &text[label.span.range()]);
    assert_eq!(related.collect::<Vec<_>>(), ["</#if>", "</#list>"]);
    let cases = [
        (
            "<#if a>«<#list s as x>»</#if></#list>",
            "inner directive first",
        ),
        ("x«</#if>»", "closes nothing"),
        ("<#list s as x>«</#if>»", "closes nothing"),
        ("<#if a><#else>«</#else>»</#if>", "has no end tag"),
        ("<@m>«</@n>»", "does not match"),
    ];
    assert_errors(Code::CrossedTags, &cases);
}

#[test]
fn misplaced_directives() {
    let cases = [
        ("«<#break>»", "outside any loop"),
        (
            "<#list s as x><#macro m>«<#break>»</#macro></#list>",
            "outside any loop",
        ),
        ("«<#local a=1>»", "`<#assign>`"),
        ("<#function f>«<#nested>»</#function>", "outside any macro"),
        ("«<#return>»", "outside any macro"),
        ("<#macro m>«<#return 1>»</#macro>", "cannot return a value"),
        (
            "<#function f>«<#return>»</#function>",
            "must return a value",
        ),
        ("<#macro m>«<#macro n>»</#macro></#macro>", "inside a macro"),
        ("a«<#elseif b>»<#else></#if>", "missing `<#if>`"),
        ("<#if a><#else>«<#else>»</#if>", "last part"),
        (
            "«<#case 1>»<#break><#case 2></#switch>",
            "missing `<#switch>`",
        ),
        ("<#switch a>«x»${y}<#case 1></#switch>", "before the first"),
        ("«<#filter a=1>»<#fields a></#data>", "missing `<#data>`"),
        ("<#content t as r>«<#fields a>»</#content>", "every column"),
        ("<#data t as r><#fields a>«<#fields b>»</#data>", "already"),
        ("x«<#rpl strip_text=true>»", "first thing"),
    ];
    assert_errors(Code::MisplacedDirective, &cases);
}

#[test]
fn unknown_names_get_suggestions() {
    let directives = [
        ("«<#iff» a><#else></#iff>", "`if`"),
        ("«<#lsit» s as x><#break></#list>", "`list`"),
        ("<#if a>«<#elsif» b><#else></#if>", "`elseif`"),
        ("<#if a>«</#fi»>", "`if`"),
        ("<#if a>«<#endif»>", "`</#if>`"),
        ("«<#IF» a></#IF>", "`if`"),
    ];
    assert_errors(Code::UnknownDirective, &directives);
    let builtins = [
        ("${a?«uppercase»}", "`upper_case`"),
        ("${a?«HTML»?trim}", "`html`"),
        ("${a?«dayadd»(1)}", "it is a method"),
    ];
    assert_errors(Code::UnknownBuiltin, &builtins);
    let options = [
        ("<#setting «timezone»='UTC'>", "`time_zone`"),
        ("${.«todya»}", "`today`"),
        ("<#include p «colour»=1>", "`cleanupmode`"),
    ];
    assert_errors(Code::UnknownOption, &options);
}

#[test]
fn slips_of_authors_and_editors() {
    let interpolations = [
        ("<#if «${a}» == 1></#if>", "by itself"),
        ("<@m «${a}»/>", "by itself"),
        ("${f(«${a}»)}", "by itself"),
    ];
    assert_errors(Code::InterpolationInTag, &interpolations);
    let quotes = [
        ("<#if a == «&quot;»b&quot;>x</#if>", "plain"),
        ("${a!«&#39;»b&#39;}", "plain"),
        ("<#assign a = «“»b”>", "plain"),
        ("<#assign a = \"b«”»>", "plain"),
    ];
    assert_errors(Code::DamagedQuotes, &quotes);
}

#[test]
fn freemarker_features_are_named_as_such() {
    let cases = [
        ("<#assign n «+»= 1>", "`n = n + ...`"),
        ("<#assign n«+»+>", "`n = n + 1`"),
        ("<#list s as x>«<#sep»>, </#list>", "_has_next"),
        ("<#list s«>»<#items as x></#items></#list>", "?has_content"),
        (
            "<#if a><#list s as x>«<#else>»</#list></#if>",
            "?has_content",
        ),
        ("<#list 0«..»<n as i></#list>", "`..<`"),
        ("<#list 0«..»!n as i></#list>", "`..!`"),
        ("<#list h as k«,» v></#list>", "?keys"),
        ("${s?«filter»(x -> x)?size}", "<#list>"),
        ("${f(x -«>» x)}", "lambda"),
        ("${a?«then»(1, 2)}", "?string"),
        ("${a?«upperCase»}", "`upper_case`"),
        ("${.«templateName»}", "`template_name`"),
        ("<#if a>«<#elseIf» b></#if>", "<#elseif>"),
        ("«<#ftl»>", "<#rpl>"),
        ("«<#stop» 'x'>", "<#fail>"),
        ("<#include p «ignore_missing»=true>", "exists"),
    ];
    assert_errors(Code::FreeMarkerOnly, &cases);
}

#[test]
fn one_run_reports_every_mistake_and_keeps_the_names() {
    let parsed = parse("<#assign a = 1 +><#list s. as>${b?nope}</#list><#macro m p>${c d}");
    let codes: Vec<_> = parsed.errors.iter().map(|error| error.code).collect();
    use Code::{Syntax, Unclosed, UnknownBuiltin};
    assert_eq!(codes, [Syntax, Syntax, UnknownBuiltin, Unclosed, Syntax]);
    let tree = "<Current a INVALID><List  INVALID>[{INVALID}]<Macro m(p;)>[{INVALID}]";
    assert_eq!(printer::template(&parsed.tree), tree);
}
