use rpl::Limits;

use crate::xslt::transform;
use crate::*;

#[track_caller]
fn assert_stops(name: &str, source: &str, adjust: impl FnOnce(&mut Limits)) {
    let mut limits = Limits::default();
    adjust(&mut limits);
    let guarded = format!("<#attempt>{source}<#recover>recovered</#attempt>");
    let outcome = evaluate(&guarded, &with_library().with_limits(limits));
    assert!(
        outcome.starts_with(&format!("error: the limit `{name}`")),
        "{outcome}"
    );
}

#[test]
fn each_limit_is_named_and_cannot_be_recovered_from() {
    assert_stops("xml_depth", "${parsexml(order)?size}", |limits| {
        limits.xml_depth = 2
    });
    assert_stops("xml_size", "${parsexml(order)?size}", |limits| {
        limits.xml_size = 300
    });
    let entities = r#"${parsexml("<!DOCTYPE a [<!ENTITY e 'long text'>]><a>&e;&e;</a>").a}"#;
    assert_stops("xml_entity_size", entities, |limits| {
        limits.xml_entity_size = 15
    });
    let endless = transform(
        "parsexml(order)",
        "<template match='/'><apply-templates select='.'/></template>",
    );
    assert_stops("xslt_depth", &endless, |_| {});
    let include = transform(
        "parsexml(order)",
        "<include href='cms://contentlibrary/line.xsl'/>",
    );
    assert_stops("template_size", &include, |limits| {
        limits.template_size = 100
    });
    assert_stops(
        "call_depth",
        "<#macro @element><#visit .node></#macro><#visit parsexml(order)>",
        |limits| limits.call_depth = 9,
    );
}

#[test]
fn xpath_and_xslt_draw_on_the_renderings_steps() {
    let rounds =
        |body: &str| format!("<#assign d = parsexml(order)><#list 1..100 as i>{body}</#list>");
    let mut limits = Limits::default();
    limits.steps = 5_000;
    assert_eq!(
        evaluate(
            &rounds("${d['count(*)']}"),
            &Context::default().with_limits(limits)
        ),
        "1".repeat(100)
    );
    let costly = "count(//node()[//node()[//none]])";
    assert_stops("steps", &rounds(&format!("${{d['{costly}']}}")), |limits| {
        limits.steps = 5_000
    });
    let body = format!("<template match='/'><value-of select='{costly}'/></template>");
    assert_stops("steps", &rounds(&transform("d", &body)), |limits| {
        limits.steps = 5_000
    });
}

#[test]
fn a_launch_parses_a_document_once() {
    let big = format!("<a>{}</a>", "<b/>".repeat(20_000));
    let mut limits = Limits::default();
    // Enough to build the tree once, with little to spare.
    limits.steps = 50_000;
    let context = Context::default()
        .with_limits(limits)
        .with_library(Library::from_files([
            ("1.xml", big.clone()),
            ("2.xml", big + " "),
        ]));
    let read = |name| format!("${{parsexml(load('cms://contentlibrary/{name}.xml'))?size}}");
    assert_eq!(evaluate(&read(1), &context), "1");
    assert_eq!(evaluate(&(read(1) + &read(2)), &context), "11");
    let fresh = context.clone().with_limits(context.limits().clone());
    assert!(evaluate(&(read(1) + &read(2)), &fresh).contains("`steps`"));
}
