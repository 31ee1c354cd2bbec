//! The input's lines are a number pattern, a number and a locale.

#![no_main]

use std::sync::LazyLock;

use rpl_eval::DynamicTemplate;

static PROBES: LazyLock<Vec<DynamicTemplate>> = LazyLock::new(|| {
    [
        "<#list [0, -0.005, 1234567.891, '9E40'?number] as n>${n?string(pattern)}</#list>",
        "<#assign n = number?number>${n?c} ${n} ${n?round} ${n * n} ${n / 7} ${n % 7}",
        "<#setting locale=locale><#setting number_format=pattern>${number?number}",
    ]
    .map(rpl_fuzz::probe)
    .into()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    rpl_fuzz::render_lines(&PROBES, &["pattern", "number", "locale"], input);
});
