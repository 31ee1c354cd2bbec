use rpl::{Context, Template, include_template};

include_template!(Needy: serde_json::Value = source "${code?eval}\n${parsexml(feed).title}");

fn main() {
    Needy.render(&serde_json::Value::Null, &Context::default()).unwrap();
}
