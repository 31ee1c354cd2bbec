use rpl::{Context, Template, include_template};

include_template!("receipt.htm");
include_template!(Unknown: () = source "", strict);
include_template!(Escape: () = source "", escape = url);
include_template!(Twice: () = source "", lenient, lenient);
include_template!(Comma: () = source "" lenient);
include_template!(Allow: () = source "", allow = [unused_variables]);

fn main() {
    Unknown.render(&(), &Context::default()).unwrap();
}
