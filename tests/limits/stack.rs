//! Whatever recurses fits beside the deepest calls that `stack_size` allows.

use serde_json::json;

use crate::*;

/// Asserts that `work` can be tried at every depth of calls, down to the limit.
#[track_caller]
fn assert_fits(work: &str) {
    let template = both!(
        "<#macro m n><#if n % 16 == 0><#attempt>${work?replace('N', n?c)?exec}<#recover></#attempt></#if>\
         <@m n + 1/></#macro><@m 0/>"
    );
    let context = limited(|limits| limits.call_depth = usize::MAX);
    for outcome in template.outcomes(&json!({ "work": work }), &context) {
        assert_names("stack_size", &outcome);
    }
}

#[test]
fn compiling_a_regular_expression() {
    let pattern = "(a|".repeat(16) + "N" + &")*".repeat(16);
    assert_fits(&format!("${{'a'?matches('{pattern}')?size}}"));
}

#[test]
fn compiling_a_perl_expression() {
    let pattern = "(a|".repeat(60) + &")*".repeat(60);
    let source = format!("{{if 'a' =~ '{pattern}'}}found{{/if}}");
    let template = DynamicTemplate::parse("main.tpl", source, &DynamicOptions::default()).unwrap();
    let rendered = on_small_stack(|| template.render(&json!({}), &limited(|_| {})));
    assert_eq!(outcome(rendered), "found");
}

#[test]
fn chains_and_nested_values() {
    assert_fits(&format!("${{N{}}}", "+1".repeat(100)));
    assert_fits("<#assign s = []><#list 1..199 as i><#assign s = [s]></#list><#assign s = N>");
}

#[test]
fn xpath_and_xslt() {
    let path = "*[".repeat(60) + "1" + &"]".repeat(60);
    let document = "<a>".repeat(60) + &"</a>".repeat(60);
    assert_fits(&format!("${{parsexml('{document}')['{path}[N]']?size}}"));
    let body = "<if test='1'>".repeat(145) + &"</if>".repeat(145);
    assert_fits(&format!(
        "${{xslt(parsexml('<a/>'), parsexml(\"<transform version='1.0' \
         xmlns='http://www.w3.org/1999/XSL/Transform'><template match='/'>N{body}</template></transform>\"))}}"
    ));
}

#[test]
fn the_longest_chains_run_or_name_a_limit() {
    for link in ["+1", "?string", "?c?number", "!0", ".a", "[0]"] {
        for length in [300, 790, 100_000] {
            let source = format!("${{n{}}}", link.repeat(length));
            let outcome = on_small_stack(|| evaluated(&source, &json!({"n": 1}), &limited(|_| {})));
            if outcome.parse::<u32>().is_err() && !outcome.starts_with("expected a hash") {
                assert_names("nesting or stack_size", &outcome);
            }
        }
    }
}

#[test]
fn deep_json_is_refused_or_read_where_it_stands() {
    let error = on_small_stack(|| rpl::Data::from_json(&"[".repeat(200_000))).unwrap_err();
    assert!(error.to_string().contains("value_depth"), "{error}");

    let record = (0..2_000).fold(json!(1), |inner, _| {
        Value::Object([("a".to_owned(), inner)].into_iter().collect())
    });
    let walk = both!("<#assign v = a><#list 2..2000 as i><#assign v = v.a></#list>${v}");
    assert_eq!(walk.outcomes(&record, &limited(|_| {})), ["1", "1"]);
}
