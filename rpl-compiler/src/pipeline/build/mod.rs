//! The entry point for build scripts.

mod folder;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use rpl_runtime::library::Library;

use self::folder::templates_in;
use super::emit::DERIVES;
use super::{Input, Job, LIBRARY, Layout, Options, Outcome, allowed_code, on_large_stack, run};
use crate::records::discovery::{Cfg, Finder, Search, Site};
use crate::records::manifest::Manifest;
use crate::syntax::Dialect;

/// Compiles templates from a build script, with the options of `include_template!`.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), rpl_compiler::BuildError> {
///     rpl_compiler::Build::new()
///         .escape_html(true)
///         .template("Receipt", "Order", "receipt.htm")
///         .folder("campaigns", "crate::model::Recipient")
///         .compile("templates.rs")
/// }
/// ```
///
/// The crate takes the code in with `include!(concat!(env!("OUT_DIR"), "/templates.rs"));`. Each
/// template is a public unit struct there. A record is named as it would be at that `include!`, or
/// by its name alone if no other type of the crate has it.
///
/// Options apply to every template of the `Build`, whatever the order of the calls. Folders and
/// files in options start at the package's folder.
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is compiled until `compile` is called"]
pub struct Build {
    options: Options,
    library: Option<PathBuf>,
    records: Option<PathBuf>,
    allow: Vec<String>,
    templates: Vec<Template>,
    /// Each with its record.
    folders: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
struct Template {
    name: String,
    record: String,
    input: Input,
}

/// Why a [`Build`] failed. Both `Display` and `Debug` give the whole report, so `main` can return it.
pub struct BuildError(String);

/// What a build script has to write and to tell Cargo.
#[derive(Debug, Default)]
struct Product {
    code: String,
    warnings: String,
    errors: String,
    watched: BTreeSet<PathBuf>,
}

impl Build {
    /// A strict build without templates, whose library is the folder `templates`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the template at `path` below the library, as the struct `name`, for records of the
    /// type `record`.
    pub fn template(self, name: &str, record: &str, path: &str) -> Self {
        self.with(name, record, Input::File(path.to_owned()))
    }

    /// Adds a template by its text.
    pub fn source(self, name: &str, record: &str, text: &str) -> Self {
        self.with(name, record, Input::source(name, text))
    }

    /// Adds each template in a folder of the library; `""` is the library itself.
    ///
    /// These are its `.htm`, `.html`, `.txt`, `.rpl`, `.ftl` and `.tpl` files. Subfolders and names
    /// that start with `_` are left for includes. `order-shipped.htm` becomes `OrderShipped`, and
    /// `OrderShippedHtm` if there is also an `order-shipped.txt`.
    pub fn folder(mut self, path: &str, record: &str) -> Self {
        self.folders.push((path.to_owned(), record.to_owned()));
        self
    }

    /// Sets the folder that template paths and `cms://contentlibrary/` start at.
    pub fn library(mut self, folder: impl Into<PathBuf>) -> Self {
        self.library = Some(folder.into());
        self
    }

    /// Points at the source of the crate that defines the records, if that is not a path dependency.
    pub fn records(mut self, folder: impl Into<PathBuf>) -> Self {
        self.records = Some(folder.into());
        self
    }

    /// Makes every mistake other than a syntax error a warning.
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.options.lenient = lenient;
        self
    }

    /// Escapes every interpolation for HTML, once.
    pub fn escape_html(mut self, escape: bool) -> Self {
        self.options.escapes_html = escape;
        self
    }

    /// Tracks each anchor whose `href` is a URL of the context's link table.
    pub fn track_links(mut self, track: bool) -> Self {
        self.options.tracks_links = track;
        self
    }

    /// Sets the language, which otherwise follows from each file's extension.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// Silences the warnings that have this code, such as `"unused_variable"`.
    pub fn allow(mut self, code: &str) -> Self {
        self.allow.push(code.to_owned());
        self
    }

    /// Declares a function that the application adds with `Context::with_function`.
    pub fn function(mut self, name: &str) -> Self {
        self.options.functions.push(name.to_owned());
        self
    }

    /// Checks `<#data>` against the data sources of a context file.
    pub fn tables(mut self, context_file: impl Into<PathBuf>) -> Self {
        self.options.tables = Some(context_file.into());
        self
    }

    /// Writes the code to `file_name` in `OUT_DIR`, unless that would not change it. Tells Cargo
    /// the warnings, and which files to watch.
    ///
    /// # Errors
    ///
    /// The mistakes in all templates, or why the file cannot be written.
    pub fn compile(&self, file_name: &str) -> Result<(), BuildError> {
        let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| {
            BuildError(
                "error: OUT_DIR is not set; `Build` works only in a build script\n".to_owned(),
            )
        })?);
        let product = on_large_stack(|| self.produce(&Manifest::current(), file_name));
        // Watching what a build script writes would make it run on every build.
        let own = out.canonicalize().unwrap_or_else(|_| out.clone());
        for path in product
            .watched
            .iter()
            .filter(|path| path.exists() && !path.starts_with(&own))
        {
            println!(
                "cargo:rerun-if-changed={}",
                path.to_string_lossy().replace('\n', " ")
            );
        }
        product
            .warnings
            .lines()
            .for_each(|line| println!("cargo:warning={line}"));
        if !product.errors.is_empty() {
            return Err(BuildError(product.errors));
        }
        let file = out.join(file_name);
        write_if_changed(&file, &product.code).map_err(|cause| {
            BuildError(format!("error: cannot write {}: {cause}\n", file.display()))
        })
    }

    fn with(mut self, name: &str, record: &str, input: Input) -> Self {
        self.templates.push(Template {
            name: name.to_owned(),
            record: record.to_owned(),
            input,
        });
        self
    }

    fn produce(&self, manifest: &Manifest, file_name: &str) -> Product {
        let package = &manifest.folder;
        let library = package.join(self.library.as_deref().unwrap_or(Path::new(LIBRARY)));
        let mut general = Outcome::default();
        let options = Options {
            allow: self
                .allow
                .iter()
                .filter_map(|name| general.note(allowed_code(name)))
                .collect(),
            tables: self.options.tables.as_ref().map(|path| package.join(path)),
            ..self.options.clone()
        };
        let templates = self.all_templates(&Library::folder(&library), &mut general);
        let mut finder = Finder::new(Search {
            cfg: Cfg::of_build_script(),
            records: self.records.clone(),
            ..Search::new(package.clone(), Site::Include(file_name.to_owned()))
        });
        let mut product = Product {
            code: "// Generated by rpl. Edit the templates instead.\n".to_owned(),
            ..Product::default()
        };
        product.add(general);
        let mut tasks = Vec::new();
        for Template {
            name,
            record,
            input,
        } in templates
        {
            product.code += &format!(
                "\n/// A compiled template.\n#[allow(dead_code, unreachable_pub)]\n{DERIVES}\npub struct {name};\n"
            );
            let job = Job {
                name,
                input,
                library: Library::folder(&library),
                options: options.clone(),
                rpl_path: manifest.rpl_path(),
                layout: Layout::Pretty,
            };
            tasks.push((job, finder.find(&record)));
        }
        run(tasks)
            .into_iter()
            .for_each(|outcome| product.add(outcome));
        product.watched.extend(
            finder
                .files()
                .into_iter()
                .chain([library, package.join("Cargo.toml")]),
        );
        product
    }

    /// Those that were named and those of the folders, without any that cannot become a struct.
    fn all_templates(&self, library: &Library, outcome: &mut Outcome) -> Vec<Template> {
        let mut templates = self.templates.clone();
        for (folder, record) in &self.folders {
            templates.extend(
                outcome
                    .note(templates_in(folder, record, library))
                    .into_iter()
                    .flatten(),
            );
        }
        let mut names = BTreeSet::new();
        templates.retain(|Template { name, .. }| {
            let fault = match syn::parse_str::<syn::Ident>(name) {
                Ok(_) if names.insert(name.clone()) => return true,
                Ok(_) => format!(
                    "two templates are called `{name}`\nhelp: compile them into different files"
                ),
                Err(_) => format!("`{name}` cannot be the name of a struct"),
            };
            outcome.faults.push(fault);
            false
        });
        templates
    }
}

impl Product {
    fn add(&mut self, outcome: Outcome) {
        let report = outcome.report(false);
        let reports = if outcome.code.is_some() {
            &mut self.warnings
        } else {
            &mut self.errors
        };
        if !report.is_empty() && !reports.is_empty() {
            reports.push('\n');
        }
        *reports += &report;
        self.code += &outcome.code.unwrap_or_default();
        self.watched.extend(outcome.files);
    }
}

fn write_if_changed(file: &Path, code: &str) -> std::io::Result<()> {
    if fs::read(file).is_ok_and(|known| known == code.as_bytes()) {
        return Ok(());
    }
    fs::write(file, code)
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the templates do not compile\n\n{}", self.0.trim_end())
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for BuildError {}
