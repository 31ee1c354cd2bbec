//! The macros that `rpl` re-exports.

use proc_macro::TokenStream;

#[proc_macro_derive(Record, attributes(rpl))]
#[doc = "Derives Record."]
pub fn derive_record(input: TokenStream) -> TokenStream {
    rpl_compiler::records::derive::expand(input.into()).into()
}
