//! The language, compiled over structs, compiled over JSON, and evaluated. All three must agree,
//! on errors too.

#![cfg(feature = "eval")]
#![allow(
    deprecated,
    reason = "many of these templates earn the checker's warnings on purpose"
)]

/// Each case is a test. `=> "text"` is its output, `=> error "text"` the whole of its error.
macro_rules! cases {
    ($($name:ident: $template:tt => $($kind:ident)? $expected:literal;)*) => {$(
        #[test]
        fn $name() {
            rpl::include_template! {
                Typed: crate::shop::Shop = source $template, lenient, library = "tests/language/templates";
                Json: serde_json::Value = source $template, lenient, library = "tests/language/templates";
            }
            let expected = concat!($(stringify!($kind), ": ",)? $expected);
            crate::shop::assert_all_give(expected, $template, &Typed, &Json);
        }
    )*};
}

mod constants;
mod control;
mod errors;
mod escaping;
mod evaluation;
mod expressions;
mod files;
mod modular;
mod routines;
mod shop;
mod variables;
mod warnings;
