//! The input's lines are a date pattern, a date, a locale and a time zone.

#![no_main]

use std::sync::LazyLock;

use rpl_eval::DynamicTemplate;

static PROBES: LazyLock<Vec<DynamicTemplate>> = LazyLock::new(|| {
    [
        "${.now?string(pattern)?datetime(pattern)?long}",
        "${date?datetime(pattern)?string(pattern)}",
        "${date?number?number_to_datetime?string(pattern)}",
        "${date?datetime?iso_ms(zone)}",
        "<#setting locale=locale><#setting time_zone=zone>\
         ${.now?string(pattern)} ${date?datetime(pattern)?iso_local}",
    ]
    .map(rpl_fuzz::probe)
    .into()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    rpl_fuzz::render_lines(&PROBES, &["pattern", "date", "locale", "zone"], input);
});
