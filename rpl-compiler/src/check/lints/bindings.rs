//! Where the text introduces each name, to explain one that is not set.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::each_statement;
use crate::diagnostics::Label;
use crate::project::File;
use crate::source::{Source, Span};
use crate::syntax::ast::{Name, StmtKind};

/// How far a syntax error may be from the name that its tag would have defined.
const REACH: usize = 80;

type Place<'f> = (*const Source, &'f str);

#[derive(Default)]
pub struct Bindings<'f> {
    /// Each declaration of a loop variable in order, and whether it lists something of its own name.
    loops: HashMap<Place<'f>, Vec<(Span, bool)>>,
    /// The first assignment, if it always runs and does not read the name.
    plain_assignments: HashMap<Place<'f>, Option<Span>>,
    broken: HashSet<&'f str>,
}

impl<'f> Bindings<'f> {
    pub fn of(files: &'f [Rc<File>]) -> Self {
        let mut bindings = Self::default();
        for file in files {
            bindings.add_loops(file);
            bindings.add_assignments(file);
            bindings.add_broken_tags(file);
        }
        bindings
            .loops
            .values_mut()
            .for_each(|declarations| declarations.sort());
        bindings
    }

    fn add_loops(&mut self, file: &'f File) {
        let mut add = |name: &'f Name, is_reused| {
            self.loops
                .entry((Arc::as_ptr(&file.source), &name.text))
                .or_default()
                .push((name.span, is_reused))
        };
        each_statement(file, |statement| match &statement.kind {
            StmtKind::List { items, name, .. } => add(name, items.name() == Some(&name.text)),
            StmtKind::Call(call) => call.loop_variables.iter().for_each(|name| add(name, false)),
            _ => {}
        });
    }

    fn add_assignments(&mut self, file: &'f File) {
        for outer in &file.template.body {
            outer.walk(&mut |statement| {
                if let StmtKind::Assign { target, value } = &statement.kind {
                    let mut is_plain = std::ptr::eq(statement, outer);
                    value.walk(&mut |part| is_plain &= part.name() != Some(&target.name.text));
                    let place = (Arc::as_ptr(&file.source), target.name.text.as_str());
                    self.plain_assignments
                        .entry(place)
                        .or_insert(is_plain.then_some(target.name.span));
                }
            });
        }
    }

    /// Notes the words of each defining tag that has a syntax error.
    fn add_broken_tags(&mut self, file: &'f File) {
        const DEFINING: [&str; 9] = [
            "assign", "global", "local", "import", "macro", "function", "list", "data", "content",
        ];
        let text = &file.source.text;
        for error in &file.errors {
            let at = error.place.span.start;
            let near = text.floor_char_boundary(at.saturating_sub(REACH))
                ..text.floor_char_boundary(at + "<#".len());
            let Some(start) = text[near.clone()]
                .rfind("<#")
                .map(|found| near.start + found + "<#".len())
            else {
                continue;
            };
            let tag = text[start..text.floor_char_boundary(at + REACH)]
                .split('>')
                .next()
                .unwrap_or_default();
            let mut words = tag.split(|next: char| !next.is_alphanumeric() && next != '_');
            let is_defining = words.next().is_some_and(|word| {
                DEFINING.contains(&word) || error.code == crate::diagnostics::Code::UnknownDirective
            });
            if is_defining && at <= start + tag.len() {
                self.broken.extend(words);
            }
        }
    }

    /// Whether a tag that could not be parsed may have been meant to define `name`.
    pub fn is_in_broken_tag(&self, name: &str) -> bool {
        self.broken.contains(name) || self.broken.contains(loop_name(name))
    }

    /// The last declaration before `place` of the loop variable that `name` belongs to.
    pub fn loop_before(&self, name: &'f str, place: &Label, may_be_field: bool) -> Option<Span> {
        let source = Arc::as_ptr(&place.source);
        let declarations = self
            .loops
            .get(&(source, name))
            .or_else(|| self.loops.get(&(source, loop_name(name))))?;
        let count = declarations.partition_point(|(span, _)| span.start < place.span.start);
        let (span, is_reused) = declarations[count.checked_sub(1)?];
        (!(is_reused && may_be_field)).then_some(span)
    }

    /// Whether `name` gets a value of its own after `place`, which a field would hardly need.
    pub fn is_plainly_assigned_after(&self, name: &'f str, place: &Label) -> bool {
        let assignment = self
            .plain_assignments
            .get(&(Arc::as_ptr(&place.source), name));
        assignment
            .copied()
            .flatten()
            .is_some_and(|span| span.start > place.span.start)
    }
}

/// The loop variable that `name` belongs to, if it is an `_index` or a `_has_next`.
pub fn loop_name(name: &str) -> &str {
    name.strip_suffix("_index")
        .or(name.strip_suffix("_has_next"))
        .unwrap_or(name)
}
