//! What the runtime needs to know of a template in order to call back into it.

use std::fmt;
use std::sync::Arc;

use super::{Arguments, Env, Nested};
use crate::error::Site;
use crate::library::Reading;
use crate::library::path::shown;
use crate::names::Names;
use crate::output::Out;
use crate::sites::Sites;
use crate::{Error, Result};

/// The fixed facts about a template.
#[derive(Clone, Copy)]
pub struct Program {
    /// The top of the main file, where an error with no nearer place is reported.
    pub start: Site<'static>,
    /// The variables that compiled code reaches by [`Slot`](super::Slot).
    pub names: Names<'static>,
    /// The places that compiled code gives by number.
    pub sites: &'static Sites,
    /// The files that a path computed at run time can include or import.
    pub templates: &'static [CompiledFile],
    /// The files that `load` and `exists` can name.
    pub files: &'static [(&'static str, &'static [u8])],
    /// The `escape = html` option.
    pub escapes_html: bool,
    /// The `track_links` option.
    pub tracks_links: bool,
    /// Present if the template can meet text that is not compiled in, and the feature is on.
    pub evaluator: Option<&'static dyn Evaluator>,
}

impl Program {
    /// A template that needs nothing at run time.
    pub const fn new(file: &'static str) -> Self {
        static NO_SITES: Sites = Sites::new(&[]);
        Self {
            start: Site::new(file, 1, 1, ""),
            names: Names::NONE,
            sites: &NO_SITES,
            templates: &[],
            files: &[],
            escapes_html: false,
            tracks_links: false,
            evaluator: None,
        }
    }
}

/// A library file compiled for one way of reading it.
#[derive(Clone, Copy, Debug)]
pub struct CompiledFile {
    /// Its name below the library.
    pub name: &'static str,
    /// The include options that it was compiled for.
    pub reading: Reading<'static>,
    /// Its index for [`Code::run`].
    pub routine: u32,
}

/// Numbered macros, functions and file bodies: compiled ones, or those of a syntax tree.
pub trait Code {
    /// Runs one. A function or an expression leaves its value with [`Env::set_result`].
    fn run<'a>(
        &'a self,
        routine: u32,
        env: &Env<'a>,
        out: &mut Out,
        arguments: Arguments<'_, 'a>,
        nested: Nested<'_, 'a>,
    ) -> Result<()>;
}

/// What a text handed to the evaluator holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grammar {
    /// One expression.
    Expression,
    /// A template.
    Template,
}

/// What an evaluated text is called. It is spelt out, as `file->label`, only if the text is new.
#[derive(Clone, Copy, Debug)]
pub struct TextName<'n> {
    /// The file or the evaluated text that evaluates it.
    pub file: &'n str,
    /// The built-in that does so, or the name that the template gave.
    pub label: &'n str,
}

impl fmt::Display for TextName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The name does not grow with each level of evaluation.
        let origin = self
            .file
            .split_once("->")
            .map_or(self.file, |(origin, _)| origin);
        write!(f, "{origin}->{}", self.label.replace('/', "_"))
    }
}

/// Parses what first exists at run time. The text as a whole is the result's routine 0.
pub trait Evaluator: Sync {
    /// Parses a string. `name` stands for it in errors and anchors its relative paths.
    fn text<'a>(
        &self,
        env: &Env<'a>,
        name: TextName<'_>,
        text: &str,
        grammar: Grammar,
    ) -> Result<&'a dyn Code>;

    /// Parses a file of the library or from the web.
    fn file<'a>(
        &self,
        env: &Env<'a>,
        name: &str,
        content: &Arc<[u8]>,
        reading: Reading<'_>,
    ) -> Result<&'a dyn Code>;
}

/// The file that calls a function.
#[derive(Clone, Copy)]
pub(super) enum Caller<'a> {
    Named(&'a str),
    /// The one that holds this place of compiled code.
    AtSite(u32),
}

impl Default for Caller<'_> {
    fn default() -> Self {
        Self::Named("")
    }
}

impl<'a> Env<'a> {
    /// The fixed facts about the template.
    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// Makes room for the variables that the [`Program`] lists, and lets the runtime call its routines.
    pub fn attach(&self, code: &'a dyn Code) {
        self.store_mut().reserve(self.program.names.all.len());
        self.shared().code.set(Some(code));
    }

    /// What [`attach`](Self::attach) was given.
    #[inline]
    pub(crate) fn compiled_code(&self) -> Option<&'a dyn Code> {
        self.shared().code.get()
    }

    pub(super) fn evaluator(
        &self,
        name: &(impl fmt::Display + ?Sized),
    ) -> Result<&'static dyn Evaluator> {
        let lacking = || {
            Error::new(format!(
                "{} is not compiled in, and running it needs rpl's `eval` feature",
                shown(&name.to_string())
            ))
        };
        self.program.evaluator.ok_or_else(lacking)
    }

    /// Notes the file that is about to call a function for which that matters.
    pub fn set_file(&self, file: &'a str) {
        self.shared().caller.set(Caller::Named(file));
    }

    /// The same, for the file that holds a place of compiled code.
    #[inline]
    pub(crate) fn set_calling_site(&self, site: u32) {
        self.shared().caller.set(Caller::AtSite(site));
    }

    /// The file that holds a place of compiled code.
    pub(crate) fn file_of(&self, site: u32) -> &'a str {
        self.program.sites.get(site).file
    }

    /// The file that called the running function, if [`needs_caller`] holds for that.
    ///
    /// [`needs_caller`]: crate::functions::Function::needs_caller
    pub fn file(&self) -> &'a str {
        match self.shared().caller.get() {
            Caller::Named(file) => file,
            Caller::AtSite(site) => self.file_of(site),
        }
    }

    /// Parses text for `?eval`, `?exec` or `?interpret`.
    pub fn parse(&self, label: &str, text: &str, grammar: Grammar) -> Result<&'a dyn Code> {
        let name = TextName {
            file: self.file(),
            label,
        };
        self.steps_for_text(text.len())?;
        self.evaluator(&name)?.text(self, name, text, grammar)
    }

    /// Runs a file or a text where the rendering now stands, with the same variables.
    pub fn run(&self, out: &mut Out, code: &'a dyn Code, routine: u32) -> Result<()> {
        let _level = self.descend()?;
        code.run(routine, self, out, Arguments::NONE, None)
    }
}
