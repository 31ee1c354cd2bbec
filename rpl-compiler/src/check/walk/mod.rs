//! Going through a template as a rendering would, with types for values.

mod access;
mod calls;
mod cells;
mod conversions;
mod expressions;
mod files;
mod flow;
mod functions;
mod links;
mod loose;
mod markup;
mod names;
mod queries;
mod reporting;
mod statements;
mod units;

use std::rc::Rc;

use foldhash::HashMap;
use rpl_runtime::env::stack_position;
use rpl_runtime::settings::Settings;

use super::context::Campaign;
use super::findings::{self, Event, Guards, Trace};
use super::model::{Effects, Key, Namespace, Store, Type, UnitId, Variables};
use super::{CheckOptions, Inherited, Report, lints};
use crate::diagnostics::Code;
use crate::project::{File, Project};
use crate::syntax::Dialect;

struct Checker<'c> {
    project: &'c Project,
    options: &'c CheckOptions<'c>,
    /// For a fragment, what its includers may have set.
    inherited: Option<Inherited<'c>>,
    store: Store,
    variables: Variables,
    units: units::Units,
    files: files::Files,
    evaluated: cells::Evaluated,
    overloads: functions::Choices,
    /// The settings that may be in force, or none if they are unknown.
    settings: Vec<Settings>,
    run: Run,
    /// Whether the code at hand may have been written for another record.
    is_foreign: bool,
    /// Whether something may read variables without naming them.
    has_hidden_reads: bool,
    sets_number_format: bool,
    /// How often variables were searched for a suggestion.
    suggestions: usize,
    stack_start: usize,
}

/// The state of one run of a routine or of a file's body.
struct Run {
    file: Rc<File>,
    /// The routine whose local variables are in sight, or the main file's body.
    frame: UnitId,
    namespace: Namespace,
    events: Vec<(Event, Guards)>,
    guards: Guards,
    /// `All` inside the parentheses of `(...)!`.
    guard: expressions::Guard,
    tests: flow::Tests,
    /// What each loop did in its last round, by the address of its statement.
    loops: HashMap<usize, Effects>,
    /// The round of the outermost loop, inside one.
    round: Option<usize>,
    is_unsettled: bool,
    /// How many statements so far can leave their block early.
    jumps: usize,
    /// What `<#return>` gives, once there has been one.
    result: Option<Type>,
    /// What `<#nested>` passes, once there has been one.
    nested: Option<Vec<Type>>,
    /// Whether a `<#nested>` stands where a failure is coped with.
    guards_nested: bool,
    /// What has been assigned since the last `<#nested>`.
    assigned: Vec<Key>,
    output: markup::Output,
}

impl Run {
    fn new(file: Rc<File>, frame: UnitId, namespace: Namespace) -> Self {
        Self {
            file,
            frame,
            namespace,
            events: Vec::new(),
            guards: Guards::default(),
            guard: expressions::Guard::None,
            tests: flow::Tests::default(),
            loops: HashMap::default(),
            round: None,
            is_unsettled: false,
            jumps: 0,
            result: None,
            nested: None,
            guards_nested: false,
            assigned: Vec::new(),
            output: markup::Output::default(),
        }
    }
}

/// Everything but the main file's syntax errors, unsorted and as strict mode has it.
pub(super) fn run(
    project: &Project,
    main: &Rc<File>,
    options: &CheckOptions<'_>,
    inherited: Option<Inherited<'_>>,
) -> Report {
    let mut checker = Checker {
        project,
        options,
        inherited,
        store: Store::default(),
        variables: Variables::default(),
        units: units::Units::default(),
        files: files::Files::default(),
        evaluated: cells::Evaluated::default(),
        overloads: functions::Choices::default(),
        settings: Vec::new(),
        run: Run::new(Rc::clone(main), UnitId::default(), Namespace::MAIN),
        is_foreign: false,
        has_hidden_reads: inherited.is_some(),
        sets_number_format: false,
        suggestions: 0,
        stack_start: stack_position(),
    };
    if inherited.is_none() {
        let campaign = checker.campaign();
        checker.settings = vec![campaign.map_or(Settings::DEFAULT, Campaign::settings)];
    }
    checker.main_file(main);
    checker.uncalled_routines(main);
    checker.into_report(main)
}

impl Checker<'_> {
    fn into_report(mut self, main: &Rc<File>) -> Report {
        let root = Trace {
            code: (Rc::as_ptr(main), None),
            events: std::mem::take(&mut self.run.events),
        };
        let mut diagnostics = self.settle_names(findings::collect(&root));
        diagnostics.retain(|it| it.code != Code::NumberInUrl || !self.sets_number_format);
        for diagnostic in &mut diagnostics {
            self.relocate(diagnostic);
        }
        let (dialect, mut found) = (self.project.options().dialect, Vec::new());
        lints::run(
            &self.files.parsed(),
            dialect,
            !self.has_hidden_reads,
            &mut found,
        );
        // A cell is linted only for the names that it reads.
        found.retain(|it| !self.evaluated.is_cell(&it.place.source));
        diagnostics.extend(found);
        let is_other_file = |file: &&Rc<File>| {
            file.source.name != main.source.name && !self.evaluated.is_cell(&file.source)
        };
        let reached = self
            .files
            .reached()
            .iter()
            .filter(is_other_file)
            .cloned()
            .collect();
        Report {
            diagnostics,
            reached,
        }
    }

    /// Whether the traps of RPL's own syntax and habits apply.
    fn is_rpl(&self) -> bool {
        self.project.options().dialect == Dialect::Rpl
    }

    /// Code that cannot be seen runs here, and may read and assign any variable.
    fn lose_sight(&mut self) {
        self.has_hidden_reads = true;
        self.variables.evaluate();
        self.variables.blur();
    }

    /// Whether `share` of the stack that the checker may take is used up.
    fn is_deep(&self, share: f32) -> bool {
        self.stack_start.abs_diff(stack_position()) as f32
            > share * self.project.options().stack_size as f32
    }
}
