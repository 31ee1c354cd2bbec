//! The code around what the generator writes.

use crate::diagnostics::Label;
use crate::generate::Generated;

/// How code is written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// On one line, for rustc alone.
    Compact,
    /// Formatted, for people too.
    Pretty,
}

/// What a template's unit struct derives.
pub(super) const DERIVES: &str = "#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::default::Default)]";

/// The generator's code, for a build that has the features which it needs. Only the `rpl` crate
/// knows which are on, so its macros choose.
pub(super) fn code(generated: Generated, layout: Layout, rpl: &str) -> String {
    let formatted = match layout {
        Layout::Compact => None,
        Layout::Pretty => syn::parse2(generated.tokens.clone())
            .ok()
            .map(|file| prettyplease::unparse(&file)),
    };
    let mut code = formatted.unwrap_or_else(|| generated.tokens.to_string());
    let mut checks = String::new();
    for (feature, place) in &generated.features {
        let choose = format!("const _: () = {rpl}::__private::with_feature::{feature}!");
        let complaint = missing_feature(feature, place);
        checks +=
            &format!("{choose}({{}} else {{\n    ::core::compile_error!({complaint:?});\n}});\n");
        let skeletons = String::from_iter(generated.names.iter().map(|name| skeleton(name, rpl)));
        code = format!("{choose}({{\n{code}}} else {{\n{skeletons}}});\n");
    }
    checks + &code
}

fn missing_feature(feature: &str, place: &Label) -> String {
    let site = place.source.site(place.span);
    format!(
        "`{}` needs rpl's `{feature}` feature\n --> {}:{}:{}\n\
         help: add `features = [\"{feature}\"]` to the rpl dependency in Cargo.toml",
        site.excerpt, place.source.display_path, site.line, site.column,
    )
}

/// Stands in for a template that has errors, so that the code which uses it gets none.
pub(super) fn skeleton(name: &str, rpl: &str) -> String {
    format!(
        "impl<__Record: ?::core::marker::Sized> {rpl}::Template<__Record> for {name} {{
    fn render_into(&self, _: &__Record, _: &{rpl}::Context, _: &mut ::std::string::String) -> {rpl}::__private::Result<()> {{
        ::core::unreachable!()
    }}
}}
"
    )
}
