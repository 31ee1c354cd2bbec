use rpl::{Context, Template, include_template};

struct Plain;

include_template!(Absent: Order = source "${id}");
include_template!(Underived: Plain = source "");
include_template!(List: Vec<String> = source "");
include_template!(Elsewhere: Order = source "", records = "../model/src");

fn main() {
    Underived.render(&Plain, &Context::default()).unwrap();
}
