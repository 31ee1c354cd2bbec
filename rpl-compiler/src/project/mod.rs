//! The files that a template is made of. The checker and the generator load them through here.

mod paths;
mod stylesheets;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

pub use paths::{PathPattern, has_template_extension, literal_readings};
use rpl_runtime::Limits;
use rpl_runtime::library::{Library, Reading};

use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::syntax::ast::{Stmt, StmtKind, Template};
use crate::syntax::{ParseOptions, parse_template};

/// A library, and what has been parsed of it.
#[derive(Debug)]
pub struct Project {
    library: Library,
    /// What reports put before a file's name.
    display_root: PathBuf,
    options: ParseOptions,
    names: std::cell::OnceCell<Vec<String>>,
    files: RefCell<HashMap<(String, String), Rc<File>>>,
}

/// A file, read in one way.
#[derive(Debug)]
pub struct File {
    /// Its text.
    pub source: Arc<Source>,
    /// Its tree. Read with `parse=false`, that is one piece of text.
    pub template: Template,
    /// Why it cannot run. It is still a file of the library, and fails only when it is reached.
    pub errors: Vec<Diagnostic>,
}

impl Project {
    /// A project whose reports show files as below `display_root`.
    pub fn new(library: Library, display_root: impl Into<PathBuf>, options: ParseOptions) -> Self {
        Self {
            library,
            display_root: display_root.into(),
            options,
            names: std::cell::OnceCell::new(),
            files: RefCell::default(),
        }
    }

    /// The library.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// How its files are parsed.
    pub fn options(&self) -> &ParseOptions {
        &self.options
    }

    /// The name of every file in the library, sorted.
    pub fn names(&self) -> &[String] {
        self.names.get_or_init(|| self.library.names())
    }

    /// The name of every file that was loaded, sorted.
    pub fn loaded(&self) -> Vec<String> {
        let names: std::collections::BTreeSet<String> = self
            .files
            .borrow()
            .keys()
            .map(|(name, _)| name.clone())
            .collect();
        names.into_iter().collect()
    }

    /// The library's file called `name`. It is parsed once for each way of reading it.
    pub fn load(&self, name: &str, reading: Reading<'_>) -> Rc<File> {
        let key = (name.to_owned(), format!("{reading:?}"));
        if let Some(file) = self.files.borrow().get(&key) {
            return Rc::clone(file);
        }
        let display_path = self.display_root.join(name);
        let file = Rc::new(
            match self.library.read(name, Limits::DEFAULT.template_size) {
                Ok(content) => self.parse(name, &display_path, &content, reading),
                Err(error) => unreadable(name, &display_path, &error),
            },
        );
        self.files.borrow_mut().insert(key, Rc::clone(&file));
        file
    }

    /// Parses a template that need not be in the library. Its relative paths start from `name`.
    pub fn parse(
        &self,
        name: &str,
        display_path: &Path,
        content: &[u8],
        reading: Reading<'_>,
    ) -> File {
        let (text, part) = match reading.decode(name, content) {
            Ok((text, part)) => (text, Span::from(part)),
            Err(error) => return unreadable(name, display_path, &error),
        };
        let mut source = source(name, display_path, text);
        source.encoding = reading.encoding.map(str::to_owned);
        let source = Arc::new(source);
        if reading.parse {
            let parsed = parse_template(&source, part, &self.options);
            return File {
                source,
                template: parsed.tree,
                errors: parsed.errors,
            };
        }
        let text = Stmt {
            kind: StmtKind::Text(source.slice(part).to_owned()),
            span: part,
        };
        let body = if part.range().is_empty() {
            Vec::new()
        } else {
            vec![text]
        };
        File {
            source,
            template: Template {
                body,
                ..Template::default()
            },
            errors: Vec::new(),
        }
    }
}

fn source(name: &str, display_path: &Path, text: String) -> Source {
    let mut source = Source::new(name, text);
    source.display_path = display_path.display().to_string();
    source
}

fn unreadable(name: &str, display_path: &Path, error: &rpl_runtime::Error) -> File {
    let source = Arc::new(source(name, display_path, String::new()));
    let errors = vec![Diagnostic::error(
        Code::Unreadable,
        &source,
        Span::default(),
        error.message(),
        "check that it is a readable text file, in UTF-8 or in the encoding that it declares",
    )];
    File {
        source,
        template: Template::default(),
        errors,
    }
}
