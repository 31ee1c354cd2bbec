//! Templates whose checking would never end, or overflow the stack, if it were done plainly.

use crate::{diagnose, order, outline};

/// The errors of `template` with one more mistake at its end, found on a small stack.
fn errors(template: String) -> String {
    let check = move || {
        let mut found = diagnose(&(template + "${items[0].nmae}"), &[], &order());
        found.retain(|diagnostic| diagnostic.is_error());
        outline(&found)
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap()
}

const LAST: &str = "unknown_field nmae";

#[test]
fn nested_loops_do_not_multiply() {
    let opening: String = (0..60)
        .map(|n| format!("<#list items as i><#assign x{n} = [x{n}!] y = x{n}>"))
        .collect();
    assert_eq!(errors(opening + &"</#list>".repeat(60)), LAST);
    let calls = "<@m><#assign x = [x!]>".repeat(60) + &"</@m>".repeat(60);
    assert_eq!(
        errors(format!("<#macro m><#nested><#nested></#macro>{calls}")),
        LAST
    );
}

#[test]
fn macros_that_call_the_next_twice_do_not_multiply() {
    let macros = (0..2000).map(|n| {
        format!(
            "<#macro m{n} a><@m{next} [a]/><@m{next} {{'k{n}': a}}/></#macro>",
            next = n + 1
        )
    });
    assert_eq!(
        errors(macros.collect::<String>() + "<#macro m2000 a></#macro><@m0 1/>"),
        LAST
    );
}

#[test]
fn values_that_hold_themselves_twice_do_not_multiply() {
    let step = "<#assign a = {'l': a, 'r': b} b = {'l': b, 'r': a, 's': 1}><#if member><#assign a = b></#if>";
    assert_eq!(
        errors(format!("<#assign a = 1 b = 'x'>{}", step.repeat(200))),
        LAST
    );
}

#[test]
fn the_deepest_templates_fit_a_small_stack() {
    let deep = |inner: &str| "<#if member>".repeat(150) + inner + &"</#if>".repeat(150);
    let macros = (0..50).map(|n| {
        format!(
            "<#macro m{n}>{}</#macro>",
            deep(&format!("<@m{}/>", (n + 1) % 50))
        )
    });
    assert_eq!(errors(macros.collect::<String>() + "<@m0/>"), LAST);
    assert_eq!(
        errors(format!("${{first_name{}}}", "?trim".repeat(150))),
        LAST
    );
}
