//! What a rendering forgave, as inlined code, modular code and the evaluator tell it.

use rpl::{Context, DynamicOptions, DynamicTemplate, Template, with_warnings};
use serde_json::{Value, json};

fn warnings(template: &impl Template<Value>) -> Vec<String> {
    let record = json!({"name": "Ida", "none": null});
    let (message, warnings) = with_warnings(|| template.render(&record, &Context::default()));
    message.unwrap();
    let line = |warning: &rpl::Warning| warning.to_string().replace("Compiled", "main");
    warnings.iter().map(line).collect()
}

macro_rules! warn {
    ($($name:ident: $source:tt => $expected:expr;)*) => {$(
        #[test]
        fn $name() {
            rpl::include_template!(Compiled: serde_json::Value = source $source, lenient);
            let evaluated = DynamicTemplate::parse("main", $source, &DynamicOptions::default());
            let expected: &[&str] = &$expected;
            assert_eq!(warnings(&Compiled), expected, "compiled");
            assert_eq!(warnings(&evaluated.unwrap()), expected, "evaluated");
        }
    )*};
}

const MISSPELT: &str = "main:1:20: nothing defines \"nmae\", so it reads as empty";
const RECOVERED: &str = "main:1:13: <#attempt> recovered from an error: the value is missing";

// `?exec` makes a template modular.
warn! {
    an_unknown_name_is_told_once: "<#list 1..3 as i>${nmae}</#list>" => [MISSPELT];
    also_in_modular_code: "<#list 1..3 as i>${nmae}</#list>${''?exec}" => [MISSPELT];
    also_in_a_comparison: "${''?exec}    <#if nmae == 'x'></#if>" => [MISSPELT];
    a_null_field_is_known: "${none}${name}" => [];
    a_test_is_deliberate: "${a!'x'}${(b)!}<#if c?? || d?has_content || e?isnull></#if>" => [];
    a_test_is_deliberate_in_modular_code: "${a!'x'}<#if c?? || e?isnull></#if>${''?exec}" => [];
    a_recovered_error: "<#attempt>${a.b}<#recover></#attempt>" => [RECOVERED];
    a_recovered_error_in_modular_code: "<#attempt>${a.b}<#recover></#attempt>${''?exec}" => [RECOVERED];
}

#[test]
fn only_the_innermost_listener_hears() {
    let template = DynamicTemplate::parse("main", "${x}", &DynamicOptions::default()).unwrap();
    let (inner, outer) = with_warnings(|| warnings(&template));
    assert_eq!((inner.len(), outer.len()), (1, 0));
}
