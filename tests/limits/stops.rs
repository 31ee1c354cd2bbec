//! Each limit stops a rendering. Those on the web and on `<#content>` are tested with the services.

use serde_json::json;

use crate::*;

/// Each case is a test: a template, the limits that differ from the defaults, and the one it meets.
macro_rules! stops {
    ($($name:ident: $source:tt $(, $limit:ident = $value:expr)* => $expected:literal;)*) => {$(
        #[test]
        fn $name() {
            let context = limited(|_limits| { $(_limits.$limit = $value;)* });
            let brackets = "(".repeat(200_000) + "1" + &")".repeat(200_000);
            let record = json!({"brackets": brackets, "again": "${again?exec}"});
            for outcome in both!($source).outcomes(&record, &context) {
                assert_names($expected, &outcome);
            }
        }
    )*};
}

stops! {
    endless_macro: "<#macro m><@m/></#macro><@m/>" => "call_depth or stack_size";
    endless_function: "<#function f n><#return f(n + 1)></#function>${f(0)}" => "call_depth or stack_size";
    endless_nested_content: "<#macro m><@m><#nested></@m></#macro><@m/>" => "call_depth or stack_size";
    include_cycle: "<#include 'cycle.htm'>" => "call_depth or stack_size";
    exec_cycle: "${again?exec}" => "call_depth or stack_size";
    endless_range: "<#list 1.. as i></#list>", steps = 100_000 => "steps";
    doubled_string: "<#assign s = 'x'><#list 1..64 as i><#assign s = s + s></#list>" => "string_size";
    doubled_interpolation: "<#assign s = 'x'><#list 1..64 as i><#assign s = '${s}${s}'></#list>" => "string_size";
    printed_pad: "${'x'?left_pad(2000000000)}" => "output_size";
    kept_pad: "${'x'?right_pad(2000000000)?length}" => "string_size";
    huge_exponent: "${'1E999999999'?number}" => "number_digits";
    squared_number: "<#assign n = 9><#list 1..64 as i><#assign n = n * n></#list>" => "number_digits";
    nested_brackets: "${brackets?eval}" => "nesting or stack_size";

    template_size: "${brackets?eval}", template_size = 1_000 => "template_size";
    nesting: "${'((((1))))'?eval}", nesting = 3 => "nesting";
    call_depth: "<#macro m><@m/></#macro><@m/>", call_depth = 9 => "call_depth";
    stack_size: "<#macro m><@m/></#macro><@m/>", stack_size = 20_000 => "stack_size";
    milliseconds: "<#list 1.. as i></#list>", steps = u64::MAX, milliseconds = 1 => "milliseconds";
    executed_plain_text: "${brackets?exec?length}", string_size = 1_000 => "string_size";
    output_size: "<#list 1..101 as i>x</#list>", output_size = 100 => "output_size";
    sequence_size: "<#assign s = [1]><#list 1..64 as i><#assign s = s + s></#list>", sequence_size = 999 => "sequence_size";
    spelt_out_range: "${(1..2000000000)?reverse?size}" => "sequence_size";
    value_depth: "<#assign s = []><#list 1.. as i><#assign s = [s]></#list>" => "value_depth";
    regex_backtracks: r"${'a'?right_pad(40, 'a')?matches(r'(a|aa)+\1[^a]')?size}", regex_backtracks = 999 => "regex_backtracks";
    retained_size: "<#list 1.. as i>${i?c?eval}</#list>", retained_size = 99_999 => "retained_size";
    xml_depth: "${parsexml('<a><a><a/></a></a>')?size}", xml_depth = 2 => "xml_depth";
    xml_size: "${parsexml('<a><a><a/></a></a>')?size}", xml_size = 20 => "xml_size";
    xml_entity_size: r#"${parsexml("<!DOCTYPE a [<!ENTITY e 'text'>]><a>&e;&e;</a>").a}"#, xml_entity_size = 5 => "xml_entity_size";
    xslt_depth: r#"${xslt(parsexml('<a/>'), parsexml("<transform version='1.0' xmlns='http://www.w3.org/1999/XSL/Transform'><template match='/'><apply-templates select='.'/></template></transform>"))}"# => "xslt_depth";

    attempt_does_not_retry: "<#macro m><#attempt><@m/><#recover><@m/></#attempt></#macro><@m/>" => "call_depth or stack_size";
    default_does_not_absorb: "<#function f><#return (f())!f()></#function>${f()}" => "call_depth or stack_size";
    failed_attempts: "<#list 1..1000 as i><#attempt>${i / 0}<#recover></#attempt></#list>", steps = 10_000 => "steps";
    many_long_strings: "<#assign all = []><#list 1..100 as i><#assign all = all + [brackets + i]></#list>", steps = 100_000 => "steps";
    many_long_numbers: "<#assign n = '1E9000'?number all = []><#list 1..1000 as i><#assign all = all + [n + i]></#list>", steps = 100_000 => "steps";
    many_short_strings: "${brackets?substring(0, 50000)?trim?upper_case?split('')?size}", steps = 100_000 => "steps";
    output_that_functions_hold: "<#function f>${brackets}<#return f()></#function>${f()}", steps = 100_000 => "steps";
    output_of_macros_in_functions: "<#macro m>${brackets}${f()}</#macro><#function f><@m/><#return 1></#function>${f()}", steps = 100_000 => "steps";
    compressed_output: "<#assign s = ''?left_pad(9999)><#list 1..999 as i><#compress>${s}</#compress></#list>", steps = 100_000 => "steps";
    evaluated_trees: "${('[' + ''?left_pad(20000, '1,') + '1]')?eval?size}", retained_size = 1_000_000 => "retained_size";
    strings_that_calls_hold: "<#function f><#return '${brackets}${f()}'></#function>${f()}", steps = 100_000 => "steps";
    output_that_evaluated_text_holds: "<#macro m>${brackets}${'<@m/>'?exec?length}</#macro><@m/>", steps = 100_000 => "steps";
    content_that_evaluated_functions_hold:
        "<#macro big>${brackets}</#macro>${r'<#function f><@big/><#return f()></#function>${f()}'?exec}", steps = 100_000 => "steps";
    strings_that_evaluated_text_holds: "<#macro m><#local s = '${brackets}${\"<@m/>\"?exec}'></#macro><@m/>", steps = 100_000 => "steps";
    long_product: "${('1E20'?number * '1E20'?number)?c}", number_digits = 40 => "number_digits";
    long_number_in_text: "${'1E-41'?number}", number_digits = 40 => "number_digits";
    one_slow_search: r"${''?right_pad(300000, 'a')?matches('(?:(?=a*$)a)*(?<=b)')?size}", milliseconds = 1 => "milliseconds";
    slow_matches: r"${''?right_pad(9000, 'aaaaaaaab')?replace(r'(a|aa)+\1c|b', '', 'r')}", milliseconds = 0 => "milliseconds";
}

#[test]
fn every_step_of_the_limit_can_be_taken() {
    let template = both!("<#list 1..40000 as i></#list>done");
    let outcomes = |steps| template.outcomes(&json!({}), &limited(|limits| limits.steps = steps));
    assert_eq!(outcomes(40_000), ["done", "done"]);
    for outcome in outcomes(39_999) {
        assert_names("steps", &outcome);
    }
}

#[test]
fn numbers_may_be_allowed_more_digits() {
    let template = both!("${('1E15000'?number * '1E4000'?number + 1)?c?length?c}");
    let context = limited(|limits| limits.number_digits = 20_000);
    assert_eq!(template.outcomes(&json!({}), &context), ["19001"; 2]);
}

#[test]
fn an_expression_still_works_after_the_clock_has_ended_its_search() {
    let source = "${text?replace('(?=a*b)(?=a*c)|x', '-', 'r')}";
    let slow = json!({"text": "a".repeat(300_000)});
    assert_names(
        "milliseconds",
        &evaluated(source, &slow, &limited(|limits| limits.milliseconds = 1)),
    );
    assert_eq!(
        evaluated(source, &json!({"text": "axa"}), &limited(|_| {})),
        "a-a"
    );
}

#[test]
fn the_evaluator_charges_for_text_that_is_dropped_again() {
    let context = limited(|limits| limits.steps = 100_000);
    for body in [
        "<@compress>${spaces}</@>",
        "<#list [1] as once><#attempt>${spaces}<#break><#recover></#attempt></#list>",
        "${'x'?replace(spaces, '')}",
    ] {
        let source = format!("<#list 1..100 as i>{body}</#list>");
        let record = json!({"spaces": " ".repeat(100_000)});
        assert_names("steps", &evaluated(&source, &record, &context));
    }
}

#[test]
fn the_evaluator_reads_the_clock_inside_a_long_body() {
    let source = "<#assign n = 7 * 6>".repeat(20_000);
    let context = limited(|limits| limits.milliseconds = 0);
    assert_names("milliseconds", &evaluated(&source, &json!({}), &context));
}

#[test]
fn a_long_path_with_a_star_is_not_spelt_out() {
    let source = "<#include ''?left_pad(400000, 'a/') + '*/x.htm'>";
    let outcome = evaluated(source, &json!({}), &limited(|_| {}));
    assert!(outcome.starts_with("the library has no file"), "{outcome}");
}

#[test]
fn a_dense_text_is_refused_before_its_tree_fills_the_memory() {
    for (name, source) in [
        ("tags.htm", "<#t>".repeat(1_000_001)),
        (
            "list.htm",
            format!("${{[{}1]?size}}", "a,".repeat(1_000_000)),
        ),
        ("tags.tpl", "{$a}".repeat(500_001)),
    ] {
        let error = DynamicTemplate::parse(name, source, &DynamicOptions::default()).unwrap_err();
        assert!(
            error.message().starts_with("more than 1000000 tags"),
            "{error}"
        );
    }
}
