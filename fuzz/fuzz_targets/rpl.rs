//! The input is a template in RPL.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| rpl_fuzz::template(input, rpl_compiler::Dialect::Rpl));
