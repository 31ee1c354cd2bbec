//! The RPL and SmartTpl compiler behind the `rpl` crate.
//!
//! An application needs it only to compile templates from a build script, with [`Build`]. That
//! gives the same code as `rpl::include_template!`. It can also take a whole folder, notices files
//! that are added to the library, and leaves formatted code to read.
//!
//! ```standalone_crate
//! # let package = tempfile::tempdir()?;
//! # let write = |path: &str, text: &str| {
//! #     let path = package.path().join(path);
//! #     std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, text))
//! # };
//! # write("Cargo.toml", "[package]\nname = 'shop'")?;
//! # write("src/lib.rs", "#[derive(rpl::Record)] pub struct Member { pub name: String }")?;
//! # write("templates/campaigns/welcome.txt", "Welcome, ${name}!")?;
//! # // SAFETY: this program has no other thread.
//! # unsafe {
//! #     std::env::set_var("CARGO_MANIFEST_DIR", package.path());
//! #     std::env::set_var("OUT_DIR", package.path());
//! # }
//! use rpl_compiler::Build;
//!
//! // In build.rs, for a crate that has `#[derive(rpl::Record)] struct Member { name: String }`.
//! Build::new()
//!     .folder("campaigns", "Member")
//!     .source("Subject", "Member", "News for ${name}")
//!     .compile("templates.rs")?;
//! # let code = std::fs::read_to_string(package.path().join("templates.rs"))?;
//! # assert!(code.contains("pub struct Welcome;") && code.contains("pub struct Subject;"));
//!
//! // A mistake is an error. Returned from `main`, it stops the build with the whole report.
//! let misspelt = Build::new().source("Subject", "Member", "News for ${nmae}");
//! let report = misspelt.compile("subject.rs").unwrap_err().to_string();
//! assert!(report.contains("did you mean `name`?"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate takes the code in with `include!(concat!(env!("OUT_DIR"), "/templates.rs"));`, and
//! depends on `rpl` of exactly this crate's version.
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `generate` (default) | [`Build`] |
//! | `xml` | a check of literal XPath expressions |
//! | `check` | the checker alone, for rpl's own crates |
//!
//! Modules that this page does not show serve rpl's other crates, and may change in any release.

#[cfg(feature = "check")]
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod diagnostics;
#[cfg(feature = "generate")]
#[doc(hidden)]
pub mod generate;
#[cfg(feature = "generate")]
#[doc(hidden)]
pub mod pipeline;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod project;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod records;
#[cfg(feature = "check")]
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;

#[cfg(feature = "generate")]
pub use pipeline::build::{Build, BuildError};
pub use syntax::Dialect;
