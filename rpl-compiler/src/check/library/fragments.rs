//! What the rest of a library says about a file that no checked template reaches.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use rpl_runtime::library::Reading;

use super::Target;
use crate::check::lints::{each_statement, loop_name};
use crate::project::{File, PathPattern, has_template_extension};
use crate::syntax::Dialect;
use crate::syntax::ast::{Block, Name, StmtKind};

/// The definitions and includes of a library's templates.
#[derive(Default)]
pub(super) struct Survey {
    /// For each name, the file that sets it, or `None` if several do.
    setters: HashMap<String, Option<String>>,
    /// Each file that an include or import can mean, and whether its path is a literal.
    included: HashSet<(String, bool)>,
    has_document: bool,
}

impl Survey {
    /// Reads the library of `target`.
    pub fn of(target: &Target) -> Self {
        let (project, mut survey) = (&target.project, Self::default());
        if project.options().dialect != Dialect::Rpl {
            return survey;
        }
        let names = match project.library().root() {
            Some(folder) if !target.has_library => {
                let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
                let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
                names.collect()
            }
            _ => project.names().to_vec(),
        };
        for name in names.iter().filter(|name| has_template_extension(name)) {
            let file = project.load(name, Reading::TEMPLATE);
            survey.has_document = survey.has_document || has_document_tag(&file);
            for pattern in survey.add_definitions(&file) {
                let others = project.matches(name, &pattern).into_iter();
                let is_literal = pattern.literal().is_some();
                let others = others.filter(|other| other != name);
                survey.included.extend(others.map(|it| (it, is_literal)));
            }
        }
        survey
    }

    /// Notes the names that `file` sets, and gives the paths that it includes and imports.
    fn add_definitions(&mut self, file: &File) -> HashSet<PathPattern> {
        let (mut names, mut paths) = (Vec::<&Name>::new(), HashSet::default());
        for routine in &file.template.routines {
            names.push(&routine.name);
            names.extend(routine.parameters.iter().chain(&routine.rest));
        }
        each_statement(file, |statement| match &statement.kind {
            StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } => {
                names.push(&target.name);
            }
            StmtKind::List { name, .. } => names.push(name),
            StmtKind::Call(call) => names.extend(&call.loop_variables),
            StmtKind::Include(include) => _ = paths.insert(PathPattern::of(&include.path)),
            StmtKind::Import { path, name } => {
                names.push(name);
                paths.insert(PathPattern::of(path));
            }
            _ => {}
        });
        let own = &file.source.name;
        for name in names {
            let setter = self.setters.entry(name.text.clone());
            let setter = setter.or_insert_with(|| Some(own.clone()));
            setter.take_if(|setter| setter != own);
        }
        paths
    }

    /// Whether a literal path, or else a computed one, can mean `target`.
    pub fn includes(&self, target: &Target, by_literal: bool) -> bool {
        let name = target.file.source.name.clone();
        self.included.contains(&(name, by_literal))
    }

    /// Whether `target`, with the files that it has `reached`, looks like a part of a message.
    pub fn suggests_fragment(&self, target: &Target, reached: &[Rc<File>]) -> bool {
        let files = || reached.iter().chain([&target.file]);
        if files().any(|file| has_document_tag(file)) {
            return false;
        }
        // A message's text part has no `<html>` either.
        let is_html_snippet = !target.file.source.name.ends_with(".txt") && self.has_document;
        self.includes(target, false)
            || (target.is_found && is_html_snippet)
            || !files().any(|file| writes(file))
    }

    /// Whether another template than `file` sets `name`.
    pub fn is_set_outside(&self, file: &File, name: &str) -> bool {
        let setters = [name, loop_name(name)].map(|name| self.setters.get(name));
        let is_other = |setter: &Option<String>| setter.as_ref() != Some(&file.source.name);
        setters.into_iter().flatten().any(is_other)
    }
}

/// Whether the file's own body can write anything but white space.
fn writes(file: &File) -> bool {
    fn any_writes(block: &Block) -> bool {
        block.iter().any(|statement| match &statement.kind {
            StmtKind::Text(text) => !text.trim().is_empty(),
            StmtKind::Print(_)
            | StmtKind::Call(_)
            | StmtKind::Visit { .. }
            | StmtKind::Recurse { .. } => true,
            StmtKind::Capture { .. } => false,
            _ => statement.blocks().into_iter().any(any_writes),
        })
    }
    any_writes(&file.template.body)
}

/// Whether the file has one of the tags that only a whole HTML message has.
pub(super) fn has_document_tag(file: &File) -> bool {
    let text = &file.source.text;
    text.match_indices('<').any(|(at, _)| {
        let rest = &text.as_bytes()[at + 1..];
        ["html", "body", "!doctype"].iter().any(|tag| {
            let start = rest.get(..tag.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(tag.as_bytes()))
        })
    })
}
