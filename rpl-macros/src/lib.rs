//! The macros that `rpl` re-exports.

use proc_macro::TokenStream;
use rpl_compiler::pipeline::macros;

/// Lets templates read a type.
///
/// A struct with named fields is a hash, an enum without fields is a string, and a struct with one
/// unnamed field is whatever that field is.
///
/// ```
/// use rpl::{Context, Record, Template, include_template};
///
/// include_template! {
///     #[derive(Record)]
///     #[rpl(rename_all = "UPPERCASE")]
///     struct Member<'a> {
///         first_name: &'a str,
///         #[rpl(rename = "LEVEL")]
///         tier: Tier,
///         points: Option<u32>,
///         #[rpl(skip)]
///         password_hash: [u8; 32],
///     }
///
///     #[derive(Record)]
///     #[rpl(rename_all = "lowercase")]
///     enum Tier { Silver, Gold }
///
///     Status: Member = source "${FIRST_NAME} is ${LEVEL}, with ${POINTS!'no'} points."
/// }
///
/// let ada = Member { first_name: "Ada", tier: Tier::Gold, points: None, password_hash: [0; 32] };
/// assert_eq!(Status.render(&ada, &Context::default())?, "Ada is gold, with no points.");
/// # Ok::<(), rpl::Error>(())
/// ```
///
/// Fields can be strings, integers, floats, `rpl::Number`, `rust_decimal::Decimal` (a feature),
/// `bool`, chrono's dates and times, `serde_json::Value`, `rpl::Data`, other records and any type
/// that implements `rpl::ToValue`; and options, lists, maps with string keys, references and smart
/// pointers of these.
///
/// | Attribute | On | Effect |
/// | --- | --- | --- |
/// | `#[rpl(rename = "NAME")]` | a field or variant | its name in templates |
/// | `#[rpl(rename_all = "camelCase")]` | a struct or enum | renames all, by one of serde's rules |
/// | `#[rpl(skip)]` | a field | hides it from templates, so it can have any type |
/// | `#[rpl(crate = "path")]` | a type | where `rpl` is, if it is not a direct dependency |
#[proc_macro_derive(Record, attributes(rpl))]
pub fn derive_record(input: TokenStream) -> TokenStream {
    macros::derive_record(input)
}

/// Compiles a template into a unit struct that implements `Template` for a record.
///
/// `include_template!(pub Receipt: Order = "receipt.htm")` compiles `templates/receipt.htm`, below
/// the folder of Cargo.toml. `source` takes the text itself:
///
/// ```
/// use rpl::{Context, Record, Template, include_template};
///
/// include_template! {
///     #[derive(Record)]
///     struct Order { customer: String, items: Vec<String> }
///
///     /// The subject line of a receipt.
///     pub Subject: Order = source "${customer}, your ${items?size} items", escape = html
/// }
///
/// let order = Order { customer: "A & B".into(), items: vec!["tea".into(), "jam".into()] };
/// assert_eq!(Subject.render(&order, &Context::default())?, "A &amp; B, your 2 items");
/// # Ok::<(), rpl::Error>(())
/// ```
///
/// Records are ordinarily defined outside the call, in any module or path dependency, and are named
/// without their lifetimes. A doctest has no source file to find them in, so it defines them in the
/// call. The record can also be a map, `serde_json::Value`, `rpl::Data` or `()`.
///
/// The struct derives `Clone`, `Copy`, `Debug` and `Default`, and takes the attributes and the
/// visibility before its name. Several templates can share a call, with `;` between them.
///
/// # Options
///
/// | Option | Effect |
/// | --- | --- |
/// | `lenient` | only syntax errors stop the build; other mistakes are warnings |
/// | `escape = html` | escapes every interpolation, once |
/// | `dialect = smarttpl` | the language; the default for `.tpl` files |
/// | `library = "emails"` | the folder that paths start at, instead of `templates` |
/// | `track_links` | tracks each anchor whose `href` is a URL of the context's link table |
/// | `records = "../model/src"` | the source of the record's crate, if that is not a path dependency |
/// | `allow = [unused_variable]` | silences the warnings that have these codes |
/// | `functions = [discount]` | declares functions added with `Context::with_function` |
/// | `tables = "context.json"` | checks `<#data>` against the data sources of a context file |
/// | `crate = "path"` | where `rpl` is, if it is not a direct dependency |
///
/// # Errors and warnings
///
/// Each mistake is reported with the template's file, line and column. Warnings appear as uses of a
/// deprecated function, so `#[allow(deprecated)]` before the name silences all of them and
/// `#[deny(deprecated)]` makes them errors.
#[proc_macro]
pub fn include_template(input: TokenStream) -> TokenStream {
    macros::include_template(
        input,
        |span| {
            let span = span.unwrap();
            Some((span.local_file()?, span.line(), span.column()))
        },
        |code| code.parse().expect("the compiler writes valid tokens"),
    )
}
