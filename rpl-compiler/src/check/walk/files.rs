//! `<#include>`, `<#import>` and other uses of the library.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use rpl_runtime::functions::Kind;
use rpl_runtime::library::path::{candidates, require_full, split_extension};
use rpl_runtime::library::{Cleanup, Reading};

use super::Checker;
use super::reporting::listed;
use super::units::Part;
use crate::check::literals;
use crate::check::model::{Key, Keys, Namespace, Place, Traits, Type};
use crate::diagnostics::{Code, suggest};
use crate::project::{File, PathPattern, literal_readings};
use crate::source::Span;
use crate::syntax::ast::{Expr, Include, Name};

#[derive(Default)]
pub(super) struct Files {
    reached: Vec<Rc<File>>,
    known: HashSet<*const File>,
    /// The files that were included with `parse=false`.
    verbatim: HashSet<*const File>,
    /// The hint for each file that is missing.
    hints: HashMap<String, String>,
    /// The files that a path can mean, by the file that it stands in.
    matches: HashMap<(String, PathPattern), Rc<[String]>>,
    namespaces: HashMap<String, Namespace>,
}

impl Files {
    /// Whether the file is new.
    pub fn add(&mut self, file: &Rc<File>) -> bool {
        let is_new = self.known.insert(Rc::as_ptr(file));
        self.reached.extend(is_new.then(|| Rc::clone(file)));
        is_new
    }

    /// The main file, and each one that it led to.
    pub fn reached(&self) -> &[Rc<File>] {
        &self.reached
    }

    /// Those of them that were read as templates.
    pub fn parsed(&self) -> Vec<Rc<File>> {
        let is_parsed = |file: &&Rc<File>| !self.verbatim.contains(&Rc::as_ptr(file));
        self.reached.iter().filter(is_parsed).cloned().collect()
    }
}

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn include(&mut self, tag: Span, include: &Include) {
        self.include_options(include);
        let (readings, _) = literal_readings(include);
        let (names, is_literal) = self.files_at(&include.path);
        let is_sure = is_literal && readings.len() == 1;
        let guards = self.run.guards;
        // A file that a computed path merely matches may never be chosen.
        self.run.guards.is_guarded |= !is_sure;
        self.run.guards.is_matched |= !is_literal;
        let mut outcomes = Vec::new();
        for (name, reading) in names
            .iter()
            .flat_map(|name| readings.iter().map(move |reading| (name, *reading)))
        {
            if is_literal || *name != self.files.reached[0].source.name {
                let file = self.project.load(name, reading);
                self.files
                    .verbatim
                    .extend((!reading.parse).then_some(Rc::as_ptr(&file)));
                outcomes.push(self.branch(|checker| {
                    checker.run_file(&file, checker.run.namespace, tag, "included")
                }));
            }
        }
        self.run.guards = guards;
        let is_unseen = !is_literal || outcomes.is_empty();
        if is_unseen {
            outcomes.push(HashMap::default());
        }
        self.variables.merge(&mut self.store, outcomes);
        if is_unseen && (readings.is_empty() || readings.iter().any(|reading| reading.parse)) {
            self.lose_sight();
        }
    }

    fn include_options(&mut self, include: &Include) {
        for option in [&include.parse, &include.cleanup].into_iter().flatten() {
            self.expect(option, Traits::BOOL | Traits::TEXT, "this option");
        }
        for option in [&include.encoding, &include.cleanup_mode]
            .into_iter()
            .flatten()
        {
            self.expect(option, Traits::TEXT, "this option");
        }
        let literal = |option: &'_ Option<Expr>| {
            option
                .as_ref()
                .and_then(|value| Some((value.span, value.literal_text()?.to_owned())))
        };
        if let Some((span, mode)) = literal(&include.cleanup_mode)
            && let Err(error) = Cleanup::new(true, &mode)
        {
            self.report(self.error(
                Code::BadValue,
                span,
                error.message(),
                "the mode says what a file without a `<body>` gives",
            ));
        }
        if let Some((span, charset)) = literal(&include.encoding)
            && let Err(fault) = literals::argument(Kind::CharsetName, &charset, None)
        {
            self.report_literal(span, fault);
        }
    }

    #[inline(never)]
    pub(super) fn import(&mut self, tag: Span, path: &Expr, name: &Name) {
        let (names, is_literal) = self.files_at(path);
        let guards = self.run.guards;
        self.run.guards.is_guarded |= !is_literal;
        self.run.guards.is_matched |= !is_literal;
        let mut outcomes: Vec<_> = names
            .iter()
            .map(|file| self.branch(|checker| checker.import_file(tag, file, name)))
            .collect();
        self.run.guards = guards;
        if !is_literal || names.is_empty() {
            outcomes.push(self.branch(|checker| checker.name_import(name, Type::ANY)));
        }
        self.variables.merge(&mut self.store, outcomes);
        if !is_literal {
            self.lose_sight();
        }
    }

    fn name_import(&mut self, name: &Name, value: Type) {
        let name = self.store.symbol(&name.text);
        self.variables
            .set(Key(Place::Namespace(self.run.namespace), name), value);
        if self.run.namespace == Namespace::MAIN {
            self.variables
                .set(Key(Place::Namespace(Namespace::GLOBAL), name), value);
        }
    }

    fn import_file(&mut self, tag: Span, file: &str, name: &Name) {
        let next = Namespace(Namespace::GLOBAL.0 + 1 + self.files.namespaces.len() as u32);
        let namespace = *self.files.namespaces.entry(file.to_owned()).or_insert(next);
        self.name_import(name, Type::hash(Keys::Namespace(namespace)));
        // A variable without a name says whether the file has run on the way here.
        let has_run = Key(Place::Namespace(namespace), self.store.symbol(""));
        let earlier = self.variables.get(has_run);
        if !earlier.has(Traits::UNSET) {
            return;
        }
        self.variables.set(has_run, Type::BOOL);
        let file = self.project.load(file, Reading::TEMPLATE);
        let run = |checker: &mut Self| checker.run_file(&file, namespace, tag, "imported");
        if earlier.has(Traits::BOOL) {
            self.partly(run)
        } else {
            run(self)
        }
    }

    pub(super) fn run_file(
        &mut self,
        file: &Rc<File>,
        namespace: Namespace,
        tag: Span,
        verb: &str,
    ) {
        self.meet(file);
        let link = format!("in {}, {verb}", file.source.name);
        let unit = self
            .units
            .number(file, Part::Body(self.run.frame), namespace);
        self.enter(unit, Vec::new(), tag, link);
    }

    /// The files that `path` can mean, and whether it is a literal.
    fn files_at(&mut self, path: &Expr) -> (Rc<[String]>, bool) {
        self.printed(path);
        let pattern = PathPattern::of(path);
        if pattern.is_remote() || (pattern.literal().is_none() && !narrows_down(path)) {
            return (Rc::default(), false);
        }
        let names = self.matches(&pattern);
        if let Some(literal) = pattern.literal().filter(|_| names.is_empty()) {
            self.missing_file(path.span, literal);
        }
        (names, pattern.literal().is_some())
    }

    fn matches(&mut self, pattern: &PathPattern) -> Rc<[String]> {
        let from = &self.run.file.source.name;
        let names = self.files.matches.entry((from.clone(), pattern.clone()));
        let names = Rc::clone(names.or_insert_with(|| self.project.matches(from, pattern).into()));
        self.units.spend(names.len());
        names
    }

    /// The path given to a method that reads a file, or that only asks whether it is there.
    pub(super) fn loaded_file(&mut self, path: &Expr, is_test: bool) {
        let pattern = PathPattern::of(path);
        if pattern
            .literal()
            .is_some_and(|it| require_full(it).is_err())
        {
            let message = "this method takes only a full path";
            let hint = "start it with `cms://contentlibrary/`";
            self.warn(Code::BadValue, path.span, message, hint);
        }
        match pattern.literal().filter(|_| !pattern.is_remote()) {
            Some(_) if !self.matches(&pattern).is_empty() => {}
            Some(_) if is_test => self.run.tests.found_absent = true,
            Some(literal) => self.missing_file(path.span, literal),
            None => {}
        }
    }

    #[cold]
    fn missing_file(&mut self, span: Span, path: &str) {
        let wanted = candidates(&self.run.file.source.name, path)
            .into_iter()
            .next();
        let hint = self.files.hints.entry(wanted.unwrap_or_default());
        let hint = hint.or_insert_with_key(|wanted| where_to_look(wanted, self.project.names()));
        let (message, hint) = (format!("the library has no file {path:?}"), hint.clone());
        self.report(self.error(Code::MissingFile, span, message, hint));
    }
}

/// The hint for the missing file `wanted`, in a library that has `names`.
///
/// Folder and file name are compared apart, since a long folder would make all its files look alike.
fn where_to_look(wanted: &str, names: &[String]) -> String {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('/').unwrap_or(("", name))
    }
    let (folder, file) = split(wanted);
    let names = || names.iter().map(String::as_str);
    let namesakes = names().filter(|name| split(name).1.eq_ignore_ascii_case(file));
    let neighbours = || names().filter(|name| split(name).0.eq_ignore_ascii_case(folder));
    let stem = |name| split_extension(split(name).1).0;
    let meant = namesakes
        .min_by_key(|name| strsim::levenshtein(split(name).0, folder))
        .or_else(|| neighbours().find(|name| stem(name) == stem(wanted)))
        .or_else(|| {
            let nearest = suggest::closest(stem(wanted), neighbours().map(stem))?;
            neighbours().find(|name| stem(name) == nearest)
        });
    match meant {
        Some(name) => format!("did you mean `cms://contentlibrary/{name}`?"),
        None if !folder.is_empty() && neighbours().next().is_some() => {
            format!(
                "its folder has {}",
                listed(neighbours().map(|it| split(it).1))
            )
        }
        None => "a path starts from this file's folder, or with `cms://contentlibrary/` from the \
                 folder that `library` or `--library` names"
            .to_owned(),
    }
}

/// Whether a computed path spells out more than the library's root and an extension.
fn narrows_down(path: &Expr) -> bool {
    let mut text = String::new();
    path.walk(&mut |part| text.extend(part.literal_text()));
    let below_root = text.rsplit("contentlibrary").next().unwrap_or(&text);
    let stem = below_root
        .rsplit_once('.')
        .map_or(below_root, |(stem, _)| stem);
    stem.contains(char::is_alphanumeric)
}
