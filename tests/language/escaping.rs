//! The `escape = html` option keeps a value inside an attribute in either kind of quotes.

use rpl::{Context, DynamicOptions, DynamicTemplate, Record, Template};

#[derive(Record)]
struct Guest {
    name: String,
    points: Vec<u32>,
}

macro_rules! escaped {
    ($($name:ident: $source:tt => $expected:literal;)*) => {$(
        #[test]
        fn $name() {
            rpl::include_template!(Compiled: Guest = source $source, escape = html);
            let mut options = DynamicOptions::default();
            options.escape_html = true;
            let evaluated = DynamicTemplate::parse("main", $source, &options).unwrap();
            let guest = Guest { name: "o'<".into(), points: vec![1000] };
            let context = Context::default().with_setting("locale", "de_CH").unwrap();
            assert_eq!(Compiled.render(&guest, &context).unwrap(), $expected);
            assert_eq!(evaluated.render(&guest, &context).unwrap(), $expected);
        }
    )*};
}

escaped! {
    inlined: "${name} ${name?upper_case} ${name?url} <#list points as p>${p}</#list>" => "o&#39;&lt; O&#39;&lt; o&#39;%3C 1&#39;000";
    modular: "${name} ${name?upper_case} ${name?url} ${points[0]}${''?exec}" => "o&#39;&lt; O&#39;&lt; o&#39;%3C 1&#39;000";
    the_built_in_leaves_the_quote: "${name?html}" => "o'&lt;";
}

#[cfg(feature = "launch")]
#[test]
fn a_launch_warns_of_an_escaped_text_part() {
    use rpl::launch::{Launch, Mail, Output, Recipients};
    rpl::include_template! {
        Plain: Guest = source "${name}";
        Escaped: Guest = source "${name}", escape = html;
    }
    let notes = |mail: Mail<'_, Guest>| {
        let guest = Guest {
            name: "ida@example.com".into(),
            points: Vec::new(),
        };
        let summary = Launch::mail(mail, &Context::default())
            .run(Recipients::new([guest]), Output::writer(Vec::new()));
        summary.unwrap().notes.len()
    };
    let mail = || Mail::new("news@example.com", "name", &Plain).unwrap();
    assert_eq!(notes(mail().text(&Plain).html(&Escaped)), 0);
    assert_eq!(notes(mail().text(&Escaped)), 1);
}
