use rpl::{Context, Template, include_template};

include_template!(Missing: () = "receipt.htm");
include_template!(Broken: () = source "${1 +}\n<#iff true>");
include_template!(#[deny(deprecated)] Warned: () = source "<#assign spare = 1>");

fn main() {
    Broken.render(&(), &Context::default()).unwrap();
}
