//! Ten times the rounds take ten times the steps and the memory.

use serde_json::json;

use crate::*;

/// Each template builds something of `n` parts and prints their number.
macro_rules! linear {
    ($($name:ident: $source:tt;)*) => {$(
        #[test]
        fn $name() {
            assert_linear(&both!($source));
        }
    )*};
}

#[track_caller]
fn assert_linear(Both(source, compiled): &Both<impl Template<Value>>) {
    let dynamic = DynamicTemplate::parse("main.htm", source, &DynamicOptions::default()).unwrap();
    let [usual, tenfold] = [2_000, 20_000].map(|n: u64| {
        let record = json!({"n": n, "text": "é".repeat(n as usize)});
        let context = limited(|limits| limits.steps = 20 * n);
        let bytes = |render: &dyn Fn() -> Result<String, rpl::Error>| {
            allocation_counter::measure(|| assert_eq!(outcome(render()), n.to_string())).bytes_total
        };
        [
            bytes(&|| compiled.render(&record, &context)),
            bytes(&|| dynamic.render(&record, &context)),
        ]
    });
    for (usual, tenfold) in usual.into_iter().zip(tenfold) {
        // Buffers grow by doubling, so the total can be up to twice the proportion.
        // The pool of short strings spares the smaller run most of its allocations.
        assert!(
            tenfold <= 21 * usual.max(100_000),
            "{usual} and {tenfold} bytes"
        );
    }
}

linear! {
    assigned_string: "<#assign s = ''><#list 1..n as i><#assign s = s + 'x'></#list>${s?length?c}";
    global_string: "<#global s = ''><#list 1..n as i><#global s = s + 'x' + ''></#list>${s?length?c}";
    local_string: "<#macro m><#local s = ''><#list 1..n as i><#local s = s + i % 10></#list>${s?length?c}</#macro><@m/>";
    string_that_a_macro_grows: "<#assign s = ''><#macro add><#assign s = s + 'x'></#macro><#list 1..n as i><@add/></#list>${s?length?c}";
    string_that_evaluated_text_sees: "<#assign s = ''><#list 1..n as i><#assign s = s + 'x'></#list>${'s?length?c'?eval}";
    interpolated_string: "<#assign s = ''><#list 1..n as i><#assign s = '${s}x'></#list>${s?length?c}";
    interpolated_local: "<#function f><#local s = ''><#list 1..n as i><#local s = '${s}${i % 10}'></#list><#return s></#function>${f()?length?c}";
    assigned_sequence: "<#assign s = []><#list 1..n as i><#assign s = s + [i]></#list>${s?size?c}";
    global_sequence: "<#global s = []><#list 1..n as i><#global s = s + [i]></#list>${s?size?c}";
    local_sequence: "<#macro m><#local s = []><#list 1..n as i><#local s = s + [i]></#list>${s?size?c}</#macro><@m/>";
    hash: "<#assign h = {}><#list 1..n as i><#assign h = h + {i?c: i}></#list>${h?size?c}";
    prepended_string: "<#assign s = ''><#list 1..n as i><#assign s = i % 10 + s></#list>${s?length?c}";
    string_after_several_operands: "<#assign s = ''><#list 1..n as i><#assign s = '' + i % 10 + s + ''></#list>${s?length?c}";
    string_with_a_call_last: "<#function f><#return 'x'></#function><#assign s = ''><#list 1..n / 2 as i><#assign s = s + 1 + f()></#list>${s?length?c}";
    wrapped_string: "<#list 1..n / 2 as i><#global s = '(' + (s!'') + ')'></#list>${'s?length?c'?eval}";
    string_inside_an_interpolation: "<#assign s = ''><#list 1..n / 2 as i><#assign s = '(${s})'></#list>${s?length?c}";
    captured_string: "<#assign s = ''><#list 1..n / 2 as i><#assign s>(${s}${i % 10}</#assign></#list>${s?length?c}";
    string_that_is_tested_as_it_grows:
        "<#assign s = ''><#list 1..n as i><#if s?has_content && s?ends_with('é') && s?length gt 0></#if><#assign s = s + 'é'></#list>${s?length?c}";
    prepended_sequence: "<#assign s = []><#list 1..n as i><#assign s = [i] + s></#list>${s?size?c}";
    substrings: "<#assign k = 0><#list 1..text?length as i><#assign k = k + text?substring(i - 1, i)?length></#list>${k?c}";
    slices_of_two_texts: "<#assign k = 0 s = text?upper_case><#list 0..n - 1 as i><#if text[i..i] != s[i..i]><#assign k = k + 1></#if></#list>${k?c}";
    searches_from_the_last_find: "<#assign k = 0><#list 1..n as i><#assign k = text?index_of('é', k) + 1></#list>${k?c}";
    characters_of_a_field: "<#assign k = 0><#list 0..n - 1 as i><#if text[i] == 'é'><#assign k = k + 1></#if></#list>${k?c}";
    characters_backwards: "<#assign k = 0 s = text?upper_case><#list n - 1..0 as i><#if s[i] == 'É'><#assign k = k + 1></#if></#list>${k?c}";
}

#[test]
fn growing_in_place_leaves_other_holders_alone() {
    let template = both!(
        "<#assign s = 'a' + 1 t = s n = 1000><#assign s = '${s}b${s}' n = '${n}!'>\
         <#attempt><#assign s = '${s}${1 / 0}'><#recover></#attempt>${s} ${t} ${n}"
    );
    let outcomes = template.outcomes(&json!({}), &limited(|_| {}));
    assert_eq!(outcomes, ["a1ba1 a1 1,000!"; 2]);
}

#[test]
fn growing_at_either_end_keeps_the_order() {
    let template = both!(
        "<#assign s = 'é'?right_pad(200, '.') q = [0]><#list 1..3 as i><#assign t = s r = q>\
         <#assign s = i + s + i q = [-i] + q + [i]><#assign s>(${s}<#assign s = 'lost'>)</#assign></#list>\
         <#attempt><#assign s>x${s}${1 / 0}</#assign><#recover></#attempt>\
         <#list 1..2 as i><#assign s>x${s}<#break></#assign></#list>\
         ${s?replace('.', '')} ${t?replace('.', '')} ${q?join('')} ${r?join('')}"
    );
    let outcomes = template.outcomes(&json!({}), &limited(|_| {}));
    assert_eq!(outcomes, ["(3(2(1é1)2)3) (2(1é1)2) -3-2-10123 -2-1012"; 2]);
}

#[test]
fn each_operand_is_added_before_the_next_is_evaluated() {
    let template = both!(
        "<#function g><#assign calls = calls + 1><#setting number_format='0.00'><#return 'g'></#function>\
         <#assign s = 'x' n = 5 q = [1] calls = 0><#assign s = 1 + 2 + s + 4 + g() + 6>${s} \
         <#assign n = n + 1 + 'a' + 1>${n} \
         <#attempt><#assign s = [1] + s + g()><#recover></#attempt>\
         <#attempt><#assign q = q + [2] + 'a' + g()><#recover></#attempt>${calls?c} ${s} ${q?size?c}"
    );
    let outcomes = template.outcomes(&json!({}), &limited(|_| {}));
    assert_eq!(outcomes, ["3x4g6.00 6.00a1.00 1 3x4g6.00 1"; 2]);
}

#[test]
fn an_interpolated_capture_is_escaped_like_any_string() {
    let mut options = DynamicOptions::default();
    options.escape_html = true;
    let source = "<#assign s><b></#assign><#assign t = '${s}' s = '${s}'>${s}${t}";
    let template = DynamicTemplate::parse("main.htm", source, &options).unwrap();
    let rendered = template.render(&json!({}), &limited(|_| {}));
    assert_eq!(outcome(rendered), "&lt;b&gt;&lt;b&gt;");
}
