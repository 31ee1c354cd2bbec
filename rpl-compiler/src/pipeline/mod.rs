//! The one way from a template to Rust, behind `include_template!`, `Build` and the command.

pub(crate) mod build;
mod call;
mod emit;
mod jobs;
pub mod macros;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use emit::Layout;
use rpl_runtime::library::{Catalog, Library, Reading};
use rpl_runtime::text::charset::decode_file;

use self::jobs::run;
use crate::check::Tables;
use crate::diagnostics::{Code, Diagnostic, render};
use crate::project::{File, Project};
use crate::records::discovery::Found;
use crate::syntax::Dialect;

/// The stack of the thread that compiles. Only what is used of it takes memory.
const STACK_SIZE: usize = 256 << 20;

/// The library's folder below the package's, unless an option names another.
const LIBRARY: &str = "templates";

/// The options that every entry point has.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether only syntax errors stop the build.
    pub lenient: bool,
    /// Whether every interpolation is escaped for HTML.
    pub escapes_html: bool,
    /// Whether links are tracked.
    pub tracks_links: bool,
    /// The language. Without one, the file's extension decides.
    pub dialect: Option<Dialect>,
    /// The warnings that are not reported.
    pub allow: Vec<Code>,
    /// The functions that the application adds.
    pub functions: Vec<String>,
    /// A context file that declares the data sources.
    pub tables: Option<PathBuf>,
}

/// Where a template's text is.
#[derive(Clone, Debug)]
pub enum Input {
    /// In the library, at this path.
    File(String),
    /// Here.
    Content {
        /// Its path below the library, which relative includes start from.
        name: String,
        /// The path that reports show.
        display_path: PathBuf,
        /// Its bytes.
        content: Vec<u8>,
    },
}

/// A template to compile.
#[derive(Debug)]
pub struct Job {
    /// The unit struct that the code implements `Template` for. The code does not declare it.
    pub name: String,
    /// The template.
    pub input: Input,
    /// The files that it can include.
    pub library: Library,
    /// How to read and check it.
    pub options: Options,
    /// The path of the `rpl` crate, such as `::rpl`.
    pub rpl_path: String,
    /// How to write the code.
    pub layout: Layout,
}

/// What came of a [`Job`].
#[derive(Debug, Default)]
pub struct Outcome {
    /// The code, unless there are errors. Of jobs that share code, the first has all of it.
    pub code: Option<String>,
    /// What is wrong outside the template, such as a file that cannot be found.
    pub faults: Vec<String>,
    /// The template's errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The files on disk that the code depends on.
    pub files: Vec<PathBuf>,
}

/// Compiles a template for a record whose schema is at hand, on a stack that is large enough.
pub fn expand(job: Job, record: &Found) -> Outcome {
    on_large_stack(|| run(vec![(job, Ok(record.clone()))]).remove(0))
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut run = || work.take().map(|work| work());
    let done = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new()
            .name("rpl".to_owned())
            .stack_size(STACK_SIZE);
        let thread = builder.spawn_scoped(scope, &mut run).ok()?;
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    // Where no thread can be had, this stack is enough for any ordinary template.
    done.or_else(run).expect("the work is done exactly once")
}

impl Input {
    /// The text of `Name: Record = source "..."`.
    fn source(name: &str, text: &str) -> Self {
        Self::Content {
            name: name.to_owned(),
            display_path: name.into(),
            content: text.into(),
        }
    }

    fn load(&self, project: &Project) -> Result<Rc<File>, String> {
        match self {
            Self::File(path) => match project.library().find("", path, None) {
                Some(name) => Ok(project.load(&name, Reading::TEMPLATE)),
                None => Err(no_such_template(path, project)),
            },
            Self::Content {
                name,
                display_path,
                content,
            } => Ok(Rc::new(project.parse(
                name,
                display_path,
                content,
                Reading::TEMPLATE,
            ))),
        }
    }
}

impl Outcome {
    fn note<T>(&mut self, result: Result<T, String>) -> Option<T> {
        result.map_err(|fault| self.faults.push(fault)).ok()
    }

    /// The faults and the diagnostics, for people.
    pub fn report(&self, colour: bool) -> String {
        let faults = self.faults.iter().map(|fault| format!("error: {fault}\n"));
        let diagnostics = (!self.diagnostics.is_empty()).then(|| render(&self.diagnostics, colour));
        faults.chain(diagnostics).collect::<Vec<_>>().join("\n")
    }
}

/// A path as rustc would show it: from the current folder, if it is below that.
fn shown(path: &Path) -> &Path {
    let current = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(current).unwrap_or(path)
}

fn no_such_template(path: &str, project: &Project) -> String {
    let root = project.library().root();
    let folder = root.map_or("the library".into(), |root| {
        shown(root).display().to_string()
    });
    let distance = |name: &&String| strsim::damerau_levenshtein(name, path);
    let is_close = |name: &&String| {
        distance(name) <= 2
            || name.ends_with(&format!("/{path}"))
            || path.ends_with(&format!("/{name}"))
    };
    let help = match project.names().iter().filter(is_close).min_by_key(distance) {
        Some(name) => format!("did you mean {name:?}?"),
        None => "the path starts at the library, which is `templates` beside Cargo.toml unless \
                 the `library` option names another folder"
            .to_owned(),
    };
    format!("there is no template {path:?} in {folder}\nhelp: {help}")
}

fn read_tables(path: &Path) -> Result<Tables, String> {
    let read = || {
        let bytes = std::fs::read(path).map_err(|cause| cause.to_string())?;
        Tables::from_context(&decode_file(&bytes, None).map_err(|cause| cause.to_string())?)
    };
    read().map_err(|cause| {
        format!(
            "cannot read the tables of {}: {cause}",
            shown(path).display()
        )
    })
}

/// The code called `name`, for the `allow` option.
fn allowed_code(name: &str) -> Result<Code, String> {
    Code::named(name).ok_or_else(|| {
        let names = Code::ALL.iter().map(|code| code.name());
        let nearest = names.min_by_key(|known| strsim::damerau_levenshtein(known, name));
        format!(
            "no warning is called `{name}`; the nearest is `{}`",
            nearest.unwrap_or_default()
        )
    })
}
