//! The input is a template in SmartTpl.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| rpl_fuzz::template(
    input,
    rpl_compiler::Dialect::SmartTpl
));
