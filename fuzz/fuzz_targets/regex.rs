//! The input's lines are a regular expression, flags, a replacement and a text.

#![no_main]

use std::sync::LazyLock;

use rpl_eval::DynamicTemplate;

static PROBES: LazyLock<Vec<DynamicTemplate>> = LazyLock::new(|| {
    [
        "<#list text?matches(pattern, flags) as found>${found?groups?size}</#list>",
        "${text?split(pattern, 'r' + flags)?size} ${text?replace(pattern, replacement, 'r' + flags)}",
    ]
    .map(rpl_fuzz::probe)
    .into()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    rpl_fuzz::render_lines(&PROBES, &["pattern", "flags", "replacement", "text"], input);
});
