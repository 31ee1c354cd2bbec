//! Branches and loops.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::Checker;
use crate::check::lints;
use crate::check::model::{Key, Place, Traits, Type};
use crate::source::Span;
use crate::syntax::ast::{Block, Branch, Case, Expr, ExprKind, Name, Stmt};

/// In this round of a loop, whatever it assigns is unknown, which leaves nothing to find out.
const LAST_ROUND: usize = 4;

/// The values that the template has asked about. It is trusted to heed the answers.
#[derive(Default)]
pub(super) struct Tests {
    /// Those whose type was asked for, at any point so far.
    of_type: HashSet<u64>,
    /// Those whose presence the conditions around here ask for, each with how many do.
    of_presence: HashMap<u64, usize>,
    order: Vec<u64>,
    /// Whether the condition at hand asked for something that is never there.
    pub found_absent: bool,
    /// Whether the condition at hand read an argument that its caller chose.
    pub read_argument: bool,
}

impl Tests {
    pub fn note_type(&mut self, value: &Expr) {
        self.of_type.extend(path(value));
    }

    /// Notes `value`, and if it is in parentheses each step on the way to it.
    pub fn note_presence(&mut self, value: &Expr) {
        let steps = std::iter::successors(Some(value.bare()), |step| match &step.kind {
            ExprKind::Field(target, _) | ExprKind::Index(target, _)
                if matches!(value.kind, ExprKind::Parenthesised(_)) =>
            {
                Some(target.bare())
            }
            _ => None,
        });
        for path in steps.filter_map(path) {
            *self.of_presence.entry(path).or_default() += 1;
            self.order.push(path);
        }
    }

    pub fn has_type_of(&self, value: &Expr) -> bool {
        !self.of_type.is_empty() && path(value).is_some_and(|path| self.of_type.contains(&path))
    }

    pub fn has_presence_of(&self, value: &Expr) -> bool {
        !self.order.is_empty()
            && path(value)
                .is_some_and(|path| self.of_presence.get(&path).is_some_and(|count| *count > 0))
    }

    pub fn count(&self) -> usize {
        self.order.len()
    }

    /// Forgets the tests of presence that came after the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for path in self.order.drain(count..) {
            self.of_presence.entry(path).and_modify(|count| *count -= 1);
        }
    }
}

/// A number that stands for `a.b[c]`, if the expression has that form.
fn path(value: &Expr) -> Option<u64> {
    let mut hasher = FixedState::default().build_hasher();
    let mut step = value.bare();
    loop {
        step = match &step.kind {
            ExprKind::Name(name) => {
                name.hash(&mut hasher);
                return Some(hasher.finish());
            }
            ExprKind::Field(target, name) => {
                Some(name.text.as_str()).hash(&mut hasher);
                target.bare()
            }
            ExprKind::Index(target, key) => {
                key.literal_text().hash(&mut hasher);
                target.bare()
            }
            _ => return None,
        };
    }
}

impl Checker<'_> {
    pub(super) fn conditional(&mut self, branches: &[Branch], otherwise: &Block) {
        let (guards, tests, jumps) = (self.run.guards, self.run.tests.count(), self.run.jumps);
        let mut outcomes = Vec::new();
        for Branch {
            condition,
            body,
            span,
        } in branches
        {
            self.deciding(|checker| checker.condition(condition, *span));
            outcomes.push(self.branch(|checker| checker.block(body)));
        }
        outcomes.push(self.branch(|checker| checker.block(otherwise)));
        self.variables.merge(&mut self.store, outcomes);
        self.run.guards.is_guarded = guards.is_guarded;
        // After `<#if ...><#return></#if>`, the condition goes on deciding what runs.
        if self.run.jumps == jumps {
            self.run.guards = guards;
            self.run.tests.truncate(tests);
        }
    }

    fn condition(&mut self, condition: &Expr, tag: Span) {
        let trap = self
            .is_rpl()
            .then(|| lints::cut_comparison(&self.run.file.source, condition, tag))
            .flatten();
        let Some(trap) = trap else {
            self.expect(condition, Traits::BOOL, "a condition");
            return;
        };
        let start = self.run.events.len();
        let operand = self.value(trap.operand);
        if operand.is_only(Traits::BOOL) || (operand.may_be(Traits::BOOL) && !trap.is_plain) {
            self.run.events.truncate(start);
            self.expect(condition, Traits::BOOL, "a condition");
        } else {
            self.report(trap.diagnostic);
        }
    }

    /// Checks a condition, and lets what it asks about guard the code that follows.
    pub(super) fn deciding<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let tests = &mut self.run.tests;
        let outer = (
            std::mem::take(&mut tests.found_absent),
            std::mem::take(&mut tests.read_argument),
        );
        let outcome = check(self);
        let (tests, guards) = (&mut self.run.tests, &mut self.run.guards);
        guards.is_guarded |= tests.found_absent;
        guards.is_steered |= tests.read_argument;
        tests.found_absent |= outer.0;
        tests.read_argument |= outer.1;
        outcome
    }

    /// Checks one of several alternatives, and gives what it changed without keeping that.
    pub(super) fn branch(&mut self, check: impl FnOnce(&mut Self)) -> HashMap<Key, Type> {
        let mark = self.variables.mark();
        check(self);
        self.variables.undo(mark)
    }

    /// Checks statements that may stop at any point, or not run at all.
    pub(super) fn partly(&mut self, check: impl FnOnce(&mut Self)) {
        let mark = self.variables.mark();
        check(self);
        let effects = self.variables.take_possible_effects(&mut self.store, mark);
        self.variables.apply(&effects);
    }

    pub(super) fn switch(&mut self, subject: &Expr, cases: &[Case]) {
        let (guards, tests, result) = (self.run.guards, self.run.tests.count(), self.run.result);
        let compared = self.deciding(|checker| checker.present(subject));
        for case in cases {
            if let Some(value) = &case.value {
                let candidate = self.present(value);
                self.comparison(value.span, false, compared, candidate);
            }
            self.partly(|checker| checker.block(&case.body));
        }
        self.run.guards.is_guarded = guards.is_guarded;
        self.run.tests.truncate(tests);
        // A `<#return>` in a case lets the subject go on deciding what runs.
        if result == self.run.result {
            self.run.guards = guards;
        }
    }

    pub(super) fn list(&mut self, statement: &Stmt, items: &Expr, name: &Name, body: &Block) {
        let sequence = self.expect(items, Traits::SEQUENCE, "`<#list>`");
        let name = &name.text;
        let variables = [
            (name.as_str(), self.store.item(sequence)),
            (&format!("{name}_index"), Type::NUMBER),
            (&format!("{name}_has_next"), Type::BOOL),
        ];
        self.repeat(statement, &|checker| {
            checker.with_loop_variables(&variables, body)
        });
    }

    pub(super) fn with_loop_variables(&mut self, variables: &[(&str, Type)], body: &Block) {
        let mut hidden = Vec::new();
        for (name, value) in variables {
            let key = Key(Place::Loop(self.run.frame), self.store.symbol(name));
            hidden.push((key, self.variables.get(key)));
            self.variables.set(key, *value);
        }
        self.block(body);
        for (key, value) in hidden.into_iter().rev() {
            self.variables.set(key, value);
        }
    }

    /// Checks statements that may run any number of times.
    ///
    /// Only the outermost loop is checked again until its variables' types settle. Those inside
    /// it start from where their last round ended, so nesting does not multiply the rounds.
    pub(super) fn repeat(&mut self, statement: &Stmt, body: &dyn Fn(&mut Self)) {
        let identity = std::ptr::from_ref(statement).addr();
        if let Some(round) = self.run.round {
            return self.round(identity, round, body);
        }
        let (start, guards, result, nested) = (
            self.run.events.len(),
            self.run.guards,
            self.run.result,
            self.run.nested.clone(),
        );
        let output = self.run.output;
        for round in 0..=LAST_ROUND {
            self.run.events.truncate(start);
            (self.run.guards, self.run.output, self.run.result) = (guards, output, result);
            self.run.nested.clone_from(&nested);
            self.run.round = Some(round);
            self.round(identity, round, body);
            if !std::mem::take(&mut self.run.is_unsettled) {
                break;
            }
        }
        self.run.round = None;
        self.run.loops = HashMap::default();
    }

    fn round(&mut self, identity: usize, round: usize, body: &dyn Fn(&mut Self)) {
        let mut earlier = self.run.loops.remove(&identity).unwrap_or_default();
        for (key, value) in &mut earlier.writes {
            let now = if round == LAST_ROUND {
                Type::ANY
            } else {
                self.variables.get(*key)
            };
            *value = self.store.join(now, *value);
        }
        self.variables.apply(&earlier);
        let (mark, tests) = (self.variables.mark(), self.run.tests.count());
        body(self);
        self.run.tests.truncate(tests);
        let effects = self.variables.take_possible_effects(&mut self.store, mark);
        self.run.is_unsettled |= (effects.evaluates && !earlier.evaluates)
            || (effects.blurs && !earlier.blurs)
            || effects
                .writes
                .iter()
                .any(|(key, value)| self.variables.get(*key) != *value);
        self.variables.apply(&effects);
        self.run.loops.insert(identity, effects);
    }
}
