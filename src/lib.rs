//! Compiles e-mail templates in Responsys's RPL and Copernica's SmartTpl into specialised Rust.
//!
//! A template is checked against your structs when the crate is built, so a misspelt field is a
//! compile error at the template's line.
//!
//! # Rendering
//!
//! A [record](derive@Record) is one recipient's data. [`include_template!`] turns a template into a
//! unit struct that implements [`Template`] for it.
//!
//! ```
//! use rpl::{Context, Number, Record, Template, include_template};
//!
//! include_template! {
//!     #[derive(Record)]
//!     struct Order { name: Option<String>, items: Vec<Item> }
//!
//!     #[derive(Record)]
//!     struct Item { title: String, price: Number }
//!
//!     Receipt: Order = source
//!         "Dear ${name!'customer'}:<#list items as item> ${item.title} ${item.price * 3}</#list>",
//!         escape = html
//! }
//!
//! let tea = Item { title: "tea & cake".into(), price: "0.1".parse()? };
//! let order = Order { name: None, items: vec![tea] };
//! assert_eq!(Receipt.render(&order, &Context::default())?, "Dear customer: tea &amp; cake 0.3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Only a doctest has to define its records inside the macro. In an application they are ordinary
//! structs in any module, and the template is usually a file below `templates/`:
//! `include_template!(pub Receipt: Order = "receipt.htm")`.
//!
//! # The context
//!
//! A [`Context`] is what all recipients share: settings, the campaign, [`tables`], [`links`] and
//! [`Limits`]. Build it once and lend it to every thread. The default is `en_US` and UTC on every
//! machine.
//!
//! ```
//! # use rpl::{Context, Template, include_template};
//! include_template!(Offer: () = source "${campaign.name}: ${1234.5}");
//!
//! let context = Context::default()
//!     .with_setting("locale", "de_DE")?
//!     .with_campaign("name", "Mai")?;
//! assert_eq!(Offer.render(&(), &context)?, "Mai: 1.234,5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Many recipients
//!
//! [`Template::render_into`] appends to a buffer that you can reuse, and adds nothing of a message
//! that fails. The [kind](ErrorKind) of an [`Error`] tells a skipped recipient from a fault.
//!
//! ```
//! # use rpl::{Context, ErrorKind, Record, Template, include_template};
//! include_template! {
//!     #[derive(Record)]
//!     struct Member<'a> { name: &'a str, subscribed: bool }
//!
//!     Hello: Member = source "Hello ${name}! <#if !subscribed><#skip 'opted out'></#if>"
//! }
//!
//! let (context, mut buffer) = (Context::default(), String::new());
//! for (name, subscribed) in [("Ada", true), ("Bo", false), ("Cy", true)] {
//!     match Hello.render_into(&Member { name, subscribed }, &context, &mut buffer) {
//!         Err(error) if error.kind() == ErrorKind::Skip => assert_eq!(name, "Bo"),
//!         outcome => outcome?,
//!     }
//! }
//! assert_eq!(buffer, "Hello Ada! Hello Cy! ");
//! # Ok::<(), rpl::Error>(())
//! ```
//!
//! The `launch` feature does this for a whole list, on all cores, into files or e-mails.
//!
//! # SmartTpl and untyped records
//!
//! A `.tpl` file or the `dialect` option selects SmartTpl. In either language, [`Data`] or a map can
//! stand in for a struct. Its names are then looked up at run time.
//!
//! ```
//! # use rpl::{Context, Data, Template, include_template};
//! include_template!(Hello: Data = source "Hello {$name|upper}!", dialect = smarttpl);
//!
//! let record = Data::from_json(r#"{"name": "Ada"}"#)?;
//! assert_eq!(Hello.render(&record, &Context::default())?, "Hello ADA!");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! None is on by default. A template that needs one gets a compile error that names it.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `eval` | `?eval`, `?exec`, `?interpret`, and `DynamicTemplate` for text first seen at run time |
//! | `xml` | `parsexml`, XPath, `<#visit>` and `<#recurse>` |
//! | `xslt` | the `xslt` method |
//! | `crypto` | `encrypt`, digests and signed links |
//! | `http` | remote includes and `load`; needs a C compiler |
//! | `sqlite` | SQLite data sources and recipient lists; needs a C compiler |
//! | `rust_decimal` | `rust_decimal::Decimal` as a field type |
//! | `launch` | the module `launch` |
//! | `full` | all of these |
//!
//! The repository's `docs` folder has a guide and the reference of both languages.

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "eval")]
pub use rpl_eval::{Dialect, DynamicOptions, DynamicTemplate};
/// Rendering a whole recipient list.
#[cfg(feature = "launch")]
pub use rpl_launch as launch;
pub use rpl_macros::{Record, include_template};
pub use rpl_runtime::data::JsonError;
pub use rpl_runtime::error::ErrorKind;
pub use rpl_runtime::library::Library;
pub use rpl_runtime::number::{Number, ParseNumberError};
pub use rpl_runtime::value::Moment;
pub use rpl_runtime::warnings::{Warning, WarningKind, with_warnings};
pub use rpl_runtime::{
    Context, ContextError, Data, Error, Fields, Limits, Record, Template, ToValue, Value,
};

/// The tables that `<#data>` and `<#content>` read.
pub mod tables {
    pub use rpl_runtime::data::ColumnType;
    pub use rpl_runtime::services::tables::{
        Column, Comparison, Condition, DataSource, Query, Rows, Table,
    };
}

/// The server's half of links: reading a clicked URL, and short URLs.
pub mod links {
    #[cfg(feature = "crypto")]
    pub use rpl_runtime::services::links::{Destination, LinkError, Visit, resolve};
    pub use rpl_runtime::services::links::{ShortLinks, Shortener};
}
